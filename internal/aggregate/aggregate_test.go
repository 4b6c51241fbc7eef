package aggregate_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
)

func TestParse(t *testing.T) {
	got, err := aggregate.Parse(` SUM( a ) ,mean(area (ha)), first(a,b),max("x) ""y""")`)
	require.NoError(t, err)
	assert.Equal(t, []aggregate.Request{
		{Func: "sum", Field: "a"}, {Func: "mean", Field: "area (ha)"}, {Func: "first", Field: "a,b"}, {Func: "max", Field: `x) "y"`},
	}, got)
	for _, bad := range []string{"sum", "sum()", "sum(a", "sum(a) mean(b)", "(a)", "sum(a),,mean(b)", "count(a)"} {
		_, err := aggregate.Parse(bad)
		assert.ErrorIs(t, err, misuse.Err, bad)
	}
}

func reduce(f aggregate.Func, of loaders.Type, values ...any) (any, error) {
	column, err := aggregate.Request{Func: f}.Bind(loaders.Field{Name: "v", Type: of})
	var state aggregate.State
	for i := 0; i < len(values) && err == nil; i++ {
		err = column.Add(&state, values[i], aggregate.Weight{Size: 0.1 * float64(i+1), Part: 0.5})
	}
	return column.Value(&state), err
}

func TestValues(t *testing.T) {
	for _, c := range []struct {
		f      aggregate.Func
		of     loaders.Type
		values []any
		want   any
	}{
		{aggregate.Sum, loaders.Int, []any{int64(1 << 60), nil, int64(1)}, int64(1<<60 + 1)},
		{aggregate.Sum, loaders.Float, []any{1e100, 1.0, math.NaN(), -1e100}, 1.0},
		{aggregate.Sum, loaders.Float, nil, 0.0},
		{aggregate.Mean, loaders.Int, []any{int64(1), nil, int64(2)}, 1.5},
		{aggregate.Mean, loaders.Int, []any{nil}, nil},
		{aggregate.WMean, loaders.Float, []any{0.7, 0.7, nil, 0.7}, 0.7},
		{aggregate.Apportion, loaders.Int, []any{int64(3), int64(4)}, 3.5},
		{aggregate.Min, loaders.Date, []any{"2020-01-02", nil, "2019-12-31"}, "2019-12-31"},
		{aggregate.Max, loaders.Bool, []any{false, true, false}, true},
		{aggregate.Max, loaders.Float, []any{-2.0, -1.0}, -1.0},
		{aggregate.First, loaders.String, []any{nil, "b", "a"}, "b"},
		{aggregate.Distinct, loaders.Float, []any{0.0, math.Copysign(0, -1), nil}, int64(1)},
		{aggregate.Distinct, loaders.JSON, []any{"1", int64(1), json.RawMessage("[1]"), json.RawMessage("[1]"), true}, int64(4)},
	} {
		got, err := reduce(c.f, c.of, c.values...)
		require.NoError(t, err)
		assert.Equal(t, c.want, got, "%s of %v", c.f, c.values)
	}
}

func TestFailures(t *testing.T) {
	_, err := reduce(aggregate.Sum, loaders.Int, int64(math.MinInt64), int64(-1))
	require.ErrorContains(t, err, "sum_v is too large")
	_, err = reduce(aggregate.Min, loaders.JSON)
	assert.ErrorIs(t, err, misuse.Err)
}

func TestClassesKeepValuesApart(t *testing.T) {
	var classes aggregate.Classes
	var got []int
	for _, values := range [][]any{{"a", "b"}, {"ab", ""}, {"ab", nil}, {"a", "b"}} {
		got = append(got, classes.Of(values))
	}
	assert.Equal(t, []int{0, 1, 2, 0}, got)
}
