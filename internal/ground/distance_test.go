package ground

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
)

var earth = New(6378137, 1/298.257223563)

func shapeOf(t *testing.T, g orb.Geometry) *geom.Shape {
	t.Helper()
	shape, err := geom.NewShape(g)
	require.NoError(t, err)
	return shape
}

// The distances are those of GeographicLib's GeodSolve.
func TestGeodesicsAgainstGeographicLib(t *testing.T) {
	for _, c := range [][5]float64{
		{16, 48, 16.0001, 48.0001, 13.3911242},
		{16, 48, 16.15, 48.1, 15770.0332177},
		{16, 48, 16.2, 48.2, 26766.4813622},
		{16, 48, 16.9, 48.6, 94390.5276442},
		{0, 0, 0, 0.9, 99516.9304251},
		{0, 89.6, 170, 89.6, 89015.1400843},
		{10, -44.6, 10.3, -45.45, 97376.2582375},
		{16, 48, 17, 48.7, 107480.2354929},
		{179.9995, 0, -179.9995, 0, 111.3194908},
		{350, 10, -9, 11, 155620.2017384},
		{0, 89.99, 180, 89.99, 2233.8795910},
		{0, 90, 77, 90, 0.0000000},
		{0, 90, 0, -90, 20003931.4586254},
		{10, 90, -100, 45, 5017021.3513350},
		{-73.8, 40.6, 104, 1.4, 15347674.1082199},
		{0, 0, 179, 0, 19926188.8519960},
		{0, 0, 179.5, 0, 19980861.9088910},
		{0, 0, 180, 0, 20003931.4586254},
		{0, 0, 179.7, 0.5, 19944127.4207505},
		{0, -30, 179.8, 29.9, 19989832.8276095},
		{10, 30, -170, -30, 20003931.4586254},
		{0, 30, -179.9, -30.1, 19992090.4114733},
		{0, 0.000000001, 179.4, -0.000000001, 19970715.5165960},
		{0, -60, 179.999, 60.001, 20003819.9546305},
	} {
		got := earth.Distance(shapeOf(t, orb.Point{c[0], c[1]}), shapeOf(t, orb.Point{c[2], c[3]}), math.Inf(1))
		assert.InDelta(t, c[4], got, 1e-7+1e-11*c[4], "%v", c)
	}
}

// leastOf returns the least value of f from 0 to 1: by samples, and then by golden section round the best.
func leastOf(f func(float64) float64) float64 {
	const samples, golden = 24, 0.6180339887498949
	least, best := math.Inf(1), 0.0
	for i := 0.0; i <= samples; i++ {
		if v := f(i / samples); v < least {
			least, best = v, i
		}
	}
	low, high := max(best-1, 0)/samples, min(best+1, samples)/samples
	left, right := high-(high-low)*golden, low+(high-low)*golden
	atLeft, atRight := f(left), f(right)
	for range 48 {
		if atLeft < atRight {
			high, right, atRight = right, left, atLeft
			left = high - (high-low)*golden
			atLeft = f(left)
		} else {
			low, left, atLeft = left, right, atRight
			right = low + (high-low)*golden
			atRight = f(right)
		}
	}
	return min(least, atLeft, atRight)
}

func TestEdgesAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 5))
	near := func(p orb.Point, size float64) orb.Point {
		return orb.Point{p[0] + size*(2*random.Float64()-1), min(max(p[1]+size*(random.Float64()-0.5), -90), 90)}
	}
	along := func(line orb.LineString, share float64) geom.Point {
		return geom.Point{X: line[0][0] + share*(line[1][0]-line[0][0]), Y: line[0][1] + share*(line[1][1]-line[0][1])}
	}
	sizes := []float64{1e-4, 0.02, 0.7, 8, 60}
	places := []orb.Point{{16, 48}, {180, -17}, {0, 0}, {40, 89.9}, {-100, -90}, {300, 70}}
	for round := range 180 {
		start := near(places[round%len(places)], 0.1)
		other := near(start, sizes[random.IntN(len(sizes))])
		if round%7 == 0 {
			other = near(orb.Point{start[0] - 180, -start[1]}, sizes[random.IntN(len(sizes))])
		}
		other[0] = math.Remainder(other[0], 360)
		a := orb.LineString{start, near(start, sizes[random.IntN(len(sizes))])}
		b := orb.LineString{other, near(other, sizes[random.IntN(len(sizes))])}
		want := leastOf(func(s float64) float64 {
			return leastOf(func(u float64) float64 { return earth.geodesic(along(a, s), along(b, u)).metres })
		})

		first, second := shapeOf(t, a), shapeOf(t, b)
		got := earth.Distance(first, second, math.Inf(1))
		require.InDelta(t, want, got, 1e-3+1e-9*want, "%v %v", a, b)
		require.LessOrEqual(t, earth.Gap(first.Box(), second.Box()), got, "%v %v", a, b)
		require.True(t, earth.Within(first, second, got), "%v %v", a, b)
		require.True(t, got == 0 || !earth.Within(second, first, got*(1-1e-6)), "%v %v", a, b)
		window := earth.Grow(first.Box(), got)
		require.True(t, window.Intersects(second.Box()) || Shifts(window, second.Box()) != nil, "%v %v", a, b)
	}
}

func TestPlacesUnderOtherLongitudes(t *testing.T) {
	pacific := orb.Bound{Min: orb.Point{170, -10}, Max: orb.Point{200, 10}}
	for _, c := range [][2]orb.Geometry{
		{pacific, orb.Point{-170, 0}},
		{pacific, orb.Bound{Min: orb.Point{-175, -1}, Max: orb.Point{-170, 1}}},
		{pacific, orb.LineString{{-170, -30}, {-171, 30}}},
		{orb.Point{180, 5}, orb.Point{-180, 5}},
		{orb.Point{10, -90}, orb.LineString{{100, -80}, {120, -90.0005}}},
	} {
		a, b := shapeOf(t, c[0]), shapeOf(t, c[1])
		assert.Zero(t, earth.Distance(a, b, 0), "%v", c)
		assert.True(t, earth.Within(b, a, 0), "%v", c)
	}
}
