package polyq_test

// With no option, a size, a distance, a share or a choice is that on the ground, or the job is refused.

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
)

const (
	farmAt60  = "POLYGON ((10 60, 10.01 60, 10.01 60.01, 10 60.01, 10 60))"
	farmsArea = 621_587 // in square metres, by GeographicLib
)

func TestSizesAreThoseOnTheGround(t *testing.T) {
	const surveyFoot = 1200.0 / 3937
	for system, want := range map[loaders.CRS]float64{
		lonLat:       farmsArea,
		"EPSG:4807":  farmsArea,                           // in grads
		"EPSG:3857":  farmsArea,                           // a map of the world
		"EPSG:32640": farmsArea,                           // far from its zone
		"EPSG:2263":  farmsArea / surveyFoot / surveyFoot, // far from New York, and in its unit all the same
	} {
		farm := polyq.Transform(system, transformer(t, system))
		for _, extension := range []string{".shp", ".fgb", ".polyq"} {
			path := filepath.Join(t.TempDir(), "farm"+extension)
			require.NoError(t, polyq.Filter(inSystem(t, lonLat, farmAt60), farm).Write(t.Context(), path))
			layer := open(t, path)
			for name, job := range map[string]*polyq.Layer{
				"summary": polyq.Summarize(layer, layer), "measure": polyq.Overlay(layer, layer, polyq.Intersection, polyq.Measure()),
				"largest": polyq.Join(layer, layer, polyq.Intersects, polyq.Largest()), "overlaps": polyq.SelfOverlay(layer, polyq.Measure()),
			} {
				assert.InEpsilon(t, want, features(t, job)[0].Float("area"), 2e-4, "%s in %s", name, system)
			}
			assert.InEpsilon(t, want, info(t, layer).Area, 2e-4, system)
		}
	}
}

// transformer returns the projection of longitude and latitude into a system, with no datum shift.
func transformer(t *testing.T, system loaders.CRS) func(orb.Point) (orb.Point, error) {
	t.Helper()
	point, err := crs.Parse(string(system)).FromLonLat()
	require.NoError(t, err)
	return point
}

func TestAGridKeepsTheValuesOfItsMap(t *testing.T) {
	plot := inSystem(t, utm33, "POLYGON ((500000 0, 500100 0, 500100 100, 500000 100, 500000 0))")
	assert.InDelta(t, 10_000, info(t, plot).Area, 0)
	wide := inSystem(t, utm33, "POLYGON ((-2000000 -100, 3000000 -100, 3000000 1000, -2000000 1000, -2000000 -100))")
	assert.InDelta(t, 10_000, features(t, polyq.Summarize(wide, plot))[0].Float("area"), 0, "what they share is in the zone")
	assert.InDelta(t, 10_000, info(t, polyq.Overlay(wide, plot, polyq.Clip)).Area, 0)
	assert.Less(t, info(t, wide).Area, 0.96*info(t, wide, polyq.Planar()).Area)
}

func TestDistancesAreThoseOnTheGround(t *testing.T) {
	for _, system := range []loaders.CRS{lonLat, "EPSG:3857"} {
		home := polyq.Filter(inSystem(t, lonLat, "POINT (10 60)"), polyq.CRS(system))
		stops := polyq.Filter(inSystem(t, lonLat, "POINT (10 60.01)", "POINT (10.015 60)"), polyq.CRS(system))
		nearest := features(t, polyq.JoinNearest(home, stops, 1))[0]
		assert.Equal(t, 1, nearest.Int("right_id"))
		assert.InDelta(t, 837, nearest.Float("distance"), 0.1)
		assert.Equal(t, 1, features(t, stops.Nearest(features(t, home)[0].Geometry.Bound().Min, 1))[0].Int("row_id"))
		assert.Equal(t, 1, count(t, polyq.Join(home, stops, polyq.DWithin, polyq.Distance(polyq.Kilometre))))
		disc := polyq.Summarize(polyq.Buffer(home, 100*polyq.Metre), polyq.Buffer(stops, 5*polyq.Kilometre), polyq.Predicate(polyq.DWithin), polyq.Distance(0))
		assert.InEpsilon(t, math.Pi*1e4, features(t, disc)[0].Float("area"), 1e-3)
	}
}

func TestABareDistanceIsNotInDegrees(t *testing.T) {
	farm := inSystem(t, lonLat, farmAt60)
	for name, job := range map[string]func(...polyq.Option) *polyq.Layer{
		"buffer": func(more ...polyq.Option) *polyq.Layer { return polyq.Buffer(farm, 0.001, more...) },
		"dwithin": func(more ...polyq.Option) *polyq.Layer {
			return polyq.Join(farm, farm, polyq.DWithin, append(more, polyq.Distance(0.001))...)
		},
		"nearest": func(more ...polyq.Option) *polyq.Layer {
			return farm.Nearest(orb.Point{10, 60}, 1, append(more, polyq.Distance(0.001))...)
		},
		"slivers": func(more ...polyq.Option) *polyq.Layer {
			return polyq.Dissolve(farm, append(more, polyq.MinWidth(0.001))...)
		},
	} {
		_, err := job().Count(t.Context())
		require.ErrorIs(t, err, polyq.ErrArgument, name)
		require.ErrorContains(t, err, "0.001*polyq.Metre", name)
		assert.Equal(t, 1, count(t, job(polyq.Planar())), name)
	}
	_, err := farm.Info(t.Context(), polyq.Planar(), polyq.Units(polyq.Hectares))
	require.ErrorIs(t, err, polyq.ErrArgument)
	assert.InDelta(t, 1e-4, info(t, farm, polyq.Planar()).Area, 1e-12)
}

func TestPeopleAreSharedOutByGround(t *testing.T) {
	country := fromText("WKT,pop\n\"POLYGON ((0 0, 10 0, 10 80, 0 80, 0 0))\",1000\n", polyq.AssumeCRS(lonLat))
	const south, north = "POLYGON ((0 0, 10 0, 10 40, 0 40, 0 0))", "POLYGON ((0 40, 10 40, 10 80, 0 80, 0 40))"
	people := polyq.Aggregate("apportion(pop)")
	for _, system := range []loaders.CRS{lonLat, "EPSG:3857"} {
		halves := polyq.Summarize(inSystem(t, lonLat, south, north), country, people, polyq.CRS(system))
		assert.InDelta(t, 651, features(t, halves)[0].Float("apportion_pop"), 1)
		assert.Empty(t, halves.Warnings())
	}
	for want, zones := range map[string][]string{"(34.9%) lies outside every zone": {south}, "(65.1%) is counted more than once": {south, south, north}} {
		summary := polyq.Summarize(inSystem(t, lonLat, zones...), country, people)
		count(t, summary)
		assert.Contains(t, warnings(summary), want)
	}
}

func TestErasingLeavesMyFieldsAlone(t *testing.T) {
	for _, mode := range []overlay.Mode{polyq.Difference, polyq.Clip} {
		erased := polyq.Overlay(farms(), hills(), mode, polyq.Where("cows = 10"))
		assert.Equal(t, "left_id,name,use,cows 0:0,a,farm,10", table(t, erased))
		assert.Equal(t, "left,right\n0,\n", encoded(t, erased, polyq.Pairs()))
		_, err := polyq.Overlay(farms(), hills(), mode, polyq.Select("height")).Schema(t.Context())
		require.ErrorContains(t, err, "only the left layer's fields")
	}
}

func TestABufferThatLeavesItsZoneIsMadeOnTheGround(t *testing.T) {
	const utm = "EPSG:32633"
	grown := onlyBuffer(t, polyq.Buffer(inSystem(t, utm, "POINT (500000 0)"), 3000*polyq.Kilometre))
	// On the equator, 3,000 km is 26.9495° of longitude. PROJ puts that so far from the central meridian:
	assert.InEpsilon(t, 3116795, grown.Bound().Right()-500_000, 1e-3)
}

func TestAReachThatLeavesItsZoneIsOnTheGround(t *testing.T) {
	const utm = "EPSG:32633"
	near, far := inSystem(t, utm, "POINT (500000 0)"), inSystem(t, utm, "POINT (3560000 0)") // 2,950 km apart on the ground
	assert.Equal(t, 1, count(t, polyq.Join(near, far, polyq.DWithin, polyq.Distance(3000*polyq.Kilometre))))
}

func TestHalvesThatMeetAgainAreNoFault(t *testing.T) {
	island := polyq.Filter(inSystem(t, lonLat, "POLYGON ((179 -17, -179.5 -17, -179.5 -16, 179 -16, 179 -17))"), polyq.CRS("EPSG:32760"))
	assert.IsType(t, orb.Polygon{}, geometries(t, island)[0])
	assert.Empty(t, island.Warnings())
}
