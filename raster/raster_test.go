package raster_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/raster"
)

func TestZValueInterleaves(t *testing.T) {
	require.Equal(t, uint64(0b10_01_11), raster.ZValue(0b011, 0b101))
	require.Equal(t, uint64(0x5555555555555555), raster.ZValue(math.MaxUint32, 0))
}

// shapeOf returns shapes of very different sizes and detail.
func shapeOf(src *awkward.Source) *geom.Shape {
	switch src.IntN(3) {
	case 0:
		if ring := src.Ring(4, 1+src.IntN(6)); awkward.Valid(ring) {
			return awkward.Shape(ring)
		}
	case 1:
		return awkward.Shape(src.Geometry(5))
	}
	return awkward.Shape(src.Geometry(40))
}

func TestCellsAreExact(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(200) {
		src := awkward.New(seed, 16<<(seed%3))
		shape := shapeOf(src)
		r := raster.New(shape)
		for cell, class := range r.Cells() {
			require.True(t, shape.Meets(cell), "seed %d: %v", seed, cell)
			require.Equal(t, class, max(r.At(cell.Intersection(shape.Box()).Centre()), class), "seed %d: %v", seed, cell)
		}
		for range 300 {
			p := geom.PointOf(src.Point())
			if where, class := shape.Locate(p), r.At(p); class != raster.Border {
				require.Equal(t, map[raster.Class]geom.Location{raster.Inside: geom.Interior, raster.Outside: geom.Exterior}[class], where, "seed %d: %v", seed, p)
			}
		}
	}
}

func TestFactsNeverContradictTheExactAnswer(t *testing.T) {
	t.Parallel()
	var splitter geom.Splitter
	seen := map[raster.Facts]bool{}
	check := func(seed int, facts raster.Facts, a, b *geom.Shape) {
		m := splitter.Relate(a, b)
		var truth raster.Facts
		for fact, holds := range map[raster.Facts]bool{
			raster.Overlap: m[geom.Interior][geom.Interior] != geom.Nothing, raster.FirstOut: !m.CoveredBy(), raster.SecondOut: !m.Covers(),
		} {
			if holds {
				truth |= fact
			}
		}
		require.True(t, truth.Has(facts&^raster.Unsure), "seed %d: %04b against %s", seed, facts, m)
		if !facts.Has(raster.Unsure) {
			require.Equal(t, truth, facts, "seed %d: %s", seed, m)
			require.False(t, m.Touches(), "seed %d", seed)
		}
		seen[facts] = true
	}
	for seed := range testenv.Rounds(300) {
		src := awkward.New(seed, 16<<(seed%4))
		a := shapeOf(src)
		r := raster.New(a)
		for range 6 {
			b, wanted, window := shapeOf(src), raster.Facts(src.IntN(8)), src.Bound(5)
			check(seed, raster.Compare(r, raster.New(b), wanted), a, b)
			check(seed, r.Probe(b, wanted), b, a)
			check(seed, r.Window(geom.BoxOf(window)), awkward.Shape(window), a)
		}
	}
	require.True(t, seen[raster.Overlap|raster.SecondOut] && seen[raster.FirstOut|raster.SecondOut], "sure yeses and sure noes")
}

func TestExtremeCoordinates(t *testing.T) {
	triangle := func(size float64) *geom.Shape {
		return awkward.Shape(orb.Ring{{-size, -size}, {size, -size}, {0, size}, {-size, -size}})
	}
	require.Nil(t, raster.New(triangle(math.MaxFloat64)))
	for _, size := range []float64{5e-324, 1e-300, 1e280} {
		require.NotEqual(t, raster.Outside, raster.New(triangle(size)).At(geom.Point{Y: -5e-324}))
	}
}
