package text

import (
	"math"
	"math/bits"
	"strconv"
)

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
//
// Coordinates are most of a text file, and strconv would go over each a second time.
func Float(b []byte) (x float64, n int) {
	if len(b) > 0 && (b[0] == '-' || b[0] == '+') {
		n++
	}
	var mantissa uint64
	start, decimals := n, 0
	for ; n < len(b) && b[n]-'0' <= 9; n++ {
		mantissa = 10*mantissa + uint64(b[n]-'0')
	}
	digits := n - start
	if n < len(b) && b[n] == '.' {
		n++
		for start = n; n < len(b) && b[n]-'0' <= 9; n++ {
			mantissa = 10*mantissa + uint64(b[n]-'0')
		}
		decimals = n - start
	}
	if digits += decimals; digits == 0 {
		return 0, 0
	}
	if e := exponentLength(b[n:]); e > 0 || digits > maxDigits {
		x, _ = strconv.ParseFloat(string(b[:n+e]), 64)
		return x, n + e
	}
	if x = divide(mantissa, powersOfTen[decimals]); b[0] == '-' {
		x = -x
	}
	return x, n
}

func exponentLength(b []byte) int {
	if len(b) < 2 || b[0]|0x20 != 'e' {
		return 0
	}
	start := 1
	if b[1] == '-' || b[1] == '+' {
		start++
	}
	n := start
	for n < len(b) && b[n]-'0' <= 9 {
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
	// The quotient has 62 or 63 bits. Its last bit, far below the 53 that are kept, stands for the
	// remainder, so that converting it rounds as the true quotient would.
	mShift, dShift := bits.LeadingZeros64(m), bits.LeadingZeros64(d)
	m <<= mShift
	q, rest := bits.Div64(m>>2, m<<62, d<<dShift)
	if rest != 0 {
		q |= 1
	}
	return float64(int64(q)) * math.Float64frombits(uint64(1023-62+dShift-mShift)<<52)
}

// AppendFloat appends the shortest text that reads back as x.
func AppendFloat(b []byte, x float64) []byte {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.AppendFloat(b, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(b, x, 'f', -1, 64)
}

// AppendReal is AppendFloat, with ".0" after a whole number so that readers do not take it for an integer.
func AppendReal(b []byte, x float64) []byte {
	if b = AppendFloat(b, x); x == math.Trunc(x) && math.Abs(x) < 1e21 {
		b = append(b, ".0"...)
	}
	return b
}
