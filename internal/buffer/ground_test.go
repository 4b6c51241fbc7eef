package buffer

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/testkit/awkward"
)

// On this sphere, orb gives distances and destinations that owe nothing to package ground.
var sphere = ground.New(orb.EarthRadius, 0)

// distanceFromLine returns the metres from a point to a line whose edges are straight in longitude and latitude.
func distanceFromLine(p orb.Point, line orb.LineString) float64 {
	least := geo.DistanceHaversine(p, line[0])
	for i, to := range line[1:] {
		from := line[i]
		low, high := 0.0, 1.0
		for range 7 { // each round looks closer around the best of 40 steps
			step := (high - low) / 40
			best, bestDistance := low, math.Inf(1)
			for k := range 41 {
				share := low + float64(k)*step
				at := orb.Point{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])}
				if d := geo.DistanceHaversine(p, at); d < bestDistance {
					best, bestDistance = share, d
				}
			}
			low, high = max(best-step, 0), min(best+step, 1)
			least = min(least, bestDistance)
		}
	}
	return least
}

func TestDistancesOnTheGround(t *testing.T) {
	const antarctica = "POLYGON((-180 -90,180 -90,180 -70,0 -75,-180 -70,-180 -90))"
	const split = "MULTIPOLYGON(((178 10,180 10,180 14,178 14,178 10)),((-180 11,-177 11,-177 14,-180 14,-180 11)))"
	for _, c := range []struct {
		text      string
		boundary  string // if it is not that of the coordinates
		distances []float64
	}{
		{"POINT(10 50)", "", []float64{0.5, 1e5, 5e6, 1.6e7}},
		{"POINT(179.9999 -30)", "", []float64{100, 1.5e7}},
		{"POINT(0 90)", "", []float64{10, 1e6}},
		{"POINT(33 -89.9)", "", []float64{11_000, 11_131.949079327358, 12_000}},
		{"LINESTRING(10 50,10.01 50.01,10.02 50)", "", []float64{1, 1000}},
		{"LINESTRING(-30 20,40 70,40 30)", "", []float64{2000, 1e6, 3e6}},
		{"LINESTRING(170 60,190 62)", "", []float64{5000}},
		{"LINESTRING(-180 89,0 89,180 89)", "", []float64{5e4, 2e5}},
		{"LINESTRING(0 88,0 90,180 90,180 88)", "", []float64{3e4}},
		{"POLYGON((5 45,5.2 45,5.1 45.2,5 45))", "", []float64{500, -500, 1e6}},
		{"POLYGON((0 0,40 10,30 60,0 0),(20 15,30 20,27 30,20 15))", "", []float64{1e5, -1e5}},
		{antarctica, "LINESTRING(180 -70,0 -75,-180 -70)", []float64{1e5, -1e5}},
		{strings.ReplaceAll(split, ",180 ", ",180.000002 "), "LINESTRING(178 10,180 10,180 11,183 11,183 14,178 14,178 10)", []float64{-2e4}},
		{"MULTIPOLYGON(((179.8 0,180.1 0,180.1 0.4,179.8 0.4,179.8 0)),((-180 0,-179.7 0,-179.7 0.4,-180 0.4,-180 0)))",
			"LINESTRING(179.8 0,180.3 0,180.3 0.4,179.8 0.4,179.8 0)", []float64{-1e4}},
		{split, "LINESTRING(178 10,180 10,180 11,183 11,183 14,178 14,178 10)", []float64{2e4, -2e4}},
	} {
		g := parse(t, c.text)
		shape := awkward.Shape(g)
		boundary := shape
		if c.boundary != "" {
			boundary = awkward.Shape(parse(t, c.boundary))
		}
		var lines []orb.LineString
		for _, path := range boundary.Paths() {
			lines = append(lines, orb.LineString(ringOf(path)))
		}
		for _, distance := range c.distances {
			m := &Maker{Distance: distance, Ellipsoid: &sphere}
			got := validBuffer(t, m, g)
			require.True(t, m.window().Covers(got.Box()), "%s by %v", c.text, distance)

			random := rand.New(rand.NewPCG(1, 3))
			for i := range 200 {
				line := lines[random.IntN(len(lines))]
				edge := line[random.IntN(len(line)-1):]
				share := max(0, min(2*random.Float64()-0.5, 1))
				start := orb.Point{edge[0][0] + share*(edge[1][0]-edge[0][0]), edge[0][1] + share*(edge[1][1]-edge[0][1])}
				away := m.radius() * []float64{0.9985, 1.0005, random.Float64(), 2 * random.Float64()}[i%4]
				p := geo.PointAtBearingAndDistance(start, 360*random.Float64(), away)
				p[0] -= 360 * math.Floor((p[0]-m.west)/360)

				depth := math.Inf(1)
				for _, line := range lines {
					depth = min(depth, distanceFromLine(p, line))
				}
				if shape.Covers(geom.PointOf(p)) == (distance > 0) {
					depth = 0
				}
				reached := got.Covers(geom.PointOf(p)) == (distance > 0)
				if depth < 0.999*m.radius() && !reached || depth > 1.0003*m.radius() && reached {
					t.Fatalf("%s by %v: %v is %v away", c.text, distance, p, depth)
				}
			}
		}
	}
}

func TestCirclesHaveTheirAreaEverywhere(t *testing.T) {
	wgs84 := ground.New(6378137, 1/298.257223563)
	for _, centre := range []orb.Point{{0, 0}, {16, 48}, {180, 70}, {-180, -17}, {5, 89.995}, {0, -90}} {
		area, err := (&Maker{Distance: 1000, Ellipsoid: &wgs84}).Buffer(centre)
		require.NoError(t, err)
		metres, err := ground.Area(wgs84, area)
		require.NoError(t, err)
		assert.InEpsilon(t, math.Pi*1e6, metres, 1e-3, "%v", centre)
	}
}
