package geoparquet

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A scalar makes attribute values of a leaf's values, which come as the plain encoding has them.
type scalar struct {
	fieldType record.Type
	value     func(b []byte, warn func(record.Note)) any
}

// exact makes the scalar of a type that never needs a warning.
func exact(t record.Type, value func([]byte) any) scalar {
	return scalar{t, func(b []byte, _ func(record.Note)) any { return value(b) }}
}

func fieldNote(name, message string) record.Note {
	return record.Note{Kind: record.WarnAttribute, Message: "field " + name + " " + message}
}

func scalarOf(leaf *node) (scalar, error) {
	physical := leaf.Type.V
	isInteger := physical == format.Int32 || physical == format.Int64
	isBytes := physical == format.ByteArray || physical == format.FixedLenByteArray
	var s scalar
	var fits bool // whether the physical type can hold the logical one
	switch t := logicalType(leaf.SchemaElement).(type) {
	case *format.StringType, *format.EnumType:
		s, fits = scalar{record.String, stringValue}, isBytes
	case *format.JsonType:
		s, fits = scalar{record.JSON, jsonValue}, isBytes
	case *format.UUIDType:
		s, fits = exact(record.String, uuidValue), leaf.width() == 16
	case *format.Float16Type:
		s, fits = floatScalar(leaf), leaf.width() == 2
	case *format.IntType:
		s, fits = integerScalar(physical, t.IsSigned), isInteger
	case *format.DecimalType:
		s, fits = decimalScalar(leaf, t, isInteger), (isInteger || isBytes) && t.Scale >= 0 && t.Scale <= maxDecimalDigits
	case *format.DateType:
		s, fits = dateScalar(leaf), physical == format.Int32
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
		return exact(record.Bool, func(b []byte) any { return b[0] != 0 })
	case format.Int32, format.Int64:
		return integerScalar(leaf.Type.V, true)
	case format.Float, format.Double:
		return floatScalar(leaf)
	case format.Int96:
		return exact(record.String, int96Value)
	}
	if leaf.ConvertedType.V == deprecated.Interval && leaf.width() == 12 {
		return exact(record.String, intervalValue)
	}
	return exact(record.String, func(b []byte) any { return fmt.Sprintf("%X", b) })
}

func stringValue(b []byte, warn func(record.Note)) any {
	s, guessed := text.String(b, nil)
	if guessed {
		warn(record.Note{Kind: record.WarnEncoding, Message: "text is not UTF-8 and was read as Windows-1252"})
	}
	return s
}

// jsonValue keeps text that is not JSON as a string.
func jsonValue(b []byte, warn func(record.Note)) any {
	s := stringValue(b, warn).(string)
	var compacted bytes.Buffer
	if json.Compact(&compacted, []byte(s)) != nil {
		return s
	}
	raw := json.RawMessage(compacted.Bytes())
	if raw[0] == '{' || raw[0] == '[' {
		return raw
	}
	if raw[0] != '"' && !bytes.ContainsAny(raw, ".eEn") { // true and false have an e, and null an n
		return integerValue(string(raw))
	}
	var v any
	if json.Unmarshal(raw, &v) != nil {
		return raw // a number beyond a float64
	}
	return v
}

// integerValue returns an int64 if the digits fit one, and otherwise keeps them all as JSON.
func integerValue(digits string) any {
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return n
	}
	return json.RawMessage(digits)
}

func uuidValue(b []byte) any {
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
		return exact(record.Int, func(b []byte) any { return signed(b) })
	case physical == format.Int32:
		return exact(record.Int, func(b []byte) any { return int64(binary.LittleEndian.Uint32(b)) })
	}
	return exact(record.JSON, func(b []byte) any { return integerValue(strconv.FormatUint(binary.LittleEndian.Uint64(b), 10)) })
}

// floating reads an IEEE 754 number of 2, 4 or 8 bytes.
func floating(b []byte) float64 {
	switch len(b) {
	case 2:
		return float16(binary.LittleEndian.Uint16(b))
	case 4:
		return float64(math.Float32frombits(binary.LittleEndian.Uint32(b)))
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(b))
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

func floatScalar(leaf *node) scalar {
	infinite := fieldNote(leaf.path, "has infinite values, which are read as null")
	return scalar{record.Float, func(b []byte, warn func(record.Note)) any {
		x := floating(b)
		if math.IsInf(x, 0) {
			warn(infinite)
			return nil
		}
		if math.IsNaN(x) {
			return nil
		}
		return x
	}}
}

const (
	maxDecimalDigits = 300 // Arrow's widest decimal has 76
	maxDecimalBytes  = 120 // which hold fewer digits than that
	int64Digits      = 18
	float64Digits    = 15
)

func decimalScalar(leaf *node, t *format.DecimalType, isInteger bool) scalar {
	tooLong := fieldNote(leaf.path, "has decimals too long to read, which are read as null")
	rounded := fieldNote(leaf.path, "has decimals of more than 15 digits, which are rounded to the nearest float")
	fieldType := record.JSON
	if t.Scale > 0 {
		fieldType = record.Float
	} else if isInteger || t.Precision <= int64Digits {
		fieldType = record.Int
	}
	exponent := "e-" + strconv.Itoa(int(t.Scale))
	return scalar{fieldType, func(b []byte, warn func(record.Note)) any {
		if len(b) > maxDecimalBytes {
			warn(tooLong)
			return nil
		}
		digits := unscaledDigits(b, isInteger)
		if fieldType == record.Float {
			if len(strings.Trim(digits, "-0")) > float64Digits {
				warn(rounded)
			}
			x, _ := strconv.ParseFloat(digits+exponent, 64) // it is in range, by the limits above
			return x
		}
		v := integerValue(digits)
		if !fieldType.Holds(v) {
			warn(tooLong)
			return nil
		}
		return v
	}}
}

// unscaledDigits reads an integer, or else bytes that hold one in big-endian two's complement.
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
