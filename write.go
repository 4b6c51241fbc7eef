package polyq

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"strings"
	"time"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/loaders"
)

// Write does the layer's job, and saves its features in the format of the path's extension: .shp, .zip,
// .geojson, .geojsonl or .csv, the last three also with .gz; or .gpkg, .fgb or .parquet, if the program imports
// that format's package under loaders. A .polyq file holds the layer with its index, and
// opens at once. The file appears whole or not at all, and never replaces one that the layer is made from. A
// GeoPackage keeps its other layers, and the result may be made from those.
//
// It takes the options [As], [LayerName], [NoGeometry], [Pairs] and [Progress].
func (l *Layer) Write(ctx context.Context, path string, options ...Option) error {
	r, s, err := l.beginRun(ctx, "Write", callWrite, options)
	if err != nil {
		return err
	}
	defer r.end()
	if err := s.checkLayerName(path); err != nil {
		return err
	}
	createFile := func() (*outfile.File, error) { return outfile.Create(path, l.paths()) }
	switch {
	case isIndexFile(path) && (s.pairs || s.noGeometry || s.format != ""):
		return misuse.Errorf("the options As, NoGeometry and Pairs do not apply to an index file")
	case isIndexFile(path):
		return r.writeIndexFile(createFile)
	case s.pairs && strings.HasSuffix(path, ".gz"):
		return errPairsFormat
	case s.pairs:
		return r.writePairs(cmp.Or(s.format, loaders.FormatOf(path)), createFile)
	}
	protected, err := l.protectedFrom(path, &s)
	if err != nil {
		return err
	}
	return r.writeFeatures(func(schema loaders.Schema) (*loaders.Writer, error) {
		return loaders.Create(path, schema, append(s.writingOptions(l.workers), loaders.Protect(protected...))...)
	})
}

// Encode is [Layer.Write] for a stream. The format is GeoJSON, unless [As] names another.
func (l *Layer) Encode(ctx context.Context, w io.Writer, options ...Option) error {
	if w == nil {
		return misuse.Errorf("Encode was given no writer")
	}
	r, s, err := l.beginRun(ctx, "Encode", callWrite, options)
	if err != nil {
		return err
	}
	defer r.end()
	if err := s.checkLayerName(""); err != nil {
		return err
	}
	if s.pairs {
		return r.writePairs(s.format, func() (*outfile.File, error) { return outfile.Stream(w), nil })
	}
	return r.writeFeatures(func(schema loaders.Schema) (*loaders.Writer, error) {
		return loaders.NewWriter(w, schema, s.writingOptions(l.workers)...)
	})
}

// As tells [Layer.Write] or [Layer.Encode] the format: "geojson", "geojsonseq", "csv", "shapefile",
// "geopackage", "flatgeobuf" or "geoparquet".
func As(format loaders.Format) Option {
	return option("As", callWrite, func(s *settings) { s.format = format })
}

// Pairs makes [Layer.Write] or [Layer.Encode] write a join or an overlay as CSV of its rows alone, under the
// header "left,right". A field that the job adds is a third column.
func Pairs() Option { return option("Pairs", callWrite, func(s *settings) { s.pairs = true }) }

// NoGeometry makes [Layer.Write] or [Layer.Encode] write only the table. CSV then has no WKT column, and any
// other format has null geometries.
func NoGeometry() Option {
	return option("NoGeometry", callWrite, func(s *settings) { s.noGeometry = true })
}

func (s *settings) writingOptions(workers int) []loaders.Option {
	options := []loaders.Option{loaders.Workers(workers), loaders.As(s.format), loaders.LayerName(s.layerName)}
	if s.noGeometry {
		options = append(options, loaders.NoGeometry())
	}
	return options
}

var errPairsFormat = misuse.Errorf("the option Pairs writes plain CSV")

// paths returns the files that the layer is made from.
func (l *Layer) paths() []string {
	var paths []string
	for _, layer := range l.lineage() {
		if layer.source != nil && layer.source.path != "" {
			paths = append(paths, layer.source.path)
		}
	}
	return paths
}

func (r *run) writeFeatures(create func(loaders.Schema) (*loaders.Writer, error)) error {
	res, err := r.start()
	if err != nil {
		return err
	}
	if err := res.prepare(); err != nil {
		return err
	}
	w, err := create(res.schema)
	if err != nil {
		return err
	}
	defer w.Abort()
	if err := res.each(func(_ int, f loaders.Feature) error { return w.Write(f) }); err != nil {
		return err
	}
	defer addTime(&r.stats.Write, time.Now())
	err = w.Close()
	r.layer.log.add(w.Warnings()...)
	return err
}

func (r *run) writePairs(format loaders.Format, create func() (*outfile.File, error)) error {
	if format != "" && format != loaders.CSV {
		return errPairsFormat
	}
	res := new(result)
	if r.layer.job != nil {
		var err error
		if res, err = r.layer.job(r); err != nil {
			return err
		}
	}
	if res.writePairs == nil {
		return misuse.Errorf("the option Pairs applies only to a job on two layers")
	}
	if err := res.prepare(); err != nil {
		return err
	}
	file, err := create()
	if err != nil {
		return err
	}
	return file.Fill(res.writePairs)
}

// writeIndexFile saves the layer with its index. Rows keep their numbers, so a skipped one stays, without a
// geometry. Those that a condition leaves out are not saved, and the rest are then numbered anew.
func (r *run) writeIndexFile(create func() (*outfile.File, error)) error {
	in, err := r.open(r.layer, whole)
	if err != nil {
		return err
	}
	if len(in.conditions) > 0 {
		if in, err = r.open(renumbered(r.layer), whole); err != nil {
			return err
		}
	}
	file, err := create()
	if err != nil {
		return err
	}
	return file.Fill(func(w *bufio.Writer) error {
		all, err := in.whole()
		if err != nil {
			return err
		}
		table, err := in.attributes(func(yield func(*batch, error) bool) { yield(all, nil) })
		if err != nil {
			return err
		}
		r.stats.Features = table.Len()
		defer addTime(&r.stats.Write, time.Now())
		return indexfile.Encode(w, all.index, table)
	})
}

// renumbered returns a copy of a layer whose rows are numbered without gaps.
func renumbered(layer *Layer) *Layer {
	l := newJob("Write", 0, nil, layer)
	l.job = func(r *run) (*result, error) { return r.copyRows(layer) }
	return l
}
