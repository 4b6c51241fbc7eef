package processor_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/approx"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/processor"
	"github.com/polyq/polyq/spatialindex/rstar"
)

// allPairs measures every pair, and returns those of each left row, the nearest first.
func allPairs(left, right []orb.Geometry, distance func(a, b *geom.Shape) float64) (rows [][]processor.NearPair) {
	others := shapesOf(right)
	for i, a := range shapesOf(left) {
		var pairs []processor.NearPair
		for j, b := range others {
			if d := distance(a, b); d < math.Inf(1) {
				pairs = append(pairs, processor.NearPair{Pair: processor.Pair{Left: i, Right: j}, Distance: d})
			}
		}
		slices.SortStableFunc(pairs, func(p, q processor.NearPair) int { return cmp.Compare(p.Distance, q.Distance) })
		rows = append(rows, pairs)
	}
	return rows
}

func firstOfEach(rows [][]processor.NearPair, k int, limit float64) (pairs []processor.NearPair) {
	for _, row := range rows {
		for _, pair := range row[:min(k, len(row))] {
			if pair.Distance <= limit {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
}

// scattered returns small valid geometries of every kind, on a grid from 0 to 100 that place maps elsewhere.
func scattered(seed, n int, place orb.Projection) (geometries []orb.Geometry) {
	source := awkward.New(seed, 6)
	for len(geometries) < n {
		g := source.Geometry(5)
		if g == nil || !awkward.Valid(g) {
			continue
		}
		box := awkward.Shape(g).Box()
		size := max(box.MaxX-box.MinX, box.MaxY-box.MinY, math.SmallestNonzeroFloat64)
		x, y := float64(source.IntN(95)), float64(source.IntN(95))
		g = project.Geometry(orb.Clone(g), func(p orb.Point) orb.Point {
			return place(orb.Point{x + math.Round((p[0]-box.MinX)/size*6), y + math.Round((p[1]-box.MinY)/size*6)})
		})
		if awkward.Valid(g) {
			geometries = append(geometries, g)
		}
	}
	return geometries
}

func TestJoinNearestAgainstEveryPair(t *testing.T) {
	inPlace := func(p orb.Point) orb.Point { return p }
	left, right := append(scattered(1, 400, inPlace), nil), append(scattered(2, 120, inPlace), nil)
	rows := allPairs(left, right, geom.Distance)

	changed := layerOf(t, slices.Concat(left[:20], right[20:100]))
	for row, g := range right[:20] {
		require.NoError(t, changed.Update(row, g))
	}
	for _, g := range right[100:] {
		_, err := changed.Insert(g)
		require.NoError(t, err)
	}
	for _, layer := range []*processor.Layer{layerOf(t, right), layerOf(t, right, processor.Index(rstar.New)), changed} {
		for _, k := range []int{1, 3} {
			for _, limit := range []float64{0, 2.001, math.Inf(1)} {
				got := processor.JoinNearest(t.Context(), layerOf(t, left), layer, k, processor.Distance(limit), processor.Workers(2))
				require.Equal(t, firstOfEach(rows, k, limit), collect(t, got), "k %d, limit %v", k, limit)
			}
		}
	}
	every := processor.JoinNearest(t.Context(), layerOf(t, left[:5]), changed, math.MaxInt)
	require.Equal(t, firstOfEach(rows[:5], math.MaxInt, math.Inf(1)), collect(t, every))
	require.ErrorIs(t, failure(processor.JoinNearest(t.Context(), changed, changed, 0)), processor.ErrArgument)
}

func TestJoinNearestWhereDifferencesOverflow(t *testing.T) {
	layer := layerOf(t, []orb.Geometry{orb.Point{1e308, 0}, orb.Point{-1e308, 0}, orb.Point{0, 0}})
	var want []processor.NearPair
	for row := range layer.Len() {
		want = append(want, processor.NearPair{Pair: processor.Pair{Left: row, Right: row}})
	}
	require.Equal(t, want, collect(t, processor.JoinNearest(t.Context(), layer, layer, 1)))
}

func TestJoinNearestAmongLongSlantingLines(t *testing.T) {
	var points, lines []orb.Geometry
	for i := range 400 {
		x := float64(i)
		lines = append(lines, orb.LineString{{x, 0}, {x + 1000, 1000}})
		points = append(points, orb.Point{x + 500.25, 500})
	}
	var stats processor.Stats
	got := processor.JoinNearest(t.Context(), layerOf(t, points), layerOf(t, lines), 2, processor.Record(&stats), processor.Workers(1))
	require.Equal(t, firstOfEach(allPairs(points, lines, geom.Distance), 2, math.Inf(1)), collect(t, got))
	require.Less(t, stats.Candidates, int64(400*400/4), "every box holds every point")
}

func TestJoinsOnTheGroundAgainstEveryPair(t *testing.T) {
	earth := ground.New(6378137, 1/298.257223563)
	onGround := processor.OnGround(earth)
	for name, c := range map[string]struct {
		south, width, height, reach float64
	}{
		"meridian": {south: 50, width: 1, height: 1, reach: 3e3},
		"pole":     {south: 89, width: 360, height: 1, reach: 5e3},
		"world":    {south: -90, width: 360, height: 180, reach: 900e3},
	} {
		from := func(west float64) orb.Projection {
			return func(p orb.Point) orb.Point { return orb.Point{west + p[0]/100*c.width, c.south + p[1]/100*c.height} }
		}
		left, right := scattered(3, 25, from(179.5)), scattered(4, 40, from(-180.2))
		left = append(left, scattered(5, 10, from(-180))...)
		rows := allPairs(left, right, func(a, b *geom.Shape) float64 { return earth.Distance(a, b, math.Inf(1)) })
		var within []processor.Pair
		for _, pair := range firstOfEach(rows, math.MaxInt, c.reach) {
			within = append(within, pair.Pair)
		}
		slices.SortFunc(within, func(p, q processor.Pair) int { return cmp.Or(p.Left-q.Left, p.Right-q.Right) })
		require.NotEmpty(t, within, name)

		for _, option := range []processor.Option{nil, processor.Eager(), processor.Convex(approx.Hull)} {
			a, b := layerOf(t, left, option), layerOf(t, right, option)
			reach := processor.Distance(c.reach)
			require.Equal(t, within, collect(t, processor.Join(t.Context(), a, b, processor.DWithin, reach, onGround)), name)
			require.Equal(t, firstOfEach(rows, 2, math.Inf(1)), collect(t, processor.JoinNearest(t.Context(), a, b, 2, onGround)), name)
			var guesses []processor.Pair
			for _, guess := range collect(t, processor.ApproximateJoin(t.Context(), a, b, processor.DWithin, reach, onGround)) {
				guesses = append(guesses, guess.Pair)
			}
			require.Subset(t, guesses, within, name)
		}
	}
}
