package polyq

import (
	"bufio"
	"context"
	"io"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/draw"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/loaders"
)

// A Map is layers to be drawn, in SVG.
type Map struct {
	job     *Layer
	picture plan.Picture
}

// Draw returns a map of the layers, each over the one before, with a scale bar. It takes the options [Color],
// [Title], [Width], [Frame], [Where], [CRS], [IgnoreCRS] and [Explain].
func Draw(layers []*Layer, options ...Option) *Map {
	s := configure("Draw", callDraw, options)
	if len(layers) == 0 {
		s.refuse("Draw was given no layer")
	}
	return &Map{newJob(nil, s, layers...), s.picture}
}

// Write saves the map. The file appears whole or not at all, and never replaces one of the layers.
func (m *Map) Write(ctx context.Context, path string) error {
	if err := m.job.check(); err != nil {
		return err
	}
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
	return m.job.plan.Draw(ctx, w, m.picture)
}

// Warnings is [Layer.Warnings] for a map.
func (m *Map) Warnings() []loaders.Warning { return m.job.Warnings() }

// Stats is [Layer.Stats] for a map.
func (m *Map) Stats() Stats { return m.job.Stats() }

// Color makes [Draw] colour the features by a field, in each layer that has it.
func Color(field string) Option {
	return option("Color", callDraw, func(s *settings) { s.picture.Color = field })
}

// Title makes [Draw] put a line of text above the picture.
func Title(text string) Option {
	return option("Title", callDraw, func(s *settings) { s.picture.Drawing = append(s.picture.Drawing, draw.Title(text)) })
}

// Width tells [Draw] the width of the picture, from 200 to 10,000 pixels. The default is 1,000.
func Width(pixels int) Option {
	return option("Width", callDraw, func(s *settings) { s.picture.Drawing = append(s.picture.Drawing, draw.Width(pixels)) })
}

// Frame makes [Draw] show only a window, which is given as for [Layer.Window].
func Frame(window orb.Bound) Option {
	return option("Frame", callDraw, func(s *settings) { s.picture.Drawing = append(s.picture.Drawing, draw.Window(window)) })
}

// Explain makes [Draw] show the polygon in one row of one layer as each filter sees it: as its box, as its
// raster cells and as its balanced components.
func Explain(row int) Option {
	return option("Explain", callDraw, func(s *settings) { s.picture.Explain = &row })
}
