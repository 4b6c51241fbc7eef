package cut_test

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

func requireValid(t *testing.T, seed int, result orb.Geometry, inputs ...orb.Geometry) *geom.Shape {
	t.Helper()
	shape := awkward.Shape(result)
	if flaw := shape.Flaw(); flaw != nil {
		t.Fatalf("seed %d: %v\n%s\n%s", seed, flaw, wkt.MarshalString(orb.Collection(inputs)), wkt.MarshalString(result))
	}
	return shape
}

func apply(t *testing.T, seed int, mode cut.Mode, a, b orb.Geometry) (orb.Geometry, *geom.Shape) {
	t.Helper()
	result, err := cut.Apply(mode, a, b)
	require.NoError(t, err, "seed %d", seed)
	return result, requireValid(t, seed, result, a, b)
}

func TestResultsEqualRationalsAsPointSets(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(64) {
		src := awkward.New(seed, 4+seed%3)
		a, b := src.Polygons(5), src.Polygons(5)
		for mode, rule := range oracle.Rules {
			result, _ := apply(t, seed, mode, a, b)
			wrong := oracle.Area(func(in []bool) bool { return rule(in) != in[2] }, a, b, result)
			require.LessOrEqual(t, wrong, awkward.Slack(a, b), "seed %d: %s", seed, mode)
		}
	}
}

func TestManyOperandsEqualRationals(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(40) {
		src := awkward.New(seed, 6)
		all := []orb.Geometry{src.Polygons(4), src.Polygons(4), src.Polygons(3), src.Polygons(3)}
		var shapes []*geom.Shape
		for _, g := range all {
			shapes = append(shapes, awkward.Shape(g))
		}
		var c cut.Cutter
		results := []orb.Geometry{c.Unite(shapes), c.Subtract(shapes[0], shapes[1:]), c.Clip(shapes[0], shapes[1:])}
		for _, result := range results {
			requireValid(t, seed, result, all...)
		}
		require.LessOrEqual(t, oracle.Area(func(in []bool) bool {
			other := slices.Contains(in[1:4], true)
			return in[4] != (in[0] || other) || in[5] != (in[0] && !other) || in[6] != (in[0] && other)
		}, append(all, results...)...), awkward.Slack(all...), "seed %d", seed)
	}
}

func TestAreasAddUpWhereOverlaysBreak(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(250) {
		src := awkward.New(seed, 6+seed%20)
		a := orb.Geometry(src.Polygons(4 + seed%13))
		star, err := cut.UnionAll(src.Spikes(2 + seed%9))
		require.NoError(t, err)
		requireValid(t, seed, star)
		twin := func() orb.Geometry {
			repaired, err := cut.Repair(src.Twin(a))
			require.NoError(t, err)
			return repaired
		}
		pool := []orb.Geometry{a, twin(), twin(), src.Polygons(8), star}
		for range 8 { // results are fed back in
			a, b := pool[src.IntN(len(pool))], pool[src.IntN(len(pool))]
			areas := map[cut.Mode]float64{}
			for _, mode := range []cut.Mode{cut.Intersection, cut.Union, cut.Difference, cut.SymmetricDifference} {
				result, shape := apply(t, seed, mode, a, b)
				areas[mode], pool = shape.Area(), append(pool, result)
			}
			shared, sa, sb, delta := areas[cut.Intersection], awkward.Shape(a), awkward.Shape(b), 8*awkward.Slack(a, b)
			require.InDelta(t, sa.Area(), shared+areas[cut.Difference], delta, "seed %d", seed)
			require.InDelta(t, sa.Area()+sb.Area(), shared+areas[cut.Union], delta, "seed %d", seed)
			require.InDelta(t, areas[cut.Union], shared+areas[cut.SymmetricDifference], delta, "seed %d", seed)
			require.InDelta(t, shared, new(cut.Cutter).Measure(sa, sb), delta, "seed %d", seed)
		}
		var others []*geom.Shape
		for _, g := range pool[1:12] {
			others = append(others, awkward.Shape(g))
		}
		var c cut.Cutter
		in, out := c.Clip(awkward.Shape(a), others), c.Subtract(awkward.Shape(a), others)
		require.InDelta(t, awkward.Shape(a).Area(), requireValid(t, seed, in).Area()+requireValid(t, seed, out).Area(), awkward.Slack(pool[:12]...), "seed %d", seed)
	}
}

func TestLinesAreCutInTwo(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(400) {
		src := awkward.New(seed, 6)
		lines, polygons := src.Lines(6), src.Polygons(6)
		_, in := apply(t, seed, cut.Intersection, polygons, lines)
		_, out := apply(t, seed, cut.Difference, lines, polygons)
		whole := awkward.Shape(lines)
		delta := 64 * awkward.Slack(lines) / whole.Length()
		require.InDelta(t, whole.Length(), in.Length()+out.Length(), delta, "seed %d", seed)
		require.InDelta(t, in.Length(), new(cut.Cutter).Measure(whole, awkward.Shape(polygons)), delta, "seed %d", seed)
		for _, p := range in.Vertices() {
			require.True(t, geom.WithinDistance(awkward.Shape(p.Orb()), awkward.Shape(polygons), delta), "seed %d", seed)
		}
	}
}

func TestAHeapOfShapesIsUnitedByHalves(t *testing.T) {
	var heap []orb.Geometry
	for i := range 200 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 400)
		heap = append(heap, orb.Ring{{cos, sin}, {-sin, cos}, {-cos, -sin}, {sin, -cos}, {cos, sin}})
	}
	disc, err := cut.UnionAll(heap)
	require.NoError(t, err)
	require.InDelta(t, math.Pi, requireValid(t, 0, disc).Area(), 0.02)

	var others []*geom.Shape
	for _, g := range heap {
		others = append(others, awkward.Shape(g))
	}
	rest := new(cut.Cutter).Subtract(awkward.Shape(orb.Bound{Min: orb.Point{-2, -2}, Max: orb.Point{2, 2}}), others)
	require.InDelta(t, 16-math.Pi, requireValid(t, 0, rest).Area(), 0.02)
}

func TestApplyRefusesWhatItCannotDo(t *testing.T) {
	_, err := cut.Apply(cut.Union, orb.Point{}, orb.Ring{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}})
	require.EqualError(t, err, "overlay: geometry 1: self-intersection at (1, 1)")
	_, err = cut.Apply("xor", orb.Point{}, orb.Point{})
	require.ErrorContains(t, err, "symmetric_difference")
}
