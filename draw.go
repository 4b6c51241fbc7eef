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

// Draw returns a map of the layers, each over the one before, with a legend, a scale bar and, if their coordinate system
// is known, an arrow to true north. It takes the options [Color], [Breaks], [Palette], [Legend], [Label], [Title], [Note],
// [Width], [Frame], [Where], [CRS], [IgnoreCRS] and [Explain].
func Draw(layers []*Layer, options ...Option) *Map {
	s := configure("Draw", callDraw, options)
	if len(layers) == 0 {
		s.refuse("Draw was given no layer")
	}
	if s.picture.NeedsColor != "" && s.picture.Color == "" {
		s.refuse("the option %s needs Color", s.picture.NeedsColor)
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

// Breaks gives the numbers between the classes of [Color]. They must rise, and each belongs to the class above it.
// By default the breaks are round numbers that give each class about as many features.
func Breaks(breaks ...float64) Option {
	return coloring("Breaks", draw.Breaks(append([]float64(nil), breaks...)))
}

// Palette names the colours of [Color]. All are safe for colour-blind readers.
//
//   - "orange", "blue", "purple" and "green" run from light to dark. The first is the default for numbers.
//   - "blue_red" and "brown_teal" diverge: from zero, if there are classes on both sides of it.
//   - "muted" and "light" are for categories, and take numbers as such. The first is the default for text.
func Palette(name string) Option { return coloring("Palette", draw.Palette(name)) }

// Legend says what the legend calls the field of [Color], such as "Height (m)". By default it names the layer and
// the field, with its unit if that is an area or a length which a job has measured in [Units].
func Legend(text string) Option { return coloring("Legend", draw.Legend(text)) }

// Label makes [Draw] write a field's value inside each polygon, along each line and beside each point, in each layer that
// has the field. Labels never overlap: upper layers and larger features come first, and a warning counts those left out.
func Label(field string) Option {
	return option("Label", callDraw, func(s *settings) { s.picture.Label = field })
}

// Title makes [Draw] put a line of text above the picture.
func Title(text string) Option { return drawing("Title", draw.Title(text)) }

// Note makes [Draw] put small print under the picture, such as the source of its data.
func Note(text string) Option { return drawing("Note", draw.Note(text)) }

// Width tells [Draw] the width of the picture, from 200 to 10,000 pixels. The default is 1,000.
func Width(pixels int) Option { return drawing("Width", draw.Width(pixels)) }

// Frame makes [Draw] show only a window, which is given as for [Layer.Window].
func Frame(window orb.Bound) Option { return drawing("Frame", draw.Window(window)) }

// Explain makes [Draw] show the polygon in one row of one layer as each filter sees it: as its box, as its
// raster cells and as its balanced components.
func Explain(row int) Option {
	return option("Explain", callDraw, func(s *settings) { s.picture.Explain = &row })
}

func drawing(name string, o draw.Option) Option {
	return option(name, callDraw, func(s *settings) { s.picture.Drawing = append(s.picture.Drawing, o) })
}

// coloring is drawing for an option that means nothing without Color.
func coloring(name string, o draw.Option) Option {
	return option(name, callDraw, func(s *settings) {
		s.picture.Drawing = append(s.picture.Drawing, o)
		s.picture.NeedsColor = name
	})
}
