package loaders

// A folder or a pattern of Parquet files is one layer. To open it reads the footer of each file, keeps a summary, and closes
// the file again. The summaries settle the fields, the system, and the number of each file's first row. A scan opens only
// the files that their keys and extents leave in question (folder_scan.go).

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/internal/partition"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A partitioned is a layer of many files.
type partitioned struct {
	config
	root    fs.FS
	layer   driver.Layer
	members []*member
	keys    *column.Batch // a row for each member, of the fields that only the names of folders give
}

// A member is what is kept of one file.
type member struct {
	driver.Layer
	name   string // from the root
	info   fs.FileInfo
	first  int             // the layer's number for its first row
	keys   []column.Column // those that it does not store, with one row
	fields []int           // for each of the layer's: its own, counting the keys last, or lacking
}

// lacking stands for a field that a member does not have.
const lacking = -1

// identifyPartitions opens the files of a set as one layer.
func (in *input) identifyPartitions(ctx context.Context) (err error) {
	p := &partitioned{config: in.config}
	if p.root, err = rootOf(in.fsys, in.partitions.Root); err != nil {
		return err
	}
	if err := p.survey(ctx, *in.partitions); err != nil {
		return err
	}
	if err := p.settleGeometry(); err != nil {
		return err
	}
	p.forgetCopiedExtents()
	names := make([]string, len(p.members))
	for i, m := range p.members {
		names[i] = m.name
		m.first = p.layer.Rows
		if p.layer.Rows += m.Rows; p.layer.Rows < 0 {
			return record.Corrupt("%s claims %d rows", m.name, m.Rows)
		}
	}
	keys, err := partitionKeys(in.partitions.Root, names)
	if err != nil {
		return err
	}
	if p.settleFields(keys); len(p.layer.Schema.Fields) > record.MaxFields {
		return record.ErrTooWide
	}
	return in.declare(driver.GeoParquet, p)
}

// rootOf returns the file system at a folder, which for the operating system does not move with the working folder.
func rootOf(fsys fs.FS, folder string) (fs.FS, error) {
	if fsys != nil {
		return fs.Sub(fsys, folder)
	}
	folder, err := filepath.Abs(folder)
	return os.DirFS(folder), err
}

// tableLogs are the files of formats whose folders hold old and deleted rows too.
var tableLogs = []struct{ pattern, format string }{
	{"_delta_log", "Delta Lake"}, {"metadata/*.metadata.json", "Iceberg"}, {".hoodie", "Hudi"},
}

// checkNoTableLog refuses files, named from a root, that lie in a table of one of those formats.
func (p *partitioned) checkNoTableLog(root string, files []string) error {
	seen := map[string]bool{}
	for _, folder := range files {
		for folder != "." {
			folder = path.Dir(folder)
			table, _ := splitAtKeys(path.Join(root, folder))
			if seen[table] {
				continue
			}
			seen[table] = true
			contents, err := rootOf(p.fsys, table)
			if err != nil {
				return err
			}
			for _, log := range tableLogs {
				if found, _ := fs.Glob(contents, log.pattern); found != nil { // the patterns are well formed
					return record.Unsupported("%s is a table of %s, whose files may hold rows that were deleted; export it as Parquet", table, log.format)
				}
			}
		}
	}
	return nil
}

// survey finds the members, and reads their footers.
func (p *partitioned) survey(ctx context.Context, set partition.Set) error {
	files, err := set.List(p.root)
	if _, missing := fs.Stat(p.root, "."); err != nil && !errors.Is(missing, fs.ErrNotExist) {
		return err
	}
	if err := p.checkNoTableLog(set.Root, files); err != nil {
		return err
	}
	surveyed := make([]*member, len(files))
	err = parallel.Each(p.workers, len(files), func(i int) (err error) {
		surveyed[i], err = p.surveyFile(ctx, files[i])
		return cmp.Or(ctx.Err(), inFile(files[i], err))
	})
	if err != nil {
		return err
	}
	if i := slices.Index(surveyed, nil); i >= 0 {
		p.warn(record.WarnFile, "passed over what is not Parquet, such as %s", files[i])
	}
	p.members = slices.DeleteFunc(surveyed, func(m *member) bool { return m == nil })
	switch {
	case len(p.members) > 0:
		return nil
	case set.IsPattern() && len(files) == 0:
		return fmt.Errorf("%w, and as a pattern it matches none", fs.ErrNotExist)
	case set.IsPattern():
		return record.Unsupported("the pattern matches no Parquet; append files of other formats")
	}
	return record.Unsupported("this is a directory without Parquet; name a file in it")
}

// surveyFile returns nil for a file that is not meant as Parquet.
func (p *partitioned) surveyFile(ctx context.Context, name string) (*member, error) {
	if !partition.MayBeParquet(name) {
		return nil, nil
	}
	m := &member{name: name}
	in, err := p.open(ctx, m)
	if errors.Is(err, errNotParquet) && !partition.IsParquet(name) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	m.Layer = in.declared.Layer()
	return m, in.close()
}

var errNotParquet = record.Corrupt("the file does not start as Parquet does")

// open opens a member, with its keys. It must be the same file as the first time.
func (p *partitioned) open(ctx context.Context, m *member) (_ *input, err error) {
	info, err := fs.Stat(p.root, m.name)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular(): // to open a pipe would wait for its writer
		return nil, errNotParquet
	case m.info == nil:
		m.info = info
	case info.Size() != m.info.Size() || !info.ModTime().Equal(m.info.ModTime()):
		return nil, record.ErrChanged
	}
	file, err := p.root.Open(m.name)
	if err != nil {
		return nil, err
	}
	in := new(input)
	defer func() {
		if err != nil {
			_ = in.close() // it was only read
		}
	}()
	in.main, in.spool = in.hold(file)
	data, err := in.randomAccess(ctx)
	if err != nil {
		return nil, err
	}
	if isParquet, err := driver.GeoParquet.HasMagic(data); !isParquet {
		return nil, cmp.Or(err, errNotParquet)
	}
	d, err := driver.GeoParquet.Driver()
	if err != nil {
		return nil, err
	}
	if in.declared, err = d.Open(driver.Input{File: data, SkipAttributes: p.needsNoField(), GeometryColumns: p.geometryColumns, Keys: m.keys}); err != nil {
		return nil, err
	}
	in.cleanups = append(in.cleanups, in.declared.Close)
	return in, nil
}

func (p *partitioned) warn(kind, format string, args ...any) {
	p.layer.Warnings.Add(record.Note{Kind: kind, Message: fmt.Sprintf(format, args...)}, -1)
}

// telling returns the members that have rows, or else the first. Writers describe an empty file carelessly.
func (p *partitioned) telling() []*member {
	if members := slices.DeleteFunc(slices.Clone(p.members), func(m *member) bool { return m.Rows == 0 }); len(members) > 0 {
		return members
	}
	return p.members[:1]
}

// settleGeometry finds what holds for the geometry of all members, or refuses two that differ.
func (p *partitioned) settleGeometry() error {
	members := p.telling()
	placed := max(slices.IndexFunc(members, func(m *member) bool { return !m.Schema.Tabular }), 0)
	first, l := members[placed], &p.layer
	l.Geometry = first.Geometry
	l.Schema.Tabular, l.Dimension, l.Extent = first.Schema.Tabular, first.Dimension, first.Extent
	l.LonLat = true
	var edged *member // the first that may have edges
	for _, m := range members {
		if m.Schema.Tabular && !first.Schema.Tabular && slices.Contains(m.Untyped, m.field(first.Geometry)) {
			continue // it has the column, with only nulls
		}
		if edged == nil && m.Dimension > geom.Points {
			edged = m
			l.Spherical = m.Spherical
		}
		switch {
		case m.Schema.Tabular != first.Schema.Tabular:
			return record.Unsupported("only one of %s and %s has a column of geometry", first.name, m.name)
		case m.Geometry != first.Geometry && (m.field(first.Geometry) != lacking || first.field(m.Geometry) != lacking):
			return record.Unsupported("the geometry of %s is the column %q, and that of %s is %q; name the geometry column",
				first.name, first.Geometry, m.name, m.Geometry)
		case !sameSystem(first.system(), m.system()):
			return fmt.Errorf("%w: %s is in %s and %s is in %s; convert them to one system first",
				ErrCRSMismatch, first.name, first.system().describe(), m.name, m.system().describe())
		case m.Dimension > geom.Points && m.Spherical != l.Spherical:
			return record.Unsupported("only one of %s and %s has spherical edges", edged.name, m.name)
		}
		l.CRS = cmp.Or(l.CRS, m.CRS)
		l.LonLat = l.LonLat && m.LonLat
		l.Dimension = max(l.Dimension, m.Dimension)
		l.Indexed = l.Indexed || m.Indexed || m.Extent != nil
		if l.Extent != nil && m.Extent != nil {
			l.Extent = new(l.Extent.Union(*m.Extent))
		} else {
			l.Extent = nil
		}
	}
	l.Indexed = l.Indexed && !l.Spherical
	return nil
}

// forgetCopiedExtents drops any extent that several members give. When pyarrow partitions some files, it copies the metadata of
// the first into all that it writes, whatever rows they get.
func (p *partitioned) forgetCopiedExtents() {
	givenBy := map[orb.Bound]*member{}
	for _, m := range p.telling() {
		if m.Extent == nil {
			continue
		}
		if other := givenBy[*m.Extent]; other != nil {
			m.Extent, other.Extent, p.layer.Extent = nil, nil, nil
		} else {
			givenBy[*m.Extent] = m
		}
	}
}

// field returns the index of the one that a member stores under a name, or lacking.
func (m *member) field(name string) int { return slices.Index(column.Names(m.Schema.Fields), name) }

// system returns the one that a member names, or that its format assumes.
func (m *member) system() CRS {
	if m.LonLat && (m.Extent == nil || degrees.Union(*m.Extent) == degrees) {
		return AssumedWGS84
	}
	return CRS(m.CRS)
}

func sameSystem(a, b CRS) bool {
	if a == b || !a.stated() && !b.stated() {
		return true
	}
	same, _ := crs.Compare(a.system(), b.system())
	return same && crs.SameHeights(a.system(), b.system())
}

func (p *partitioned) Layer() driver.Layer { return p.layer }
func (p *partitioned) Close() error        { return nil }
