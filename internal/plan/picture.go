package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"sort"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/draw"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Picture says how to draw the inputs of a layer that has no verb, and so no features of its own.
type Picture struct {
	Color, Label string // fields; may be empty
	Explain      *int   // the row to draw as each filter sees it; nil for a map
	Drawing      []draw.Option
	NeedsColor   string // the name of an option in Drawing that is about the colours; may be empty
}

// Draw writes a picture of the layer's inputs, in SVG.
func (l *Layer) Draw(ctx context.Context, w io.Writer, p Picture) error {
	return l.begin(ctx, Held, followed, func(j *Job) error {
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
	if err := j.layer.checkGrids(); err != nil {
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
		if layers[i], err = p.mapLayer(j, in); err != nil {
			return err
		}
	}
	options := []draw.Option{draw.ScaleBar(metresPerUnit(system))}
	if system.Degrees() {
		options = append(options, draw.Degrees(), draw.NorthArrow(func(p orb.Point) (orb.Point, error) { return p, nil }))
	} else if lonLat, err := units.Parse(system).LonLat(); err == nil {
		options = append(options, draw.NorthArrow(lonLat))
	}
	omitted, err := draw.Map(w, layers, append(options, p.Drawing...)...)
	if omitted > 0 {
		message := fmt.Sprintf("the map has no room for %s; for more, raise %s", wording.Count(omitted, "label"), wording.Option("polyq.Width", "--width"))
		j.layer.log.add(loaders.Warning{Kind: loaders.WarnAttribute, Message: message, Row: noRow, Count: 1})
	}
	return err
}

// openAll opens each input, with those of the fields for colours and labels that it has, and with no other.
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
	shown := Selection{Selects: true, Fields: []string{p.Color, p.Label}}
	if err := errors.Join(choose(j.Selection, choices...), choose(shown, choices...)); err != nil {
		return nil, err
	}
	for i, in := range inputs {
		late := j.putOff(choices[i])
		if in, err = j.besideOthers(choices[i].of(in)); err != nil {
			return nil, err
		}
		if inputs[i], err = j.sieve(late, in); err != nil {
			return nil, err
		}
	}
	return inputs, nil
}

func (p Picture) mapLayer(j *Job, in Input) (draw.Layer, error) {
	schema := in.Describe()
	layer := draw.Layer{Name: filepath.Base(schema.Name)}
	columns := column.NewBatch(&schema.Schema).Columns
	named := func(name string) *column.Column {
		i, err := column.Find(schema.Fields, name)
		if name == "" || err != nil {
			return nil // another layer has the field
		}
		return &columns[i]
	}
	layer.Values, layer.Labels = named(p.Color), named(p.Label)
	err := each(j.deliver(in, everything(in)), func(b *column.Batch) error {
		layer.Geometries = append(layer.Geometries, b.Geometry.Orb()...)
		for i := range columns {
			columns[i].Extend(&b.Columns[i])
		}
		return nil
	})
	return layer, err
}

func (p Picture) explain(j *Job, w io.Writer, number int) error {
	if len(j.layer.inputs) > 1 || p.Color != "" || p.Label != "" || len(j.Conditions) > 0 {
		return misuse.Errorf("the option Explain takes one layer, and goes with none of Color, Label and Where")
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
