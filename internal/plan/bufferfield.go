package plan

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/internal/wording"
)

// A bufferField gives each row of an input a distance of its own.
type bufferField struct {
	column.Field
	in     Input
	column int
	unit   units.Distance // what a bare 1 stands for
}

func newBufferField(in Input, name string, unit units.Distance) (*bufferField, error) {
	schema := in.Describe()
	at, err := schema.find(name)
	if err != nil {
		return nil, err
	}
	f := &bufferField{schema.Field(at), in, at, unit}
	if !slices.Contains([]column.Type{column.Int, column.Float, column.Float32, column.Decimal, column.String}, f.Type) {
		return nil, schema.errorAt(noRow, misuse.Errorf("the field %s is of the type %s, and so holds no distances", f.Name, f.Type))
	}
	return f, nil
}

// check returns an error if the gauge can take no number of the field.
func (f *bufferField) check(g *units.Gauge) error {
	if f.Type == column.String { // each value may have a unit
		return nil
	}
	_, err := f.convert(g, f.unit)
	return err
}

func (f *bufferField) convert(g *units.Gauge, d units.Distance) (float64, error) {
	converted, err := g.Distance(d)
	if err != nil && !d.InMetres {
		return 0, misuse.Errorf("%s is in longitude and latitude, where the distances in %s need their unit, as with %s; for degrees, add %s",
			f.in.Describe().Name, f.Name, wording.Option("polyq.Metre", "--distance-unit m"), wording.Option("polyq.Planar", "--planar"))
	}
	return converted, err
}

// distance returns that of a row where it is not null, in the gauge's units.
func (f *bufferField) distance(g *units.Gauge, b *column.Batch, row int) (float64, error) {
	d, err := f.given(b, row)
	if err != nil {
		return 0, err
	}
	return f.convert(g, d)
}

func (f *bufferField) given(b *column.Batch, row int) (units.Distance, error) {
	d, err := units.ParseDistance(strings.TrimSpace(string(b.Column(f.column).AppendText(nil, row))))
	if err != nil {
		return d, fmt.Errorf("the distance %s: %w", f.Name, err)
	}
	if !d.InMetres {
		d = units.Distance{Value: d.Value * f.unit.Value, InMetres: f.unit.InMetres}
	}
	return d, nil
}

// footprint returns that of the buffers. When it is first asked, a pass over the field finds how far they reach.
func (f *bufferField) footprint() footprint {
	schema := f.in.Describe()
	farthest := sync.OnceValues(func() (reach float64, err error) {
		unit := units.MetresIn(schema.CRS)
		err = each(f.in.Batches(Need{Parts: column.Parts{}.With(f.column), AsGiven: true}), func(b *column.Batch) error {
			for row := range b.Len {
				d, err := f.given(b, row) // a fault is reported when its row is buffered
				if d.InMetres {
					d.Value /= unit
				}
				if err == nil && d.Value > reach {
					reach = d.Value
				}
			}
			return nil
		})
		return reach, err
	})
	return func(ctx context.Context, test units.ScaleTest, moves ...crs.Func) (bool, error) {
		reach, err := farthest()
		if err != nil {
			return false, err
		}
		return schema.footprint.widened(reach)(ctx, test, moves...)
	}
}
