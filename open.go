package polyq

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// smallFile is the size up to which Open reads a file that does not declare its schema.
const smallFile = 32 << 20

// Open returns the layer of a file: a shapefile, GeoJSON, a GeoJSON sequence or CSV, each plain, zipped or
// gzipped, or a .polyq index file. It also takes a GeoPackage, FlatGeobuf or GeoParquet, if the program imports
// that format's package under loaders. A folder of Parquet files is one layer, and so is a pattern such as
// "trips/year=*/*.parquet". Folders named as there give fields.
//
// A shapefile, GeoJSON or CSV of up to 32 MB is read at once. Any other file is read by the job that needs it, in
// batches if the job allows that, and so it is the job that reports a fault in its features. Of a file that has a spatial
// index of its own, a query, or a job whose other side is small, reads only the part that it needs.
//
// The layer keeps the file open until [Layer.Close], even if another file takes its name. The files of a folder are open only
// while they are read, and a job fails if one of them has changed.
func Open(path string, options ...Option) (*Layer, error) {
	return settled(openLazily("Open", nil, path, options))
}

// OpenFS is [Open] for a file of a file system, such as an embed.FS, os.DirFS or a zip.Reader. The files that go with it,
// such as a shapefile's .dbf, are sought beside it there. An index file is read in place, a block at a time, unless the file
// system cannot read at an offset, as in a zip archive. It is then copied to memory.
func OpenFS(fsys fs.FS, name string, options ...Option) (*Layer, error) {
	if fsys == nil {
		return nil, misuse.Errorf("OpenFS was given no file system")
	}
	return settled(openLazily("OpenFS", fsys, name, options))
}

// settled returns a layer that has just been opened, after finding its schema if that is quick.
func settled(l *Layer, quick bool) (*Layer, error) {
	if l.err != nil {
		return nil, l.err
	}
	if !quick {
		return l, nil
	}
	if _, err := l.Schema(context.Background()); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// openLazily returns the layer of a file, of which it reads little. It also reports whether its schema is quick to find.
// The file is one of the operating system's if fsys is nil.
func openLazily(call string, fsys fs.FS, name string, options []Option) (l *Layer, quick bool) {
	s := configureSource(call, callOpen, options, name)
	if s.layerName != "" && s.Name == name {
		s.Name = fmt.Sprintf("%s (%s)", name, s.layerName)
	}
	if s.err != nil {
		return &Layer{err: s.err}, false
	}
	path, size := locate(fsys, name)
	if isIndexFile(name) {
		indexing := append([]processor.Option{processor.Workers(s.Workers), processor.Invalid(s.Policy)}, s.Indexing...)
		file, err := indexfile.OpenFS(fsys, name, indexing...)
		s.err = err
		return newJob(plan.IndexFile{File: file, Origin: plan.Origin{Path: path}}, s), true
	}
	file, err := loaders.OpenFile(name, append(s.readingOptions(), loaders.FS(fsys))...)
	if err != nil {
		return &Layer{err: err}, false
	}
	origin := plan.Origin{Path: path, Layer: layerInPackage(path, s.layerName), Named: s.layerName}
	return newJob(plan.File{File: file, Origin: origin}, s), file.Declared() || size <= smallFile
}

// locate returns the operating system's path of a file, if it has one, and its size. To open it will report any error.
func locate(fsys fs.FS, name string) (path string, size int64) {
	if fsys == nil {
		return name, sizeOf(os.Stat(name))
	}
	file, err := fsys.Open(name)
	if err != nil {
		return "", 0
	}
	defer file.Close()
	if onDisk, ok := file.(*os.File); ok {
		path = onDisk.Name()
	}
	return path, sizeOf(file.Stat())
}

func sizeOf(info fs.FileInfo, err error) int64 {
	if err != nil {
		return 0
	}
	return info.Size()
}

func isIndexFile(path string) bool { return strings.EqualFold(filepath.Ext(path), ".polyq") }

// layerInPackage returns the name of the layer that is read from a GeoPackage, or "" for any other file. A zipped
// one counts as another, since no layer can be added to it.
func layerInPackage(path, given string) string {
	if !strings.EqualFold(filepath.Ext(path), ".gpkg") || staging.IsStream(path) {
		return ""
	}
	if given != "" {
		return given
	}
	if names, _ := loaders.Layers(path); len(names) == 1 { // reading it will report any error
		return names[0]
	}
	return ""
}

// LayerNames returns those of the layers in a GeoPackage or a zip archive. For any other file it returns none.
func LayerNames(path string) ([]string, error) {
	if isIndexFile(path) {
		return nil, nil
	}
	return loaders.Layers(path)
}

// FromReader returns the layer of a stream, in any format that [Open] takes but an index file. A shapefile
// must be zipped. The stream is read by the first job that needs it, and must stay open until then. It is copied to a
// temporary file, which lasts until [Layer.Close].
func FromReader(r io.Reader, options ...Option) *Layer {
	s := configureSource("FromReader", callOpen, options, "the stream")
	if r == nil {
		return &Layer{err: misuse.Errorf("FromReader was given no reader")}
	}
	source := plan.File{File: loaders.OpenStream(r, s.readingOptions()...)}
	if file, ok := r.(*os.File); ok && file != nil {
		source.Path = file.Name()
	}
	return newJob(source, s)
}

// FromGeometries returns a layer of geometries without attributes. They must not change while it is in use.
func FromGeometries(geometries []orb.Geometry, options ...Option) *Layer {
	return fromTable("FromGeometries", &loaders.Table{Geometries: geometries}, options)
}

// FromFeatures returns a layer of GeoJSON features. Their properties become fields as those of a file do, in
// the order of their names. The geometries must not change while the layer is in use.
func FromFeatures(features *geojson.FeatureCollection, options ...Option) *Layer {
	if features == nil {
		return &Layer{err: misuse.Errorf("FromFeatures was given no collection")}
	}
	table, err := loaders.FromFeatureCollection(features)
	if err != nil {
		return &Layer{err: err}
	}
	return fromTable("FromFeatures", table, options)
}

// FromTable returns the layer of a table, which must not change while the layer is in use.
func FromTable(table *loaders.Table, options ...Option) *Layer {
	if table == nil {
		return &Layer{err: misuse.Errorf("FromTable was given no table")}
	}
	return fromTable("FromTable", table, options)
}

func fromTable(call string, table *loaders.Table, options []Option) *Layer {
	return newJob(plan.NewMemory(table), configureSource(call, callMemory, options, cmp.Or(table.Path, "the layer in memory")))
}

// configureSource is configure with the defaults of a source.
func configureSource(name string, c call, options []Option, defaultName string) *settings {
	s := configure(name, c, options)
	s.Name = cmp.Or(s.Name, defaultName, "the file without a name")
	s.Policy = cmp.Or(s.Policy, Repair)
	return s
}

func (s *settings) readingOptions() []loaders.Option {
	options := []loaders.Option{loaders.Name(s.Name), loaders.Workers(s.Workers), loaders.LayerName(s.layerName), loaders.LikelyCRS(cmp.Or(s.OverridingCRS, s.AssumedCRS))}
	return append(options, s.reading...)
}
