package geom

import (
	"math"
	"math/big"
)

// Every exact answer in polyq rests on Orient, the sign of a 2×2 determinant. It has three stages: floating
// point, where the result is clear of its error bound; Shewchuk's expansions, which are exact unless a
// product overflows or underflows; and rationals for what is left.

// Turn is the way a path bends.
type Turn int8

// The turns. Negating one gives its mirror image.
const (
	Right    Turn = -1
	Straight Turn = 0
	Left     Turn = 1
)

const (
	// unitRoundoff is the greatest relative error of one rounding.
	unitRoundoff = 0x1p-53
	// Where the two products of a determinant have one sign, its error is a little over three units of
	// their sum (Shewchuk's bound A); where they differ, its sign is right anyway. The fourth unit covers
	// the rounding of the comparison, and the underflow term covers products too small to be normal.
	orientError = 4 * unitRoundoff
	underflow   = 0x1p-1000
)

// Orient returns the way that the path a, b, c turns: Left if c lies to the left of the line from a
// to b. It is exact for all finite coordinates, so these laws hold:
//
//	Orient(a, b, c) == Orient(b, c, a)
//	Orient(a, b, c) == -Orient(b, a, c)
//	Orient(a, a, c) == Straight
func Orient(a, b, c Point) Turn {
	// The conversions keep the compiler from fusing a product into the subtraction.
	l := float64((b.X - a.X) * (c.Y - a.Y))
	r := float64((b.Y - a.Y) * (c.X - a.X))
	det := l - r
	size := l + r
	if det*det > orientError*orientError*(size*size)+underflow {
		return turnOf(det)
	}
	return orientExact(a, b, c)
}

// turnOf returns Left for a positive determinant and Right for a negative one. It reads the sign bit, which
// takes no branch.
func turnOf(det float64) Turn { return Turn(1 - 2*int8(math.Float64bits(det)>>63)) }

// orientExact is Orient without the floating-point filter. It returns Straight for a point that is not finite.
func orientExact(a, b, c Point) Turn {
	if c == a || c == b {
		return Straight
	}
	if (a.X == b.X || a.Y == c.Y) && (a.Y == b.Y || a.X == c.X) {
		return Straight // each of the two products has a factor of zero
	}
	if !inSafeRange(a) || !inSafeRange(b) || !inSafeRange(c) {
		if !a.Finite() || !b.Finite() || !c.Finite() {
			return Straight
		}
		return Turn(determinant(a, b, c).Sign())
	}
	var det expansion
	det.addProduct(a.X, b.Y)
	det.addProduct(-a.Y, b.X)
	det.addProduct(b.X, c.Y)
	det.addProduct(-b.Y, c.X)
	det.addProduct(c.X, a.Y)
	det.addProduct(-c.Y, a.X)
	return det.sign()
}

// inSafeRange reports whether products of three such coordinates, and their rounding errors, stay
// clear of overflow and underflow.
func inSafeRange(p Point) bool {
	x, y := math.Abs(p.X), math.Abs(p.Y)
	return (x == 0 || x > 0x1p-200 && x < 0x1p200) && (y == 0 || y > 0x1p-200 && y < 0x1p200)
}

// expansion is an exact sum of doubles that do not overlap, from the least to the greatest, with no zeros.
type expansion struct {
	terms [16]float64
	n     int
}

func (e *expansion) addProduct(a, b float64) {
	hi, lo := twoProduct(a, b)
	e.add(lo)
	e.add(hi)
}

// add adds x exactly. It is Shewchuk's Grow-Expansion, with zeros left out.
func (e *expansion) add(x float64) {
	n := 0
	for _, term := range e.terms[:e.n] {
		var rest float64
		x, rest = twoSum(x, term)
		if rest != 0 {
			e.terms[n] = rest
			n++
		}
	}
	if x != 0 {
		e.terms[n] = x
		n++
	}
	e.n = n
}

func (e *expansion) sign() Turn {
	switch {
	case e.n == 0:
		return Straight
	case e.terms[e.n-1] > 0:
		return Left
	}
	return Right
}

// twoSum returns a+b rounded, and what the rounding lost.
func twoSum(a, b float64) (sum, rest float64) {
	sum = a + b
	part := sum - a
	return sum, (a - (sum - part)) + (b - part)
}

// twoProduct returns a·b rounded, and what the rounding lost.
func twoProduct(a, b float64) (product, rest float64) {
	product = float64(a * b)
	return product, math.FMA(a, b, -product)
}

// determinant returns (b−a) × (c−a) as a rational.
func determinant(a, b, c Point) *big.Rat {
	l, r := difference(b.X, a.X), difference(b.Y, a.Y)
	l.Mul(l, difference(c.Y, a.Y))
	r.Mul(r, difference(c.X, a.X))
	return l.Sub(l, r)
}

func difference(a, b float64) *big.Rat {
	d := rational(a)
	return d.Sub(d, rational(b))
}

func rational(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
