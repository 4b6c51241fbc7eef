package loaders_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

const triangleWKT = `"POLYGON ((0 0, 1 0, 0 1, 0 0))"`

var unitTriangle = orb.Polygon{{{0, 0}, {1, 0}, {0, 1}, {0, 0}}}

func TestEveryFormOfGeometryCell(t *testing.T) {
	iso := hex.EncodeToString([]byte("\x00" + big(3, 1, 4, unitTriangle[0])))
	for cell, want := range map[string]orb.Geometry{
		iso: unitTriangle, `\x` + iso: unitTriangle, "0x" + strings.ToUpper(iso): unitTriangle,
		`"{""coordinates"":[[[0,0],[1,0],[0,1],[0,0]]],""type"":""Polygon""}"`:         unitTriangle,
		`"{'type': 'Polygon', 'coordinates': (((0, 0), (1, 0), (0, 1), (0, 0)),)}"`:    unitTriangle,
		`"CURVEPOLYGON (COMPOUNDCURVE ((0 0, 1 0), LINESTRING (1 0, 0 1, 0 0)))"`:      unitTriangle,
		`"MultiSurface (CurvePolygon ((0 0, 1 0, 0 1, 0 0)), ((0 0, 1 0, 0 1, 0 0)))"`: orb.MultiPolygon{unitTriangle, unitTriangle},
		`"TIN (((0 0, 1 0, 0 1, 0 0)))"`:                                               orb.MultiPolygon{unitTriangle},
		`"MULTICURVE ((0 0, 1 0), COMPOUNDCURVE ((0 0, 0 1)), CIRCULARSTRING EMPTY)"`:  orb.MultiLineString{{{0, 0}, {1, 0}}, {{0, 0}, {0, 1}}},
	} {
		for _, start := range []string{"id,.geo\n1,", "id,anything\n1,", "lon,lat,geom\n5,5,"} {
			table := files{"a.csv": start + cell}.readBothWays(t, "a.csv")
			assert.Equal(t, []orb.Geometry{want}, table.Geometries, start+cell)
			assert.Empty(t, table.Warnings, start+cell)
		}
	}
}

func TestPolygonsAreNeverTakenForPoints(t *testing.T) {
	long := `"POLYGON ((0 0,` + strings.Repeat(" ", 200<<10) + `1 0, 0 1, 0 0))"`
	for name, rows := range map[string]string{
		"a long first row":    "1,1," + long,
		"a long second row":   "1,1,None\n1,1," + long,
		"many without shapes": strings.Repeat("1,1,\n", 30_000) + "1,1," + triangleWKT,
	} {
		for _, header := range []string{"lon,lat,geometry\n", "lon,lat,Shape\n", "a,b,c\n"} {
			table := files{"a.csv": header + rows + "\n"}.mustRead(t, "a.csv")
			assert.Equal(t, unitTriangle, table.Geometries[table.Len()-1], name)
			assert.Equal(t, strings.Count(rows, "\n")+1, table.Len(), name)
		}
	}

	_, err := files{"a.csv": "x,y,geometry\n1,1,\"POLYGON ((0 0, 1\"\n"}.read("a.csv")
	requireFault(t, err, loaders.ErrCorrupt, "a.csv", 0, "WKT")

	table := files{"a.csv": "x,y,geometry\n1,1,\n"}.mustRead(t, "a.csv")
	assert.Equal(t, []orb.Geometry{orb.Point{1, 1}}, table.Geometries)

	for _, start := range []string{"x,y,catchment\n1,1,", "wkt,catchment\nPOINT(1 1),"} {
		table = files{"a.csv": start + triangleWKT}.readBothWays(t, "a.csv")
		assert.Contains(t, messages(table.Warnings), "column catchment holds lines or polygons")
	}
}

func TestAPolygonBeyondTheSampleIsAnError(t *testing.T) {
	const rows = 2200 // which pass twice the sample, since that doubles as it grows
	content := "x,y,geometry,note\n" + strings.Repeat("1,1,,\""+strings.Repeat("a", 16<<10)+"\"\n", rows) + "1,1," + triangleWKT + ",\n"
	_, err := files{"a.csv": content}.read("a.csv", loaders.SkipAttributes())
	requireFault(t, err, loaders.ErrUnsupported, "a.csv", rows, "name the geometry columns")
}

func TestSystemNamedByRows(t *testing.T) {
	marked := func(name string) string {
		return `{"type":"Point","coordinates":[1,2],"crs":{"type":"name","properties":{"name":"` + name + `"}}}`
	}
	onGeometry := func(name string) string { return `{"type":"Feature","geometry":` + marked(name) + `}` }
	onFeature := func(name string) string { return `{"type":"Feature","crs":"` + name + `","geometry":` + onePoint + `}` }
	ewkb := func(srid int) string { return hex.EncodeToString([]byte("\x01" + little(0x20000001, srid, 1.0, 2.0))) }
	plainRows := strings.Repeat("POINT(1 2)\n", 5000)

	for _, content := range []string{
		collection(onGeometry("EPSG:3067"), onFeature("urn:ogc:def:crs:EPSG::3067")),
		strings.Repeat(onePoint, 5000) + onGeometry("EPSG:3067"),
		collection(marked("EPSG:3067")),
		"geom\n" + plainRows + "srid=3067;POINT(1 2)\nSRID=0;POINT(1 2)",
		"geom\n" + plainRows + ewkb(3067),
		"geom\n\"" + strings.ReplaceAll(marked("EPSG:3067"), `"`, `""`) + `"`,
	} {
		f := files{"a": content}
		assert.Equal(t, 3067, f.readBothWays(t, "a").CRS.EPSG())
		r, err := loaders.Open("a", loaders.FS(f.fs()), loaders.SkipAttributes())
		require.NoError(t, err)
		assert.Equal(t, 3067, r.Schema().CRS.EPSG())
		require.NoError(t, r.Close())
	}
	for content, row := range map[string]int{
		collection(onGeometry("EPSG:3067"), onFeature("EPSG:32634")):       1,
		onFeature("EPSG:3067") + onFeature("EPSG:32634"):                   1,
		`{"features":[` + onGeometry("EPSG:3067") + `],"crs":"EPSG:4326"}`: 0,
		"geom\n" + ewkb(3067) + "\n" + plainRows + "SRID=4326;POINT(1 2)":  5001,
	} {
		f := files{"a": content}
		_, err := f.read("a")
		requireFault(t, err, loaders.ErrUnsupported, "a", row, "mixes coordinate systems")
		_, err = loaders.Open("a", loaders.FS(f.fs()))
		requireFault(t, err, loaders.ErrUnsupported, "a", row, "mixes coordinate systems")
	}
}

func TestThePrjOfAnotherLayer(t *testing.T) {
	shp := big(9994, [5]int32{}, 50) + little(1000, 1, [8]float64{500000, 7000000, 501000, 7001000})
	for content, want := range map[string]loaders.CRS{
		"lon,lat\n15.2,48.1": loaders.AssumedWGS84, "x,y\n15.2,48.1": "", "wkt\nPOINT(500500 7000500)": esriUTM,
	} {
		table := files{"a.csv": content, "a.shp": shp, "a.prj": esriUTM}.readBothWays(t, "a.csv")
		assert.Equal(t, want, table.CRS, content)
		assert.Equal(t, want != esriUTM, strings.Contains(messages(table.Warnings), "belongs to a.shp"), content)
	}
}
