package expr_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
)

// assertOrder checks that a condition's two sides have an order in the only row of some columns.
func assertOrder(t *testing.T, sign int, left, right string, columns ...column.Column) {
	t.Helper()
	var fields []column.Field
	for _, c := range columns {
		fields = append(fields, c.Field)
	}
	for op, want := range map[string]bool{" < ": sign < 0, " = ": sign == 0, " >= ": sign >= 0} {
		rows, err := expr.Filter(compile(t, fields, left+op+right), &column.Batch{Len: 1, Columns: columns})
		require.NoError(t, err)
		assert.Equal(t, want, len(rows) == 1, "%s%s%s in %v", left, op, right, columns)
	}
}

func textColumn(name string, typ column.Type, text string) column.Column {
	c := column.Column{Field: column.Field{Name: name, Type: typ}}
	c.Text.Append(text)
	return c
}

func TestInstantsAgainstPackageTime(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	spelled := func() (time.Time, string) {
		instant := time.Date(2020, 12, 31, 23, 30*r.IntN(4), 0, 5e8*r.IntN(2), time.UTC)
		zone := time.FixedZone("", 1800*(r.IntN(50)-24))
		return instant.In(zone), instant.In(zone).Format(pick(r, time.RFC3339Nano, "2006-01-02 15:04:05.000Z0700"))
	}
	for range 300 {
		a, aText := spelled()
		b, bText := spelled()
		stamp := column.Column{Field: column.Field{Name: "a", Type: column.Timestamp, Scale: 3, UTC: true}, Ints: []int64{a.UnixMilli()}}
		for _, c := range []column.Column{stamp, textColumn("a", column.DateTime, aText), textColumn("a", column.String, aText)} {
			assertOrder(t, a.Compare(b), "a", "'"+bText+"'", c)
			assertOrder(t, a.Compare(b), "a", "b", c, textColumn("b", column.String, bText))
			clock := b.In(a.Location()) // a time without a zone is in that of the value
			if c.Type == column.Timestamp {
				clock = b.UTC()
			}
			assertOrder(t, a.Compare(b), "a", clock.Format("'2006-01-02T15:04:05.000'"), c)
		}
	}
	assertOrder(t, +1, "a", "'2021-05-04'", textColumn("a", column.String, "2021-05-04T01:00:00+02:00"))
}

func TestAConstantMeetsSinglePrecision(t *testing.T) {
	depth := column.Column{Field: column.Field{Name: "depth", Type: column.Float32}, Floats: []float64{float64(float32(0.3))}}
	for constant, sign := range map[string]int{"0.3": 0, "'0.3'": 0, "0.30000001192092896": 0, "0.3000001": -1, "0.2999999": +1, "1e300": -1} {
		assertOrder(t, sign, "depth", constant, depth)
		assertOrder(t, -sign, constant, "depth", depth)
	}
	assertOrder(t, 0, "ABS(depth)", "0.3", depth)
	assert.Equal(t, "0.3", string(depth.AppendText(nil, 0)))
}

func TestDecimalsAgainstRationals(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	decimal := func(name string, digits int64, scale uint8) column.Column {
		return column.Column{Field: column.Field{Name: name, Type: column.Decimal, Precision: 18, Scale: scale}, Ints: []int64{digits}}
	}
	for range 200 {
		m, n, step := r.Int64N(pick[int64](r, 100, 1e17))-50, r.Int64N(80)-40, r.Int64N(3)-1
		a, b := big.NewRat(m, 100), big.NewRat(n, 10)
		for left, value := range map[string]*big.Rat{
			"a": a, "ABS(a)": new(big.Rat).Abs(a), "a + b": new(big.Rat).Add(a, b), "a * b": new(big.Rat).Mul(a, b),
			fmt.Sprintf("a - (%s)", b.FloatString(1)): new(big.Rat).Sub(a, b),
		} {
			near := new(big.Rat).Add(value, big.NewRat(step, 1000))
			assertOrder(t, int(-step), left, near.FloatString(3), decimal("a", m, 2), decimal("b", n, 1))
		}
	}
}
