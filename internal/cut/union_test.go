package cut_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

func shapesOf(geometries ...orb.Geometry) (shapes []*geom.Shape) {
	for _, g := range geometries {
		shapes = append(shapes, awkward.Shape(g))
	}
	return shapes
}

// many returns n geometries.
func many(n int, one func(i float64) orb.Geometry) (geometries []orb.Geometry) {
	for i := range n {
		geometries = append(geometries, one(float64(i)))
	}
	return geometries
}

func polar(radius, turns float64) orb.Point {
	sin, cos := math.Sincos(2 * math.Pi * turns)
	return orb.Point{radius * cos, radius * sin}
}

func disc(x, y, radius float64, vertices int) (ring orb.Ring) {
	for i := range vertices {
		p := polar(radius, float64(i)/float64(vertices))
		ring = append(ring, orb.Point{x + p[0], y + p[1]})
	}
	return append(ring, ring[0])
}

func scatteredDiscs(n int, radius float64) []orb.Geometry {
	random := rand.New(rand.NewPCG(1, 1))
	return many(n, func(float64) orb.Geometry { return disc(random.Float64(), random.Float64(), radius, 40) })
}

// latticeWalks returns lines of short steps between the whole-numbered points of a square.
func latticeWalks(n, side int) []orb.Geometry {
	random := rand.New(rand.NewPCG(2, 2))
	return many(n, func(float64) orb.Geometry {
		line := orb.LineString{{float64(random.IntN(side)), float64(random.IntN(side))}}
		for range 6 {
			last, stride := line[len(line)-1], float64(1+random.IntN(3))
			step := [][2]float64{{1, 0}, {0, 1}, {1, 1}, {1, -1}, {2, 1}}[random.IntN(5)]
			stride *= float64(1 - 2*random.IntN(2))
			line = append(line, orb.Point{last[0] + stride*step[0], last[1] + stride*step[1]})
		}
		return line
	})
}

func TestUnionIsTheSameForAnyNumberOfWorkers(t *testing.T) {
	t.Parallel()
	for name, layer := range map[string][]orb.Geometry{
		"heap":     scatteredDiscs(700, 0.1),
		"clusters": scatteredDiscs(2000, 0.004),
		"tiling":   landscape.Landscape{Seed: 1}.ParcelLayer(10_000),
		"lines":    latticeWalks(4000, 100),
	} {
		shapes := shapesOf(layer...)
		want, _ := new(cut.Cutter).Dissolve(shapes, 0)
		requireValid(t, 0, want)
		for _, workers := range []int{2, 7} {
			got, _ := (&cut.Cutter{Workers: workers}).Dissolve(shapes, 0)
			require.True(t, orb.Equal(want, got), "%s, %d workers", name, workers)
		}
	}
}

func TestUnionCoversJustWhatItsShapesDo(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 3))
	for _, radius := range []float64{0.01, 0.03, 0.1} {
		shapes := shapesOf(scatteredDiscs(300, radius)...)
		union := requireValid(t, 0, new(cut.Cutter).Unite(shapes))
		for range 3000 {
			p := geom.Point{X: 1.2*random.Float64() - 0.1, Y: 1.2*random.Float64() - 0.1}
			want := slices.ContainsFunc(shapes, func(s *geom.Shape) bool { return s.Covers(p) })
			require.Equal(t, want, union.Covers(p), "radius %v, %v", radius, p)
		}
	}
}

// unitSteps counts how often lattice lines take each shortest step between lattice points.
func unitSteps(shapes ...*geom.Shape) map[geom.Segment]int {
	steps := map[geom.Segment]int{}
	for _, s := range shapes {
		for _, path := range s.Paths() {
			for i, to := range path[1:] {
				from := path[i]
				if from.Compare(to) > 0 {
					from, to = to, from
				}
				divisor, rest := math.Abs(to.X-from.X), to.Y-from.Y
				for rest > 0 {
					divisor, rest = rest, math.Mod(divisor, rest)
				}
				dx, dy := (to.X-from.X)/divisor, (to.Y-from.Y)/divisor
				for from != to {
					next := geom.Point{X: from.X + dx, Y: from.Y + dy}
					steps[geom.Segment{A: from, B: next}]++
					from = next
				}
			}
		}
	}
	return steps
}

func TestUnionOfLinesHasEachStretchOnce(t *testing.T) {
	for n := range testenv.Rounds(60) {
		shapes := shapesOf(latticeWalks(1+n, 2+n%7)...)
		want := unitSteps(shapes...)
		for step := range want {
			want[step] = 1
		}
		union, _ := new(cut.Cutter).Dissolve(shapes, 0)
		require.Equal(t, want, unitSteps(awkward.Shape(union)), "%d lines", n+1)
	}
}

func TestUnionTellsLinesApartExactly(t *testing.T) {
	const tiny, huge = 0x1p-80, 0x1p1023
	for _, c := range []struct {
		lines orb.MultiLineString
		want  orb.MultiLineString // nil for the same
	}{
		{lines: orb.MultiLineString{{{0, 0}, {1, 1}}, {{tiny, 0}, {2, 2}}, {{tiny, 2 * tiny}, {3, 3}}, {{3 * tiny, tiny}, {5, 5 - 0x1p-50}}}},
		{
			lines: orb.MultiLineString{{{tiny, 3 * tiny}, {2, 6}}, {{tiny, 0}, {1, 3}}, {{1, 3}, {3, 9}}},
			want:  orb.MultiLineString{{{tiny, 3 * tiny}, {2, 6}}, {{tiny, 0}, {1, 3}}, {{2, 6}, {3, 9}}},
		},
		{
			lines: orb.MultiLineString{{{-huge, -huge}, {huge, huge}}, {{0, 1}, {1, 2}}, {{1, 1}, {2, 2}}},
			want:  orb.MultiLineString{{{-huge, -huge}, {huge, huge}}, {{0, 1}, {1, 2}}},
		},
	} {
		if c.want == nil {
			c.want = c.lines
		}
		assert.Equal(t, c.want, new(cut.Cutter).Unite(shapesOf(c.lines)))
	}
}

func TestDissolve(t *testing.T) {
	const (
		field = "(0 0, 10 0, 10 10, 0 10, 0 0)"
		pond  = "(4 4, 4 6, 6 6, 6 4, 4 4)"
	)
	for _, c := range []struct {
		given, want string
		slivers     int
	}{
		{"LINESTRING (1 0, 2 1), LINESTRING (3 1, 2 1), LINESTRING (1 0, 0 0)", "LINESTRING (0 0, 1 0, 2 1, 3 1)", 0},
		{"LINESTRING (0 0, 1 0), LINESTRING (0 1, 1 0), LINESTRING (0 1, 0 0)", "LINESTRING (0 0, 1 0, 0 1, 0 0)", 0},
		{"LINESTRING (0 0, 2 0), LINESTRING (1 0, 3 0), LINESTRING (2 0, 0 0)", "LINESTRING (0 0, 2 0, 3 0)", 0},
		{"MULTILINESTRING ((0 0, 1 0), (1 0, 2 1), (1 0, 2 -1))", "MULTILINESTRING ((0 0, 1 0), (1 0, 2 1), (1 0, 2 -1))", 0},
		{"POINT (2 0), MULTIPOINT ((1 0), (2 0), (1 0)), POINT (-0 0), POINT (0 0)", "MULTIPOINT ((2 0), (1 0), (0 0))", 0},
		{
			"POINT (1 1), POINT (12 5), POINT (12 6), LINESTRING (5 5, 15 5), POLYGON (" + field + ")",
			"GEOMETRYCOLLECTION (POLYGON (" + field + "), LINESTRING (10 5, 15 5), POINT (12 6))", 0,
		},
		{"POLYGON (" + field + ", (1 1, 1 9, 1.05 9, 1 1), " + pond + ")", "POLYGON (" + field + ", " + pond + ")", 1},
		{"POLYGON (" + field + "), POLYGON ((20 0, 20.05 0, 20 9, 20 0))", "POLYGON (" + field + ")", 1},
		{ // a narrow moat around an island with a pond
			"POLYGON (" + field + ", (1 1, 1 9, 9 9, 9 1, 1 1)), POLYGON ((1.01 1.01, 8.99 1.01, 8.99 8.99, 1.01 8.99, 1.01 1.01), " + pond + ")",
			"POLYGON (" + field + ", " + pond + ")", 1,
		},
	} {
		members := conformance.WKT("GEOMETRYCOLLECTION (" + c.given + ")").(orb.Collection)
		got, slivers := new(cut.Cutter).Dissolve(shapesOf(members...), 0.1)
		assert.Equal(t, conformance.WKT(c.want), got, c.given)
		assert.Equal(t, c.slivers, slivers, c.given)
	}
}

func TestUnionOfRingsWhoseBoxesAllMeet(t *testing.T) {
	rings := many(40, func(i float64) orb.Geometry { return orb.Polygon{disc(0, 0, i+1.5, 4), disc(0, 0, i+1, 4)} })
	const area = 40 * (2*20.5 + 0.5) // a square of radius r has the area 2r²
	var c cut.Cutter
	assert.InDelta(t, area, requireValid(t, 0, c.Unite(shapesOf(rings...))).Area(), 1e-9)
	assert.InDelta(t, area, requireValid(t, 0, c.Unite(shapesOf(append(rings, rings[39])...))).Area(), 1e-9)
}
