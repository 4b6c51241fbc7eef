package aggregate

// The rounding error of an addition is itself a double, and can be found exactly. So a sum is kept as two doubles: the
// running total, and the total of its errors. That is exact for as long as the second addition has no error of its own,
// which for most data is always. A term for which it would have one, or would overflow, goes into a fixed-point number
// instead, which has as many digits as it needs.

import (
	"math"
	"math/big"
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// A Sum is not rounded until it is read, so it does not depend on the order of its terms. The zero value is 0. A copy
// may share memory with its original, so only one of them may be used from then on.
type Sum struct {
	high, low float64
	rest      *fixedPoint // nil for 0
}

// Add adds a term.
func (s *Sum) Add(term float64) {
	high, lost := twoSum(s.high, float64(term)) // the conversion keeps a caller's product from being fused with this sum
	low, lost := twoSum(s.low, lost)
	if lost != 0 { // it is NaN after an infinity
		s.spill().add(term, 0)
		return
	}
	s.high, s.low = high, low
}

// twoSum returns the rounded sum, and what that lacks of the true one (Knuth).
func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	ofB := sum - a
	return sum, (a - (sum - ofB)) + (b - ofB)
}

func (s *Sum) spill() *fixedPoint {
	if s.rest == nil {
		s.rest = new(fixedPoint)
	}
	return s.rest
}

// addProduct adds a times b, unrounded.
func (s *Sum) addProduct(a, b float64) {
	const smallest = 0x1p-900 // the error of a product above this does not underflow
	product := float64(a * b)
	switch {
	case math.Abs(product) > smallest && column.IsFinite(product):
		s.Add(product)
		s.Add(math.FMA(a, b, -product))
	case a == 0 || b == 0 || !column.IsFinite(a) || !column.IsFinite(b):
		s.Add(product)
	default:
		a, aExponent := math.Frexp(a)
		b, bExponent := math.Frexp(b)
		product = float64(a * b)
		s.spill().add(product, aExponent+bExponent)
		s.spill().add(math.FMA(a, b, -product), aExponent+bExponent)
	}
}

// addInt adds an integer, in parts that a double holds.
func (s *Sum) addInt(n int64) {
	low := n % (1 << 32)
	s.Add(float64(low))
	if n != low {
		s.Add(float64(n - low))
	}
}

// int returns a sum of integers, and whether 64 bits hold it.
func (s *Sum) int() (int64, bool) {
	if x := s.Value(); math.Abs(x) < 1<<53 {
		return int64(x), true
	}
	n, accuracy := s.exact().Int64()
	return n, accuracy == big.Exact
}

// Value returns the double that is nearest to the sum.
func (s *Sum) Value() float64 {
	switch {
	case s.rest == nil:
		return s.high + s.low
	case s.isSpecial():
		return s.rest.special
	}
	value, _ := s.exact().Float64()
	return value
}

// over returns the sum divided by another, which must be above 0. The quotient is rounded once.
func (s *Sum) over(divisor *Sum) float64 {
	if s.isSpecial() || divisor.isSpecial() {
		return s.Value() / divisor.Value()
	}
	quotient, _ := new(big.Float).SetPrec(53).Quo(s.exact(), divisor.exact()).Float64()
	return quotient
}

// isSpecial reports whether a term was infinite or NaN.
func (s *Sum) isSpecial() bool { return s.rest != nil && s.rest.special != 0 }

// exact returns the sum of the finite terms.
func (s *Sum) exact() *big.Float {
	const enough = 1 << 13 // bits for any sum of products of two doubles; only those in use take memory
	total := new(big.Float).SetPrec(enough).SetFloat64(s.high)
	total.Add(total, big.NewFloat(s.low))
	if s.rest != nil {
		var whole, digit big.Int
		for _, d := range slices.Backward(s.rest.digits) {
			whole.Lsh(&whole, digitBits).Add(&whole, digit.SetInt64(d))
		}
		rest := new(big.Float).SetInt(&whole)
		total.Add(total, rest.SetMantExp(rest, digitBits*s.rest.first))
	}
	return total
}

// A fixedPoint is the sum of digits[i] × 2^(digitBits × (first+i)). A digit has a sign and room to spare, so that a carry
// is rare.
type fixedPoint struct {
	first   int
	digits  []int64
	special float64 // the sum of the terms that are infinite or NaN
}

const (
	digitBits = 32
	digitMask = 1<<digitBits - 1
	maxDigit  = 1 << 61
)

// add adds x × 2^scale.
func (f *fixedPoint) add(x float64, scale int) {
	if x == 0 || !column.IsFinite(x) {
		f.special += x
		return
	}
	fraction, exponent := math.Frexp(x)
	mantissa := int64(fraction * (1 << 53))
	lowestBit := exponent - 53 + scale
	shift := lowestBit & (digitBits - 1)
	place := (lowestBit - shift) / digitBits
	f.addDigit(place, (mantissa<<shift)&digitMask)
	f.addDigit(place+1, mantissa>>(digitBits-shift))
}

// addDigit adds a digit, of up to maxDigit in size, at a place.
func (f *fixedPoint) addDigit(place int, digit int64) {
	if place < f.first || place >= f.first+len(f.digits) {
		f.widen(place)
	}
	d := &f.digits[place-f.first]
	*d += digit
	if *d > maxDigit || *d < -maxDigit {
		carry := *d >> digitBits
		*d &= digitMask
		f.addDigit(place+1, carry)
	}
}

// widen gives the number a digit at a place.
func (f *fixedPoint) widen(place int) {
	if f.digits == nil {
		f.first = place
		f.digits = make([]int64, 0, 4)
	}
	if place < f.first {
		f.digits = slices.Insert(f.digits, 0, make([]int64, f.first-place)...)
		f.first = place
	}
	f.digits = grown(f.digits, place-f.first+1)
}
