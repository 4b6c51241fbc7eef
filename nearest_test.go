package polyq_test

import (
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

func TestJoinNearest(t *testing.T) {
	sites := inSystem(t, utm33, "POINT (0 0)", "POINT (0 0)", "POINT (0 0)", "LINESTRING (30 40, 60 80)", "POINT (60 1080)")
	pairs := func(k int, options ...polyq.Option) string {
		return encoded(t, polyq.JoinNearest(sites, sites, k, options...), polyq.Pairs())
	}
	const header = "left,right,distance\n"
	assert.Equal(t, header+"0,0,0\n1,0,0\n2,0,0\n3,3,0\n4,4,0\n", pairs(1))
	assert.Equal(t, header+"0,1,0\n1,0,0\n2,0,0\n3,0,0.05\n4,3,1\n", pairs(1, polyq.SkipSelf(), polyq.Units(polyq.Kilometres)))
	assert.Equal(t, header+"0,1,0\n0,2,0\n1,0,0\n1,2,0\n2,0,0\n2,1,0\n3,0,50\n3,1,50\n4,,\n",
		pairs(2, polyq.SkipSelf(), polyq.Distance(50), polyq.KeepUnmatched()))

	selected := polyq.JoinNearest(farms(), hills(), 1, polyq.Where("height > 100"), polyq.Where("cows > 0"), polyq.Select("height"))
	assert.Equal(t, "left_id,right_id,distance,height 0:0,1,0,500 1:2,1,1,500", table(t, selected))

	for _, k := range []int{0, -1} {
		_, err := polyq.JoinNearest(sites, sites, k).Count(t.Context())
		require.ErrorIs(t, err, polyq.ErrArgument)
	}
}

func onlyFeature(t *testing.T, layer *polyq.Layer) (only polyq.Feature) {
	t.Helper()
	require.Equal(t, 1, count(t, layer))
	for f, err := range layer.Features(t.Context()) {
		require.NoError(t, err)
		only = f
	}
	return only
}

// The distances are those of GeographicLib.
func TestNearestOnTheGround(t *testing.T) {
	places := inSystem(t, "EPSG:4326", "POINT (10 70.6)", "POINT (11 70)")
	path := filepath.Join(t.TempDir(), "places.polyq")
	require.NoError(t, places.Write(t.Context(), path))
	for _, layer := range []*polyq.Layer{places, open(t, path)} {
		assert.InDelta(t, 38186.1133, onlyFeature(t, layer.Nearest(orb.Point{370, 70}, 1, polyq.Units(polyq.Metres))).Float("distance"), 1e-3)
	}

	here := inSystem(t, "EPSG:4326", "POINT (179.9995 0)")
	there := inSystem(t, "EPSG:4326", "POINT (179.998 0)", "LINESTRING (-179.9995 -40, -179.9995 30)")
	assert.Equal(t, "1", onlyFeature(t, polyq.Join(here, there, polyq.DWithin, polyq.Distance(120*polyq.Metre))).Text("right_id"))
	assert.InDelta(t, 111.3194908, onlyFeature(t, polyq.JoinNearest(here, there, 1, polyq.Units(polyq.Metres))).Float("distance"), 1e-6)

	mercator := polyq.CRS("EPSG:3857")
	from := inSystem(t, "EPSG:4326", "POINT (10 70)")
	start := onlyFeature(t, polyq.Filter(from, mercator)).Geometry
	pair := onlyFeature(t, polyq.JoinNearest(from, places, 1, mercator, polyq.Geodesic()))
	assert.InDelta(t, 38186.1133, pair.Float("distance"), 1e-3)
	assert.Equal(t, start, pair.Geometry)
	projected := polyq.Filter(places, mercator)
	for range 2 { // the second finds the copy in degrees
		assert.InDelta(t, 38186.1133, onlyFeature(t, projected.Nearest(start.Bound().Min, 1, polyq.Geodesic())).Float("distance"), 1e-3)
	}
	near := polyq.Join(from, places, polyq.DWithin, mercator, polyq.Geodesic(), polyq.Distance(39*polyq.Kilometre))
	assert.Equal(t, "1", onlyFeature(t, near).Text("right_id"))
}

func TestDistancesBeyondAPoleAreRefused(t *testing.T) {
	good, swapped := inSystem(t, "EPSG:4326", "POINT (0 0)"), inSystem(t, "EPSG:4326", "POINT (0 0)", "POINT (35 139)")
	metres := polyq.Units(polyq.Metres)
	for _, job := range []*polyq.Layer{
		polyq.Join(good, swapped, polyq.DWithin, polyq.Distance(polyq.Metre)),
		polyq.JoinNearest(swapped, good, 1, metres),
		swapped.Nearest(orb.Point{}, 1, metres),
		good.Nearest(orb.Point{35, 139}, 1, metres),
	} {
		_, err := job.Count(t.Context())
		require.ErrorContains(t, err, "(35, 139) is beyond the pole")
	}
}

func TestSummaryByADistanceOnTheGround(t *testing.T) {
	const near, far = "POLYGON ((10.02 70, 10.03 70, 10.03 70.01, 10.02 70.01, 10.02 70))", "POINT (10 71)"
	const zone = "POLYGON ((10 70, 10.025 70, 10.025 70.01, 10 70.01, 10 70))"
	options := []polyq.Option{polyq.Predicate(polyq.DWithin), polyq.Distance(500 * polyq.Metre), polyq.Units(polyq.Metres), polyq.Geodesic()}
	for _, system := range []loaders.CRS{"EPSG:4326", "EPSG:3857"} {
		// The second, with more rows, is streamed. Its last polygon is 380 m from the zone, but 1,100 m on the map.
		for want, texts := range map[int64][]string{1: {near}, 3: {near, near, far, "POLYGON ((9.98 70, 9.99 70, 9.99 70.01, 9.98 70))"}} {
			zones, data := inSystem(t, "EPSG:4326", zone), inSystem(t, "EPSG:4326", texts...)
			total := onlyFeature(t, polyq.Summarize(zones, data, append(options, polyq.CRS(system))...))
			assert.EqualValues(t, want, total.Int("count"), system)
			assert.InDelta(t, 0.2, total.Float("share"), 1e-6, system)
		}
	}
}
