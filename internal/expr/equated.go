package expr

// A join that knows which fields must be equal can look its partners up, and need not test every pair.

import (
	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
)

// An equality is the comparison "a = b" of two fields.
type equality struct {
	blindTest
	a, b *field
}

// Equated returns pairs of columns that have the same [AppendBucket] in every row that meets the condition.
func (c *Condition) Equated() (pairs [][2]int) {
	var visit func(node predicate)
	visit = func(node predicate) {
		switch node := node.(type) {
		case conjunction:
			for _, term := range node {
				visit(term)
			}
		case equality:
			a, b := node.a.Type, node.b.Type
			if a != column.JSON && b != column.JSON && (a == column.Date) == (b == column.Date) { // a date equals many spellings
				pairs = append(pairs, [2]int{c.columns[node.a.slot], c.columns[node.b.slot]})
			}
		}
	}
	visit(c.root)
	return pairs
}

// AppendBucket appends bytes that are the same for values which a condition finds equal, and seldom for others.
func AppendBucket(b []byte, v column.Value) []byte {
	switch v.Kind {
	case column.IsInt:
		v = column.FloatValue(float64(v.Int))
	case column.IsText:
		if v.Text = trimPadding(v.Text); calendar.LooksLikeTimestamp(v.Text) {
			v.Text = "" // it equals many spellings
		}
	}
	if v.Float == 0 {
		v.Float = 0 // of either sign
	}
	return v.AppendTagged(b)
}
