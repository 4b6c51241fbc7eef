package polyq

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
)

// A file of more bytes than largeFile is read batchRows at a time, where the job allows it.
var (
	largeFile int64 = 32 << 20
	batchRows       = 1 << 16
)

// Open returns the layer of a file: a shapefile, GeoJSON, a GeoJSON sequence or CSV, each plain, zipped or
// gzipped, or a .polyq index file. It also takes a GeoPackage, FlatGeobuf or GeoParquet, if the program imports
// that format's package under loaders.
//
// A file of up to 32 MB is read at once. A larger one is read by the job that needs it, in batches if the job
// allows that, and so it is the job that reports a fault in it. So is a file of any size that has a spatial
// index of its own, of which a query, or a job whose other side is small, reads only the part that it needs.
func Open(path string, options ...Option) (*Layer, error) {
	l := newFileLayer(path, options)
	if l.err != nil {
		return nil, l.err
	}
	indexed, err := l.source.readHeader()
	if err != nil {
		return nil, errors.Join(err, l.Close())
	}
	if indexed || isLarge(path) && !isIndexFile(path) {
		return l, nil
	}
	r := newRun(context.Background(), l, nil)
	defer r.end()
	in, err := r.open(l, whole)
	if err != nil {
		return nil, errors.Join(err, l.Close())
	}
	l.log.add(in.warnings()...)
	return l, nil
}

// newFileLayer returns the layer of a file, of which it reads nothing yet.
func newFileLayer(path string, options []Option) *Layer {
	l := newSourceLayer("Open", callOpen, options, path)
	l.source.path = path
	if l.layerName != "" && l.name == path {
		l.name = fmt.Sprintf("%s (%s)", path, l.layerName)
	}
	l.pinLayerName()
	l.source.readAll = func() (*loaders.Table, error) { return loaders.Read(path, l.readingOptions()...) }
	l.source.openReader = func(more ...loaders.Option) (*loaders.Reader, error) {
		return loaders.Open(path, append(l.readingOptions(), more...)...)
	}
	l.source.openIndex = func() (*indexfile.File, error) { return indexfile.Open(path, l.indexOptions()...) }
	return l
}

func isLarge(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() > largeFile
}

func isIndexFile(path string) bool { return strings.EqualFold(filepath.Ext(path), ".polyq") }

// FromReader returns the layer of a stream, in any format that [Open] takes but an index file. A shapefile
// must be zipped. The stream is read by the first job that needs it, and must stay open until then. If that
// job streams it, and it has over 65,536 features, no second job can use it.
func FromReader(r io.Reader, options ...Option) *Layer {
	l := newSourceLayer("FromReader", callOpen, options, "the stream")
	if r == nil {
		l.err = misuse.Errorf("FromReader was given no reader")
	}
	if file, ok := r.(*os.File); ok && file != nil {
		l.source.path = file.Name()
	}
	l.source.onlyOnce = true
	l.source.readAll = func() (*loaders.Table, error) { return loaders.Decode(r, l.readingOptions()...) }
	l.source.openReader = func(...loaders.Option) (*loaders.Reader, error) { return loaders.NewReader(r, l.readingOptions()...) }
	return l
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
	checked, err := table.Select(fieldNames(table.Fields)...) // it fails if the table is ragged
	if err != nil {
		return &Layer{err: err}
	}
	checked.Offset = 0
	return fromTable("FromTable", checked, options)
}

func fromTable(name string, table *loaders.Table, options []Option) *Layer {
	l := newSourceLayer(name, callMemory, options, cmp.Or(table.Path, "the layer in memory"))
	l.source.table = table
	l.source.bare = table.CRS == ""
	return l
}

func newSourceLayer(name string, c call, options []Option, defaultName string) *Layer {
	l := &Layer{source: new(source)}
	l.settings, l.err = configure(name, c, options)
	l.name = cmp.Or(l.name, defaultName, "the file without a name")
	l.policy = cmp.Or(l.policy, Repair)
	return l
}

func (l *Layer) readingOptions() []loaders.Option {
	return append([]loaders.Option{loaders.Name(l.name), loaders.Workers(l.workers), loaders.LayerName(l.layerName)}, l.reading...)
}
