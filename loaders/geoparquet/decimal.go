package geoparquet

import (
	"math/big"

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
)

var errLongDecimal = record.Corrupt("the decimal has more digits than its type allows")

func decimalScalar(t *format.DecimalType, isInteger bool) scalar {
	if max(t.Scale, 1) <= t.Precision && t.Precision <= int64Digits {
		s := scalar{field: column.Field{Type: column.Decimal, Precision: uint8(t.Precision), Scale: uint8(t.Scale)}}
		s.read = (*selection).bigEndianIntegers
		if isInteger {
			s.read = (*selection).integers
		}
		return s
	}
	s := converted(column.JSON, func(b []byte) (column.Value, error) {
		if len(b) > maxDecimalBytes {
			return column.Value{}, errLongDecimal
		}
		return record.DecimalValue(unscaled(b, isInteger), int(t.Scale)), nil
	})
	s.narrow = column.Float
	if t.Scale == 0 {
		s.narrow = column.Int
	}
	return s
}

func (s *selection) bigEndianIntegers() column.Column {
	stored := s.bytes()
	c := column.Column{Field: stored.Field, Ints: make([]int64, stored.Len()), Nulls: stored.Nulls}
	for i := range c.Ints {
		var fits bool
		if c.Ints[i], fits = bigEndian(stored.Text.Bytes(i)); !fits {
			s.err = s.fail(i, errLongDecimal)
			break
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

func unscaled(b []byte, isInteger bool) *big.Int {
	if isInteger {
		return big.NewInt(signed(b))
	}
	n := new(big.Int).SetBytes(b)
	if len(b) > 0 && b[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	return n
}
