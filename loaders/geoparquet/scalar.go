package geoparquet

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A scalar is the field that a leaf's values make, and the way to read them.
type scalar struct {
	field  column.Field
	read   func(*selection) column.Column
	narrow column.Type // Int or Float for a JSON field of numbers, which has that type unless one is too long for it
}

// A valueFunc converts one value, which comes as the plain encoding has it.
type valueFunc func(b []byte) (column.Value, error)

func scalarAs(t column.Type, read func(*selection) column.Column) scalar {
	return scalar{field: column.Field{Type: t}, read: read}
}

// converted makes the scalar of a type that is read value by value.
func converted(t column.Type, value valueFunc) scalar {
	return scalarAs(t, func(s *selection) column.Column { return s.convert(value) })
}

// spelled makes the scalar of a type that is read as text.
func spelled(t column.Type, spell func([]byte) string) scalar {
	return converted(t, func(b []byte) (column.Value, error) { return column.TextValue(spell(b)), nil })
}

func scalarOf(leaf *node) (scalar, error) {
	physical := leaf.Type.V
	isInteger := physical == format.Int32 || physical == format.Int64
	isBytes := physical == format.ByteArray || physical == format.FixedLenByteArray
	var s scalar
	var fits bool // whether the physical type can hold the logical one
	switch t := logicalType(leaf.SchemaElement).(type) {
	case *format.StringType, *format.EnumType:
		s, fits = scalarAs(column.String, (*selection).strings), isBytes
	case *format.JsonType:
		s, fits = converted(column.JSON, jsonValue), isBytes
	case *format.UUIDType:
		s, fits = spelled(column.String, uuidText), leaf.width() == 16
	case *format.Float16Type:
		s, fits = converted(column.Float32, float16Value), leaf.width() == 2
	case *format.IntType:
		s, fits = integerScalar(physical, t.IsSigned), isInteger
	case *format.DecimalType:
		s, fits = decimalScalar(t, isInteger), (isInteger || isBytes) && t.Scale >= 0 && t.Scale <= maxDecimalDigits
	case *format.DateType:
		s, fits = scalarAs(column.Date, (*selection).dates), physical == format.Int32
	case *format.TimeType:
		s, fits = timeScalar(t), isInteger && t.Unit.Value != nil
	case *format.TimestampType:
		s, fits = timestampScalar(t), physical == format.Int64 && t.Unit.Value != nil
	default:
		return physicalScalar(leaf), nil
	}
	if !fits {
		return s, record.Corrupt("column %s is stored as %s, which does not suit its logical type", leaf.path, physical)
	}
	return s, nil
}

func physicalScalar(leaf *node) scalar {
	switch leaf.Type.V {
	case format.Boolean:
		return scalarAs(column.Bool, (*selection).booleans)
	case format.Int32, format.Int64:
		return integerScalar(leaf.Type.V, true)
	case format.Float:
		return scalarAs(column.Float32, (*selection).floats)
	case format.Double:
		return scalarAs(column.Float, (*selection).floats)
	case format.Int96:
		return spelled(column.DateTime, int96Text)
	}
	if leaf.ConvertedType.V == deprecated.Interval && leaf.width() == 12 {
		return spelled(column.String, intervalText)
	}
	return scalarAs(column.Bytes, (*selection).bytes)
}

func (s *selection) booleans() column.Column {
	c := s.integers()
	for i, stored := range c.Ints {
		c.Ints[i] = min(stored, 1) // a run has a whole byte for its value
	}
	return c
}

func stringValue(b []byte) (column.Value, error) { return new(driver.TextReader).Text(b) }
func jsonValue(b []byte) (column.Value, error)   { return new(driver.TextReader).JSON(b) }

func uuidText(b []byte) string {
	return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}

// signed reads an integer of 4 or 8 bytes.
func signed(b []byte) int64 {
	if len(b) == 4 {
		return int64(int32(binary.LittleEndian.Uint32(b)))
	}
	return int64(binary.LittleEndian.Uint64(b))
}

func integerScalar(physical format.Type, isSigned bool) scalar {
	switch {
	case isSigned:
		return scalarAs(column.Int, (*selection).integers)
	case physical == format.Int32:
		return scalarAs(column.Int, (*selection).unsignedIntegers)
	}
	s := converted(column.JSON, unsignedValue)
	s.narrow = column.Int
	return s
}

// unsignedValue reads an integer of 8 bytes.
func unsignedValue(b []byte) (column.Value, error) {
	n := binary.LittleEndian.Uint64(b)
	if n > math.MaxInt64 {
		return column.Value{Kind: column.IsJSON, Text: strconv.FormatUint(n, 10)}, nil
	}
	return column.IntValue(int64(n)), nil
}

// unsignedIntegers gathers values of 4 bytes.
func (s *selection) unsignedIntegers() column.Column {
	c := s.integers()
	for i, n := range c.Ints {
		c.Ints[i] = int64(uint32(n))
	}
	return c
}

// float16 reads a sign, 5 bits of exponent and 10 of fraction.
func float16(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent := int(bits >> 10 & 31)
	fraction := float64(bits & 1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

func float16Value(b []byte) (column.Value, error) {
	return column.FloatValue(float16(binary.LittleEndian.Uint16(b))), nil
}
