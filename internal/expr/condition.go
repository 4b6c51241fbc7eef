// Package expr compiles conditions on attributes, written as in SQL's WHERE clause, and tests batches with them. As in
// SQL, a comparison with null is neither true nor false, and its row does not match.
//
// The parser makes a typed tree (see tree.go). Each node of it answers for many rows at a call. A condition sees the
// plain value of every column, so a date or a timestamp is text to it, and an infinite number is null.
package expr

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// A Condition is true, false or null for each row. It is safe for concurrent use.
type Condition struct {
	text       string
	root       predicate
	columns    []int // where a batch has each field that the tree reads
	readsDates bool  // it may read dates from text, which can fail
}

// Compile returns the condition that a text states about rows with the given fields.
func Compile(text string, fields []column.Field) (*Condition, error) {
	c, err := parse(text, fields)
	if err != nil {
		return nil, inCondition(text, err)
	}
	return c, nil
}

func inCondition(text string, err error) error {
	return fmt.Errorf("in the condition %.200q: %w", text, err)
}

// String returns the text that the condition was compiled from.
func (c *Condition) String() string { return c.text }

// Columns returns the fields that the condition reads. The caller must not change them.
func (c *Condition) Columns() []int { return slices.Clip(c.columns) }

// Through returns the same condition for a batch in which field i is columns[i].
func (c *Condition) Through(columns []int) *Condition {
	moved := *c
	moved.columns = make([]int, len(c.columns))
	for i, field := range c.columns {
		moved.columns[i] = columns[field]
	}
	return &moved
}

// Equal reports whether two conditions have the same text and read the same columns.
func (c *Condition) Equal(d *Condition) bool {
	return c.text == d.text && slices.Equal(c.columns, d.columns)
}

// A RowError says that the answer for a row hangs on text that cannot be read as a date.
type RowError struct {
	Row int // its number in the layer
	Err error
}

func (e *RowError) Error() string { return fmt.Sprintf("row %d: %v", e.Row, e.Err) }
func (e *RowError) Unwrap() error { return e.Err }

// Filter returns the rows of a batch that meet all the conditions. A condition is asked only about the rows that meet
// those before it. The error is a [*RowError], for the first row that has one.
func Filter(conditions []*Condition, b *column.Batch) (rows []int, err error) {
	rows = make([]int, b.Len)
	for row := range rows {
		rows[row] = row
	}
	e := &evaluation{batch: b}
	for _, c := range conditions {
		var failed error
		if rows, failed = c.filter(e, rows); failed != nil {
			err = failed // a later condition may yet fail at an earlier row
		}
	}
	if err != nil {
		return nil, err
	}
	return rows, nil
}

// chunkRows is how many rows the tree is given at a call, so that what its nodes hand each other stays in the cache.
const chunkRows = 1024

// filter keeps, in place, the rows that meet the condition. With an error, it returns those before the row that has it.
func (c *Condition) filter(e *evaluation, rows []int) ([]int, error) {
	e.columns = c.columns
	answers := e.truths.borrow(min(len(rows), chunkRows))
	defer e.truths.giveBack(answers)
	kept := rows[:0]
	for chunk := range slices.Chunk(rows, chunkRows) {
		clear(e.doubts)
		c.root.test(e, chunk, answers[:len(chunk)])
		for i, row := range chunk {
			if answers[i] == yes {
				kept = append(kept, row)
			} else if answers[i] == unknown && len(e.doubts) > 0 {
				if d, ok := e.doubts[row]; ok {
					return kept, &RowError{Row: e.batch.Number(row), Err: inCondition(c.text, d.err())}
				}
			}
		}
	}
	return kept, nil
}
