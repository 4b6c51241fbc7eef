package expr

// A join that knows which fields must be equal, or which number must be the greater, can look its partners up, and
// need not test every pair.

import (
	"slices"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
)

// An equality is the comparison "a = b" of two fields.
type equality struct {
	blindTest
	a, b *field
}

// An inequality is the comparison "a < b" or "a <= b" of two numbers.
type inequality struct {
	blindTest
	lesser, greater expr
}

// termsOf returns the predicates that must all hold for one to.
func termsOf(node predicate) (terms []predicate) {
	all, ok := node.(conjunction)
	if !ok {
		return []predicate{node}
	}
	for _, term := range all {
		terms = append(terms, termsOf(term)...)
	}
	return terms
}

// Equated returns pairs of columns that have the same [AppendBucket] in every row that meets the condition.
func (c *Condition) Equated() (pairs [][2]int) {
	for _, term := range termsOf(c.root) {
		node, ok := term.(equality)
		if !ok {
			continue
		}
		a, b := node.a.Type, node.b.Type
		if a != column.JSON && b != column.JSON && (a == column.Date) == (b == column.Date) { // a date equals many spellings
			pairs = append(pairs, [2]int{c.columns[node.a.slot], c.columns[node.b.slot]})
		}
	}
	return pairs
}

// Ordered is for a condition on the columns of two sides, 0 and 1. It finds the first term that compares a number of one
// side with a number of the other. It returns those by side, and the side whose number must be the lesser, or else -1.
func (c *Condition) Ordered(sideOf func(column int) int) (numbers [2]*Expression, lesser int) {
	isOf := func(x expr, side int) bool {
		return len(x.reads) > 0 && !slices.ContainsFunc(x.reads, func(slot int) bool { return sideOf(c.columns[slot]) != side })
	}
	unhosted := c.In(Host{}).program
	for _, term := range termsOf(c.root) {
		node, ok := term.(inequality)
		for side := range numbers {
			if ok && isOf(node.lesser, side) && isOf(node.greater, 1-side) {
				numbers[side], numbers[1-side] = &Expression{unhosted, node.lesser}, &Expression{unhosted, node.greater}
				return numbers, side
			}
		}
	}
	return numbers, -1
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
