package aggregate_test

import (
	"encoding/json"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
)

// randomReal returns a number of either sign, whose exponent is within a spread of 0.
func randomReal(r *rand.Rand, spread int) float64 {
	return math.Ldexp(2*r.Float64()-1, min(r.IntN(2*spread+1)-spread, 1024))
}

func rational(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func nearest(x *big.Rat) float64 {
	rounded, _ := x.Float64()
	return rounded
}

func TestSumIsRoundedOnce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		var terms []float64
		for range r.IntN(30) {
			x := randomReal(r, []int{1, 60, 1100}[trial%3])
			terms = append(terms, x, -x*float64(r.IntN(2))) // what cancels uncovers the small terms
		}
		r.Shuffle(len(terms), func(i, j int) { terms[i], terms[j] = terms[j], terms[i] })
		var parts [3]aggregate.Sum
		want := new(big.Rat)
		for _, x := range terms {
			parts[r.IntN(3)].Add(x)
			want.Add(want, rational(x))
		}
		parts[0].Merge(&parts[1])
		rest, err := parts[0].MergeEncoded(parts[2].AppendEncoded(nil))
		require.NoError(t, err)
		require.Empty(t, rest)
		require.Equal(t, nearest(want), parts[0].Value(), terms)
	}
}

func TestSumCarries(t *testing.T) {
	var sum aggregate.Sum
	sum.Add(0x1p300)
	sum.Add(0x1p150)
	for range 1 << 12 {
		sum.Add(1<<53 - 1)
	}
	sum.Add(-0x1p300)
	sum.Add(-0x1p150)
	require.Equal(t, float64(1<<65-1<<12), sum.Value())
	for range 70 {
		sum.Merge(&sum)
	}
	require.Equal(t, float64(1<<135-1<<82), sum.Value())
}

var everyFunc = []aggregate.Func{
	aggregate.Total, aggregate.Mean, aggregate.WMean, aggregate.Apportion, aggregate.Min, aggregate.Max, aggregate.First, aggregate.Distinct,
	aggregate.Median, aggregate.Mode, aggregate.List,
}

// plainly returns the value of everyFunc, by way of rational numbers.
func plainly(values []float64, weights []aggregate.Weight) []any {
	if len(values) == 0 {
		return []any{0.0, nil, nil, 0.0, nil, nil, nil, int64(0), nil, nil, json.RawMessage("[]")}
	}
	var total, weighted, weight, parts big.Rat
	for i, x := range values {
		total.Add(&total, rational(x))
		weighted.Add(&weighted, new(big.Rat).Mul(rational(x), rational(weights[i].Size)))
		weight.Add(&weight, rational(weights[i].Size))
		parts.Add(&parts, rational(x*weights[i].Part))
	}
	sorted := slices.Sorted(slices.Values(values))
	middle := new(big.Rat).Add(rational(sorted[(len(values)-1)/2]), rational(sorted[len(values)/2]))
	counts := map[float64]int{}
	var texts []string
	for _, x := range values {
		counts[x]++
		texts = append(texts, string(column.AppendReal(nil, x)))
	}
	return []any{
		nearest(&total), nearest(&total) / float64(len(values)), nearest(weighted.Quo(&weighted, &weight)), nearest(&parts),
		slices.Min(values), slices.Max(values), values[0], int64(len(counts)),
		nearest(middle.Quo(middle, big.NewRat(2, 1))), slices.MaxFunc(values, func(x, y float64) int { return counts[x] - counts[y] }),
		json.RawMessage("[" + strings.Join(texts, ",") + "]"),
	}
}

func TestCellsInAnyOrderAndGrouping(t *testing.T) {
	const cells, rows = 5, 40
	r := rand.New(rand.NewPCG(2, 2))
	field := column.Field{Type: column.Float}
	var columns []aggregate.Column
	for _, f := range everyFunc {
		columns = append(columns, bind(t, f, field))
	}
	for trial := range 90 {
		spread := []int{1, 60, 900}[trial%3]
		in := &column.Column{Field: field}
		weights := make([]aggregate.Weight, rows)
		for row := range rows {
			in.AppendValue(column.FloatValue([]float64{randomReal(r, spread), randomReal(r, spread), 1, math.NaN()}[r.IntN(4)]))
			weights[row] = aggregate.Weight{Size: math.Abs(randomReal(r, spread)), Part: r.Float64()}
		}
		workers := []*aggregate.Cells{aggregate.NewCells(columns), aggregate.NewCells(columns), aggregate.NewCells(columns)}
		for _, row := range r.Perm(rows) {
			workers[r.IntN(3)].Add([]int{row % cells}, slices.Repeat([]*column.Column{in}, len(columns)), []int{row}, []int{row}, weights[row:])
		}
		for cell := range cells {
			workers[1].Merge(cell, workers[2], cell)
			encoded := workers[1].AppendEncoded(nil, cell)
			_, err := aggregate.NewCells(columns).MergeEncoded(0, encoded[:r.IntN(len(encoded))])
			require.Error(t, err, "a cell that was cut short")
			_, err = workers[0].MergeEncoded(cell, encoded)
			require.NoError(t, err)
		}

		asked := append(r.Perm(cells+1), column.NoRow)
		counts, got, err := workers[0].Finish(asked)
		require.NoError(t, err)
		for i, cell := range asked {
			var values []float64
			var theirs []aggregate.Weight
			count := int64(0)
			for row := range rows {
				if row%cells != cell {
					continue
				}
				count++
				if !in.IsNull(row) {
					values, theirs = append(values, in.Floats[row]), append(theirs, weights[row])
				}
			}
			require.Equal(t, count, counts.Ints[i])
			for k, want := range plainly(values, theirs) {
				require.Equal(t, want, got[k].Value(i).Any(), "%s of %v", everyFunc[k], values)
			}
		}
	}
}

func TestMergingIntegersAndText(t *testing.T) {
	inputs := []*column.Column{
		columnOf(t, column.Field{Type: column.Int}, math.MinInt64, -7, math.MaxInt64),
		columnOf(t, column.Field{}, "b", "a", "c"),
	}
	columns := []aggregate.Column{bind(t, aggregate.Total, inputs[0].Field), bind(t, aggregate.Min, inputs[1].Field)}
	cells := aggregate.NewCells(columns)
	cells.Add([]int{1, 1, 0}, inputs, upTo(3), upTo(3), nil)
	_, _, err := cells.Finish([]int{0, 1})
	require.ErrorContains(t, err, "sum_ is too large")
	cells.Merge(0, cells, 1)
	_, got, err := cells.Finish([]int{0})
	require.NoError(t, err)
	require.Equal(t, []any{int64(-8), "a"}, []any{got[0].Value(0).Any(), got[1].Value(0).Any()})
}

func BenchmarkAdd(b *testing.B) {
	const rows = 1 << 14
	r := rand.New(rand.NewPCG(3, 3))
	in := &column.Column{Field: column.Field{Type: column.Float}}
	numbers, into, weights := upTo(rows), make([]int, rows), make([]aggregate.Weight, rows)
	for row := range rows {
		in.Floats = append(in.Floats, float64(r.IntN(10000))/100)
		into[row], weights[row] = r.IntN(260), aggregate.Weight{Size: r.ExpFloat64(), Part: r.Float64()}
	}
	for _, f := range everyFunc {
		b.Run(string(f), func(b *testing.B) {
			cells := aggregate.NewCells([]aggregate.Column{bind(b, f, in.Field)})
			for b.Loop() {
				cells.Add(into, []*column.Column{in}, numbers, numbers, weights)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*rows), "ns/value")
		})
	}
}
