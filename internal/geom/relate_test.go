package geom_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

func TestRelateEqualsRationals(t *testing.T) {
	t.Parallel()
	var splitter geom.Splitter
	for seed := range testenv.Rounds(800) {
		src := awkward.New(seed, 4+seed%3)
		g, h := src.Geometry(6), src.Geometry(6)
		a, b := awkward.Shape(g), awkward.Shape(h)
		m := splitter.Relate(a, b)
		require.Equal(t, oracle.Relate(g, h), m.String(), "seed %d\n%s\n%s", seed, wkt.MarshalString(g), wkt.MarshalString(h))
		require.Equal(t, m.Intersects(), geom.Intersects(a, b), "seed %d", seed)
		for i, predicate := range []func(geom.Matrix) bool{
			geom.Matrix.Intersects, geom.Matrix.Within, geom.Matrix.Contains, geom.Matrix.Covers, geom.Matrix.CoveredBy,
			geom.Matrix.Touches, geom.Matrix.Overlaps, geom.Matrix.Crosses, geom.Matrix.Equals,
		} {
			require.Equal(t, predicate(m), splitter.Holds(a, b, predicate), "seed %d, predicate %d", seed, i)
		}
		require.True(t, splitter.Relate(a, a).Equals(), "seed %d", seed)
	}
}

// An edge that crosses another just where a third ring touches it need not change sides.
func TestCrossingAtATouch(t *testing.T) {
	parts := conformance.WKT("MULTIPOLYGON (((0 0, 6 0, 6 3, 0 3, 0 0)), ((3 3, 6 6, 0 6, 3 3)))")
	line := orb.LineString{{3, 1}, {3, 5}}
	require.Equal(t, "10F0FF212", new(geom.Splitter).Relate(awkward.Shape(line), awkward.Shape(parts)).String())
	require.True(t, new(geom.Splitter).Holds(awkward.Shape(line), awkward.Shape(parts), geom.Matrix.Within))
}

func TestLocateAndMeetsEqualRationals(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(32) {
		src := awkward.New(seed, 24)
		g := src.Geometry(90)
		shape, locate := awkward.Shape(g), oracle.Locator(g)
		for range 150 {
			p := src.Point()
			require.EqualValues(t, locate(p), shape.Locate(geom.PointOf(p)), "seed %d, %v", seed, p)
			window := src.Bound(4)
			require.Equal(t, geom.Intersects(shape, awkward.Shape(window)), shape.Meets(geom.BoxOf(window)), "seed %d, %v", seed, window)
		}
	}
}

func TestDistanceEqualsRationals(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(200) {
		src := awkward.New(seed, 12)
		g, h := src.Geometry(5), src.Lines(3)
		a, b := awkward.Shape(g), awkward.Shape(h)
		d := geom.Distance(a, b)
		for _, limit := range []float64{d, math.Nextafter(d, 0), d * 1.01} {
			require.Equal(t, oracle.WithinDistance(g, h, limit), geom.WithinDistance(a, b, limit), "seed %d, %v", seed, limit)
		}
		slack := 1e-14 * (a.Length() + b.Length() + d)
		require.True(t, geom.WithinDistance(a, b, d+slack), "seed %d", seed)
		require.False(t, geom.WithinDistance(a, b, d-slack), "seed %d", seed)
	}
}
