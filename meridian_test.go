package polyq_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

// inSystem returns a layer of geometries in WKT.
func inSystem(t *testing.T, crs loaders.CRS, texts ...string) *polyq.Layer {
	t.Helper()
	table := &loaders.Table{Schema: loaders.Schema{CRS: crs}}
	for _, text := range texts {
		g, err := loaders.ParseGeometry(text)
		require.NoError(t, err)
		table.Geometries = append(table.Geometries, g)
	}
	return polyq.FromTable(table)
}

func warnings(layer *polyq.Layer) string { return fmt.Sprint(layer.Warnings()) }

func TestWindowAcrossTheMeridian(t *testing.T) {
	places := []string{"POINT (178 -18)", "POINT (20 -20)", "POINT (-175 -21)", "MULTIPOINT (179 -1, -179 -1)", "POINT (185 -1)", "POINT (350 -1)"}
	across := orb.Bound{Min: orb.Point{170, -30}, Max: orb.Point{-170, 0}}
	wrapped := inSystem(t, "EPSG:4326", places...).Window(across)
	assert.Equal(t, "row_id 0:0 1:2 2:3 3:4", table(t, wrapped))
	assert.Contains(t, warnings(wrapped), "across the 180th meridian")
	assert.Equal(t, 4, count(t, inSystem(t, "EPSG:4326", places...).Window(across, polyq.Approximate())))

	bothSwapped := orb.Bound{Min: orb.Point{170, 0}, Max: orb.Point{-170, -30}}
	assert.Equal(t, "row_id 0:1", table(t, inSystem(t, "EPSG:4326", places...).Window(bothSwapped)))
	assert.Equal(t, "row_id 0:1", table(t, inSystem(t, "EPSG:32633", places...).Window(across)))
}

func TestAQueryBeyondTheMeridianIsSoughtATurnBackToo(t *testing.T) {
	places := []string{"POINT (-179.5 0)", "POINT (180.5 0)", "MULTIPOINT (180.5 0, -179.5 0)", "POINT (179.5 0)"}
	layer, beyond := inSystem(t, "EPSG:4326", places...), orb.Point{180.5, 0}
	assert.Equal(t, "row_id 0:0 1:1 2:2", table(t, layer.Point(beyond)))
	assert.Equal(t, "row_id 0:3", table(t, layer.Point(orb.Point{-180.5, 0})))
	assert.Equal(t, 4, count(t, layer.Window(beyond.Bound().Pad(2))))
	assert.Equal(t, 4, count(t, layer.Window(orb.Point{-180, 0}.Bound().Pad(1))))
	var rows []int
	for f, err := range layer.At(beyond) {
		require.NoError(t, err)
		rows = append(rows, f.Row)
	}
	assert.Equal(t, []int{0, 1, 2}, rows)

	assert.Equal(t, "row_id 0:1 1:2", table(t, layer.Point(beyond, polyq.Planar())))
	assert.Equal(t, "row_id 0:1 1:2", table(t, inSystem(t, "EPSG:32633", places...).Point(beyond)))
}

// meeting returns, for each of some points, whether a layer holds it.
func meeting(t *testing.T, layer *polyq.Layer, points []orb.Point, options ...polyq.Option) (met []bool) {
	t.Helper()
	for _, p := range points {
		met = append(met, count(t, layer.Point(p, options...)) > 0)
	}
	return met
}

const (
	fiji     = "POLYGON ((177 -19, -178 -19, -178 -16, 177 -16, 177 -19))"
	doubtful = "POLYGON ((-160 0, 160 0, 160 10, -160 10, -160 0))"
)

func TestWhichWayAnEdgeGoes(t *testing.T) {
	for _, c := range []struct {
		text            string
		inside, outside []orb.Point
	}{
		{fiji, []orb.Point{{178.4, -18.1}, {-179, -17}, {180, -17}, {-180, -17}}, []orb.Point{{47, -18}}},
		{"POLYGON ((177 0, 180 0, -180 0, -178 0, -178 1, -180 1, 180 1, 177 1, 177 0))", []orb.Point{{179, .5}, {-179, .5}}, []orb.Point{{0, 0}}},
		{"POLYGON ((175 0, -180 0, -180 1, 175 1, 175 0))", []orb.Point{{179, .5}}, []orb.Point{{0, .5}, {-179, .5}}},
		{"POLYGON ((176 0, -180 0, -180 1, -176 1, -176 2, 176 2, 176 0))", []orb.Point{{179, .5}, {-179, 1.5}}, []orb.Point{{-179, .5}}},
		{"POLYGON ((179.9995 0, -179.9995 0, -179.9995 0.001, 179.9995 0.001, 179.9995 0))", []orb.Point{{179.9999, .0005}}, []orb.Point{{0, .0005}}},
		{"POLYGON ((176 0, -176 0, -176 9, 176 9, 176 0), (179 1, -179 1, -179 2, 179 2, 179 1), (-178 4, -177 4, -177 5, -178 5, -178 4))",
			[]orb.Point{{179.5, 3}, {-178, 1.5}}, []orb.Point{{179.5, 1.5}, {-179.5, 1.5}, {-177.5, 4.5}}},
		{"POLYGON ((-180 -60, 180 -60, 180 60, -180 60, -180 -60), (179 1, -179 1, -179 2, 179 2, 179 1))",
			[]orb.Point{{0, 1.5}, {179.5, 3}}, []orb.Point{{179.5, 1.5}, {-179.5, 1.5}}},
		{"MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((179 0, -179 0, -179 1, 179 0)))", []orb.Point{{.9, .1}, {-179.1, .5}}, []orb.Point{{-90, 0}}},
		{"POLYGON ((358 50, 2 50, 2 52, 358 52, 358 50))", []orb.Point{{359, 51}, {1, 51}}, []orb.Point{{180, 51}}},
		{"POLYGON ((0 80, 90 80, 179 80, -179 80, -90 80, 0 80))", []orb.Point{{45, 85}, {-179.5, 81}}, []orb.Point{{45, 79}}},
		{"POLYGON ((-180 -70, -60 -70, 60 -70, 180 -70, -180 -70))", []orb.Point{{0, -80}}, []orb.Point{{0, -60}}},
		{"POLYGON ((0 -60, 179 -60, -179 -60, 0 -60), (0 -80, 179 -80, -179 -80, 0 -80))", []orb.Point{{9, -70}}, []orb.Point{{9, -85}, {9, -50}}},
		{"POLYGON ((176 80, -176 80, -176 90, 176 90, 176 80))", []orb.Point{{179, 85}, {-179, 85}}, []orb.Point{{0, 85}}},
		{"LINESTRING (178 0, -178 2)", []orb.Point{{179, .5}, {-179, 1.5}}, []orb.Point{{0, 1}}},
		{"LINESTRING (170 0, 180 0, -180 0, -170 1)", []orb.Point{{175, 0}}, []orb.Point{{0, 0}}},
		{"GEOMETRYCOLLECTION (MULTIPOINT (179 5, -179 5), MULTILINESTRING ((-179 0, 179 0)))", []orb.Point{{179, 5}, {179.5, 0}}, []orb.Point{{0, 0}, {180, 5}}},

		// These are straight.
		{"LINESTRING (-100 0, 100 0)", []orb.Point{{0, 0}}, []orb.Point{{179, 0}}},
		{"POLYGON ((-180 -60, 180 -60, 180 80, 175 80, -180 80, -180 -60))", []orb.Point{{0, 0}}, []orb.Point{{0, 85}, {0, -65}}},
		{"POLYGON ((-180 0, 180 0, 180 50, -180 0))", []orb.Point{{0, 9}}, []orb.Point{{0, 30}}},
		{"LINESTRING (-180 0, 180 0)", []orb.Point{{0, 0}}, nil},
		{"POLYGON ((-180 -60, 180 -60, 180 80, -180 80, -180 -60))", []orb.Point{{0, 0}}, []orb.Point{{0, 85}}},
		{"POLYGON ((-179.999 -85, 179.999 -85, 179.999 85, -179.999 85, -179.999 -85))", []orb.Point{{0, 0}}, nil},
		{"POLYGON ((-181 -60, 181 -60, 181 80, -181 80, -181 -60))", []orb.Point{{0, 0}}, nil},
		{"POLYGON ((0 -60, 360 -60, 360 80, 0 80, 0 -60))", []orb.Point{{200, 0}}, nil},
		{"POLYGON ((-180 -80, 180 -80, 90 -70, -80 -70, -180 -80))", []orb.Point{{0, -75}}, []orb.Point{{0, -85}}},
		{"POLYGON ((-170 -90, 170 -90, 170 -80, 0 -70, -170 -80, -170 -90))", []orb.Point{{0, -85}}, []orb.Point{{179, -85}}},
	} {
		layer := inSystem(t, "EPSG:4326", c.text)
		assert.NotContains(t, meeting(t, layer, c.inside), false, c.text)
		assert.NotContains(t, meeting(t, layer, c.outside), true, c.text)
		assert.Empty(t, layer.Warnings(), c.text)
	}
}

// parsed returns a layer of one geometry in longitude and latitude.
func parsed(t *testing.T, text string, options ...polyq.Option) *polyq.Layer {
	t.Helper()
	g, err := loaders.ParseGeometry(text)
	require.NoError(t, err)
	return polyq.FromGeometries([]orb.Geometry{g}, append(options, polyq.AssumeCRS("EPSG:4326"))...)
}

func geometries(t *testing.T, layer *polyq.Layer) (all []orb.Geometry) {
	t.Helper()
	for f, err := range layer.Features(t.Context()) {
		require.NoError(t, err)
		all = append(all, f.Geometry)
	}
	return all
}

func TestAnEdgeThatCouldGoEitherWay(t *testing.T) {
	points := []orb.Point{{179, 5}, {0, 5}}
	layer := parsed(t, doubtful)
	for _, job := range []*polyq.Layer{layer.Point(points[0]), polyq.Buffer(layer, polyq.Metre), polyq.Filter(layer, polyq.CRS("EPSG:3857"))} {
		_, err := job.Count(t.Context())
		assert.ErrorContains(t, err, "row 0: the edge from (-160, 0) to (160, 0)")
		assert.ErrorContains(t, err, "Antimeridian")
	}
	assert.Equal(t, []bool{true, false}, meeting(t, parsed(t, doubtful, polyq.Antimeridian(polyq.Cross)), points))
	assert.Equal(t, []bool{false, true}, meeting(t, parsed(t, doubtful, polyq.Antimeridian(polyq.Straight)), points))
	assert.Equal(t, []bool{false, true}, meeting(t, layer, points, polyq.Planar()))
	assert.Equal(t, []bool{false, true}, meeting(t, inSystem(t, "EPSG:32633", doubtful), points))

	// A result says what was meant, with no option.
	for way, want := range map[polyq.Way][]bool{polyq.Cross: {true, false}, polyq.Straight: {false, true}} {
		result := geometries(t, parsed(t, doubtful, polyq.Antimeridian(way)))
		assert.Equal(t, want, meeting(t, polyq.FromGeometries(result, polyq.AssumeCRS("EPSG:4326")), points))
	}
}

func TestACopyKeepsItsCoordinatesWhateverCameBefore(t *testing.T) {
	// As they stand, the edges of this cross each other.
	const notched = "POLYGON ((176 0, -176 0, -176 4, 178 4, 177 -1, 176.5 -1, 176 0))"
	const bowed = "POLYGON ((176 0, 178 2, -178 0, -178 4, 177 4, 176 0))"
	for _, text := range []string{fiji, doubtful, bowed} {
		given, err := loaders.ParseGeometry(text)
		require.NoError(t, err)
		layer := parsed(t, text)
		for range 3 {
			assert.Equal(t, []orb.Geometry{given}, geometries(t, layer), text)
			assert.Empty(t, layer.Warnings())
			_, _ = layer.Point(orb.Point{178, 3}).Count(t.Context())
		}
	}
	assert.Equal(t, 1, count(t, polyq.Validate(parsed(t, notched))))
	assert.Equal(t, 0, count(t, polyq.Validate(parsed(t, bowed))))

	layer, points := parsed(t, fiji), []orb.Point{{179, -18}, {47, -18}}
	for range 2 {
		assert.Equal(t, []bool{true, false}, meeting(t, layer, points))
		assert.Equal(t, []bool{false, true}, meeting(t, layer, points, polyq.Planar()))
	}
}

func TestJobsAcrossTheMeridian(t *testing.T) {
	area := func(layer *polyq.Layer) float64 {
		info, err := layer.Info(t.Context(), polyq.Geodesic())
		require.NoError(t, err)
		return info.Area
	}
	across, moved := parsed(t, fiji), parsed(t, "POLYGON ((0 -19, 5 -19, 5 -16, 0 -16, 0 -19))")
	assert.InEpsilon(t, area(moved), area(across), 1e-9)
	assert.InEpsilon(t, area(moved), area(polyq.Filter(across, polyq.CRS("EPSG:3832"))), 1e-6)
	assert.InEpsilon(t, area(polyq.Buffer(moved, -9*polyq.Kilometre)), area(polyq.Buffer(across, -9*polyq.Kilometre)), 1e-4)

	places := inSystem(t, "EPSG:4326", "POINT (47 -18)", "POINT (178.4 -18.1)")
	bare := polyq.FromGeometries(geometries(t, across))
	assert.Equal(t, "row_id 0:1", table(t, places.Region(bare)))
	assert.Equal(t, "row_id 0:0", table(t, places.Region(bare, polyq.Planar())))
}

func TestHeightsAcrossTheMeridian(t *testing.T) {
	line := polyq.FromReader(strings.NewReader("WKT\n\"LINESTRING Z (179 0 100, -177 4 500)\"\n"), polyq.AssumeCRS("EPSG:4326"), polyq.Antimeridian(polyq.Cross))
	var text strings.Builder
	require.NoError(t, line.Encode(t.Context(), &text, polyq.As(loaders.CSV)))
	assert.Contains(t, strings.ReplaceAll(text.String(), ", ", ","), "((179 0 100,180 1 200),(-180 1 200,-177 4 500))")
}

// The box that a file has for such a row is the long way round.
func TestAFileIndexFindsRowsAcrossTheMeridian(t *testing.T) {
	for _, extension := range []string{"geojson", "gpkg", "fgb", "parquet", "polyq"} {
		saved := func(text string) *polyq.Layer {
			path := filepath.Join(t.TempDir(), "layer."+extension)
			require.NoError(t, inSystem(t, "EPSG:4326", "POLYGON ((1 60, 2 60, 2 61, 1 60))", text).Write(t.Context(), path))
			layer, err := polyq.Open(path)
			require.NoError(t, err)
			t.Cleanup(func() { _ = layer.Close() })
			return layer
		}
		assert.Equal(t, 1, count(t, saved(fiji).Point(orb.Point{178.4, -18.1})), extension)
		assert.Equal(t, 0, count(t, saved(fiji).Point(orb.Point{47, -18})), extension)
		if extension != "polyq" {
			_, err := saved(doubtful).Point(orb.Point{1.9, 60.1}).Count(t.Context())
			assert.ErrorContains(t, err, "row 1", extension)
		}
	}
}

// A shapefile does not say which ring is a hole of which.
func TestAShapefileKeepsItsHolesAcrossTheMeridian(t *testing.T) {
	for _, text := range []string{
		"POLYGON ((176 0, -176 0, -176 9, 176 9, 176 0), (179 1, -179 1, -179 2, 179 2, 179 1), (-178 4, -177 4, -177 5, -178 5, -178 4))",
		"POLYGON ((356 0, 4 0, 4 9, 356 9, 356 0), (359 1, 1 1, 1 2, 359 2, 359 1), (2 4, 3 4, 3 5, 2 5, 2 4))",
		"MULTIPOLYGON (((176 0, -176 0, -176 9, 176 9, 176 0)), ((1 1, 2 1, 2 2, 1 1)))",
	} {
		path := filepath.Join(t.TempDir(), "layer.shp")
		require.NoError(t, parsed(t, text).Write(t.Context(), path))
		saved, err := polyq.Open(path)
		require.NoError(t, err)
		assert.Equal(t, 1, count(t, polyq.Join(saved, parsed(t, text), polyq.Equals)), text)
		assert.NotContains(t, warnings(saved), "invalid", text)
		require.NoError(t, saved.Close())
	}
}

func TestSphericalEdges(t *testing.T) {
	const path = "testdata/spherical.parquet" // the box from (−120, 30) to (−70, 49)
	layer, err := polyq.Open(path)
	require.NoError(t, err)
	defer layer.Close()
	// At 95° W its sides are at atan(tan 30° / cos 25°) = 32.5° and at 51.8°.
	points := []orb.Point{{-95, 32.4}, {-95, 32.6}, {-95, 51.7}, {-95, 51.9}}
	want := []bool{false, true, true, false}
	assert.Equal(t, want, meeting(t, layer, points))
	assert.Equal(t, []bool{true, true, false, false}, meeting(t, layer, points, polyq.Planar()))
	assert.Empty(t, layer.Warnings())

	read, err := loaders.Read(path)
	require.NoError(t, err)
	assert.Equal(t, want, meeting(t, polyq.FromTable(read), points))
	for _, name := range []string{"copy.geojson", "copy.parquet"} {
		name = filepath.Join(t.TempDir(), name)
		require.NoError(t, layer.Write(t.Context(), name))
		copied, err := polyq.Open(name)
		require.NoError(t, err)
		assert.Equal(t, want, meeting(t, copied, points), name)
		info, err := copied.Info(t.Context(), polyq.Planar())
		require.NoError(t, err)
		assert.Equal(t, filepath.Ext(name) == ".parquet", info.Vertices == 5, "only GeoParquet can keep the edges as they are")
		require.NoError(t, copied.Close())
	}
}

func TestTheLargerSideOfASphericalRingIsRefused(t *testing.T) {
	layer := open(t, "testdata/oriented.parquet") // one box, counterclockwise and then clockwise
	assert.Equal(t, 1, count(t, layer.Point(orb.Point{-95, 40}, polyq.Where("n = 0"))))
	_, err := layer.Point(orb.Point{}).Count(t.Context())
	require.ErrorIs(t, err, loaders.ErrUnsupported)
	assert.ErrorContains(t, err, "row 1")
}

func TestAHutOnTheMeridianDoesNotCircleTheEarth(t *testing.T) {
	const hut = "POLYGON ((179.99999 -17, -179.99999 -17, -179.99999 -16.99998, 179.99999 -16.99998, 179.99999 -17))"
	assert.Equal(t, []bool{true, false}, meeting(t, inSystem(t, lonLat, hut), []orb.Point{{180, -16.99999}, {0, -16.99999}}))
}
