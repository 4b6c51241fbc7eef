package polyq

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/draw"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// A Map is layers to be drawn, in SVG.
type Map struct{ job *Layer }

// Draw returns a map of the layers, each over the one before, with a scale bar. It takes the options [Color],
// [Title], [Width], [Frame], [Where], [CRS], [IgnoreCRS] and [Explain].
func Draw(layers []*Layer, options ...Option) *Map {
	m := &Map{newJob("Draw", callDraw, options, layers...)}
	if len(layers) == 0 {
		m.job.err = misuse.Errorf("Draw was given no layer")
	}
	return m
}

// Write saves the map. The file appears whole or not at all, and never replaces one of the layers.
func (m *Map) Write(ctx context.Context, path string) error {
	file, err := outfile.Create(path, m.job.paths())
	if err != nil {
		return err
	}
	return file.Fill(func(w *bufio.Writer) error { return m.Encode(ctx, w) })
}

// Encode is [Map.Write] for a stream.
func (m *Map) Encode(ctx context.Context, w io.Writer) error {
	if err := m.job.check(); err != nil {
		return err
	}
	r := newRun(ctx, m.job, nil)
	defer r.end()
	if row := m.job.explainRow; row != nil {
		return explainRow(r, w, *row)
	}
	return drawMap(r, w)
}

// Warnings is [Layer.Warnings] for a map.
func (m *Map) Warnings() []loaders.Warning { return m.job.Warnings() }

// Stats is [Layer.Stats] for a map.
func (m *Map) Stats() Stats { return m.job.Stats() }

// Color makes [Draw] colour the features by a field, in each layer that has it.
func Color(field string) Option {
	return option("Color", callDraw, func(s *settings) { s.colorField = field })
}

// Title makes [Draw] put a line of text above the picture.
func Title(text string) Option {
	return option("Title", callDraw, func(s *settings) { s.drawing = append(s.drawing, draw.Title(text)) })
}

// Width tells [Draw] the width of the picture, from 200 to 10,000 pixels. The default is 1,000.
func Width(pixels int) Option {
	return option("Width", callDraw, func(s *settings) { s.drawing = append(s.drawing, draw.Width(pixels)) })
}

// Frame makes [Draw] show only a window, which is given as for [Layer.Window].
func Frame(window orb.Bound) Option {
	return option("Frame", callDraw, func(s *settings) { s.drawing = append(s.drawing, draw.Window(window)) })
}

// Explain makes [Draw] show the polygon in one row of one layer as each filter sees it: as its box, as its
// raster cells and as its balanced components.
func Explain(row int) Option {
	return option("Explain", callDraw, func(s *settings) { s.explainRow = &row })
}

func drawMap(r *run, w io.Writer) error {
	var inputs []*input
	var system loaders.CRS
	for _, layer := range r.layer.inputs {
		in, err := r.open(layer, whole)
		if err != nil {
			return err
		}
		if len(inputs) > 0 {
			if _, err := r.commonCRS(inputs[0], in); err != nil {
				return err
			}
		}
		inputs = append(inputs, in)
		system = cmp.Or(system, in.all.CRS)
	}
	rowsErr := choose(r.layer.selection, inputs...)
	colorErr := choose(selection{selects: true, fields: []string{r.layer.colorField}}, inputs...)
	if err := errors.Join(rowsErr, colorErr); err != nil {
		return err
	}
	var layers []draw.Layer
	for _, in := range inputs {
		in.dropUnpicked()
		layer, err := mapLayer(in)
		if err != nil {
			return err
		}
		layers = append(layers, layer)
		r.stats.Features += len(layer.Geometries)
	}
	options := append([]draw.Option{draw.ScaleBar(metresPerUnit(system))}, r.layer.drawing...)
	if system.Degrees() {
		options = append(options, draw.Degrees())
	}
	return draw.Map(w, layers, options...)
}

// mapLayer returns the features of an input whose one wanted field, if it has any, colours them.
func mapLayer(in *input) (draw.Layer, error) {
	layer := draw.Layer{Name: filepath.Base(in.name)}
	if fields := in.schema().Fields; len(fields) > 0 {
		layer.Field = fields[0].Name
	}
	all, err := in.whole()
	if err != nil {
		return layer, err
	}
	for row := range all.each {
		f, err := all.feature(row, layer.Values)
		if err != nil {
			return layer, err
		}
		layer.Geometries = append(layer.Geometries, f.Geometry)
		layer.Values = f.Values
	}
	return layer, nil
}

func explainRow(r *run, w io.Writer, row int) error {
	if len(r.layer.inputs) > 1 || r.layer.colorField != "" || len(r.layer.conditions) > 0 {
		return misuse.Errorf("the option Explain takes one layer, and goes with neither Color nor Where")
	}
	in, err := r.open(r.layer.inputs[0], whole)
	if err != nil {
		return err
	}
	all, err := in.whole()
	if err != nil {
		return err
	}
	if row < 0 || row >= all.count() {
		return misuse.Errorf("%s has no row %d; it has %s, numbered from 0", in.name, row, wording.Count(all.count(), "row"))
	}
	g, err := all.geometry(row)
	if err != nil {
		return err
	}
	r.stats.Features = 1
	if err := draw.Explain(w, g, r.layer.drawing...); err != nil {
		return fmt.Errorf("%s: %w", in.name, &processor.RowError{Row: row, Err: err})
	}
	return nil
}
