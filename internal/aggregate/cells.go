package aggregate

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// Cells is the count and the aggregates of groups of rows, which are numbered from 0. A cell exists as soon as it is
// named. Cells keep no memory of their inputs, and belong to one goroutine.
type Cells struct {
	columns  []Column
	counts   []int64
	reducers []reducer // by column
}

// A reducer is what one column keeps of the values of every cell. It has room for one more cell than there are, which
// stands for any that has no rows.
type reducer interface {
	grow(cells int)
	add(in *input)
	// finish returns the value of a cell as its column stores it, or false if that cannot hold it.
	finish(cell int) (column.Value, bool)
	encode(cell int, b []byte) []byte
	merge(cell int, d *decoder)
}

// An input is the arguments of Add for one column.
type input struct {
	*column.Column
	cells, rows, numbers []int
	weights              []Weight
}

// NewCells returns cells that have no rows.
func NewCells(columns []Column) *Cells {
	c := &Cells{columns: columns, reducers: make([]reducer, len(columns))}
	for i, col := range columns {
		switch col.Func {
		case First, Min, Max:
			c.reducers[i] = newChooser(col)
		case Distinct:
			c.reducers[i] = &distinct{seen: map[member]struct{}{}}
		case Median:
			c.reducers[i] = new(medians)
		case Mode:
			c.reducers[i] = &modes{seen: map[member]*frequency{}}
		case List:
			c.reducers[i] = new(lists)
		default:
			c.reducers[i] = &totals{Column: col}
		}
	}
	c.reach(0)
	return c
}

// Add puts row rows[i] of the inputs, of which there is one for each column, into cell cells[i]. That row has the number
// numbers[i] in its layer, and the weight weights[i]. The weights may be nil if no function is weighted.
func (c *Cells) Add(cells []int, inputs []*column.Column, rows, numbers []int, weights []Weight) {
	if len(cells) == 0 {
		return
	}
	c.reach(slices.Max(cells))
	for _, cell := range cells {
		c.counts[cell]++
	}
	in := input{cells: cells, rows: rows, numbers: numbers, weights: weights}
	for i, r := range c.reducers {
		in.Column = inputs[i]
		r.add(&in)
	}
}

// reach makes room for a cell, and for the empty one after it.
func (c *Cells) reach(cell int) {
	c.counts = grown(c.counts, cell+2)
	for _, r := range c.reducers {
		r.grow(cell + 2)
	}
}

// Finish returns the count of rows and the value of each column for some cells, among which column.NoRow is one without
// rows. Nulls are passed over. Over no values, sums and counts are 0 and the rest are null. It fails if a sum of
// whole numbers or of decimals does not fit its field.
func (c *Cells) Finish(cells []int) (counts column.Column, values []column.Column, err error) {
	counts = column.Column{Field: column.Field{Name: "count", Type: column.Int}, Ints: make([]int64, len(cells))}
	values = make([]column.Column, len(c.columns))
	for k := range values {
		values[k].Field = c.columns[k].Output
		values[k].Grow(len(cells))
	}
	for i, cell := range cells {
		cell = c.orEmpty(cell)
		counts.Ints[i] = c.counts[cell]
		for k, r := range c.reducers {
			v, ok := r.finish(cell)
			if !ok {
				return column.Column{}, nil, tooLarge(values[k].Field)
			}
			values[k].AppendStored(v)
		}
	}
	return counts, values, nil
}

func tooLarge(sum column.Field) error {
	if sum.Type == column.Decimal {
		return fmt.Errorf("%s is too large for a decimal of %d digits", sum.Name, sum.Precision)
	}
	return fmt.Errorf("%s is too large for a whole number of 64 bits", sum.Name)
}

// orEmpty returns the cell if there is room for it, and otherwise the empty one.
func (c *Cells) orEmpty(cell int) int {
	if cell == column.NoRow || cell >= len(c.counts) {
		return len(c.counts) - 1
	}
	return cell
}

// grown returns a slice of at least n elements, of which the new ones are zero.
func grown[T any](s []T, n int) []T { return append(s, make([]T, max(n-len(s), 0))...) }

// perCell is the array of a reducer.
type perCell[T any] struct{ states []T }

func (p *perCell[T]) grow(cells int) { p.states = grown(p.states, cells) }
