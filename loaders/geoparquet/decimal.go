package geoparquet

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A decimal is stored as its digits without the point: an integer, or bytes that hold one in big-endian two's complement.

const (
	maxDecimalDigits = 300 // Arrow's widest decimal has 76
	maxDecimalBytes  = 120 // which hold fewer digits than that
	int32Digits      = 9
	int64Digits      = 18
	float64Digits    = 15
)

func tooLongNote(leaf *node) record.Note {
	return fieldNote(leaf.path, "has decimals too long to read, which are read as null")
}

func decimalScalar(leaf *node, t *format.DecimalType, isInteger bool) scalar {
	field := column.Field{Type: column.Decimal, Precision: uint8(t.Precision), Scale: uint8(t.Scale)}
	switch {
	case max(t.Scale, 1) <= t.Precision && t.Precision <= int64Digits:
		return scalar{field, func(s *selection) column.Column { return s.decimals(isInteger) }}
	case t.Scale > 0:
		return converted(column.Float, wideDecimal(leaf, t, isInteger))
	case isInteger:
		return integerScalar(leaf.Type.V, true)
	}
	return converted(column.JSON, wideDecimal(leaf, t, isInteger))
}

// decimals reads those that a column.Decimal holds.
func (s *selection) decimals(isInteger bool) (c column.Column) {
	if isInteger {
		c = s.integers()
	} else {
		c = s.bigEndianIntegers()
	}
	if c.Scale == 0 || c.Precision <= float64Digits {
		return c
	}
	rounded := fieldNote(s.leaf.path, "has decimals of more than 15 digits, which are rounded to the nearest float except in GeoParquet")
	for i, unscaled := range c.Ints {
		if (unscaled >= 1e15 || unscaled <= -1e15) && !fitsFloat(strconv.FormatInt(unscaled, 10)) {
			s.warn(i, rounded)
		}
	}
	return c
}

func fitsFloat(digits string) bool { return len(strings.Trim(digits, "-0")) <= float64Digits }

func (s *selection) bigEndianIntegers() column.Column {
	stored := s.bytes()
	c := column.Column{Field: stored.Field, Ints: make([]int64, stored.Len()), Nulls: stored.Nulls}
	for i := range c.Ints {
		var fits bool
		if c.Ints[i], fits = bigEndian(stored.Text.Bytes(i)); !fits {
			s.warn(i, tooLongNote(s.leaf))
			s.setNull(&c, i)
		}
	}
	return c
}

func bigEndian(b []byte) (n int64, fits bool) {
	if len(b) > 0 && b[0] >= 0x80 {
		n = -1
	}
	for _, next := range b {
		if n<<8>>8 != n {
			return 0, false
		}
		n = n<<8 | int64(next)
	}
	return n, true
}

// wideDecimal reads one of any length: as the nearest float, or with all its digits if it has no fraction.
func wideDecimal(leaf *node, t *format.DecimalType, isInteger bool) valueFunc {
	rounded := fieldNote(leaf.path, "has decimals of more than 15 digits, which are rounded to the nearest float")
	exponent := "e-" + strconv.Itoa(int(t.Scale))
	return func(b []byte, warn func(record.Note)) column.Value {
		if len(b) > maxDecimalBytes {
			warn(tooLongNote(leaf))
			return column.Value{}
		}
		digits := unscaledDigits(b, isInteger)
		if t.Scale == 0 {
			return integerValue(digits)
		}
		if !fitsFloat(digits) {
			warn(rounded)
		}
		x, _ := strconv.ParseFloat(digits+exponent, 64) // it is in range, by the limits above
		return column.FloatValue(x)
	}
}

func unscaledDigits(b []byte, isInteger bool) string {
	if isInteger {
		return strconv.FormatInt(signed(b), 10)
	}
	n := new(big.Int).SetBytes(b)
	if len(b) > 0 && b[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	return n.String()
}
