package geom

import "math"

// doubleDouble is a number of about 106 bits, held as the sum of two doubles, of which hi is that sum
// rounded (Dekker). Segment.Crossing uses it to round nearly every crossing correctly without rationals.
// The error bound holds only for coordinates that pass inSafeRange.
type doubleDouble struct{ hi, lo float64 }

// doubleDoubleError bounds the error of a dozen operations, relative to the magnitude of their operands.
// Each errs by less than 16·2⁻¹⁰⁶, which leaves a factor of five in hand.
const doubleDoubleError = 0x1p-96

func exactSum(a, b float64) doubleDouble {
	hi, lo := twoSum(a, b)
	return doubleDouble{hi, lo}
}

func exactDifference(a, b float64) doubleDouble { return exactSum(a, -b) }

func (a doubleDouble) minus(b doubleDouble) doubleDouble {
	hi, lo := twoSum(a.hi, -b.hi)
	return exactSum(hi, lo+(a.lo-b.lo))
}

func (a doubleDouble) times(b doubleDouble) doubleDouble {
	hi, lo := twoProduct(a.hi, b.hi)
	return exactSum(hi, lo+(a.hi*b.lo+a.lo*b.hi))
}

// over returns a/b by two steps of long division.
func (a doubleDouble) over(b doubleDouble) doubleDouble {
	quotient := a.hi / b.hi
	remainder := a.minus(b.times(doubleDouble{hi: quotient}))
	return exactSum(quotient, remainder.hi/b.hi)
}

// preciseDeterminant returns (b−a) × (c−a), and the magnitude that its error is relative to.
func preciseDeterminant(a, b, c Point) (det doubleDouble, size float64) {
	l := exactDifference(b.X, a.X).times(exactDifference(c.Y, a.Y))
	r := exactDifference(b.Y, a.Y).times(exactDifference(c.X, a.X))
	return l.minus(r), math.Abs(l.hi) + math.Abs(r.hi)
}
