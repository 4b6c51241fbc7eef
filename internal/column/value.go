package column

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"math"
	"strconv"
	"time"
	"unsafe"
)

// A Value is one cell, as JSON would have it. The zero value is null.
type Value struct {
	Kind  Kind
	Scale uint8 // if it is above 0, the number is exactly Int / 10^Scale; see DecimalValue
	Int   int64
	Float float64
	Text  string
}

// Kind is the kind of a value, and its tag when it is encoded. The numbers are part of the format of index files.
type Kind uint8

// The kinds, each with the field of Value that it uses.
const (
	IsNull Kind = iota
	IsFalse
	IsTrue
	IsInt   // Int
	IsFloat // Float
	IsText  // Text
	IsJSON  // Text: an array, an object, or a number that fits neither an int64 nor a float64
)

// IntValue returns the value of a whole number.
func IntValue(n int64) Value { return Value{Kind: IsInt, Int: n} }

// FloatValue returns the value of a real number, which is null for NaN.
func FloatValue(x float64) Value {
	if math.IsNaN(x) {
		return Value{}
	}
	return Value{Kind: IsFloat, Float: x}
}

// TextValue returns the value of a string.
func TextValue(s string) Value { return Value{Kind: IsText, Text: s} }

// BoolValue returns true or false.
func BoolValue(b bool) Value {
	if b {
		return Value{Kind: IsTrue}
	}
	return Value{Kind: IsFalse}
}

// AppendTagged appends the value's kind, and then a zigzag varint, a double, or a varint length and so many bytes.
func (v Value) AppendTagged(b []byte) []byte {
	b = append(b, byte(v.Kind))
	switch v.Kind {
	case IsInt:
		return binary.AppendVarint(b, v.Int)
	case IsFloat:
		return binary.LittleEndian.AppendUint64(b, math.Float64bits(v.Float))
	case IsText, IsJSON:
		b = binary.AppendUvarint(b, uint64(len(v.Text)))
		return append(b, v.Text...)
	}
	return b
}

// ReadTagged returns the value that b starts with, and its size, which is 0 if it is malformed. Text is not copied, so
// b must not change while the value is in use.
func ReadTagged(b []byte) (Value, int) {
	if len(b) == 0 {
		return Value{}, 0
	}
	kind, rest := Kind(b[0]), b[1:]
	switch kind {
	case IsNull, IsFalse, IsTrue:
		return Value{Kind: kind}, 1
	case IsInt:
		if whole, n := binary.Varint(rest); n > 0 {
			return IntValue(whole), 1 + n
		}
	case IsFloat:
		if len(rest) >= 8 {
			return FloatValue(math.Float64frombits(binary.LittleEndian.Uint64(rest))), 1 + 8
		}
	case IsText, IsJSON:
		if length, n := binary.Uvarint(rest); n > 0 && length <= uint64(len(rest)-n) {
			text := rest[n:][:length]
			return Value{Kind: kind, Text: unsafe.String(unsafe.SliceData(text), len(text))}, 1 + n + len(text)
		}
	}
	return Value{}, 0
}

// AppendText appends the value as a cell of a table shows it: a string without quotes, and nothing for null.
func (v Value) AppendText(b []byte) []byte {
	switch v.Kind {
	case IsFalse, IsTrue:
		return strconv.AppendBool(b, v.Kind == IsTrue)
	case IsInt:
		return strconv.AppendInt(b, v.Int, 10)
	case IsFloat:
		return AppendReal(b, v.Float)
	}
	return append(b, v.Text...)
}

// AppendFloat appends the shortest text that reads back as x. Only a very small or very large number gets an exponent.
func AppendFloat(b []byte, x float64) []byte {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.AppendFloat(b, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(b, x, 'f', -1, 64)
}

// AppendReal is AppendFloat, with ".0" after a whole number so that readers do not take it for an integer.
func AppendReal(b []byte, x float64) []byte {
	b = AppendFloat(b, x)
	if x == math.Trunc(x) && math.Abs(x) < 1e21 { // a larger one has an exponent
		b = append(b, ".0"...)
	}
	return b
}

// Any returns the value as the public API gives it: nil, a bool, an int64, a float64, a string or a json.RawMessage.
func (v Value) Any() any {
	switch v.Kind {
	case IsFalse, IsTrue:
		return v.Kind == IsTrue
	case IsInt:
		return v.Int
	case IsFloat:
		return v.Float
	case IsText:
		return v.Text
	case IsJSON:
		return json.RawMessage(v.Text)
	}
	return nil
}

// ValueOf returns the value of anything that the public API takes. A type that it does not know is taken as it
// appears in JSON.
func ValueOf(given any) (Value, error) {
	switch v := given.(type) {
	case nil:
		return Value{}, nil
	case string:
		return TextValue(v), nil
	case int64:
		return IntValue(v), nil
	case int:
		return IntValue(int64(v)), nil
	case float64:
		return FloatValue(v), nil
	case float32:
		return FloatValue(float64(v)), nil
	case bool:
		return BoolValue(v), nil
	case time.Time:
		if v.Equal(time.Date(v.Year(), v.Month(), v.Day(), 0, 0, 0, 0, v.Location())) { // midnight stands for its date
			return TextValue(v.Format(time.DateOnly)), nil
		}
	}
	encoded, err := json.Marshal(given)
	if err != nil {
		return Value{}, err
	}
	return ParseJSON(encoded)
}

// ParseJSON returns the value of a JSON text. An array or an object is kept as text, without white space.
func ParseJSON(text []byte) (Value, error) {
	var compacted bytes.Buffer
	if err := json.Compact(&compacted, text); err != nil {
		return Value{}, err
	}
	s := compacted.String()
	switch s[0] {
	case 'n':
		return Value{}, nil
	case 't', 'f':
		return BoolValue(s[0] == 't'), nil
	case '"':
		err := json.Unmarshal(compacted.Bytes(), &s)
		return TextValue(s), err
	}
	if n, err := strconv.ParseInt(s, 10, 64); err == nil {
		return IntValue(n), nil
	}
	if x, err := strconv.ParseFloat(s, 64); err == nil && bytes.ContainsAny(text, ".eE") {
		return FloatValue(x), nil
	}
	return Value{Kind: IsJSON, Text: s}, nil
}
