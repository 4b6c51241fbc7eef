package expr

// A Decimal field has more digits than a double tells apart, and 0.1 + 0.2 must be 0.3 in it. So the value of such a field
// carries its digits beside its nearest double, and so does a literal such as 0.1. Where an expression holds a Decimal
// field, comparison and all arithmetic but division go by the digits, as long as both operands have them and 64 bits hold the result.

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/polyq/polyq/internal/column"
)

// maxScale is the most digits that may follow the point.
const maxScale = 18

// withDigits returns the value of a number's text with its digits, if they fit.
func withDigits(v column.Value, text string) column.Value {
	whole, fraction, hasPoint := strings.Cut(text, ".")
	if digits, err := strconv.ParseInt(whole+fraction, 10, 64); err == nil && hasPoint && len(fraction) <= maxScale {
		v.Int, v.Scale = digits, uint8(len(fraction))
	}
	return v
}

func hasDigits(v *column.Value) bool { return v.Kind == column.IsInt || v.Scale > 0 }

// product returns a times b, and whether 64 bits hold that.
func product(a, b int64) (int64, bool) { return a * b, math.Abs(float64(a)*float64(b)) < maxSafeInt }

// aligned returns the digits of two numbers at the greater of their scales.
func aligned(a, b *column.Value) (m, n int64, scale uint8, ok bool) {
	scale = max(a.Scale, b.Scale)
	m, mFits := product(a.Int, int64(math.Pow10(int(scale-a.Scale))))
	n, nFits := product(b.Int, int64(math.Pow10(int(scale-b.Scale))))
	return m, n, scale, mFits && nFits && hasDigits(a) && hasDigits(b)
}

// compareDigits returns the exact order of two numbers, if their digits can tell it.
func compareDigits(a, b *column.Value) (sign int, ok bool) {
	m, n, _, ok := aligned(a, b)
	return cmp.Compare(m, n), ok
}

// calculateDigits is calculate for decimals.
func calculateDigits(op byte, a, b *column.Value) {
	digits, n, scale, ok := aligned(a, b)
	switch op {
	case '+':
		ok = ok && math.Abs(float64(digits)+float64(n)) < maxSafeInt
		digits += n
	case '-':
		ok = ok && math.Abs(float64(digits)-float64(n)) < maxSafeInt
		digits -= n
	case '*':
		digits, ok = product(a.Int, b.Int)
		scale = a.Scale + b.Scale
		ok = ok && hasDigits(a) && hasDigits(b) && scale <= maxScale
	case '%':
		if ok = ok && n != 0; ok {
			digits %= n
		}
	default:
		ok = false
	}
	if !ok || scale == 0 {
		calculate(op, a, b)
		return
	}
	*a = column.DecimalValue(digits, scale)
}
