package loaders

import (
	"io/fs"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding"

	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// An Option changes how a file is read or written. One that does not apply is ignored.
type Option func(*config)

type config struct {
	workers         int
	format          Format
	name            string
	layer           string
	windows         []orb.Bound
	fsys            fs.FS
	encoding        encoding.Encoding
	skipAttributes  bool
	geometryColumns []string
	likelyCRS       CRS
	noGeometry      bool
	multi           bool
	protected       []string
	err             error // from an option that was given a bad argument
}

func configure(opts []Option) config {
	var c config
	for _, opt := range opts {
		opt(&c)
	}
	c.workers = parallel.Workers(c.workers)
	return c
}

// Workers sets how many batches are decoded or encoded at a time. The default, and 0, is one for
// every core. Results do not depend on it.
func Workers(n int) Option { return func(c *config) { c.workers = n } }

// As sets the format, whatever the file's name or content suggests. The empty Format changes nothing.
func As(format Format) Option {
	return func(c *config) {
		c.format = format
		if format != "" && !format.valid() {
			c.err = record.BadArgument("unknown format %q: use %s, %s, %s, %s, %s, %s or %s",
				format, GeoJSON, GeoJSONSeq, CSV, Shapefile, GeoPackage, FlatGeobuf, GeoParquet)
		}
	}
}

// Name names a stream in errors and warnings. Its extension is a hint at the format.
func Name(name string) Option { return func(c *config) { c.name = name } }

// LayerName names the layer to read from a GeoPackage or a zip archive that has several, or the layer to write
// to a GeoPackage, which is otherwise named after the file. The empty name changes nothing.
func LayerName(name string) Option { return func(c *config) { c.layer = name } }

// Windows lets reading leave out the features that the file's own spatial index shows to meet none of these
// rectangles. Others that meet none may still be read, and without such an index all are. [Table.Number] gives
// the row of each in the file.
func Windows(windows ...orb.Bound) Option { return func(c *config) { c.windows = windows } }

// FS makes Read and Open look for the path in fsys.
func FS(fsys fs.FS) Option { return func(c *config) { c.fsys = fsys } }

// Encoding names the encoding of the input's text, such as "windows-1251", "cp866" or "Shift_JIS". It
// overrides a .cpg file and a language byte, but not a byte-order mark. The empty name changes nothing.
func Encoding(name string) Option {
	return func(c *config) {
		c.encoding = text.Lookup(name)
		if c.encoding == nil && name != "" {
			c.err = record.BadArgument("unknown encoding %q: use a name such as utf-8, windows-1252, cp866 or shift_jis", name)
		}
	}
}

// SkipAttributes reads geometry only, which is faster. The schema then has no fields and no ids.
func SkipAttributes() Option { return func(c *config) { c.skipAttributes = true } }

// GeometryColumns names the geometry column of a CSV file or another table, or its x and y columns. With no names, those
// of CSV and plain Parquet are found by their usual names. One name also chooses among the geometry columns of Parquet.
func GeometryColumns(names ...string) Option {
	return func(c *config) {
		c.geometryColumns = names
		if len(names) > 2 {
			c.err = record.BadArgument("name one geometry column, or an x and a y column, not %d columns", len(names))
		}
	}
}

// LikelyCRS tells the system that a file will be taken to be in if it names none. That decides between the columns of a
// table that has both map coordinates and degrees, and changes nothing else.
func LikelyCRS(system CRS) Option { return func(c *config) { c.likelyCRS = system } }

// NoGeometry writes only the attributes. CSV, Parquet and a GeoPackage then hold a plain table, and any other format has
// null geometries. It also lets [Read] and [Open] take a CSV file in which they find no geometry.
func NoGeometry() Option { return func(c *config) { c.noGeometry = true } }

// Multi writes each point, line and polygon as a multi form of one member. Collections stay as they are.
func Multi() Option { return func(c *config) { c.multi = true } }

// Protect makes Create refuse to replace these files, or the files that go with them, such as a
// shapefile's .dbf. Name the inputs of the job.
func Protect(paths ...string) Option {
	return func(c *config) { c.protected = append(c.protected, paths...) }
}
