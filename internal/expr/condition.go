// Package expr compiles conditions on attributes, written as in SQL's WHERE clause, and tests batches with them. As in
// SQL, a comparison with null is neither true nor false, and its row does not match.
//
// The parser makes a typed tree (see tree.go). A condition sees the plain value of every column, so a date or a
// timestamp is text to it, and an infinite number is null.
package expr

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// A Condition is true, false or null for each row. It is safe for concurrent use.
type Condition struct {
	text    string
	root    predicate
	columns []int // where a batch has each field that the tree reads
}

// Compile returns the condition that a text states about rows with the given fields.
func Compile(text string, fields []column.Field) (*Condition, error) {
	c, err := parse(text, fields)
	if err != nil {
		return nil, inCondition(text, err)
	}
	return c, nil
}

// CompileWithNulls is Compile for rows in which some fields may have only nulls. The type of such a field is a guess, or
// depends on the format, so it may stand for any. The function is asked only about the fields that the text names.
func CompileWithNulls(text string, fields []column.Field, onlyNulls func(field int) bool) (*Condition, error) {
	untyped := make([]column.Field, len(fields))
	for i, f := range fields {
		untyped[i] = column.Field{Name: f.Name, Type: column.JSON}
	}
	fields = slices.Clone(fields)
	if loose, err := parse(text, untyped); err == nil {
		for _, i := range loose.columns {
			if onlyNulls(i) {
				fields[i] = untyped[i]
			}
		}
	}
	return Compile(text, fields)
}

func inCondition(text string, err error) error {
	return fmt.Errorf("in the condition %.200q: %w", text, err)
}

// String returns the text that the condition was compiled from.
func (c *Condition) String() string { return c.text }

// Columns returns the fields that the condition reads. The caller must not change them.
func (c *Condition) Columns() []int { return slices.Clip(c.columns) }

// Through returns the same condition for a batch in which field i is columns[i]. Any of those may be column.Key.
func (c *Condition) Through(columns []int) *Condition {
	moved := *c
	moved.columns = slices.Clone(c.columns)
	for i, field := range c.columns {
		if field != column.Key {
			moved.columns[i] = columns[field]
		}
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

// Filter returns the rows of a batch that meet all the conditions. The error is a [*RowError] for the first row that may
// or may not meet them. A row that one of them rejects raises none, so their order does not matter.
func Filter(conditions []*Condition, b *column.Batch) ([]int, error) {
	rows := make([]int, b.Len)
	for row := range rows {
		rows[row] = row
	}
	evaluations := make([]evaluation, len(conditions))
	doubts := 0
	for i, c := range conditions {
		e := &evaluations[i]
		*e = evaluation{batch: b, columns: c.columns, cells: make([]column.Cells, len(c.columns))}
		rows = sift(e, c.root, rows, yes, true)
		doubts += e.doubts
	}
	if doubts == 0 {
		return rows, nil
	}
	for _, row := range rows {
		for i, c := range conditions {
			if e := &evaluations[i]; c.root.test(e, row) != yes {
				return nil, &RowError{Row: b.Number(row), Err: inCondition(c.text, e.doubt.err())}
			}
		}
	}
	return rows, nil
}

// Bounds is what is known of a field in some rows. The zero value is nothing.
type Bounds struct {
	// Range has no rows, or two of the field's type. No value is less than the first or greater than the second, with
	// text in the order of its bytes.
	Range   column.Column
	AllNull bool
}

// MayHold returns false only if the condition rejects every row within the bounds.
func (c *Condition) MayHold(bounds func(field int) Bounds) bool {
	return c.root.within(func(f *field) Bounds {
		if c.columns[f.slot] == column.Key {
			return Bounds{}
		}
		return bounds(c.columns[f.slot])
	}).may(yes)
}
