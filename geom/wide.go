package geom

import "math"

// wide is a number of about 106 bits: the sum of two doubles, of which hi is the sum rounded.
type wide struct{ hi, lo float64 }

// wideError bounds the error of a dozen wide operations, relative to the magnitude of their operands.
// Each errs by less than 16·2⁻¹⁰⁶, which leaves a factor of five in hand.
const wideError = 0x1p-96

func wideSum(a, b float64) wide {
	hi, lo := twoSum(a, b)
	return wide{hi, lo}
}

// wideDifference is exact.
func wideDifference(a, b float64) wide { return wideSum(a, -b) }

func (a wide) minus(b wide) wide {
	hi, lo := twoSum(a.hi, -b.hi)
	return wideSum(hi, lo+(a.lo-b.lo))
}

func (a wide) times(b wide) wide {
	hi, lo := twoProduct(a.hi, b.hi)
	return wideSum(hi, lo+(a.hi*b.lo+a.lo*b.hi))
}

func (a wide) over(b wide) wide {
	q := a.hi / b.hi
	return wideSum(q, a.minus(b.times(wide{hi: q})).hi/b.hi)
}

// wideDeterminant returns (b−a) × (c−a), and the magnitude that its error is relative to.
func wideDeterminant(a, b, c Point) (det wide, size float64) {
	l := wideDifference(b.X, a.X).times(wideDifference(c.Y, a.Y))
	r := wideDifference(b.Y, a.Y).times(wideDifference(c.X, a.X))
	return l.minus(r), math.Abs(l.hi) + math.Abs(r.hi)
}
