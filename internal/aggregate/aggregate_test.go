package aggregate_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/testkit/fill"
)

func TestParse(t *testing.T) {
	got, err := aggregate.Parse(` SUM( a ) ,mean(area (ha)), first(a,b),max("x) ""y"""), min(owner's) as "a, b", list(a || ')') AS c`)
	require.NoError(t, err)
	assert.Equal(t, []aggregate.Request{
		{Func: "sum", Argument: "a"}, {Func: "mean", Argument: "area (ha)"}, {Func: "first", Argument: "a,b"}, {Func: "max", Argument: `"x) ""y"""`},
		{Func: "min", Argument: "owner's", Name: "a, b"}, {Func: "list", Argument: "a || ')'", Name: "c"},
	}, got)
	for _, bad := range []string{"sum", "sum()", "sum(a", "sum(a) mean(b)", "(a)", "sum(a),,mean(b)", "count(a)"} {
		_, err := aggregate.Parse(bad)
		assert.ErrorIs(t, err, misuse.Err, bad)
	}
}

func columnOf(t testing.TB, field column.Field, values ...any) *column.Column {
	c := &column.Column{Field: field}
	for _, given := range values {
		require.True(t, fill.Append(c, given), "%v", given)
	}
	return c
}

func bind(t testing.TB, f aggregate.Func, field column.Field) aggregate.Column {
	bound, err := aggregate.Request{Func: f}.Bind(field)
	require.NoError(t, err)
	return bound
}

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// reduce puts all the rows of a column in one cell. It then spoils the column's text, which the cell must not mind.
func reduce(t *testing.T, f aggregate.Func, in *column.Column) ([]column.Column, error) {
	cells := aggregate.NewCells([]aggregate.Column{bind(t, f, in.Field)})
	rows := upTo(in.Len())
	var weights []aggregate.Weight
	for row := range rows {
		weights = append(weights, aggregate.Weight{Size: 0.1 * float64(row+1), Part: 0.5})
	}
	cells.Add(make([]int, len(rows)), []*column.Column{in}, rows, rows, weights)
	for row := range in.Text.Views {
		clear(in.Text.Bytes(row))
	}
	_, values, err := cells.Finish([]int{0})
	return values, err
}

func TestValues(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		f      aggregate.Func
		of     column.Type
		values []any
		want   any
	}{
		{aggregate.Total, column.Int, []any{1 << 60, nil, 1}, int64(1<<60 + 1)},
		{aggregate.Total, column.Int, []any{math.MaxInt64, 5, -6}, int64(math.MaxInt64 - 1)},
		{aggregate.Total, column.Int, []any{math.MinInt64, -1, 1}, int64(math.MinInt64)},
		{aggregate.Total, column.Int, []any{1 << 53, 1}, int64(1<<53 + 1)},
		{aggregate.Min, column.String, []any{"a", "", nil, "b"}, ""},
		{aggregate.Max, column.String, []any{"", "b", nil, "a"}, "b"},
		{aggregate.Total, column.Float, []any{1e100, 1.0, math.NaN(), -1e100}, 1.0},
		{aggregate.Total, column.Float, []any{1e308, 1e308, -1e308}, 1e308},
		{aggregate.Total, column.Float, []any{inf, 1.0}, inf},
		{aggregate.Total, column.Float, []any{inf, -inf}, nil},
		{aggregate.Total, column.Float, nil, 0.0},
		{aggregate.Mean, column.Int, []any{1, nil, 2}, 1.5},
		{aggregate.Mean, column.Int, []any{nil}, nil},
		{aggregate.Mean, column.Float, []any{1e308, 1e308}, 1e308},
		{aggregate.WMean, column.Float, []any{0.7, 0.7, nil, 0.7}, 0.7},
		{aggregate.WMean, column.Float, []any{5e-324, 5e-324}, 5e-324},
		{aggregate.WMean, column.Float, []any{1.0, -inf}, -inf},
		{aggregate.Apportion, column.Int, []any{3, 4}, 3.5},
		{aggregate.Min, column.Date, []any{"2020-01-02", nil, "2019-12-31"}, "2019-12-31"},
		{aggregate.Max, column.Bool, []any{false, true, false}, true},
		{aggregate.Max, column.Float, []any{-2.0, -1.0}, -1.0},
		{aggregate.Min, column.Bytes, []any{"FF", "0A"}, "0A"},
		{aggregate.First, column.String, []any{nil, "b", "a"}, "b"},
		{aggregate.First, column.JSON, []any{nil, true, "a"}, true},
		{aggregate.Median, column.Int, []any{9, nil, 1, 2, 4}, 3.0},
		{aggregate.Median, column.Float, []any{1e308, 1e308}, 1e308},
		{aggregate.Mode, column.String, []any{nil, nil, nil, "b", "a", "a", "b"}, "b"},
		{aggregate.Mode, column.JSON, []any{"1", 1, 1}, int64(1)},
		{aggregate.List, column.String, []any{"a\"", nil, ""}, json.RawMessage(`["a\"",""]`)},
		{aggregate.List, column.Date, []any{"2020-01-02", "2019-12-31"}, json.RawMessage(`["2020-01-02","2019-12-31"]`)},
		{aggregate.List, column.Float, []any{inf, 0.5}, json.RawMessage(`[0.5]`)},
		{aggregate.Distinct, column.Float, []any{0.0, math.Copysign(0, -1), nil}, int64(1)},
		{aggregate.Distinct, column.JSON, []any{"1", 1, json.RawMessage("[1]"), json.RawMessage("[1]"), true}, int64(4)},
	} {
		got, err := reduce(t, c.f, columnOf(t, column.Field{Type: c.of}, c.values...))
		require.NoError(t, err)
		assert.Equal(t, c.want, got[0].Value(0).Any(), "%s of %v", c.f, c.values)
	}
}

func TestRicherTypes(t *testing.T) {
	instant := column.Field{Name: "t", Type: column.Timestamp, Scale: 3, UTC: true}
	got, err := reduce(t, aggregate.Max, columnOf(t, instant, "2020-01-01T00:00:00Z", "2020-01-01T00:00:00.5Z"))
	require.NoError(t, err)
	assert.Equal(t, column.Field{Name: "max_t", Type: column.Timestamp, Scale: 3, UTC: true}, got[0].Field)
	assert.Equal(t, "2020-01-01T00:00:00.5Z", got[0].Value(0).Text)

	got, err = reduce(t, aggregate.Total, columnOf(t, column.Field{Type: column.Decimal, Precision: 9, Scale: 2}, 1.25, 2.5))
	require.NoError(t, err)
	assert.Equal(t, column.FloatValue(3.75), got[0].Value(0))
}

func TestFailures(t *testing.T) {
	_, err := reduce(t, aggregate.Total, columnOf(t, column.Field{Name: "v", Type: column.Int}, math.MinInt64, -1))
	require.ErrorContains(t, err, "sum_v is too large")
	_, err = aggregate.Request{Func: aggregate.Min}.Bind(column.Field{Type: column.JSON})
	require.ErrorIs(t, err, misuse.Err)
	_, err = aggregate.Request{Func: aggregate.Mean}.Bind(column.Field{Name: "t", Type: column.Timestamp})
	assert.ErrorContains(t, err, "the field t is of type string")
}

func TestClasses(t *testing.T) {
	keys := []*column.Column{
		columnOf(t, column.Field{}, "a", "ab", "ab", "a"),
		columnOf(t, column.Field{}, "b", "", nil, "b"),
	}
	classes := aggregate.NewClasses(make([]column.Field, 2))
	assert.Equal(t, []int{0, 1, 2, 0}, classes.Of(keys, upTo(4)))
	assert.Equal(t, []int{2, 0}, classes.Of(keys, []int{2, 3}))
	assert.Equal(t, 3, classes.Len())
	clear(keys[0].Text.Bytes(2))
	var got []any
	for _, c := range classes.Take([]int{2, column.NoRow, 1}) {
		got = append(got, c.Value(0).Any(), c.Value(1).Any(), c.Value(2).Any())
	}
	assert.Equal(t, []any{"ab", nil, "ab", nil, nil, ""}, got)

	all := aggregate.NewClasses(nil)
	assert.Equal(t, []int{0, 0}, all.Of(nil, []int{5, 7}))
	assert.Equal(t, 1, all.Len())
}
