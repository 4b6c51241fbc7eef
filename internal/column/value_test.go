package column_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/testkit/fill"
)

var everyField = []column.Field{
	{Type: column.String}, {Type: column.Int}, {Type: column.Float}, {Type: column.Bool}, {Type: column.Date}, {Type: column.JSON},
	{Type: column.Float32}, {Type: column.Decimal, Precision: 18}, {Type: column.Decimal, Precision: 15, Scale: 4},
	{Type: column.Timestamp, Scale: 3, UTC: true}, {Type: column.Timestamp, Scale: 9},
	{Type: column.DateTime}, {Type: column.Bytes}, {Type: column.Geometry},
}

// randomValue returns a plain value that a field can hold.
func randomValue(r *rand.Rand, f column.Field) any {
	if r.IntN(6) == 0 {
		return nil
	}
	n := int64(r.Uint64()) >> r.IntN(64)
	switch f.Type {
	case column.Int:
		return n
	case column.Float:
		return math.Ldexp(r.NormFloat64(), r.IntN(200)-100)
	case column.Float32:
		return float64(r.IntN(1e6)) / 1000 // a float32 tells six digits apart
	case column.Bool:
		return n%2 == 0
	case column.Date:
		return time.Date(r.IntN(10000), 1, 1+r.IntN(365), 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	case column.JSON:
		if n%5 == 0 {
			return json.RawMessage(`{"a":[1]}`)
		}
		return randomValue(r, everyField[r.IntN(4)])
	case column.Decimal:
		if f.Scale == 0 {
			return n % 1e18
		}
		x, _ := strconv.ParseFloat(fmt.Sprintf("%de-%d", n%1e15, f.Scale), 64)
		return x
	case column.Timestamp:
		if f.UTC {
			return time.UnixMilli(n % 6e13).UTC().Format(time.RFC3339Nano)
		}
		return time.Unix(0, n).UTC().Format("2006-01-02T15:04:05.999999999")
	case column.Bytes, column.Geometry:
		return fmt.Sprintf("%X", "\x00\xffab"[:r.IntN(5)])
	}
	return "some text"[:r.IntN(10)]
}

func appendAny(t *testing.T, c *column.Column, values ...any) {
	for _, given := range values {
		require.True(t, fill.Append(c, given), "%v in %v", given, c.Field)
	}
}

func valuesOf(c *column.Column) (values []any) {
	for row := range c.Len() {
		values = append(values, c.Value(row).Any())
	}
	return values
}

func TestPlainValuesBothWays(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for _, field := range everyField {
		c := &column.Column{Field: field}
		var want []any
		for row := range 300 {
			want = append(want, randomValue(r, field))
			appendAny(t, c, want[row])
			require.Equal(t, string(c.Value(row).AppendText(nil)), string(c.AppendText(nil, row)))
		}
		require.Equal(t, want, valuesOf(c))
		plain, stored := &column.Column{Field: field.Plain()}, &column.Column{Field: field}
		for row := range c.Len() {
			require.True(t, plain.AppendValue(c.Value(row)))
			stored.AppendStored(c.Stored(row))
		}
		require.Equal(t, want, valuesOf(plain))
		require.Equal(t, want, valuesOf(stored))
		named, _ := column.TypeNamed(field.Type.String())
		require.Equal(t, field.Type, named)
	}
}

func TestDecimalIsTheNearestDouble(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for range 2000 {
		unscaled, scale := int64(r.Uint64())>>r.IntN(30)%1e18, 1+r.IntN(18)
		c := column.Column{Field: column.Field{Type: column.Decimal, Precision: 18, Scale: uint8(scale)}, Ints: []int64{unscaled}}
		want, _ := strconv.ParseFloat(fmt.Sprintf("%de-%d", unscaled, scale), 64)
		require.Equal(t, want, c.Value(0).Float)
	}
}

func TestValuesThatDoNotFit(t *testing.T) {
	for _, c := range []struct {
		field column.Field
		given any
	}{
		{column.Field{Type: column.Int}, 1.5},
		{column.Field{Type: column.Float}, "1"},
		{column.Field{Type: column.Bool}, 1},
		{column.Field{Type: column.Date}, "2019-02-30"},
		{column.Field{Type: column.Bytes}, "0G"},
		{column.Field{Type: column.Bytes}, 10},
		{column.Field{Type: column.Decimal, Precision: 3}, 1000},
		{column.Field{Type: column.Timestamp, Scale: 9}, "2300-01-01T00:00:00"},
	} {
		v, err := column.ValueOf(c.given)
		require.NoError(t, err)
		to := column.Column{Field: c.field}
		assert.False(t, to.AppendValue(v), c)
		assert.Zero(t, to.Len())
	}
}

func TestValueOfOtherTypes(t *testing.T) {
	for _, c := range [][2]any{
		{uint8(7), int64(7)},
		{math.NaN(), nil},
		{uint64(math.MaxUint64), json.RawMessage("18446744073709551615")},
		{time.Date(2019, 3, 4, 0, 0, 0, 0, time.UTC), "2019-03-04"},
		{time.Date(2019, 3, 4, 5, 0, 0, 0, time.UTC), "2019-03-04T05:00:00Z"},
		{json.RawMessage(` [1, 2] `), json.RawMessage("[1,2]")},
		{json.RawMessage(`"a\n"`), "a\n"},
		{json.RawMessage(`1e2`), 100.0},
		{(*int)(nil), nil},
	} {
		v, err := column.ValueOf(c[0])
		require.NoError(t, err)
		assert.Equal(t, c[1], v.Any())
	}
	_, err := column.ValueOf(func() {})
	assert.Error(t, err)
}

func TestTaggedValues(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for range 500 {
		v, err := column.ValueOf(randomValue(r, column.Field{Type: column.JSON}))
		require.NoError(t, err)
		encoded := v.AppendTagged(nil)
		got, size := column.ReadTagged(append(encoded, 0xff))
		require.Equal(t, v, got)
		require.Len(t, encoded, size)
		_, size = column.ReadTagged(encoded[:r.IntN(len(encoded))])
		require.Zero(t, size, "a value that was cut short")
	}
}

// Index files hold these bytes.
func TestTaggedBytes(t *testing.T) {
	var b []byte
	for _, v := range []column.Value{
		{}, column.BoolValue(false), column.BoolValue(true), column.IntValue(-2), column.FloatValue(2), column.TextValue("a"), {Kind: column.IsJSON, Text: "[]"},
	} {
		b = v.AppendTagged(b)
	}
	assert.Equal(t, "\x00\x01\x02\x03\x03\x04\x00\x00\x00\x00\x00\x00\x00\x40\x05\x01a\x06\x02[]", string(b))
}
