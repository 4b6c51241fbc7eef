package bands_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/bands"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

func line(height float64, xy ...float64) bands.Contour {
	c := bands.Contour{Height: height}
	for p := range slices.Chunk(xy, 2) {
		c.Line = append(c.Line, geom.Point{X: p[0], Y: p[1]})
	}
	return c
}

func loop(height, x0, y0, x1, y1 float64) bands.Contour {
	return line(height, x0, y0, x1, y0, x1, y1, x0, y1, x0, y0)
}

func square(height, r float64) bands.Contour { return loop(height, -r, -r, r, r) }

func box(x0, y0, x1, y1 float64) orb.Ring {
	return orb.Bound{Min: orb.Point{x0, y0}, Max: orb.Point{x1, y1}}.ToRing()
}

// build makes the bands, and checks that they are valid and tile the extent, which is the hull if it is nil.
func build(t *testing.T, contours []bands.Contour, extent orb.Geometry) bands.Result {
	t.Helper()
	var o bands.Options
	if extent != nil {
		o.Extent = geom.ShapeOf(extent)
	} else {
		var points []geom.Point
		for _, c := range contours {
			points = append(points, c.Line...)
		}
		extent = orb.Ring(geom.AsOrbPoints(geom.ConvexHull(points)))
	}
	result, err := bands.Build(contours, o)
	require.NoError(t, err)

	whole := geom.ShapeOf(extent)
	area, rim := 0.0, 0.0
	edges := map[geom.Segment]bool{}
	for _, b := range result.Bands {
		require.NoError(t, geom.Validate(b.Polygon))
		require.Less(t, b.Min, b.Max)
		area += geom.ShapeOf(b.Polygon).Area()
		for _, ring := range b.Polygon {
			for i, p := range ring[1:] {
				edge := geom.Segment{A: geom.PointOf(ring[i]), B: geom.PointOf(p)}
				require.False(t, edges[edge], "two bands lie on one side of %v", edge)
				edges[edge] = true
			}
		}
	}
	for edge := range edges {
		if !edges[geom.Segment{A: edge.B, B: edge.A}] {
			rim += edge.A.Distance(edge.B)
		}
	}
	require.InEpsilon(t, whole.Area(), area, 1e-9)
	require.InEpsilon(t, whole.Length(), rim, 1e-9, "only the extent's border has a band on just one side")
	return result
}

func areas(result bands.Result) map[string]float64 {
	sums := map[string]float64{}
	for _, b := range result.Bands {
		name := fmt.Sprint(b.Min, "..", b.Max)
		if b.Undecided() {
			name = "?"
		}
		sums[name] += geom.ShapeOf(b.Polygon).Area()
	}
	return sums
}

func TestSmallSheets(t *testing.T) {
	type sheet = []bands.Contour
	type want = map[string]float64
	field := box(0, 0, 100, 100)
	upright := func(height, x, from, to float64) bands.Contour { return line(height, x, from, x, to) }
	for name, c := range map[string]struct {
		contours sheet
		extent   orb.Geometry
		want     want
	}{
		"hill":   {sheet{square(450, 30), square(500, 20), square(550, 10)}, nil, want{"450..500": 2000, "500..550": 1200, "550..+Inf": 400}},
		"hollow": {sheet{square(550, 30), square(500, 20)}, nil, want{"500..550": 2000, "-Inf..500": 1600}},
		"crater": {sheet{square(450, 30), square(500, 20), square(500, 10)}, nil, want{"450..500": 2400, "500..+Inf": 1200}},
		"uneven intervals, and one below zero": {
			sheet{square(-2.5, 30), square(0, 20), square(70, 10)}, box(-40, -40, 40, 40),
			want{"-Inf..-2.5": 2800, "-2.5..0": 2000, "0..70": 1200, "70..+Inf": 400},
		},
		"a level that only one hill has": {
			sheet{loop(100, 0, 0, 100, 100), loop(120, 10, 10, 20, 20), loop(130, 12, 12, 14, 14), loop(110, 200, 0, 210, 10), loop(100, 190, -10, 220, 20)},
			field, want{"100..120": 9900, "120..130": 96, "130..+Inf": 4},
		},
		"duplicates": {sheet{square(450, 30), square(500, 20), square(500, 20), line(500, 20, 5, 20, -5)}, nil, want{"450..500": 2000, "500..+Inf": 1600}},
		"a gap, and short ends": {
			sheet{upright(450, 10, 2, 98), upright(500, 40, 2, 48), upright(500, 40, 98, 52), upright(550, 90, 2, 98)}, field,
			want{"-Inf..450": 1000, "450..500": 3000, "500..550": 5000, "550..+Inf": 1000},
		},
		"a cliff": {
			sheet{square(450, 30), loop(500, -20, -20, 30, 20), loop(550, -10, -10, 30, 10)}, nil,
			want{"450..500": 1600, "500..550": 1200, "550..+Inf": 800},
		},
		"a cliff all round, with a gap": {
			sheet{square(450, 30), line(500, 2, 20, 20, 20, 20, -20, -20, -20, -20, 20, -2, 20), line(550, 2, 20, 20, 20, 20, -20, -20, -20, -20, 20, -2, 20)}, nil,
			want{"450..500": 2000, "550..+Inf": 1600},
		},
		"a line that gives way to its neighbour at a cliff": {
			sheet{upright(450, 10, 0, 100), line(500, 40, 0, 50, 45), line(500, 50, 55, 40, 100), upright(550, 50, 0, 100)}, field,
			want{"-Inf..450": 1000, "450..500": 3550, "500..550": 450, "550..+Inf": 5000},
		},
		"summits that touch": {
			sheet{square(450, 30), line(500, 0, 0, 10, 0, 10, 10, 0, 10, 0, -10, -10, -10, -10, 0, 0, 0)}, nil,
			want{"450..500": 3400, "500..+Inf": 200},
		},
		"a stub on the border": {
			sheet{upright(450, 10, 0, 100), upright(500, 40, 0, 100), line(450, 0, 50, 2, 50)}, field,
			want{"-Inf..450": 999, "450..500": 3001, "500..+Inf": 6000},
		},
		"one level":                   {sheet{square(500, 20), square(500, 10)}, nil, want{"?": 1600}},
		"no lines":                    {nil, field, want{"?": 10000}},
		"levels in an X":              {sheet{upright(450, 50, 0, 100), line(500, 0, 50, 100, 50)}, field, want{"?": 10000}},
		"an extent between two lines": {sheet{square(450, 30), square(500, 10)}, box(15, 0, 20, 5), want{"450..500": 25}},
		"an extent on a summit":       {sheet{square(450, 30), square(500, 10)}, box(0, 0, 5, 5), want{"500..+Inf": 25}},
		"an extent that one line crosses": {
			sheet{upright(450, -50, -100, 200), upright(500, 30, -100, 200), upright(550, 150, -100, 200)}, field,
			want{"450..500": 3000, "500..550": 7000},
		},
		"a lake that the lines stop short of": {
			sheet{upright(450, 45, 1, 39), upright(450, 45, 61, 99), upright(500, 55, 1, 39), upright(500, 55, 61, 99)},
			orb.Polygon{field, box(40, 40, 60, 60)}, want{"-Inf..450": 4400, "450..500": 800, "500..+Inf": 4400},
		},
		"a concave extent, and an island": {
			sheet{upright(450, 20, 1, 99), upright(500, 70, 1, 49), upright(550, 210, 1, 9), upright(600, 215, 1, 9)},
			orb.MultiPolygon{{{{0, 0}, {100, 0}, {100, 50}, {50, 50}, {50, 100}, {0, 100}, {0, 0}}}, {box(200, 0, 220, 10)}},
			want{"-Inf..450": 2000, "450..500": 4000, "500..550": 1600, "550..600": 50, "600..+Inf": 50},
		},
	} {
		t.Run(name, func(t *testing.T) {
			for range 2 {
				got := areas(build(t, c.contours, c.extent))
				require.Len(t, got, len(c.want), got)
				assert.InDeltaMapValues(t, c.want, got, 1e-9, got)
				slices.Reverse(c.contours)
				for _, contour := range c.contours {
					slices.Reverse(contour.Line)
				}
			}
		})
	}
}

func circle(height, x, r float64) bands.Contour {
	c := bands.Contour{Height: height}
	for i := range 101 {
		sin, cos := math.Sincos(float64(i%100) * math.Pi / 50)
		c.Line = append(c.Line, geom.Point{X: x + r*cos, Y: r * sin})
	}
	return c
}

func TestAFaultSpoilsOnlyTheGroundAroundIt(t *testing.T) {
	for name, c := range map[string]struct {
		last []bands.Contour
		at   geom.Point
	}{
		"a line that leads nowhere":          {[]bands.Contour{circle(500, 0, 80), line(900, 85, -1, 85, 1)}, geom.Point{X: 85.1}},
		"a level that pokes through another": {[]bands.Contour{circle(500, 12, 80)}, geom.Point{X: 91}},
	} {
		result := build(t, append(c.last, circle(400, 0, 100), circle(450, 0, 90), circle(550, 0, 60)), nil)
		holder := slices.IndexFunc(result.Bands, func(b bands.Band) bool { return geom.ShapeOf(b.Polygon).Covers(c.at) })
		assert.True(t, result.Bands[holder].Undecided(), name)
		got := areas(result)
		assert.Greater(t, got["450..500"], 4500.0, name)
		assert.Greater(t, got["400..450"], 4500.0, name)
		assert.Greater(t, got["500..550"], 5000.0, name)
	}
}

func TestLongBridgesAreReported(t *testing.T) {
	result := build(t, []bands.Contour{line(450, 10, 1, 10, 99), line(500, 90, 1, 90, 85)}, box(0, 0, 100, 100))
	assert.Equal(t, []geom.Segment{{A: geom.Point{X: 90, Y: 85}, B: geom.Point{X: 90, Y: 100}}}, result.LongBridges)
}

func TestRefusals(t *testing.T) {
	_, err := bands.Build([]bands.Contour{line(1, 0, 0, 1, 1), line(2, 2, 2, 3, 3)}, bands.Options{})
	require.ErrorIs(t, err, bands.ErrNoArea)
	_, err = bands.Build([]bands.Contour{square(1, 1e300)}, bands.Options{})
	require.ErrorContains(t, err, "beyond")
}

// Scribbles on a small grid cross, touch and overlap in every way. Turned, they do so only up to rounding.
func TestAnyLinesGiveATiling(t *testing.T) {
	for seed := range testenv.Rounds(1500) {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		sin, cos := math.Sincos(float64(seed%3) * 0.3)
		size := 3 + r.IntN(30)
		turned := func(x, y int) geom.Point {
			return geom.Point{X: cos*float64(x) - sin*float64(y), Y: sin*float64(x) + cos*float64(y)}
		}
		contours := []bands.Contour{{Line: []geom.Point{turned(0, 0), turned(1, 0), turned(1, 1)}}}
		for range r.IntN(25) {
			c := bands.Contour{Height: float64(r.IntN(4))}
			x, y := r.IntN(size), r.IntN(size)
			for range 2 + r.IntN(5) {
				c.Line = append(c.Line, turned(x, y))
				x, y = x+r.IntN(7)-3, y+r.IntN(7)-3
			}
			contours = append(contours, c)
		}
		var extent orb.Geometry
		if seed%2 == 0 {
			extent = orb.Ring{turned(0, 0).Orb(), turned(size, 0).Orb(), turned(size, size).Orb(), turned(2, 1).Orb(), turned(0, size).Orb(), {}}
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) { build(t, contours, extent) })
	}
}

// rightShare returns the share of the landscape that is in its true band.
func rightShare(result bands.Result, truth []landscape.Band, lowest, highest float64) float64 {
	var c cut.Cutter
	shapes := make([]*geom.Shape, len(result.Bands))
	for i, b := range result.Bands {
		shapes[i] = geom.ShapeOf(b.Polygon)
	}
	right, all := 0.0, 0.0
	for _, want := range truth {
		shape := geom.ShapeOf(want.Polygon)
		all += shape.Area()
		for i, b := range result.Bands {
			if max(b.Min, lowest-landscape.Step) == float64(want.ElevMin) && min(b.Max, highest+landscape.Step) == float64(want.ElevMax) {
				right += c.Measure(shape, shapes[i])
			}
		}
	}
	return right / all
}

func contoursOf(lines []landscape.Contour) []bands.Contour {
	contours := make([]bands.Contour, len(lines))
	for i, c := range lines {
		contours[i] = bands.Contour{Line: geom.AsPoints(c.Line), Height: float64(c.Elev)}
	}
	return contours
}

func TestGeneratedTerrainIsInItsTrueBands(t *testing.T) {
	const resolution = 150
	for seed := range testenv.Rounds(4) {
		land := landscape.Landscape{Seed: uint64(seed)}
		whole, truth := land.Contours(resolution), land.Bands(resolution)
		for name, c := range map[string]struct {
			wear  landscape.Wear
			least float64
		}{
			"pieces":     {landscape.Wear{Every: 700}, 1 - 1e-9},
			"short ends": {landscape.Wear{Margin: 180}, 0.995},
			"gaps":       {landscape.Wear{Every: 2000, Gap: 200, Margin: 60}, 0.99},
			"wide gaps":  {landscape.Wear{Every: 3000, Gap: 300, Margin: 180}, 0.98},
		} {
			result := build(t, contoursOf(land.Worn(whole, c.wear)), land.Bound())
			share := rightShare(result, truth, float64(whole[0].Elev), float64(whole[len(whole)-1].Elev))
			t.Logf("seed %d, %s: %.4f right, %.4f undecided", seed, name, share, areas(result)["?"]/1e8)
			assert.GreaterOrEqual(t, share, c.least, "seed %d, %s", seed, name)
		}
	}
}

func TestCancelling(t *testing.T) {
	contours := contoursOf(landscape.Landscape{}.Contours(40))
	for limit := 0; limit < 5000; limit = limit*5/4 + 1 {
		polls := 0
		result, err := bands.Build(contours, bands.Options{Cancelled: func() bool { polls++; return polls > limit }})
		require.NoError(t, err)
		assert.Equal(t, polls > limit, result.Bands == nil)
	}
}

func BenchmarkBuild(b *testing.B) {
	for _, resolution := range []int{200, 1100} {
		land := landscape.Landscape{}
		contours := contoursOf(land.Worn(land.Contours(resolution), landscape.Wear{Margin: 20}))
		vertices := 0
		for _, c := range contours {
			vertices += len(c.Line)
		}
		b.Run(fmt.Sprint(vertices), func(b *testing.B) {
			for b.Loop() {
				_, err := bands.Build(contours, bands.Options{})
				require.NoError(b, err)
			}
		})
	}
}
