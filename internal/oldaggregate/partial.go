package aggregate

import (
	"math"
	"math/big"

	"github.com/polyq/polyq/loaders"
)

// Partial is what a column keeps of some of the values of a group. Partials may be merged in any order and grouping,
// and give the same bits: sums are exact until the end, and ties go by the row. The zero value has seen no value.
type Partial struct {
	Total, Weight ExactSum
	Chosen        any                 // the first, least or greatest value
	Row           int                 // that it came from
	Seen          map[string]struct{} // the keys of the distinct values
}

// Partial returns that of one row's value, which may be null.
func (c *Column) Partial(row int, value any, w Weight) (p Partial) {
	if isNull(value) {
		return p
	}
	whole, isWhole := value.(int64)
	switch {
	case c.Func == Sum && c.Output.Type == loaders.Int && isWhole:
		p.Total.Finite = exact().SetInt64(whole)
	case c.Func == Sum:
		p.Total = ExactProduct(number(value), 1)
	case c.Func == Mean:
		p.Total = ExactProduct(number(value), 1)
		p.Weight = ExactProduct(1, 1)
	case c.Func == Apportion:
		p.Total = ExactProduct(number(value)*w.Part, 1)
	case c.Func == WMean && w.Size != 0:
		p.Total = ExactProduct(number(value), w.Size)
		p.Weight = ExactProduct(w.Size, 1)
	case c.Func == Distinct:
		p.Seen = map[string]struct{}{string(appendKey(nil, value)): {}}
	case c.Func == First, c.Func == Min, c.Func == Max:
		p.Chosen = value
		p.Row = row
	}
	return p
}

// Merge adds the values of another partial to p. It leaves the other as it is, and keeps none of its memory.
func (c *Column) Merge(p, other *Partial) {
	p.Total.Add(other.Total)
	p.Weight.Add(other.Weight)
	for key := range other.Seen {
		if p.Seen == nil {
			p.Seen = map[string]struct{}{}
		}
		p.Seen[key] = struct{}{}
	}
	if other.Chosen != nil && (p.Chosen == nil || c.prefers(other, p)) {
		p.Chosen = other.Chosen
		p.Row = other.Row
	}
}

// prefers reports whether the value that a has chosen goes before that of b.
func (c *Column) prefers(a, b *Partial) bool {
	lesser, greater := less(a.Chosen, b.Chosen), less(b.Chosen, a.Chosen)
	if c.Func == First || lesser == greater {
		return a.Row < b.Row
	}
	return lesser == (c.Func == Min)
}

// Finish returns the column's value for a group, which is that of [Column.Value] but for the last bits of a real
// number. It fails if a sum of whole numbers overflows.
func (c *Column) Finish(p *Partial) (any, error) {
	switch {
	case c.Func == Distinct:
		return int64(len(p.Seen)), nil
	case c.Func == Sum && c.Output.Type == loaders.Int:
		sum, accuracy := p.Total.finite().Int64()
		if accuracy != big.Exact {
			return nil, c.overflow()
		}
		return sum, nil
	case c.Func == Sum, c.Func == Apportion:
		return p.Total.Value(), nil
	case !(p.Weight.Value() > 0):
		return p.Chosen, nil
	case c.Func == Mean, p.Total.Other != 0, p.Weight.Other != 0:
		return p.Total.Value() / p.Weight.Value(), nil
	}
	// Rounded once, the weighted mean of equal values is just that value.
	mean, _ := new(big.Float).SetPrec(53).Quo(p.Total.finite(), p.Weight.finite()).Float64()
	return mean, nil
}

// ExactSum is a sum that is not rounded until it is read. The zero value is 0.
type ExactSum struct {
	Finite *big.Float // nil for 0
	Other  float64    // the sum of the terms that are infinite or NaN
}

// exact returns a 0 with the digits for any sum of products of two doubles. It takes memory only for those in use.
func exact() *big.Float { return new(big.Float).SetPrec(1 << 13) }

// ExactProduct returns the sum of one term, a times b.
func ExactProduct(a, b float64) ExactSum {
	if !(math.Abs(a) <= math.MaxFloat64 && math.Abs(b) <= math.MaxFloat64) {
		return ExactSum{Other: a * b}
	}
	product := exact().SetFloat64(a)
	if b != 1 {
		product.Mul(product, big.NewFloat(b))
	}
	return ExactSum{Finite: product}
}

// Add adds another sum, and keeps none of its memory.
func (s *ExactSum) Add(other ExactSum) {
	s.Other += other.Other
	if other.Finite != nil {
		s.Finite = s.finite()
		s.Finite.Add(s.Finite, other.Finite)
	}
}

// Value returns the nearest double.
func (s *ExactSum) Value() float64 {
	if s.Other != 0 {
		return s.Other
	}
	value, _ := s.finite().Float64()
	return value
}

func (s *ExactSum) finite() *big.Float {
	if s.Finite == nil {
		return exact()
	}
	return s.Finite
}
