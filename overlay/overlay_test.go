package overlay_test

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/project"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/awkward"
	"github.com/polyq/polyq/internal/oracle"
	"github.com/polyq/polyq/internal/testenv"
	"github.com/polyq/polyq/overlay"
)

var rules = map[overlay.Mode]func(in []bool) bool{
	overlay.Intersection:        func(in []bool) bool { return in[0] && in[1] },
	overlay.Union:               func(in []bool) bool { return in[0] || in[1] },
	overlay.Difference:          func(in []bool) bool { return in[0] && !in[1] },
	overlay.SymmetricDifference: func(in []bool) bool { return in[0] != in[1] },
}

// slack is the area of a strip of some ulps along the geometries' paths.
func slack(geometries ...orb.Geometry) (area float64) {
	for _, g := range geometries {
		if s := awkward.Shape(g); s.NumPaths() > 0 {
			b := s.Box()
			area += s.Length() * 0x1p-51 * max(-b.MinX, b.MaxX, -b.MinY, b.MaxY)
		}
	}
	return area
}

func requireValid(t *testing.T, seed int, result orb.Geometry, inputs ...orb.Geometry) *geom.Shape {
	t.Helper()
	shape := awkward.Shape(result)
	if flaw := shape.Flaw(); flaw != nil {
		t.Fatalf("seed %d: %v\n%s\n%s", seed, flaw, wkt.MarshalString(orb.Collection(inputs)), wkt.MarshalString(result))
	}
	return shape
}

func apply(t *testing.T, seed int, mode overlay.Mode, a, b orb.Geometry) (orb.Geometry, *geom.Shape) {
	t.Helper()
	result, err := overlay.Apply(mode, a, b)
	require.NoError(t, err, "seed %d", seed)
	return result, requireValid(t, seed, result, a, b)
}

func TestResultsEqualRationalsAsPointSets(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(64) {
		src := awkward.New(seed, 4+seed%3)
		a, b := src.Polygons(5), src.Polygons(5)
		for mode, rule := range rules {
			result, _ := apply(t, seed, mode, a, b)
			wrong := oracle.Area(func(in []bool) bool { return rule(in) != in[2] }, a, b, result)
			require.LessOrEqual(t, wrong, slack(a, b), "seed %d: %s", seed, mode)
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
		var c overlay.Cutter
		results := []orb.Geometry{c.Unite(shapes), c.Subtract(shapes[0], shapes[1:]), c.Clip(shapes[0], shapes[1:])}
		for _, result := range results {
			requireValid(t, seed, result, all...)
		}
		require.LessOrEqual(t, oracle.Area(func(in []bool) bool {
			other := slices.Contains(in[1:4], true)
			return in[4] != (in[0] || other) || in[5] != (in[0] && !other) || in[6] != (in[0] && other)
		}, append(all, results...)...), slack(all...), "seed %d", seed)
	}
}

// twin returns the polygons moved by an ulp or turned very slightly, repaired if need be.
func twin(t *testing.T, src *awkward.Source, g orb.Geometry) orb.Geometry {
	o, angle := src.Point(), []float64{1e-12, 1e-15, 1e-16, 0}[src.IntN(4)]*(src.Float64()+0.5)
	dx, dy := math.Inf(src.IntN(2)-1), math.Inf(src.IntN(2)-1)
	moved, err := overlay.Repair(project.Geometry(orb.Clone(g), func(p orb.Point) orb.Point {
		if angle == 0 {
			return orb.Point{math.Nextafter(p[0], dx), math.Nextafter(p[1], dy)}
		}
		return orb.Point{p[0] - angle*(p[1]-o[1]), p[1] + angle*(p[0]-o[0])}
	}))
	require.NoError(t, err)
	return moved
}

// spikes returns thin triangles whose edges all pass through one point, or very nearly.
func spikes(src *awkward.Source, n int) (triangles []orb.Geometry) {
	o, far := src.Point(), src.Bound(3)
	size := far.Max[0] - far.Min[0] + far.Max[1] - far.Min[1]
	for range n {
		sin, cos := math.Sincos(src.Float64() * []float64{7, 1e-3, 1e-9, 1e-14}[src.IntN(4)])
		u, v := size*(cos-sin/3), size*(sin+cos/3)
		tip := orb.Point{o[0] + u, o[1] + v}
		ring := orb.Ring{tip, {o[0] - u*0.7, o[1] - v*0.7}, {o[0] - v*math.Pow(10, -float64(src.IntN(16))), o[1]}, tip}
		if awkward.Valid(ring) {
			triangles = append(triangles, ring)
		}
	}
	return triangles
}

func TestAreasAddUpWhereOverlaysBreak(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(250) {
		src := awkward.New(seed, 6+seed%20)
		a := orb.Geometry(src.Polygons(4 + seed%13))
		star, err := overlay.UnionAll(spikes(src, 2+seed%9))
		require.NoError(t, err)
		requireValid(t, seed, star)
		pool := []orb.Geometry{a, twin(t, src, a), twin(t, src, a), src.Polygons(8), star}
		for range 8 { // results are fed back in
			a, b := pool[src.IntN(len(pool))], pool[src.IntN(len(pool))]
			areas := map[overlay.Mode]float64{}
			for _, mode := range []overlay.Mode{overlay.Intersection, overlay.Union, overlay.Difference, overlay.SymmetricDifference} {
				result, shape := apply(t, seed, mode, a, b)
				areas[mode], pool = shape.Area(), append(pool, result)
			}
			shared, sa, sb, delta := areas[overlay.Intersection], awkward.Shape(a), awkward.Shape(b), 8*slack(a, b)
			require.InDelta(t, sa.Area(), shared+areas[overlay.Difference], delta, "seed %d", seed)
			require.InDelta(t, sa.Area()+sb.Area(), shared+areas[overlay.Union], delta, "seed %d", seed)
			require.InDelta(t, areas[overlay.Union], shared+areas[overlay.SymmetricDifference], delta, "seed %d", seed)
			require.InDelta(t, shared, new(overlay.Cutter).Measure(sa, sb), delta, "seed %d", seed)
		}
		var others []*geom.Shape
		for _, g := range pool[1:12] {
			others = append(others, awkward.Shape(g))
		}
		var c overlay.Cutter
		in, out := c.Clip(awkward.Shape(a), others), c.Subtract(awkward.Shape(a), others)
		require.InDelta(t, awkward.Shape(a).Area(), requireValid(t, seed, in).Area()+requireValid(t, seed, out).Area(), slack(pool[:12]...), "seed %d", seed)
	}
}

func TestLinesAreCutInTwo(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(400) {
		src := awkward.New(seed, 6)
		lines, polygons := src.Lines(6), src.Polygons(6)
		_, in := apply(t, seed, overlay.Intersection, polygons, lines)
		_, out := apply(t, seed, overlay.Difference, lines, polygons)
		whole := awkward.Shape(lines)
		delta := 64 * slack(lines) / whole.Length()
		require.InDelta(t, whole.Length(), in.Length()+out.Length(), delta, "seed %d", seed)
		require.InDelta(t, in.Length(), new(overlay.Cutter).Measure(whole, awkward.Shape(polygons)), delta, "seed %d", seed)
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
	disc, err := overlay.UnionAll(heap)
	require.NoError(t, err)
	require.InDelta(t, math.Pi, requireValid(t, 0, disc).Area(), 0.02)

	var others []*geom.Shape
	for _, g := range heap {
		others = append(others, awkward.Shape(g))
	}
	rest := new(overlay.Cutter).Subtract(awkward.Shape(orb.Bound{Min: orb.Point{-2, -2}, Max: orb.Point{2, 2}}), others)
	require.InDelta(t, 16-math.Pi, requireValid(t, 0, rest).Area(), 0.02)
}

func TestApplyRefusesWhatItCannotDo(t *testing.T) {
	_, err := overlay.Apply(overlay.Union, orb.Point{}, orb.Ring{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}})
	require.EqualError(t, err, "overlay: geometry 1: self-intersection at (1, 1)")
	_, err = overlay.Apply("xor", orb.Point{}, orb.Point{})
	require.ErrorContains(t, err, "symmetric_difference")
}
