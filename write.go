package polyq

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

// Write does the layer's job, and saves its features in the format of the path's extension: .shp, .zip,
// .geojson, .geojsonl or .csv, the last three also with .gz; or .gpkg, .fgb or .parquet, if the program imports
// that format's package under loaders. With .zip after its extension, any of them is zipped. A .polyq file holds the layer with its
// index, and opens at once. The file appears whole or not at all, and never replaces one that the layer is made from. A
// GeoPackage that is not zipped keeps its other layers, and the result may be made from those.
//
// It takes the options [As], [LayerName], [Multi], [NoGeometry], [Pairs] and [Progress].
func (l *Layer) Write(ctx context.Context, path string, options ...Option) error {
	s := configure("Write", callWrite, options)
	if err := cmp.Or(l.check(), s.err, s.checkLayerName(path)); err != nil {
		return err
	}
	createFile := func() (*outfile.File, error) { return outfile.Create(path, l.paths()) }
	switch {
	case isIndexFile(path) && (s.pairs || s.multi || s.noGeometry || s.format != ""):
		return misuse.Errorf("the options As, Multi, NoGeometry and Pairs do not apply to an index file")
	case isPacked(path) && isIndexFile(strings.TrimSuffix(path, filepath.Ext(path))):
		return misuse.Errorf("%s: an index file is read in place, so it cannot be compressed", path)
	case isIndexFile(path):
		return l.plan.WriteIndexFile(ctx, createFile)
	case s.pairs && isPacked(path):
		return errPairsFormat
	case s.pairs:
		return l.writePairs(ctx, s, cmp.Or(s.format, loaders.FormatOf(path)), createFile)
	}
	protected, err := l.protectedFrom(path, s)
	if err != nil {
		return err
	}
	format := cmp.Or(s.format, loaders.FormatOf(path))
	return l.plan.Write(ctx, s.progress, format, !s.noGeometry, func(schema *plan.Schema, workers int) (*loaders.Writer, error) {
		return loaders.CreateBatches(path, &schema.Schema, schema.CRS, append(s.writingOptions(workers), loaders.Protect(protected...))...)
	})
}

func isPacked(path string) bool {
	return slices.Contains([]string{".gz", ".zip"}, strings.ToLower(filepath.Ext(path)))
}

// Encode is [Layer.Write] for a stream. The format is GeoJSON, unless [As] names another.
func (l *Layer) Encode(ctx context.Context, w io.Writer, options ...Option) error {
	if w == nil {
		return misuse.Errorf("Encode was given no writer")
	}
	s := configure("Encode", callWrite, options)
	if err := cmp.Or(l.check(), s.err, s.checkLayerName("")); err != nil {
		return err
	}
	if s.pairs {
		return l.writePairs(ctx, s, s.format, func() (*outfile.File, error) { return outfile.Stream(w), nil })
	}
	return l.plan.Write(ctx, s.progress, s.format, !s.noGeometry, func(schema *plan.Schema, workers int) (*loaders.Writer, error) {
		return loaders.NewBatchWriter(w, &schema.Schema, schema.CRS, s.writingOptions(workers)...)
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

// NoGeometry makes [Layer.Write] or [Layer.Encode] write only the table. CSV, Parquet and a GeoPackage then have no
// column for geometry, and any other format has null geometries.
func NoGeometry() Option {
	return option("NoGeometry", callWrite, func(s *settings) { s.noGeometry = true })
}

// Multi makes [Layer.Write] or [Layer.Encode] write each point, line and polygon as a multi form of one member. A layer
// of polygons and multipolygons then has one type, which a GeoPackage, FlatGeobuf and GeoParquet declare. Collections
// stay as they are.
func Multi() Option { return option("Multi", callWrite, func(s *settings) { s.multi = true }) }

func (s *settings) writingOptions(workers int) []loaders.Option {
	options := []loaders.Option{loaders.Workers(workers), loaders.As(s.format), loaders.LayerName(s.layerName)}
	if s.noGeometry {
		options = append(options, loaders.NoGeometry())
	}
	if s.multi {
		options = append(options, loaders.Multi())
	}
	return options
}

// checkLayerName returns an error if a layer is named in an output that has no place for the name.
func (s *settings) checkLayerName(path string) error {
	format := cmp.Or(s.format, loaders.FormatOf(path))
	if s.layerName != "" && format != loaders.GeoPackage && format != loaders.FlatGeobuf {
		return misuse.Errorf("%s applies only to a GeoPackage or FlatGeobuf", wording.Option("polyq.LayerName in Write", "--output-layer"))
	}
	return nil
}

var errPairsFormat = misuse.Errorf("the option Pairs writes plain CSV")

func (l *Layer) writePairs(ctx context.Context, s *settings, format loaders.Format, create func() (*outfile.File, error)) error {
	if format != "" && format != loaders.CSV {
		return errPairsFormat
	}
	return l.plan.WritePairs(ctx, s.progress, create)
}

// paths returns the files that the layer is made from.
func (l *Layer) paths() (paths []string) {
	for _, origin := range l.plan.Origins() {
		paths = append(paths, origin.Path)
	}
	return paths
}

// protectedFrom returns the files that the layer is made from, and that writing to path must leave alone. A
// GeoPackage among them may be written to, but not the layer of it that is read.
func (l *Layer) protectedFrom(path string, s *settings) (protected []string, err error) {
	if cmp.Or(s.format, loaders.FormatOf(path)) != loaders.GeoPackage {
		return l.paths(), nil
	}
	written := cmp.Or(s.layerName, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
	for _, read := range l.plan.Origins() {
		switch {
		case read.Layer == "":
			protected = append(protected, read.Path)
		case strings.EqualFold(read.Layer, written) && staging.Victim([]string{read.Path}, path) != "":
			return nil, fmt.Errorf("%w, the layer %s of %s; name another with %s",
				loaders.ErrProtected, read.Layer, read.Path, wording.Option("polyq.LayerName in Write", "--output-layer"))
		}
	}
	return protected, nil
}
