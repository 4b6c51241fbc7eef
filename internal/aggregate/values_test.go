package aggregate_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
)

// reduced returns a function of all rows of a column, as its own column stores it.
func reduced(t *testing.T, f aggregate.Func, c column.Column) (any, error) {
	t.Helper()
	bound, err := aggregate.Request{Func: f}.Bind(c.Field)
	require.NoError(t, err)
	cells := aggregate.NewCells([]aggregate.Column{bound})
	for row := range c.Len() {
		cells.Add([]int{0}, []*column.Column{&c}, []int{row}, []int{row}, nil)
	}
	_, values, err := cells.Finish([]int{0})
	if err != nil {
		return nil, err
	}
	return values[0].Stored(0).Any(), nil
}

func assertReduces(t *testing.T, want any, f aggregate.Func, c column.Column) {
	t.Helper()
	got, err := reduced(t, f, c)
	require.NoError(t, err)
	assert.Equal(t, want, got, "%s of %v", f, c.Field)
}

func TestTimestampsAreInstants(t *testing.T) {
	for _, typ := range []column.Type{column.DateTime, column.String} {
		seen := column.Column{Field: column.Field{Type: typ}}
		for _, s := range []string{
			"2021-05-04T08:00:00Z", "2021-05-04T08:00:00.500Z", "2021-05-04T09:30:00+02:00", "2021-05-03T23:00:00.000-09:00", "2021-05-04 07:30Z",
		} {
			seen.Text.Append(s)
		}
		assertReduces(t, "2021-05-04T08:00:00.500Z", aggregate.Max, seen)
		assertReduces(t, "2021-05-04T09:30:00+02:00", aggregate.Min, seen)
		assertReduces(t, int64(3), aggregate.Distinct, seen)
		classes := aggregate.NewClasses([]column.Field{seen.Field})
		assert.Equal(t, []int{0, 1, 2, 0, 2}, classes.Of([]*column.Column{&seen}, []int{0, 1, 2, 3, 4}))
	}
}

func TestDecimalsAddExactly(t *testing.T) {
	decimals := func(scale uint8, digits ...int64) column.Column {
		return column.Column{Field: column.Field{Type: column.Decimal, Precision: 18, Scale: scale}, Ints: digits}
	}
	assertReduces(t, int64(123456789012345679), aggregate.Total, decimals(2, 123456789012345678, 1))
	assertReduces(t, 0.15, aggregate.Mean, decimals(1, 1, 2))
	assertReduces(t, 0.3, aggregate.Total, decimals(10, 1e9, 2e9))
	assertReduces(t, 1.8, aggregate.Total, decimals(18, 9e17, 9e17))
	assertReduces(t, 0.0, aggregate.Total, decimals(10))
	_, err := reduced(t, aggregate.Total, decimals(2, 9e17, 9e17))
	assert.ErrorContains(t, err, "too large for a decimal of 18 digits")
}

func TestSinglePrecisionAddsAsItsText(t *testing.T) {
	depths := column.Column{Field: column.Field{Type: column.Float32}, Floats: []float64{float64(float32(0.1)), float64(float32(0.4))}}
	assertReduces(t, 0.5, aggregate.Total, depths)
}
