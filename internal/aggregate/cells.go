package aggregate

import (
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

// A reducer is what one column keeps of the values of every cell.
type reducer interface {
	// grow makes room for so many cells. The methods below are only given cells that there is room for.
	grow(cells int)
	add(in *input)
	// finish appends the value of a cell, which may also be column.NoRow. It returns false if that does not fit.
	finish(cell int, out *column.Column) bool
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
		c.reducers[i] = newReducer(col)
	}
	return c
}

func newReducer(c Column) reducer {
	switch c.Func {
	case First, Min, Max:
		return newChooser(c)
	case Distinct:
		return &distinct{seen: map[member]struct{}{}}
	case Mean:
		return new(means)
	case WMean:
		return new(weightedMeans)
	}
	if c.Output.Type == column.Int {
		return new(wholeSums)
	}
	return &sums{apportion: c.Func == Apportion}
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

// reach makes room for a cell.
func (c *Cells) reach(cell int) {
	if cell < len(c.counts) {
		return
	}
	c.counts = grown(c.counts, cell+1)
	for _, r := range c.reducers {
		r.grow(cell + 1)
	}
}

// Finish returns the count of rows and the value of each column for some cells, among which column.NoRow is one without
// rows. Nulls are passed over. Over no values, sums and counts are 0 and the rest are null. The error is an
// [*OverflowError], for the first of the cells that has one.
func (c *Cells) Finish(cells []int) (counts column.Column, values []column.Column, err error) {
	counts = column.Column{Field: column.Field{Name: "count", Type: column.Int}, Ints: make([]int64, len(cells))}
	values = make([]column.Column, len(c.columns))
	for k := range values {
		values[k].Field = c.columns[k].Output
		values[k].Grow(len(cells))
	}
	for i, cell := range cells {
		if cell >= len(c.counts) {
			cell = column.NoRow
		}
		counts.Ints[i] = stateOf(c.counts, cell)
		for k, r := range c.reducers {
			if !r.finish(cell, &values[k]) {
				return column.Column{}, nil, &OverflowError{Name: values[k].Name, Cell: cell}
			}
		}
	}
	return counts, values, nil
}

// An OverflowError says that a sum of whole numbers needs more than 64 bits.
type OverflowError struct {
	Name string // of the column
	Cell int
}

func (e *OverflowError) Error() string { return e.Name + " is too large for a whole number of 64 bits" }

// stateOf returns the element of a cell, or the zero value for column.NoRow.
func stateOf[T any](states []T, cell int) (state T) {
	if cell == column.NoRow {
		return state
	}
	return states[cell]
}

// grown returns a slice of at least n elements, of which the new ones are zero.
func grown[T any](s []T, n int) []T { return append(s, make([]T, max(n-len(s), 0))...) }

// perCell is the array of a reducer.
type perCell[T any] struct{ states []T }

func (p *perCell[T]) grow(cells int) { p.states = grown(p.states, cells) }
