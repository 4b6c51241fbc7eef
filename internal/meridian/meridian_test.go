package meridian

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
)

var sphere = Rule{HalfTurn: 180, Spherical: true}

func follow(t *testing.T, r Rule, g orb.Geometry) orb.Geometry {
	t.Helper()
	var given, followed column.Flat
	require.NoError(t, given.AddOrb(g))
	require.NoError(t, r.Follow(given, &followed))
	if len(followed.Parts) == 0 {
		return g
	}
	return followed.Orb()
}

func holds(g orb.Geometry, p orb.Point) bool {
	if polygon, ok := g.(orb.Polygon); ok {
		return planar.PolygonContains(polygon, p)
	}
	return planar.MultiPolygonContains(g.(orb.MultiPolygon), p)
}

// Polygons on a coarse grid often touch the meridian, and run along it.
func TestACutPolygonHoldsWhatItWouldElsewhere(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	moved := func(p orb.Point) orb.Point {
		if p[0] > 0 || p[0] == 0 && random.IntN(2) == 0 {
			return orb.Point{p[0] - 180, p[1]}
		}
		return orb.Point{p[0] + 180, p[1]}
	}
	for range 3000 {
		var ring orb.Ring
		for range 3 + random.IntN(6) {
			ring = append(ring, orb.Point{float64(random.IntN(7) - 3), float64(random.IntN(7))})
		}
		repaired, err := cut.Repair(orb.Polygon{append(ring, ring[0])})
		require.NoError(t, err)
		polygon, ok := repaired.(orb.Polygon)
		if !ok || slices.ContainsFunc(slices.Concat(polygon...), func(p orb.Point) bool { return p[0] != math.Round(p[0]) }) {
			continue
		}
		across := polygon.Clone()
		for _, ring := range across {
			for i := range ring {
				ring[i] = moved(ring[i])
			}
			ring[len(ring)-1] = ring[0]
		}
		followed := follow(t, Rule{HalfTurn: 180}, across)
		require.NoError(t, geom.Validate(followed), "%v", across)
		for range 20 {
			p := orb.Point{6*random.Float64() - 3, 6 * random.Float64()}
			require.Equal(t, holds(polygon, p), holds(followed, moved(p)), "%v at %v", across, moved(p))
		}
	}
}

// A point is in a spherical triangle if it is on the inner side of the planes of all three edges.
func TestSphericalTriangles(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	anywhere := func() orb.Point { return orb.Point{360*random.Float64() - 180, 180*random.Float64() - 90} }
	triangles := []orb.Ring{
		{{170, 70}, {-170, 70}, {0, 90}}, {{0, -90}, {10, 0}, {50, 10}}, {{0, 60}, {180, 60}, {90, 10}},
		{{-30, -20}, {30, 20}, {-40, 50}}, {{-180, 0}, {180, 40}, {150, 10}},
	}
	for range 8 {
		triangles = append(triangles, orb.Ring{anywhere(), anywhere(), anywhere()})
	}
	for _, triangle := range triangles {
		followed := follow(t, sphere, orb.Polygon{append(triangle, triangle[0])})
		require.NoError(t, geom.Validate(followed), "%v", triangle)
		a, b, c := sphere.vectorOf(triangle[0]), sphere.vectorOf(triangle[1]), sphere.vectorOf(triangle[2])
		sense := a.cross(b).dot(c)
		for range 40 {
			p := anywhere()
			v := sphere.vectorOf(p)
			inside := min(sense*a.cross(b).dot(v), sense*b.cross(c).dot(v), sense*c.cross(a).dot(v)) > 0
			require.Equal(t, inside, holds(followed, p), "%v at %v", triangle, p)
		}
	}
}

func TestAnArcIsFollowedWithinACentimetreEitherWay(t *testing.T) {
	line := follow(t, sphere, orb.LineString{{-120, 30}, {-70, 30}}).(orb.LineString)
	for i := 1; i < len(line); i++ {
		p := midpoint(line[i-1], line[i])
		lat := math.Atan(math.Tan(30*math.Pi/180) * math.Cos((p.Lon()+95)*math.Pi/180) / math.Cos(25*math.Pi/180))
		require.InDelta(t, lat, p.Lat()*math.Pi/180, 1.1*tolerance)
	}
	back := follow(t, sphere, orb.LineString{{-70, 30}, {-120, 30}}).(orb.LineString)
	back.Reverse()
	assert.Equal(t, line, back)
}

func TestAnArcBetweenAntipodes(t *testing.T) {
	var given column.Flat
	given.AddPath(column.LineString, orb.Point{10, 20}, orb.Point{-170, -20})
	assert.ErrorContains(t, sphere.Follow(given, new(column.Flat)), "opposite points")
}

func TestTurnsClockwise(t *testing.T) {
	for name, ring := range map[string]orb.Ring{ // all are counterclockwise
		"a yard":                {{10, 60}, {10.0001, 60}, {10, 60.0001}},
		"across the meridian":   {{170, -20}, {-170, -20}, {180, -10}},
		"round the north pole":  {{0, 10}, {120, 10}, {-120, 10}},
		"round the south pole":  {{0, -70}, {-120, -70}, {120, -70}},
		"through a pole":        {{0, 0}, {90, 0}, {-135, 90}},
		"most of the earth":     {{-170, -80}, {-60, -80}, {60, -80}, {170, -80}, {170, 80}, {60, 80}, {-60, 80}, {-170, 80}},
		"clockwise if straight": {{-60, 50}, {0, 55}, {60, 50}},
	} {
		for _, want := range []bool{false, true} {
			var f column.Flat
			require.NoError(t, f.AddOrb(orb.MultiPolygon{{append(ring, ring[0])}}))
			assert.Equal(t, want, TurnsClockwise(f), name)
			ring.Reverse()
		}
	}
}

func TestANarrowHoleCrossesWithItsShell(t *testing.T) {
	shell := orb.Ring{{179, 0}, {-179, 0}, {-179, 1}, {179, 1}, {179, 0}}
	hole := orb.Ring{{179.99999, 0.4}, {179.99999, 0.6}, {-179.99999, 0.6}, {-179.99999, 0.4}, {179.99999, 0.4}}
	followed := follow(t, Rule{HalfTurn: 180}, orb.Polygon{shell, hole})
	require.NoError(t, geom.Validate(followed))
	assert.InDelta(t, 2-0.2*2e-5, planar.Area(followed), 1e-9)
}
