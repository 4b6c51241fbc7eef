package aggregate

import (
	"cmp"
	"fmt"
	"math"

	"github.com/polyq/polyq/loaders"
)

// Weight is how much of a feature lies in a zone.
type Weight struct {
	Size float64 // its area or length there
	Part float64 // that, as a part of its whole, from 0 to 1
}

// State is what a column keeps of the values of one group. The zero value has seen none.
type State struct {
	total, weight Total
	whole         int64               // the sum of whole numbers, which is exact
	chosen        any                 // the first, least or greatest value
	seen          map[string]struct{} // the keys of the distinct values
}

// Add takes in a value, unless it is null. It fails if a sum of whole numbers overflows.
func (c *Column) Add(s *State, value any, w Weight) error {
	if isNull(value) {
		return nil
	}
	switch c.Func {
	case Sum:
		return c.addToSum(s, value)
	case Mean:
		s.total.Add(number(value))
		s.weight.Add(1)
	case Apportion:
		s.total.Add(float64(number(value) * w.Part))
	case WMean:
		s.addWeighted(number(value), w.Size)
	case Distinct:
		s.addDistinct(value)
	case First, Min, Max:
		if s.chosen == nil || c.Func == Min && less(value, s.chosen) || c.Func == Max && less(s.chosen, value) {
			s.chosen = value
		}
	}
	return nil
}

func (c *Column) addToSum(s *State, value any) error {
	if c.Output.Type != loaders.Int {
		s.total.Add(number(value))
		return nil
	}
	n, _ := value.(int64)
	sum := s.whole + n
	if (sum < s.whole) != (n < 0) {
		return c.overflow()
	}
	s.whole = sum
	return nil
}

func (c *Column) overflow() error {
	return fmt.Errorf("%s is too large for a whole number of 64 bits", c.Output.Name)
}

func isNull(value any) bool {
	f, ok := value.(float64)
	return value == nil || ok && math.IsNaN(f)
}

// addWeighted sums each value's difference from the first, so that the mean of equal values is just that value.
func (s *State) addWeighted(value, weight float64) {
	if weight == 0 {
		return
	}
	if s.chosen == nil {
		s.chosen = value
	}
	s.total.Add(float64((value - number(s.chosen)) * weight))
	s.weight.Add(weight)
}

func (s *State) addDistinct(value any) {
	var buffer [64]byte
	key := appendKey(buffer[:0], value)
	if _, ok := s.seen[string(key)]; ok {
		return
	}
	if s.seen == nil {
		s.seen = map[string]struct{}{}
	}
	s.seen[string(key)] = struct{}{}
}

// Value returns the column's value for a group. Over no values, sums and counts are 0 and the rest are null.
func (c *Column) Value(s *State) any {
	switch {
	case c.Func == Distinct:
		return int64(len(s.seen))
	case c.Func == Sum && c.Output.Type == loaders.Int:
		return s.whole
	case c.Func == Sum, c.Func == Apportion:
		return s.total.Value()
	case s.weight.Value() > 0: // a mean, which only if it is weighted counts from its first value
		return number(s.chosen) + s.total.Value()/s.weight.Value()
	}
	return s.chosen
}

// number returns a value of either numeric type, and 0 for any other.
func number(value any) float64 {
	if n, ok := value.(int64); ok {
		return float64(n)
	}
	f, _ := value.(float64)
	return f
}

// less orders two values of one type. Text goes by its bytes, and false comes before true.
func less(a, b any) bool {
	switch a := a.(type) {
	case int64:
		return lessAs(a, b)
	case float64:
		return lessAs(a, b)
	case string:
		return lessAs(a, b)
	}
	return a == false && b == true
}

func lessAs[T cmp.Ordered](a T, b any) bool {
	other, ok := b.(T)
	return ok && a < other
}

// Total is a sum that carries its rounding errors along, as in Neumaier's summation, so that they do not grow with
// the number of terms. The zero value is 0.
type Total struct{ sum, lost float64 }

// Add adds a term.
func (t *Total) Add(term float64) {
	sum := t.sum + term
	if math.Abs(t.sum) >= math.Abs(term) {
		t.lost += (t.sum - sum) + term
	} else {
		t.lost += (term - sum) + t.sum
	}
	t.sum = sum
}

// Value returns the sum.
func (t *Total) Value() float64 {
	if math.IsInf(t.sum, 0) {
		return t.sum // what was lost is NaN
	}
	return t.sum + t.lost
}
