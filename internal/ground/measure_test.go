package ground_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/ground"
)

var (
	wgs84       = ground.New(6378137, 1/298.257223563)
	webMercator = ground.Projected{Ellipsoid: wgs84, Unit: 1, Inverse: func(p orb.Point) (orb.Point, error) {
		lonLat := project.Mercator.ToWGS84(p)
		return orb.Point{math.Remainder(lonLat.Lon(), 360), lonLat.Lat()}, nil
	}}
)

// The values are those of GeographicLib's Planimeter, with each edge divided into 50 parts, or 20,000 if it is long.
func TestAgainstGeographicLib(t *testing.T) {
	for _, c := range []struct {
		surface         ground.Surface
		ring            orb.Ring
		perimeter, area float64
	}{
		{wgs84, orb.Ring{{16, 48}, {16.01, 48}, {16.01, 48.01}, {16, 48.01}}, 3716.171239478, 829682.2572},
		{wgs84, orb.Ring{{-70, -50}, {30, -10}, {-20, 75}}, 35475610.78960558, 58130361243107.94},
		{wgs84, orb.Ring{{170, 85}, {200, 86}, {185, 89.9}}, 1280466.11404104, 43561838995.7746},
		{webMercator.AsCylinder(), orb.Ring{{1e6, 8e6}, {1.001e6, 8e6}, {1e6, 8.002e6}}, 2765.30035517, 279160.4916},
		{webMercator.AsCylinder(), orb.Ring{{-3e6, -2e6}, {2e6, 15e6}, {9e6, 1e6}}, 32142915.4180569, 58704130943824.63},
		{webMercator.AsCylinder(), orb.Ring{{19.9e6, 1e6}, {20.2e6, 1e6}, {20e6, 1.3e6}}, 958911.958817726, 43407314782.7547},
		{webMercator, orb.Ring{{1e6, 8e6}, {1.001e6, 8e6}, {1e6, 8.002e6}}, 2765.30035517, 279160.4916},
		{webMercator, orb.Ring{{-3e6, -2e6}, {2e6, 15e6}, {9e6, 1e6}}, 32142915.4180569, 58704130943824.63},
		{webMercator, orb.Ring{{19.9e6, 1e6}, {20.2e6, 1e6}, {20e6, 1.3e6}}, 958911.958817726, 43407314782.7547},
	} {
		ring := slices.Concat(c.ring, c.ring[:1])
		area, err := ground.Area(c.surface, orb.Polygon{ring})
		require.NoError(t, err)
		assert.InEpsilon(t, c.area, area, 1e-7, ring)
		length, err := ground.Length(c.surface, orb.LineString(ring))
		require.NoError(t, err)
		assert.InEpsilon(t, c.perimeter, length, 1e-7, ring)
	}
}

func TestMostOfTheWorld(t *testing.T) {
	world, err := ground.Area(wgs84, orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}})
	require.NoError(t, err)
	assert.InEpsilon(t, 510065621724088.4, world, 1e-12) // the surface of WGS 84

	band := orb.Bound{Min: orb.Point{-180, -80}, Max: orb.Point{180, 80}}
	want, err := ground.Area(wgs84, band)
	require.NoError(t, err)
	got, err := ground.Area(webMercator, project.Bound(band, project.WGS84.ToMercator))
	require.NoError(t, err)
	assert.InEpsilon(t, want, got, 1e-9)
}

func TestACylinderMeasuresAsAnyMap(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		centre := orb.Point{30e6 * (random.Float64() - 0.5), 30e6 * (random.Float64() - 0.5)}
		size := math.Pow(10, 1+5*random.Float64())
		ring := make(orb.Ring, 4+random.IntN(40))
		for i := range ring {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(ring)))
			radius := size * (1 + random.Float64())
			ring[i] = orb.Point{centre[0] + radius*cos, centre[1] + radius*sin}
		}
		ring = append(ring, ring[0])
		want, err := webMercator.RingArea(ring)
		require.NoError(t, err)
		got, err := webMercator.AsCylinder().RingArea(ring)
		require.NoError(t, err)
		assert.InEpsilon(t, want, got, 1e-8, "%v %v", centre, size)
	}
}

func TestPiecesAddUpToTheirWhole(t *testing.T) {
	a, b, c, onAB := orb.Point{0, 10}, orb.Point{64, 42}, orb.Point{-8, 70}, orb.Point{16, 18}
	whole, err := ground.Area(wgs84, orb.Ring{a, b, c, a})
	require.NoError(t, err)
	pieces, err := ground.Area(wgs84, orb.MultiPolygon{{{a, onAB, c, a}}, {{onAB, b, c, onAB}}})
	require.NoError(t, err)
	assert.InEpsilon(t, whole, pieces, 1e-13)
}

func TestDistortion(t *testing.T) {
	// At 60°, a sphere's Mercator doubles lengths. The ellipsoid changes that by under 1%.
	area, length, err := webMercator.Distortion(project.WGS84.ToMercator(orb.Point{10, 60}))
	require.NoError(t, err)
	assert.InEpsilon(t, 3, area, 0.01)
	assert.InEpsilon(t, 1, length, 0.01)
}

func TestLatitudeBeyondAPole(t *testing.T) {
	_, err := ground.Length(wgs84, orb.LineString{{48, 16}, {48, 116}})
	assert.ErrorContains(t, err, "longitude first")
}
