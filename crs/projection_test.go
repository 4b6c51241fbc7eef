package crs_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/geom"
)

var worldMaps = []string{
	"eqearth", "moll", "sinu", "robin", "wintri +lat_1=50.467", "vandg", "aitoff", "eck1", "eck2", "eck3", "eck4", "eck5", "eck6",
	"natearth", "natearth2", "mill", "gall", "cea", "eqc", "bonne +lat_1=45", "poly",
}

func dms(degrees, minutes, seconds float64) float64 { return degrees + minutes/60 + seconds/3600 }

func bothWays(t *testing.T, system string) (there, back crs.Func) {
	t.Helper()
	there, err := crs.Parse(system).FromLonLat()
	require.NoError(t, err)
	back, err = crs.Parse(system).LonLat()
	require.NoError(t, err)
	return there, back
}

// These are the methods that points.txt cannot have, since PROJ lacks them or departs from them.
func TestMethodsBesidesPROJs(t *testing.T) {
	for _, c := range []struct {
		system       string
		place, image orb.Point
		metres       float64
	}{
		// The worked examples of Guidance Note 7-2.
		{"EPSG:31300", orb.Point{dms(5, 48, 26.533), dms(50, 40, 46.461)}, orb.Point{251763.20, 153034.13}, 0.03},
		{"EPSG:2985", orb.Point{dms(140, 4, 17.040), -dms(66, 36, 18.820)}, orb.Point{303169.52, 244055.72}, 0.01},
		{"EPSG:22700", orb.Point{dms(34, 8, 11.291), dms(37, 31, 17.625)}, orb.Point{15707.96, 623165.96}, 0.01},
		{"EPSG:8441", orb.Point{dms(44, 27, 27.260), -dms(16, 11, 23.280)}, orb.Point{188333.848, 1098841.091}, 0.002},
		// PROJ's, as near as it comes.
		{"ESRI:54030", orb.Point{20, 52}, orb.Point{1616090.3423, 5532923.3151}, 3},
		{"ESRI:54001", orb.Point{20, 50}, orb.Point{6378137 * 20 * math.Pi / 180, 6378137 * 50 * math.Pi / 180}, 0.001},
		// PROJ's for the same maps with their axes to the east and north, turned.
		{"EPSG:2218", orb.Point{-23, 70}, orb.Point{-38188.2424, -55471.8537}, 0.001},
		{"EPSG:5017", orb.Point{-8.6, 41.1}, orb.Point{-159245.4485, 39318.6724}, 0.001},
	} {
		there, back := bothWays(t, c.system)
		image, err := there(c.place)
		require.NoError(t, err)
		assert.Less(t, planar.Distance(image, c.image), c.metres, "%v: %v", c, image)
		place, err := back(image)
		require.NoError(t, err)
		assert.InDeltaSlice(t, c.place[:], place[:], 1e-9, c.system)
	}
}

func TestADisputedProjectionDrawsAWarning(t *testing.T) {
	for system, want := range map[string]string{"EPSG:31300": "760 m", "EPSG:32662": "on a sphere", "EPSG:4087": "on the ellipsoid"} {
		image, there := transform(t, lonLat, system, orb.Point{4.4, 50.8})
		_, back := transform(t, system, lonLat, image)
		assert.Contains(t, there.Warning, want)
		assert.Contains(t, back.Warning, want)
	}
	_, onSphere := transform(t, lonLat, "+proj=eqc +R=6371000 +nadgrids=@null", orb.Point{4.4, 50.8})
	assert.Empty(t, onSphere.Warning)
}

func TestPublishedSystems(t *testing.T) {
	hennepin := edit(crs.Parse("ESRI:103734").WKT(), "Hennepin_Feet", "mine")
	for _, c := range []struct {
		from, to string
		p, want  orb.Point
	}{
		{lonLat, "EPSG:8857", orb.Point{20, 50}, orb.Point{1582078.746, 5985837.899}},
		{lonLat, "urn:ogc:def:crs:ESRI::54009", orb.Point{20, 50}, orb.Point{1521266.372, 5873471.956}},
		{lonLat, "ESRI:54008", orb.Point{20, 50}, orb.Point{1433915.072, 5540847.042}},
		{lonLat, "EPSG:6933", orb.Point{20, 50}, orb.Point{1929725.605, 5614050.103}},
		{"EPSG:4156", "EPSG:5514", orb.Point{15, 50}, orb.Point{-703105.690, -1058219.601}},
		{"EPSG:4269", "ESRI:102003", orb.Point{-100, 40}, orb.Point{-338390.588, 287313.879}},
		{lonLat, "+proj=aeqd +lat_0=52 +lon_0=13 +datum=WGS84", orb.Point{20, 50}, orb.Point{501217.171, -198559.065}},
		{lonLat, "+proj=sinu +R=6371007.181", orb.Point{20, 60}, orb.Point{1111950.520, 6671703.119}},
		{hennepin, "EPSG:4269", orb.Point{520000, 160000}, orb.Point{-93.3060815621, 44.9556429497}},
	} {
		got, _ := transform(t, c.from, c.to, c.p)
		assert.Less(t, metresApart(crs.Parse(c.to), got, c.want), 0.001, "%v: %v", c, got)
	}
}

func TestASphereIsTakenForWGS84WithAWarning(t *testing.T) {
	_, guessed := transform(t, lonLat, "ESRI:53009", orb.Point{20, 50})
	assert.Contains(t, guessed.Warning, "taken for those of WGS 84")
	_, told := transform(t, lonLat, "+proj=moll +R=6371000 +nadgrids=@null", orb.Point{20, 50})
	assert.Empty(t, told.Warning)
}

func TestMapsOfTheWorldToTheirEdges(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range worldMaps {
		there, back := bothWays(t, "+proj="+name)
		places := []orb.Point{{0, 0}, {180, 0}, {-180, 0}, {180, 90}, {0, -90}, {-180, 89.99}}
		for range 200 {
			lat := 179.9 * (random.Float64() - 0.5)
			places = append(places, orb.Point{360 * (random.Float64() - 0.5), lat}, orb.Point{180, lat})
		}
		for _, p := range places {
			image, err := there(p)
			require.NoError(t, err, name)
			got, err := back(image)
			require.NoError(t, err, "%s at %v", name, p)
			require.Less(t, 111e3*math.Hypot((got[0]-p[0])*math.Cos(p[1]*math.Pi/180), got[1]-p[1]), 0.001, "%s at %v", name, p)
		}
		edge, _ := there(orb.Point{180, 0})
		rounded, err := back(orb.Point{edge[0] + 0.01, edge[1]})
		require.NoError(t, err, name)
		assert.InDelta(t, 180, rounded.Lon(), 1e-6, name)
		for _, p := range []orb.Point{{edge[0] + 1000, edge[1]}, {0, 3e7}, {math.NaN(), 0}} {
			_, err := back(p)
			assert.ErrorContains(t, err, "outside the domain", "%s at %v", name, p)
		}
	}
}

func TestTheEdgesOfRegionalMaps(t *testing.T) {
	for system, c := range map[string]struct{ place, image orb.Point }{
		"+proj=ortho +lat_0=40":  {orb.Point{120, -10}, orb.Point{6.4e6, 0}},
		"+proj=aeqd +lat_0=40":   {orb.Point{180, -40}, orb.Point{0, 2.01e7}},
		"+proj=cass":             {orb.Point{20, 0}, orb.Point{3e6, 0}},
		"+proj=nzmg +ellps=intl": {orb.Point{150, -35}, orb.Point{0, 0}},
	} {
		there, back := bothWays(t, system)
		_, err := there(c.place)
		assert.ErrorContains(t, err, "outside the domain", system)
		_, err = back(c.image)
		assert.ErrorContains(t, err, "outside the domain", system)
	}
}

// Cutting a polygon at the curved side of an equal-area map must leave its area as it was.
func TestPolygonsAreClosedAlongTheSideOfAMap(t *testing.T) {
	comb := orb.Ring{{-50, -70}, {-10, -70}, {-10, -20}, {-40, -20}, {-40, 10}, {-10, 10}, {-10, 85}, {-50, 85}, {-50, -70}}
	antarctica := orb.Ring{{-180, -90}, {180, -90}, {180, -70}, {-180, -70}, {-180, -90}}
	for _, name := range []string{"eqearth", "sinu", "cea", "bonne +lat_1=45"} {
		pacific := fmt.Sprintf("+proj=%s +lon_0=150", name)
		got := reproject(t, orb.Polygon{comb}, lonLat, pacific)
		assert.Len(t, got, 3, name)
		require.NoError(t, geom.Validate(got), name)
		assert.InEpsilon(t, groundArea(orb.Polygon{comb}), planar.Area(got), 1e-7, name)

		for _, lune := range []orb.Polygon{{box(-40, -90, -20, 90)}, {box(-180, -90, 180, 90)}} {
			assert.InEpsilon(t, groundArea(lune), planar.Area(reproject(t, lune, lonLat, pacific)), 1e-7, name)
		}

		want := groundArea(orb.Polygon{antarctica})
		assert.InEpsilon(t, want, planar.Area(reproject(t, orb.Polygon{antarctica}, lonLat, pacific)), 1e-6, name)
		polar := reproject(t, orb.Polygon{antarctica}, lonLat, antarctic)
		assert.InEpsilon(t, want, planar.Area(reproject(t, polar, antarctic, pacific)), 1e-6, name)
	}
}
