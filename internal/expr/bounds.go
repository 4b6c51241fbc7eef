package expr

// A file may know the least and the greatest value in a group of rows. From those, this file works out which answers
// each predicate may give. It may name an answer that no row gives, but never leaves out one that a row does.

import (
	"strings"

	"github.com/polyq/polyq/internal/column"
)

// Bounds is what is known of a field in some rows.
type Bounds struct {
	// Range has two rows of the field's type. No value is less than the first or greater than the second, with text in
	// the order of its bytes. Without those rows, only the nulls are known.
	Range             column.Column
	HasNulls, AllNull bool
}

// MayHold returns false only if no row within the bounds can meet the condition, or make it fail.
func (c *Condition) MayHold(bounds func(field int) (Bounds, bool)) bool {
	s := &survey{bounds: bounds, columns: c.columns, mayDoubt: c.readsDates}
	possible := s.of(c.root)
	return possible[yes] || possible[unknown] && s.mayDoubt
}

// outcomes says, for each truth, whether a row may have it.
type outcomes [yes + 1]bool

var anyOutcome = outcomes{true, true, true}

// A bounded predicate can tell its outcomes from the bounds of its fields.
type bounded interface{ outcomes(*survey) outcomes }

// A survey is one call of MayHold.
type survey struct {
	bounds   func(field int) (Bounds, bool)
	columns  []int
	mayDoubt bool
}

func (s *survey) of(p predicate) outcomes {
	if b, ok := p.(bounded); ok {
		return b.outcomes(s)
	}
	return anyOutcome
}

// field returns the bounds of a field, and whether they have a range.
func (s *survey) field(f *field) (b Bounds, hasRange bool) {
	b, known := s.bounds(s.columns[f.slot])
	if !known {
		return Bounds{HasNulls: true}, false
	}
	// A file does not count NaN or an infinity among its nulls.
	b.HasNulls = b.HasNulls || b.AllNull || f.Type == column.Float || f.Type == column.Float32 || f.Type == column.JSON
	r := &b.Range
	return b, r.Type == f.Type && r.Scale == f.Scale && r.Len() == 2 && !r.IsNull(0) && !r.IsNull(1)
}

func (n negation) outcomes(s *survey) outcomes {
	o := s.of(n.operand)
	return outcomes{no: o[yes], unknown: o[unknown], yes: o[no]}
}

func (j *junction) outcomes(s *survey) outcomes {
	sofar := s.of(j.terms[0])
	for _, term := range j.terms[1:] {
		next := s.of(term)
		var combined outcomes
		for a := range yes + 1 {
			for b := range yes + 1 {
				if sofar[a] && next[b] {
					combined[j.combine(a, b)] = true
				}
			}
		}
		sofar = combined
	}
	return sofar
}

func (n isNull) outcomes(s *survey) outcomes {
	f, ok := n.scalar.(*field)
	if !ok {
		return outcomes{no: true, yes: true}
	}
	b, _ := s.field(f)
	return outcomes{no: !b.AllNull, yes: b.HasNulls}
}

// given returns the outcomes, given where the values may lie.
func (t *threshold) given(b Bounds, below, at, above bool) outcomes {
	o := outcomes{unknown: b.HasNulls}
	if !b.AllNull {
		o[t.below] = below
		o[t.at] = o[t.at] || at
		o[t.above] = o[t.above] || above
	}
	return o
}

func (t *numberThreshold[T]) outcomes(s *survey) outcomes {
	b, hasRange := s.field(t.field)
	if hasRange {
		ends := t.array(&b.Range)
		least, greatest := ends[0], ends[1]
		if t.general.dates == nil && least <= greatest || t.least <= least && least <= greatest && greatest <= t.greatest {
			return t.given(b, least < t.pivot, least <= t.pivot && t.pivot <= greatest, greatest > t.pivot)
		}
	}
	if t.field.Type == column.Timestamp && !b.AllNull { // it may be in a year that cannot be read
		s.mayDoubt = true
		return anyOutcome
	}
	return t.given(b, true, true, true)
}

// Padding in front of a value could hide any text, so the bounds must show that there is none. Without the padding
// after it, a value is still within the bounds, or else has become a prefix of the least.
func (t *textThreshold) outcomes(s *survey) outcomes {
	b, hasRange := s.field(t.field)
	if hasRange {
		least, greatest := b.Range.Text.At(0), b.Range.Text.At(1)
		if least != "" && least <= greatest && isNeverPadding(least[0]) && isNeverPadding(greatest[0]) {
			at := least <= t.pivot && t.pivot <= greatest || strings.HasPrefix(least, t.pivot)
			return t.given(b, least[:1] < t.pivot, at, greatest > t.pivot)
		}
	}
	return t.given(b, true, true, true)
}
