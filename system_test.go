package polyq_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

const (
	lonLat = "EPSG:4326"
	utm33  = "EPSG:32633"
)

// inUTM33 is where PROJ puts 16° E, 48° N.
var inUTM33 = orb.Point{574595.1125, 5316784.0092}

func features(t *testing.T, layer *polyq.Layer) (all []polyq.Feature) {
	t.Helper()
	for f, err := range layer.Features(t.Context()) {
		require.NoError(t, err)
		all = append(all, f)
	}
	return all
}

func info(t *testing.T, layer *polyq.Layer, options ...polyq.Option) polyq.Info {
	t.Helper()
	found, err := layer.Info(t.Context(), options...)
	require.NoError(t, err)
	return found
}

func TestEveryWayToNameASystem(t *testing.T) {
	folder := t.TempDir()
	model, index := filepath.Join(folder, "model.shp"), filepath.Join(folder, "places.polyq")
	require.NoError(t, inSystem(t, utm33, "POINT (0 0)").Write(t.Context(), model))
	require.NoError(t, inSystem(t, lonLat, "POINT (16 48)").Write(t.Context(), index))
	prj := filepath.Join(folder, "model.prj")
	wkt, err := os.ReadFile(prj)
	require.NoError(t, err)
	for _, system := range []string{utm33, "32633", model, prj, string(wkt)} {
		to := polyq.CRS(loaders.CRS(system))
		for _, layer := range []*polyq.Layer{
			fromText("lon,lat\n16,48\n", to),
			fromText("x,y\n16,48\n", to, polyq.AssumeCRS(lonLat)),
			open(t, index, to),
			polyq.Filter(inSystem(t, lonLat, "POINT (16 48)"), to),
			polyq.Dissolve(inSystem(t, lonLat, "POINT (16 48)"), to),
		} {
			assert.Equal(t, 32633, layer.CRS().EPSG())
			for range 2 { // the second time, the layer may have kept its rows
				assert.InDelta(t, 0, planar.Distance(inUTM33, features(t, layer)[0].Geometry.Bound().Min), 0.001)
				assert.Equal(t, 1, count(t, layer.Window(inUTM33.Bound().Pad(1))))
			}
		}
	}
}

func TestJoinAcrossSystems(t *testing.T) {
	wells := inSystem(t, lonLat, "POINT (17 48)", "POINT (16 48)")
	plot := inSystem(t, utm33, "POLYGON ((574000 5316000, 575000 5316000, 575000 5317000, 574000 5317000, 574000 5316000))")
	for _, system := range []loaders.CRS{utm33, lonLat, "EPSG:3035"} {
		assert.Equal(t, "left_id,right_id 0:1,0", table(t, polyq.Join(wells, plot, polyq.Within, polyq.CRS(system))))
	}
	_, err := polyq.Join(wells, plot, polyq.Within).Count(t.Context())
	assert.ErrorContains(t, err, `add polyq.CRS("EPSG:4326")`)
}

func TestAnAssumedSystemIsNotAnother(t *testing.T) {
	wells := fromText("lon,lat\n16,48\n")
	plot := inSystem(t, utm33, "POINT (574000 5316000)")
	for _, job := range []*polyq.Layer{polyq.Join(wells, plot, polyq.Intersects), polyq.Join(plot, wells, polyq.Intersects)} {
		_, err := job.Count(t.Context())
		assert.ErrorIs(t, err, polyq.ErrCRSMismatch)
	}
}

func TestOnlyTheWantedRowsMustHaveAPlace(t *testing.T) {
	places := fromText("name,lon,lat\nnear,16,48\npole,0,-90\n", polyq.CRS("EPSG:3857"), polyq.Name("places"))
	world := orb.Bound{Min: orb.Point{-3e7, -3e7}, Max: orb.Point{3e7, 3e7}}
	assert.Equal(t, 1, count(t, places.Window(world, polyq.Where("name = 'near'"))))
	_, err := places.Window(world).Count(t.Context())
	assert.ErrorContains(t, err, "places: row 1: the point (0, -90) is outside")
}

func TestFarRowsNeedNoPlaceInALocalJob(t *testing.T) {
	local := polyq.CRS(utm33)
	plot := inSystem(t, utm33, "POLYGON ((574000 5316000, 575000 5316000, 575000 5317000, 574000 5317000, 574000 5316000))")
	world := inSystem(t, lonLat, "POINT (105 0)", "POINT (16 48)", "POLYGON ((-80 -5, -70 -5, -70 5, -80 -5))")
	for range 2 { // the second time, the layers may have kept their rows
		assert.Equal(t, "left_id,right_id 0:1,0", table(t, polyq.Join(world, plot, polyq.Intersects, local)))
		assert.Equal(t, "left_id,right_id 0:0,1", table(t, polyq.Join(plot, world, polyq.DWithin, polyq.Distance(polyq.Mile), local)))
		assert.Equal(t, 1, count(t, polyq.Overlay(world, plot, polyq.Clip, local)))
		assert.Equal(t, 1, count(t, polyq.Overlay(plot, world, polyq.Difference, local)))
		assert.Equal(t, 1, count(t, polyq.Summarize(plot, world, local)))
	}
	empire := inSystem(t, lonLat, "MULTIPOLYGON (((100 0, 105 0, 105 5, 100 0)), ((15 47, 17 47, 17 49, 15 49, 15 47)))")
	assert.InDelta(t, 1e6, info(t, polyq.Overlay(empire, plot, polyq.Clip, local)).Area, 1e-3)
	assert.Equal(t, 1, count(t, polyq.Join(plot, empire, polyq.Within, local)))
	for name, job := range map[string]*polyq.Layer{
		"written whole": polyq.Join(empire, plot, polyq.Intersects, local),
		"unmatched":     polyq.Join(world, plot, polyq.Intersects, polyq.KeepUnmatched(), local),
		"the rest":      polyq.Overlay(world, plot, polyq.Difference, local),
		"a zone":        polyq.Summarize(world, plot, local),
		"within reach":  polyq.Join(plot, world, polyq.DWithin, polyq.Distance(1e7), local),
		"in both":       polyq.Join(world, world, polyq.Intersects, local),
		"reaching it":   polyq.Join(inSystem(t, lonLat, "LINESTRING (105 0, 16 48)"), plot, polyq.Intersects, local),
		"nowhere":       polyq.Join(inSystem(t, lonLat, "POINT (35 139)"), plot, polyq.Intersects, local),
	} {
		_, err := job.Count(t.Context())
		assert.ErrorContains(t, err, "outside the domain", name)
	}
	britain := inSystem(t, "EPSG:27700", "POINT (400000 300000)")
	assert.Zero(t, count(t, polyq.Join(world, britain, polyq.Intersects, polyq.CRS("EPSG:27700"))), "nor in the area of the datum shift")
}

func TestSystemsThatCannotBeUsed(t *testing.T) {
	for cause, layer := range map[string]*polyq.Layer{
		"name it with polyq.AssumeCRS":    farms(polyq.CRS(utm33)),
		"names no coordinate system, and": polyq.Dissolve(polyq.FromGeometries([]orb.Geometry{inUTM33}), polyq.CRS(lonLat)),
		"no coordinate system that is":    farms(polyq.CRS("EPSG:99999999")),
		"needed to measure in real":       polyq.Overlay(farms(), hills(), polyq.Intersection, polyq.Measure(), polyq.Units(polyq.Hectares)),
		"one is needed to measure":        polyq.Join(farms(), hills(), polyq.DWithin, polyq.Distance(polyq.Mile)),
		`no unit "yard"`:                  polyq.Dissolve(farms(), polyq.Units("yard")),
		"row 0: no grid for this point":   farms(polyq.Transform(utm33, func(orb.Point) (orb.Point, error) { return orb.Point{}, errors.New("no grid for this point") })),
	} {
		_, err := layer.Count(t.Context())
		assert.ErrorContains(t, err, cause)
	}
}

func TestTransformTakesABareCode(t *testing.T) {
	layer := farms(polyq.Transform("32633", func(p orb.Point) (orb.Point, error) { return p, nil }))
	assert.Equal(t, 32633, layer.CRS().EPSG())
}

func TestAPoorDatumShiftIsNamed(t *testing.T) {
	layer := polyq.Filter(inSystem(t, "EPSG:27700", "POINT (400000 300000)"), polyq.CRS(lonLat))
	count(t, layer)
	assert.Contains(t, warnings(layer), "2 m")
}

func TestACopyKeepsItsOwnDatumShift(t *testing.T) {
	const sardinia = `GEOGCS["Monte Mario",DATUM["Monte_Mario",SPHEROID["International 1924",6378388,297],` +
		`TOWGS84[-168.6,-34,38.6,-0.374,-0.679,-1.379,-9.48]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4265"]]`
	place := func(layer *polyq.Layer) orb.Geometry {
		return features(t, polyq.Filter(layer, polyq.CRS(lonLat)))[0].Geometry
	}
	layer := inSystem(t, sardinia, "POINT (12 44)")
	want := place(layer)
	require.NotEqual(t, want, place(inSystem(t, "EPSG:4265", "POINT (12 44)")))
	for _, name := range []string{"a.shp", "a.geojson", "a.gpkg", "a.fgb", "a.parquet", "a.csv", "a.polyq"} {
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, layer.Write(t.Context(), path))
		layer = open(t, path)
		assert.Equal(t, want, place(layer), name)
		assert.Equal(t, 4265, layer.CRS().EPSG(), name)
	}
}

func TestTwoLayersGetOneDatumShift(t *testing.T) {
	const ed50 = "EPSG:4230"
	spain := inSystem(t, ed50, "POLYGON ((-4 40, -3 40, -3 41, -4 41, -4 40))")
	europe := inSystem(t, ed50, "POLYGON ((-3 40, 12 48, 12 55, -3 41, -3 40))")
	assert.Equal(t, 1, count(t, polyq.Join(spain, europe, polyq.Touches, polyq.CRS(lonLat))))

	joined := polyq.Join(europe, spain, polyq.Touches, polyq.CRS(lonLat))
	reversed := polyq.Join(spain, europe, polyq.Touches, polyq.CRS(lonLat))
	own := features(t, polyq.Filter(spain, polyq.CRS(lonLat)))[0].Geometry.(orb.Polygon)
	assert.Equal(t, own[0][1], features(t, joined)[0].Geometry.(orb.Polygon)[0][0], "the shift is that of the right layer")
	assert.NotEqual(t, own, features(t, reversed)[0].Geometry)
}

func TestWhatReprojectionMakesInvalidIsRepaired(t *testing.T) {
	fold := polyq.Transform(utm33, func(p orb.Point) (orb.Point, error) { return orb.Point{p[0], p[1] * (p[0] - 2)}, nil })
	layer := hills(fold, polyq.Invalid(polyq.Error), polyq.Where("height = 500"))
	assert.NoError(t, geom.Validate(features(t, layer)[0].Geometry))
	assert.Contains(t, warnings(layer), "reprojection made a geometry invalid, and it was repaired (row 1)")
}

func TestUnits(t *testing.T) {
	const plot = "POLYGON ((16 48, 16.01 48, 16.01 48.01, 16 48.01, 16 48))"
	const hectares = 82.9682257 // by GeographicLib
	assert.InEpsilon(t, hectares, info(t, inSystem(t, lonLat, plot), polyq.Units(polyq.Hectares)).Area, 1e-8)

	// 3,937 US survey feet are 1,200 m.
	surveyed := inSystem(t, "EPSG:2263", "POLYGON ((0 0, 3937 0, 3937 3937, 0 3937, 0 0))", "LINESTRING (0 0, 3937 0)")
	for unit, want := range map[polyq.Unit][2]float64{
		polyq.Metres: {1.44e6, 1200}, polyq.Kilometres: {1.44, 1.2}, polyq.Hectares: {144, 1200},
		polyq.Feet: {15500031.000062, 3937.007874016}, polyq.Acres: {355.8317493127, 3937.007874016}, polyq.Miles: {0.555987108301, 0.745645430685},
	} {
		found := info(t, surveyed, polyq.Units(unit))
		assert.InEpsilonSlice(t, want[:], []float64{found.Area, found.Length}, 1e-9, unit)
	}
	assert.Empty(t, surveyed.Warnings())

	mercator := polyq.Filter(inSystem(t, lonLat, plot), polyq.CRS("EPSG:3857"))
	assert.InEpsilon(t, hectares, info(t, mercator, polyq.Units(polyq.Hectares), polyq.Geodesic()).Area, 1e-7)
	assert.Empty(t, mercator.Warnings())
	assert.InEpsilon(t, hectares, info(t, mercator, polyq.Units(polyq.Hectares)).Area, 1e-7)
	assert.Greater(t, info(t, mercator, polyq.Units(polyq.Hectares), polyq.Planar()).Area, 2*hectares)
}

func TestPiecesOnTheGroundAddUp(t *testing.T) {
	parcels, bands := open(t, parcelsFile, polyq.CRS(lonLat)), open(t, bandsFile, polyq.CRS(lonLat))
	sum := 0.0
	for _, piece := range features(t, polyq.Overlay(parcels, bands, polyq.Intersection, polyq.Measure(), polyq.Units(polyq.Hectares))) {
		sum += piece.Float("area")
	}
	whole := info(t, parcels, polyq.Units(polyq.Hectares)).Area
	assert.InEpsilon(t, whole, sum, 1e-5)                  // the two layers' outer borders are divided at different points
	assert.InEpsilon(t, 10_000/0.9996/0.9996, whole, 1e-5) // UTM's scale at its central meridian
}

func TestLargestOnTheGround(t *testing.T) {
	strip := inSystem(t, lonLat, "POLYGON ((0 0, 1 0, 1 89, 0 89, 0 0))")
	zones := inSystem(t, lonLat, "POLYGON ((0 40, 1 40, 1 89, 0 89, 0 40))", "POLYGON ((0 0, 1 0, 1 40, 0 40, 0 0))")
	assert.Equal(t, 0, features(t, polyq.Join(strip, zones, polyq.Intersects, polyq.Largest(), polyq.Planar()))[0].Int("right_id"))
	assert.Equal(t, 1, features(t, polyq.Join(strip, zones, polyq.Intersects, polyq.Largest()))[0].Int("right_id"))
}

func TestMinWidthWithAUnit(t *testing.T) {
	// At 60°, 0.0001° is 5.6 m from west to east, and 11.1 m from south to north.
	strips := inSystem(t, lonLat, "POLYGON ((5 60, 5.0001 60, 5.0001 60.01, 5 60.01, 5 60))", "POLYGON ((6 60, 6.01 60, 6.01 60.0001, 6 60.0001, 6 60))")
	kept := features(t, polyq.Dissolve(strips, polyq.MinWidth(8*polyq.Metre)))
	assert.Equal(t, 6.0, kept[0].Geometry.Bound().Left())
	assert.Equal(t, 1, count(t, polyq.Overlay(strips, strips, polyq.Intersection, polyq.MinWidth(8*polyq.Metre))))
}

func TestNoGeometry(t *testing.T) {
	assert.Equal(t, "cows\n10\n\"\"\n5\n", encoded(t, farms(polyq.Select("cows")), polyq.As("csv"), polyq.NoGeometry()))
	assert.Equal(t, 3, strings.Count(encoded(t, farms(), polyq.NoGeometry()), `"geometry":null`))
}

func TestACodeThatIsNotUnderstoodCanBeGivenItsDefinition(t *testing.T) {
	const mollweide = `PROJCS["Mollweide",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],` +
		`PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]],PROJECTION["Mollweide"],UNIT["metre",1],AUTHORITY["SR-ORG","7"]]`
	named := func(name string, assumed loaders.CRS) *polyq.Layer {
		text := `{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"` + name + `"}},"features":[]}`
		return fromText(text, polyq.AssumeCRS(assumed))
	}
	for _, name := range []string{"SR-ORG:7", "urn:ogc:def:crs:SR-ORG::7"} {
		layer, path := named(name, mollweide), filepath.Join(t.TempDir(), "a.shp")
		require.NoError(t, layer.Write(t.Context(), path))
		assert.Empty(t, layer.Warnings())
		assert.EqualValues(t, mollweide, open(t, path).CRS())
	}
	// What is assumed may be meant for another layer of the job.
	assert.EqualValues(t, "SR-ORG:8", named("SR-ORG:8", mollweide).CRS())
	assert.EqualValues(t, "SR-ORG:7", named("SR-ORG:7", "EPSG:32633").CRS())
}

func TestMapsOfTheWorldAreMeasuredOnTheEllipsoid(t *testing.T) {
	areaIn := func(system loaders.CRS, box orb.Bound) float64 {
		layer := polyq.FromGeometries([]orb.Geometry{box.ToPolygon()}, polyq.AssumeCRS(lonLat), polyq.CRS(system))
		info, err := layer.Info(t.Context())
		require.NoError(t, err)
		assert.Empty(t, layer.Warnings())
		return info.Area
	}
	world, town := orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}, orb.Point{10, 1}.Bound().Pad(0.1)
	assert.InEpsilon(t, areaIn(lonLat, town), areaIn("ESRI:54009", town), 1e-6, "on the map it is 0.7% larger")
	for _, system := range []loaders.CRS{"EPSG:6933", "EPSG:8859", "+proj=moll +lon_0=150"} {
		assert.InEpsilon(t, areaIn(lonLat, world), areaIn(system, world), 1e-6, system)
	}
}

func TestOverrideCRSOutranksTheFile(t *testing.T) {
	for _, name := range []string{"a.fgb", "a.gpkg", "a.shp", "a.geojson"} {
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, polyq.FromGeometries([]orb.Geometry{inUTM33}, polyq.AssumeCRS("EPSG:32634")).Write(t.Context(), path))
		layer := open(t, path, polyq.OverrideCRS(utm33), polyq.CRS(lonLat))
		got := features(t, layer)[0].Geometry.(orb.Point)
		assert.InDeltaSlice(t, []float64{16, 48}, got[:], 1e-8, name)
		assert.Empty(t, layer.Warnings())
	}
}

func TestADatumGridServesTheLayersOnItsDatum(t *testing.T) {
	at := func(system loaders.CRS, p orb.Point, options ...polyq.Option) *polyq.Layer {
		return polyq.FromGeometries([]orb.Geometry{p}, append(options, polyq.AssumeCRS(system))...)
	}
	grid, toUTM := polyq.DatumGrid(sampleGrid), polyq.CRS("EPSG:25832")
	old, shifted := at("EPSG:4314", orb.Point{9, 50}), orb.Point{9 - 4./3600, 50 - 4./3600}
	near := polyq.Distance(0.001 * polyq.Metre)
	pairs := polyq.Join(old, at(lonLat, shifted), polyq.DWithin, near, toUTM, grid)
	assert.Equal(t, 1, count(t, pairs))
	assert.Empty(t, pairs.Warnings())

	window := shifted.Bound().Pad(1e-8)
	for range 2 { // what a layer keeps of one question does not answer the other
		assert.Equal(t, 0, count(t, old.Window(window, polyq.CRS(lonLat))))
		assert.Equal(t, 1, count(t, old.Window(window, polyq.CRS(lonLat), grid)))
	}

	for want, layer := range map[string]*polyq.Layer{
		`(between "DHDN" and "ETRS89") is not for this job`: at("EPSG:4230", orb.Point{9, 50}, toUTM, grid),
		"is not for this job":                               at(lonLat, shifted, toUTM, grid),
		"row 0: the point (7, 50) is outside the grid":      at("EPSG:4314", orb.Point{7, 50}, toUTM, grid),
		"README.md: it is no grid in the NTv2 format":       at("EPSG:4314", shifted, toUTM, polyq.DatumGrid("README.md")),
	} {
		assert.ErrorContains(t, layer.Write(t.Context(), filepath.Join(t.TempDir(), "a.csv")), want)
	}
}
