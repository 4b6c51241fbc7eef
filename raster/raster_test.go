package raster_test

import (
	"math"
	"math/rand/v2"
	"slices"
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

// checkDirectory holds all that a directory says of a point to the exact answer, and counts what it knew.
func checkDirectory(t *testing.T, dir *raster.Directory, shapes []*geom.Shape, p geom.Point) (sure, located int) {
	t.Helper()
	hits, known := dir.Lookup(nil, p)
	require.True(t, known)
	if glance := dir.At(p); glance.Class != raster.Border {
		require.Len(t, hits, int(glance.Class))
		require.True(t, len(hits) == 0 || hits[0].ID == glance.ID && hits[0].Class == raster.Inside)
	}
	coarse := slices.Clone(hits)
	dir.Refine(hits, p, func(id uint32) []geom.Point { return shapes[id].Vertices() })
	for id, shape := range shapes {
		if len(hits) == 0 || int(hits[0].ID) != id {
			require.False(t, shape.Covers(p), "shape %d: %v", id, p)
			continue
		}
		if class := hits[0].Class; class != raster.Border {
			require.Equal(t, [...]geom.Location{raster.Inside: geom.Interior, raster.Outside: geom.Exterior}[class], shape.Locate(p), "shape %d: %v", id, p)
			if coarse[0].Class == raster.Border {
				located++
			} else {
				sure++
			}
		}
		hits, coarse = hits[1:], coarse[1:]
	}
	require.Empty(t, hits, "once each, in order")
	return sure, located
}

func TestDirectoryMissesNothing(t *testing.T) {
	t.Parallel()
	sure, located := 0, 0
	for seed := range testenv.Rounds(64) {
		src := awkward.New(seed, 64)
		shapes := []*geom.Shape{awkward.Shape(nil)}
		for range 1 + seed%11 {
			shapes = append(shapes, shapeOf(src))
		}
		dir := raster.NewDirectory(slices.All(shapes))
		for range 300 {
			s, l := checkDirectory(t, dir, shapes, geom.PointOf(src.Point()))
			sure, located = sure+s, located+l
		}
	}
	require.Positive(t, min(sure, located))
}

// Shapes of very different sizes give cells at many levels, and narrow teeth give a block several chains.
func TestDirectoryOfUnlikeShapes(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(12) {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		var shapes []*geom.Shape
		for range 2 + seed%12 {
			size, x, y, n := math.Ldexp(1, -random.IntN(12)), random.Float64()-0.5, random.Float64()-0.5, 3+random.IntN(400)
			ring := make(orb.Ring, n)
			for i := range ring {
				sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
				radius := size * (1 - float64(seed%3)*0.4*random.Float64())
				ring[i] = orb.Point{x*size + radius*cos, y*size + radius*sin}
			}
			shapes = append(shapes, awkward.Shape(append(ring, ring[0])))
		}
		dir := raster.NewDirectory(slices.All(shapes))
		points := []geom.Point{{X: math.NaN()}, {Y: math.Inf(1)}, {X: 1e9}}
		for range 2000 {
			near := shapes[random.IntN(len(shapes))].Vertices()
			p, off := near[random.IntN(len(near))], math.Ldexp(float64(random.IntN(2)), -random.IntN(20))
			p = geom.Point{X: p.X + off*random.NormFloat64(), Y: p.Y + off*random.NormFloat64()}
			checkDirectory(t, dir, shapes, p)
			points = append(points, p)
		}
		glances := dir.AtEach(nil, points)
		require.Len(t, glances, len(points))
		for i, p := range points {
			require.Equal(t, dir.At(p), glances[i], "seed %d: %v", seed, p)
		}
	}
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
