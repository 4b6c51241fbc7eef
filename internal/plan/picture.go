package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"sort"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/draw"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Picture says how to draw the inputs of a layer that has no verb, and so no features of its own.
type Picture struct {
	Color   string // a field; may be empty
	Explain *int   // the row to draw as each filter sees it; nil for a map
	Drawing []draw.Option
}

// Draw writes a picture of the layer's inputs, in SVG.
func (l *Layer) Draw(ctx context.Context, w io.Writer, p Picture) error {
	return l.begin(ctx, Held, func(j *Job) error {
		if p.Explain != nil {
			return p.explain(j, w, *p.Explain)
		}
		return p.drawMap(j, w)
	})
}

func (p Picture) drawMap(j *Job, w io.Writer) error {
	inputs, err := p.openAll(j)
	if err != nil {
		return err
	}
	var system loaders.CRS
	for _, in := range inputs {
		system = cmp.Or(system, in.Describe().CRS)
		if _, err := j.commonCRS(inputs[0].Describe(), in.Describe()); err != nil {
			return err
		}
	}
	layers := make([]draw.Layer, len(inputs))
	for i, in := range inputs {
		if layers[i], err = mapLayer(j, in); err != nil {
			return err
		}
	}
	options := append([]draw.Option{draw.ScaleBar(metresPerUnit(system))}, p.Drawing...)
	if system.Degrees() {
		options = append(options, draw.Degrees())
	}
	return draw.Map(w, layers, options...)
}

// openAll opens each input, with the field that colours it if it has that, and with no other.
func (p Picture) openAll(j *Job) (inputs []Input, err error) {
	j.sketches = true
	var choices []*choice
	for i := range j.layer.inputs {
		in, err := j.Open(i, Held)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, in)
		choices = append(choices, newChoice(in))
	}
	colors := Selection{Selects: true, Fields: []string{p.Color}}
	if err := errors.Join(choose(j.Selection, choices...), choose(colors, choices...)); err != nil {
		return nil, err
	}
	for i, in := range inputs {
		if inputs[i], err = j.besideOthers(choices[i].of(in)); err != nil {
			return nil, err
		}
	}
	return inputs, nil
}

func mapLayer(j *Job, in Input) (draw.Layer, error) {
	schema := in.Describe()
	layer := draw.Layer{Name: filepath.Base(schema.Name)}
	colored := len(schema.Fields) > 0
	if colored {
		layer.Field = schema.Fields[0].Name
	}
	err := each(j.deliver(in, everything(in)), func(b *column.Batch) error {
		layer.Geometries = append(layer.Geometries, b.Geometry.Orb()...)
		for row := 0; colored && row < b.Len; row++ {
			layer.Values = append(layer.Values, b.Columns[0].Value(row).Any())
		}
		return nil
	})
	return layer, err
}

func (p Picture) explain(j *Job, w io.Writer, number int) error {
	if len(j.layer.inputs) > 1 || p.Color != "" || len(j.Conditions) > 0 {
		return misuse.Errorf("the option Explain takes one layer, and goes with neither Color nor Where")
	}
	in, err := j.OpenSelected(Held)
	if err != nil {
		return err
	}
	t, err := j.hold(in, Need{})
	if err != nil {
		return err
	}
	name, rows := in.Describe().Name, t.index.Len()
	row := sort.Search(rows, func(row int) bool { return t.number(row) >= number })
	if row == rows || t.number(row) != number || !t.meets(row) {
		return cmp.Or(t.err(), misuse.Errorf("%s has no row %d; it has %s, numbered from 0", name, number, wording.Count(rows, "row")))
	}
	g, err := t.geometry(row, false)
	if err != nil {
		return err
	}
	j.stats.Features = 1
	if err := draw.Explain(w, g, p.Drawing...); err != nil {
		return fmt.Errorf("%s: %w", name, &processor.RowError{Row: number, Err: err})
	}
	return nil
}
