package polyq_test

import (
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/processor"
)

// site is one collection: two polygons that overlap, a line that leaves them, and a point in the high hills.
func site(options ...polyq.Option) *polyq.Layer {
	return fromText(`WKT,site
"GEOMETRYCOLLECTION (POINT (1 5), GEOMETRYCOLLECTION (POLYGON ((20 0,22 0,22 2,20 2,20 0)), LINESTRING (21 1,25 1)), `+
		`POLYGON ((21 0,23 0,23 2,21 2,21 0)))",mill
`, options...)
}

func TestCollectionPassesThroughAsGiven(t *testing.T) {
	given := features(t, site())[0].Geometry
	require.Len(t, given, 3)
	for _, policy := range processor.Policies() {
		layer := site(polyq.Invalid(policy))
		path := filepath.Join(t.TempDir(), "site.polyq")
		require.NoError(t, layer.Write(t.Context(), path))
		for _, source := range []*polyq.Layer{layer, open(t, path)} {
			for _, job := range []*polyq.Layer{source, polyq.Join(source, hills(), polyq.Intersects), source.Point(orb.Point{1, 5})} {
				found := features(t, job)
				require.Len(t, found, 1, policy)
				assert.Equal(t, given, found[0].Geometry, policy)
				assert.Empty(t, job.Warnings(), policy)
			}
		}
	}
}

func TestInfoMeasuresTheUnionOfACollection(t *testing.T) {
	sum := info(t, site())
	assert.Equal(t, []float64{6, 2}, []float64{sum.Area, sum.Length})
	assert.Equal(t, &orb.Bound{Min: orb.Point{1, 0}, Max: orb.Point{25, 5}}, sum.Bound)
	assert.Zero(t, sum.Invalid)
}

func TestMixedResultIsAnInput(t *testing.T) {
	mixed := fromText("WKT\nPOINT (1 5)\n\"POLYGON ((7 0,8 0,8 1,7 1,7 0))\"\n")
	assert.Equal(t, 2, count(t, hills().Region(mixed)))
	assert.Equal(t, 2, count(t, polyq.Join(polyq.Dissolve(mixed), hills(), polyq.Intersects)))
	assert.Equal(t, 2, count(t, polyq.Overlay(hills(), polyq.Dissolve(mixed), polyq.Intersection)))
	assert.ErrorContains(t, polyq.Dissolve(mixed).Write(t.Context(), filepath.Join(t.TempDir(), "mixed.shp")), "shapefile")
}

func TestApportionCountsRepeatedMembersOnce(t *testing.T) {
	road := fromText("WKT,cars\n\"GEOMETRYCOLLECTION (LINESTRING (4 1,8 1), LINESTRING (6 1,8 1))\",10\n")
	zones := features(t, polyq.Summarize(hills(), road, polyq.Aggregate("apportion(cars)")))
	assert.InDelta(t, 10, zones[0].Float("apportion_cars"), 0)
}
