package plan

import (
	"fmt"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
)

// A tally is the classes of the rows that a grouper has seen, and the counts and aggregates of some cells.
type tally struct {
	*grouper
	classes *aggregate.Classes
	wide    *wideLayout // of those classes; nil unless the result is wide
	cells   *aggregate.Cells
}

func (g *grouper) newTally() *tally {
	return &tally{g, aggregate.NewClasses(g.classFields()), g.newWideLayout(), aggregate.NewCells(g.aggregates)}
}

// withNewCells returns a tally that shares the classes of this one.
func (t *tally) withNewCells() *tally {
	return &tally{t.grouper, t.classes, t.wide, aggregate.NewCells(t.aggregates)}
}

// classify returns the class of each row of a batch that has the grouper's parts.
func (t *tally) classify(b *column.Batch) []int {
	classes := t.classes.Of(columnsOf(b, t.by), column.UpTo(b.Len))
	if t.wide != nil {
		t.wide.update(t.classes)
	}
	return classes
}

// add adds each row of such a batch to a cell. The weights may be nil.
func (t *tally) add(cells []int, b *column.Batch, weights []aggregate.Weight) {
	numbers := b.Numbers
	if numbers == nil {
		numbers = column.UpTo(b.Len)
		for row := range numbers {
			numbers[row] += b.First
		}
	}
	t.cells.Add(cells, columnsOf(b, t.inputs), column.UpTo(b.Len), numbers, weights)
}

// finish returns the count and the aggregates of some cells. noRow stands for one without rows.
func (t *tally) finish(cells []int) (counts column.Column, aggregates []column.Column, err error) {
	if counts, aggregates, err = t.cells.Finish(cells); err != nil {
		err = fmt.Errorf("%s: %w", t.name, err)
	}
	return counts, aggregates, err
}

func columnsOf(b *column.Batch, fields []groupedField) []*column.Column {
	columns := make([]*column.Column, len(fields))
	for i, field := range fields {
		if field.column == allNull {
			columns[i] = new(column.Nulls(field.Field, b.Len))
			continue
		}
		columns[i] = b.Column(field.column)
	}
	return columns
}
