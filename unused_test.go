package polyq_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

// said does a job, and returns its warnings.
func said(t *testing.T, job *polyq.Layer) string {
	t.Helper()
	encoded(t, job)
	return fmt.Sprint(job.Warnings())
}

func TestSkipSelfNeedsOneLayer(t *testing.T) {
	own, points := farms(), []orb.Geometry{orb.Point{0, 0}, orb.Point{1, 1}}
	for name, sides := range map[string][2]*polyq.Layer{
		"filtered":     {polyq.Filter(own, polyq.Where("cows > 5")), own},
		"buffered":     {own, polyq.Buffer(own, 1)},
		"opened twice": {open(t, bandsFile), open(t, "./"+bandsFile)},
		"made twice":   {polyq.FromGeometries(points), polyq.FromGeometries(points)},
	} {
		assert.Positive(t, count(t, polyq.JoinNearest(sides[0], sides[1], 1, polyq.SkipSelf())), name)
	}
	both := filepath.Join(t.TempDir(), "both.gpkg")
	require.NoError(t, farms().Write(t.Context(), both, polyq.LayerName("farms")))
	require.NoError(t, hills().Write(t.Context(), both, polyq.LayerName("hills")))
	for name, sides := range map[string][2]*polyq.Layer{
		"streams":    {own, hills()},
		"files":      {open(t, bandsFile), open(t, parcelsFile)},
		"layers":     {open(t, both, polyq.LayerName("farms")), open(t, both, polyq.LayerName("hills"))},
		"geometries": {polyq.FromGeometries(points), polyq.FromGeometries(points[1:])},
		"renumbered": {own, polyq.Dissolve(own, polyq.By("use"))},
	} {
		_, err := polyq.JoinNearest(sides[0], sides[1], 1, polyq.SkipSelf()).Count(t.Context())
		assert.ErrorIs(t, err, polyq.ErrArgument, name)
	}
}

func TestUnitsThatNothingIsWrittenIn(t *testing.T) {
	utm := polyq.AssumeCRS("EPSG:32633")
	a, b, wells := farms(utm), hills(utm), fromText("x,y\n1,1\n", utm)
	for name, o := range map[string]polyq.Option{"polyq.Units is not used": polyq.Units(polyq.Hectares), "polyq.Geodesic is not used": polyq.Geodesic()} {
		for _, job := range []*polyq.Layer{
			polyq.Overlay(a, b, polyq.Intersection, o), polyq.Join(a, b, polyq.Within, o), polyq.Dissolve(a, o),
			polyq.SelfOverlay(a, o), polyq.Summarize(a, wells, o),
		} {
			assert.Contains(t, said(t, job), name)
		}
		for _, job := range []*polyq.Layer{
			polyq.Overlay(a, b, polyq.Intersection, o, polyq.Measure()), polyq.Join(a, b, polyq.Intersects, o, polyq.Largest()),
			polyq.SelfOverlay(a, o, polyq.Measure()), polyq.Summarize(a, b, o), polyq.JoinNearest(a, wells, 1, o),
		} {
			assert.NotContains(t, said(t, job), name)
		}
	}
	assert.NotContains(t, said(t, polyq.Join(a, b, polyq.DWithin, polyq.Distance(polyq.Metre), polyq.Geodesic())), "is not used")
}

func TestAnAssumedSystemThatGoesUnused(t *testing.T) {
	const named = `{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"EPSG:32633"}},"features":[]}`
	other := polyq.AssumeCRS("EPSG:32634")
	assert.Contains(t, said(t, fromText(named, other)), "polyq.AssumeCRS is not used")
	assert.NotContains(t, said(t, fromText(named, polyq.AssumeCRS("32633"))), "AssumeCRS")
	assert.NotContains(t, said(t, polyq.Join(fromText(named, other), hills(other), polyq.Within, polyq.CRS("32634"))), "AssumeCRS")
}

func TestColumnsOfCoordinatesThatStayBehind(t *testing.T) {
	const wells = "n,x,y\n1,652000,6862000.5\n2,,\n3,653000,6863000\n"
	from, to := polyq.AssumeCRS("EPSG:2154"), polyq.CRS("EPSG:4326")
	assert.Contains(t, said(t, fromText(wells, from, to)), "the fields x and y keep the coordinates")
	assert.Contains(t, said(t, polyq.Buffer(fromText(wells, from), polyq.Metre, to)), "the fields x and y keep the coordinates")
	assert.NotContains(t, said(t, fromText(wells, from, to, polyq.Select("n"))), "keep the coordinates")
	assert.NotContains(t, said(t, fromText("WKT,x,y\nPOINT (1 2),1,2\nPOINT (3 4),0,0\n", from, to)), "keep the coordinates")
}

func TestALayerWithoutAnyGeometry(t *testing.T) {
	const warning = "bare: no row has a geometry"
	bare := func() *polyq.Layer { return fromText("WKT,v\n,1\n,2\n,3\n", polyq.Name("bare")) }
	for name, job := range map[string]*polyq.Layer{
		"data": polyq.Summarize(hills(), bare()), "zones": polyq.Summarize(bare(), hills()), "query": bare().Point(orb.Point{}),
		"left": polyq.Join(bare(), hills(), polyq.Within), "right": polyq.Overlay(hills(), bare(), polyq.Difference),
		"region": hills().Region(bare()), "dissolve": polyq.Dissolve(bare()),
	} {
		assert.Contains(t, said(t, job), warning, name)
	}
	assert.Contains(t, said(t, copyOf(t, bare(), ".gpkg", polyq.Name("bare")).Point(orb.Point{})), warning)
	assert.NotContains(t, said(t, copyOf(t, hills(), ".gpkg").Point(orb.Point{})), "no row has")
	assert.NotContains(t, said(t, bare()), warning)
	assert.NotContains(t, said(t, polyq.Join(farms(), hills(), polyq.Within, polyq.Where("height < 0"))), "no row has")
}

func TestTheFileThatNamesASystemIsAnInput(t *testing.T) {
	t.Chdir(t.TempDir())
	utm := polyq.AssumeCRS("EPSG:32633")
	for _, path := range []string{"ref.shp", "ref.fgb", "ref.gpkg"} {
		require.NoError(t, hills(utm).Write(t.Context(), path))
	}
	for system, output := range map[loaders.CRS]string{"ref.shp": "ref.shp", "ref.prj": "ref.shp", "ref.fgb": "ref.fgb", "ref.gpkg": "ref.gpkg"} {
		before, err := os.ReadFile(output)
		require.NoError(t, err)
		for _, layer := range []*polyq.Layer{farms(polyq.AssumeCRS(system)), polyq.Dissolve(farms(utm), polyq.CRS(system))} {
			assert.ErrorIs(t, layer.Write(t.Context(), output), loaders.ErrProtected, system)
		}
		assert.Error(t, polyq.Draw([]*polyq.Layer{farms(utm)}, polyq.CRS(system)).Write(t.Context(), string(system)))
		after, err := os.ReadFile(output)
		require.NoError(t, err)
		assert.Equal(t, before, after)
	}
	assert.NoError(t, farms(polyq.AssumeCRS("ref.gpkg")).Write(t.Context(), "ref.gpkg", polyq.LayerName("farms")))
}
