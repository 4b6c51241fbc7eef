package geopackage_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/loaders/geopackage"
)

// shapes gives a query the geometries a and b, which are squares that overlap, and some others.
const shapes = ` FROM (SELECT
	ST_GeomFromText('POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0))', 4326) a, ST_GeomFromText('POLYGON ((2 1, 6 1, 6 5, 2 5, 2 1))') b,
	ST_GeomFromText('POINT ZM (7 8 9 10)') p, ST_GeomFromText('POLYGON EMPTY') empty,
	ST_GeomFromText('POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))') bowtie)`

func TestSpatialFunctions(t *testing.T) {
	cases := [][2]any{
		{"ST_MinX(b) || ' ' || ST_MinY(b) || ' ' || ST_MaxX(b) || ' ' || ST_MaxY(b) || ' ' || MbrMaxY(p)", "2.0 1.0 6.0 5.0 8.0"},
		{"ST_MinX(empty)", nil}, {"ST_Area(NULL)", nil}, {"ST_Buffer(a, 'wide')", nil}, {"ST_Centroid(empty)", nil},
		{"ST_IsEmpty(empty) || ST_IsEmpty(a) || ST_IsValid(a) || ST_IsValid(bowtie)", "1010"},
		{"ST_EnvIntersects(a, b) || ST_EnvIntersects(a, p) || ST_EnvelopesIntersects(b, 6, 0, 9, 1) || ST_EnvIntersects(b, 0, 6, 9, 9)", "1010"},
		{"ST_GeometryType(a) || GeometryType(ST_Multi(p))", "POLYGONMULTIPOINT"},
		{"ST_SRID(ST_Centroid(a)) || ST_SRID(b) || SRID(SetSRID(b, 7)) || SridFromAuthCRS('epsg', 4326) || SridFromAuthCRS('EPSG', 1)", "4326-174326-1"},
		{"ST_X(p) + 10 * ST_Y(p) + 100 * ST_Z(p) + 1000 * ST_M(p)", 10987.0}, {"ST_X(a)", nil}, {"ST_Z(MakePoint(1, 2))", nil},
		{"ST_NPoints(a) || ST_NumGeometries(a) || ST_NumGeometries(ST_MakeValid(bowtie))", "512"},
		{"ST_Area(a)", 16.0}, {"ST_Length(a)", 16.0}, {"ST_Perimeter(a) + ST_Perimeter(p)", 16.0}, {"ST_Distance(a, p)", 5.0},
		{"length('four')", int64(4)},
		{"ST_Intersects(a, b) || ST_Overlaps(a, b) || ST_Contains(a, b) || ST_Touches(a, b) || ST_Disjoint(a, p) || ST_Equals(a, p)", "110010"},
		{"ST_Within(bowtie, a) || ST_CoveredBy(bowtie, a) || ST_Covers(bowtie, a) || ST_Crosses(a, b) || ST_Within(ST_PointOnSurface(b), b)", "11001"},
		{"ST_Area(ST_Intersection(a, b))", 6.0}, {"ST_Area(ST_Union(a, b))", 26.0}, {"ST_Area(ST_Difference(a, b))", 10.0},
		{"ST_Area(ST_SymDifference(a, b))", 20.0}, {"ST_Area(ST_Buffer(a, -1))", 4.0}, {"ST_Intersection(a, p)", nil},
		{"ST_Area(ST_ConvexHull(bowtie)) + ST_Area(ST_Envelope(bowtie))", 8.0},
		{"ST_AsText(ST_Centroid(b))", "POINT (4 3)"},
		{"ST_AsText(ST_GeomFromWKB(ST_AsBinary(AsGPB(p))))", "POINT ZM (7 8 9 10)"},
		{"ST_NPoints(ST_SimplifyPreserveTopology(ST_GeomFromText('LINESTRING (0 0, 5 0.1, 9 0)'), 1))", int64(2)},
		{"(SELECT ST_Area(ST_Union(g)) FROM (SELECT a AS g UNION ALL SELECT b UNION ALL SELECT NULL))", 26.0},
		{"(SELECT count(*) FROM rtree_first_geom WHERE minx > 0)", int64(1)},
	}
	var columns []string
	for i, c := range cases {
		columns = append(columns, fmt.Sprintf("%s AS c%d", c[0], i))
	}
	row := read(t, withView(t, 1, "SELECT "+strings.Join(columns, ", ")+shapes), "v").Rows[0]
	for i, c := range cases {
		assert.Equal(t, c[1], row[i], c[0])
	}
}

// The lengths are those of a degree of the equator, and the area is that of a quadrangle of the ellipsoid.
func TestAViewThatTransformsAndMeasures(t *testing.T) {
	path := withView(t, 1, `SELECT ST_X(moved) x, ST_Z(moved) z, ST_SRID(moved) id, ST_Length(ST_Transform(line, 3857), 1) m, ST_Area(cell, 1) m2
		FROM (SELECT ST_Transform(ST_GeomFromText('POINT Z (1 0 5)', 4326), 3857) moved, ST_GeomFromText('LINESTRING (0 0, 1 0)', 4326) line,
		ST_GeomFromText('POLYGON ((0 0, 1 0, 1 1, 0 1, 0 0))', 4326) cell)`)
	edit(t, path, "INSERT INTO gpkg_spatial_ref_sys VALUES ('web', 3857, 'EPSG', 3857, 'undefined', NULL)")
	const degree = 6378137 * math.Pi / 180
	assert.InEpsilonSlice(t, []any{degree, 5, 3857, degree, 12_308_463_894}, read(t, path, "v").Rows[0], 1e-9)
}

func TestFunctionsWarn(t *testing.T) {
	path := withView(t, 3, `SELECT ST_X(ST_Transform(MakePoint("row" - 2, 52, 4326), 27700)) x,
		ST_NPoints(ST_GeomFromText('CIRCULARSTRING (0 0, 1 1, 2 0)')) n FROM first`)
	edit(t, path, "INSERT INTO gpkg_spatial_ref_sys VALUES ('Britain', 27700, 'EPSG', 27700, 'undefined', NULL)")
	warnings := fmt.Sprint(read(t, path, "v").Warnings)
	assert.Regexp(t, "ST_Transform.* shift", warnings)
	assert.Contains(t, warnings, "arcs")
}

func TestAViewWithAComputedGeometry(t *testing.T) {
	path := save(t, segments(3))
	edit(t, path, `CREATE VIEW v AS SELECT fid, AsGPB(ST_Multi(geom)) AS geom, "row" FROM first WHERE ST_Length(geom) > 0;
		INSERT INTO gpkg_contents (table_name, data_type) VALUES ('v', 'features');
		INSERT INTO gpkg_geometry_columns VALUES ('v', 'geom', 'MULTILINESTRING', -1, 0, 0)`)
	want := segments(3)
	for i, g := range want.Geometries {
		want.Geometries[i] = orb.MultiLineString{g.(orb.LineString)}
	}
	assertSame(t, want, read(t, path, "v"))
}

func TestFunctionsThatFailAreNamed(t *testing.T) {
	for expression, c := range map[string]struct {
		class error
		words string
	}{
		"ST_VoronojDiagram(geom)": {loaders.ErrUnsupported, "ST_VoronojDiagram"},
		"ST_Buffer(geom, 1, 8)":   {loaders.ErrUnsupported, "ST_Buffer"},
		"ST_Area(x'0102')":        {loaders.ErrCorrupt, "ST_Area"},
	} {
		path := withView(t, 1, "SELECT "+expression+" AS x FROM first")
		_, err := loaders.Read(path, loaders.LayerName("v"))
		assert.ErrorIs(t, err, c.class)
		assert.ErrorContains(t, err, c.words)
		assertSame(t, segments(1), read(t, path, "first"))
	}
}

func TestSpatialFunctionsSpendTheBudget(t *testing.T) {
	geopackage.LowerLimits(t)
	const numbers = "WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c) "
	var zigzag []string
	for i := range 600 {
		zigzag = append(zigzag, fmt.Sprint(i%2*1000+i*7%100, " ", i*389%1000))
	}
	for name, query := range map[string]string{
		"without end":    numbers + "SELECT max(ST_Area(ST_Buffer(MakePoint(i, 0), 1))) FROM c",
		"an aggregate":   numbers + "SELECT ST_Union(MakePoint(i, 0)) FROM c",
		"many crossings": "SELECT ST_MakeValid(ST_GeomFromText('POLYGON ((" + strings.Join(zigzag, ",") + "))'))",
	} {
		_, err := loaders.Read(withView(t, 1, query), loaders.LayerName("v"))
		assert.ErrorIs(t, err, loaders.ErrLimit, name)
	}
}

func TestSystemsThatLookThemselvesUp(t *testing.T) {
	path := withView(t, 1, "SELECT SridFromAuthCRS('EPSG', 1) AS id")
	edit(t, path, `PRAGMA foreign_keys = OFF; DROP TABLE gpkg_spatial_ref_sys; CREATE VIEW gpkg_spatial_ref_sys AS
		SELECT SridFromAuthCRS('EPSG', 1) AS srs_id, 'EPSG' AS organization, 1 AS organization_coordsys_id`)
	_, err := loaders.Read(path, loaders.LayerName("v"))
	assert.ErrorIs(t, err, loaders.ErrCorrupt)
}

func TestArcsAreWhereGDALHasThem(t *testing.T) {
	folder := t.TempDir()
	source, curved, linear := filepath.Join(folder, "a.csv"), filepath.Join(folder, "curved.gpkg"), filepath.Join(folder, "linear.gpkg")
	require.NoError(t, os.WriteFile(source, []byte(`WKT,n
"CURVEPOLYGON(CIRCULARSTRING(0 0,20 0,0 0))",1
"CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 0,3 9,10 0,14 -3,20 1),(20 1,20 -9,0 -9,0 0)))",2
`), 0o600))
	gdal(t, "ogr2ogr", "-nln", "a", "-nlt", "CURVEPOLYGON", curved, source)
	gdal(t, "ogr2ogr", "--config", "OGR_ARC_STEPSIZE", "0.05", "-nlt", "CONVERT_TO_LINEAR", linear, curved)
	theirs := read(t, linear, "").Geometries
	for i, g := range read(t, curved, "").Geometries {
		assert.InEpsilon(t, planar.Area(theirs[i]), planar.Area(g), 1e-4)
		for _, p := range g.(orb.Polygon)[0] {
			assert.Less(t, planar.DistanceFrom(theirs[i], p), 1e-5)
		}
	}
	edit(t, curved, "CREATE VIEW v AS SELECT ST_GeometryType(geom) FROM a; INSERT INTO gpkg_contents (table_name, data_type) VALUES ('v', 'attributes')")
	assert.Equal(t, []any{"CURVEPOLYGON"}, read(t, curved, "v").Rows[0])
}

func TestComputedFieldsTakeTheTypeOfTheirValues(t *testing.T) {
	table := read(t, withView(t, 2, `SELECT "row" + 1 AS n, iif("row", 0.5, 2) AS x, '10' || "row" AS code, iif("row", '7', 7) AS mixed,
		json_array("row") AS list FROM first`), "v")
	assert.Equal(t, []loaders.Field{
		{Name: "n", Type: loaders.Int}, {Name: "x", Type: loaders.Float}, {Name: "code", Type: loaders.String},
		{Name: "mixed", Type: loaders.JSON}, {Name: "list", Type: loaders.JSON},
	}, table.Fields)
	assert.Equal(t, []any{int64(1), 2.0, "100", int64(7)}, table.Rows[0][:4])
	assert.Equal(t, []any{int64(2), 0.5, "101", "7"}, table.Rows[1][:4])
}
