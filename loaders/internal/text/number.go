package text

import (
	"math"
	"math/bits"
	"strconv"
)

// Coordinates are most of a text file, so reading numbers sets its speed. strconv.ParseFloat must be told
// where a number ends, which would mean going over each one twice. Float finds the end and the value
// together: it gathers the digits into an integer, and divides that by a power of ten with one correct
// rounding. The result is always strconv's, bit for bit, as the tests check. The rare number with an
// exponent or too many digits is left to strconv.

// maxDigits is the most decimal digits that always fit a uint64.
const maxDigits = 19

var powersOfTen = func() (p [maxDigits + 1]uint64) {
	p[0] = 1
	for i := 1; i < len(p); i++ {
		p[i] = 10 * p[i-1]
	}
	return p
}()

// Float reads the decimal number at the start of b and returns the nearest float64 and the number's
// length, which is 0 if there is none. A number too large for a float64 comes back infinite.
func Float(b []byte) (x float64, n int) {
	if len(b) > 0 && (b[0] == '-' || b[0] == '+') {
		n++
	}
	var mantissa uint64 // the digits without the point; not used if there are enough to overflow it
	start := n
	for ; n < len(b) && isDigit(b[n]); n++ {
		mantissa = 10*mantissa + uint64(b[n]-'0')
	}
	digits := n - start

	decimals := 0
	if n < len(b) && b[n] == '.' {
		n++
		start = n
		for ; n < len(b) && isDigit(b[n]); n++ {
			mantissa = 10*mantissa + uint64(b[n]-'0')
		}
		decimals = n - start
	}
	digits += decimals
	if digits == 0 {
		return 0, 0
	}

	exponent := exponentLength(b[n:])
	if exponent > 0 || digits > maxDigits {
		n += exponent
		x, _ = strconv.ParseFloat(string(b[:n]), 64) // it can only be out of range, and x is then infinite
		return x, n
	}
	x = divide(mantissa, powersOfTen[decimals])
	if b[0] == '-' {
		x = -x
	}
	return x, n
}

// isDigit needs only one comparison, because a byte below '0' wraps round to a large one.
func isDigit(c byte) bool { return c-'0' <= 9 }

// exponentLength returns the length of the exponent, such as e-7, at the start of b, or 0.
func exponentLength(b []byte) int {
	if len(b) < 2 || (b[0] != 'e' && b[0] != 'E') {
		return 0
	}
	start := 1
	if b[1] == '-' || b[1] == '+' {
		start++
	}
	n := start
	for n < len(b) && isDigit(b[n]) {
		n++
	}
	if n == start {
		return 0
	}
	return n
}

// divide returns m/d correctly rounded, for d a power of ten up to 1e19.
func divide(m, d uint64) float64 {
	if m <= 1<<53 {
		return float64(m) / float64(d) // both are exact, so there is one rounding
	}
	// Divide as integers. Shift m and d until their top bits are set, and m by extraBits more, into 128
	// bits. The quotient then has 62 or 63 bits, far more than the 53 that a float64 keeps.
	const extraBits = 62
	mShift := bits.LeadingZeros64(m)
	dShift := bits.LeadingZeros64(d)
	m <<= mShift
	d <<= dShift
	quotient, remainder := bits.Div64(m>>(64-extraBits), m<<extraBits, d)
	if remainder != 0 {
		quotient |= 1 // a sticky bit: a quotient just over halfway between two floats must not look like a tie
	}
	return float64(int64(quotient)) * powerOfTwo(dShift-mShift-extraBits)
}

// powerOfTwo is a quicker math.Ldexp(1, n), for n from -1022 to 1023. It writes n into the exponent
// field of an IEEE 754 double.
func powerOfTwo(n int) float64 {
	const (
		exponentBias = 1023
		fractionBits = 52
	)
	return math.Float64frombits(uint64(exponentBias+n) << fractionBits)
}
