package expr

import (
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// A Condition is true, false or null for each row. It is safe for concurrent use.
type Condition struct {
	program
	root       predicate
	unmeasured predicate // may be nil
}

// Compile returns the condition that a text states about rows with the given fields.
func Compile(text string, fields []column.Field) (*Condition, error) {
	p := newParser("condition", text, fields)
	whole := p.whole("AND, OR or a comparison")
	root := p.predicate(whole)
	if p.err != nil {
		return nil, p.explain(p.err)
	}
	return &Condition{p.program, root, whole.unmeasured}, nil
}

// Through returns the same condition for a batch in which field i is columns[i]. Any of those may be column.Key.
func (c *Condition) Through(columns []int) *Condition {
	return &Condition{c.through(columns), c.root, c.unmeasured}
}

// Unmeasured returns the part of a condition that can be tested without the geometry: all of it, or those of its terms that
// are joined by AND and take no measure. It is nil if there are none.
func (c *Condition) Unmeasured() *Condition {
	switch {
	case len(c.measures) == 0:
		return c
	case c.unmeasured == nil:
		return nil
	}
	part := &Condition{program: c.program, root: c.unmeasured}
	part.measures = nil
	return part
}

// In returns the same condition with a host.
func (c *Condition) In(host Host) *Condition {
	hosted := *c
	hosted.host = host
	return &hosted
}

// Equal reports whether two conditions have the same text and read the same columns.
func (c *Condition) Equal(d *Condition) bool {
	return c.given == d.given && slices.Equal(c.columns, d.columns)
}

// Filter returns the rows of a batch that meet all the conditions. The error is a [*RowError] for the first row that may
// or may not meet them. A row that one of them rejects raises none, so their order does not matter.
func Filter(conditions []*Condition, b *column.Batch) ([]int, error) {
	rows := column.UpTo(b.Len)
	evaluations := make([]evaluation, len(conditions))
	doubts := 0
	for i, c := range conditions {
		e := &evaluations[i]
		*e = evaluation{program: &c.program, batch: b}
		rows = sift(e, c.root, rows, yes, true)
		if e.failure != nil {
			return nil, e.failure
		}
		doubts += e.doubts
	}
	if doubts == 0 {
		return rows, nil
	}
	for _, row := range rows {
		for i, c := range conditions {
			if e := &evaluations[i]; len(siftByTest(e, c.root, []int{row}, no|unknown, false)) == 0 {
				return nil, e.errorAt(row, e.doubt.err())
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
