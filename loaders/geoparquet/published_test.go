package geoparquet_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/loaders/internal/wkb"
	"github.com/polyq/polyq/loaders/internal/wkt"
)

const published = "testdata/published/"

// values returns those of a field.
func values(t *testing.T, table *loaders.Table, name string) (all []any) {
	t.Helper()
	at := slices.IndexFunc(table.Fields, func(f loaders.Field) bool { return f.Name == name })
	require.GreaterOrEqual(t, at, 0, "%s is not among %v", name, table.Fields)
	for _, row := range table.Rows {
		all = append(all, row[at])
	}
	return all
}

func ints(numbers ...int64) (all []any) {
	for _, n := range numbers {
		all = append(all, n)
	}
	return all
}

// hexOfText returns a cell of WKT as WKB in hexadecimal.
func hexOfText(t *testing.T, cell any) any {
	t.Helper()
	if cell == nil {
		return nil
	}
	var f column.Flat
	require.NoError(t, new(wkt.Parser).Append(&f, []byte(cell.(string))))
	f.Pad()
	return strings.ToUpper(hex.EncodeToString(wkb.Append(nil, f)))
}

// requireGeometriesOf compares a file's geometries, with their Z and M, with a field of WKT. It returns the file's system.
func requireGeometriesOf(t *testing.T, path, field string, opts ...loaders.Option) loaders.CRS {
	t.Helper()
	f, header := openFile(t, path, opts...)
	want := values(t, read(t, path), field)
	var got []any
	for b, err := range f.Scan(t.Context(), header.All(), nil, nil, nil) {
		require.NoError(t, err)
		for row := range b.Len {
			var spelled any
			if g := b.Geometry.At(row); g.Form() != 0 {
				spelled = strings.ToUpper(hex.EncodeToString(wkb.Append(nil, g)))
			}
			got = append(got, spelled)
		}
	}
	require.Len(t, got, len(want))
	for row, cell := range want {
		require.Equal(t, hexOfText(t, cell), got[row], "%s, row %d: %v", path, row, cell)
	}
	return header.CRS
}

func TestGeoArrowOfEveryTypeAndLayout(t *testing.T) {
	for _, path := range glob(t, published+"arrow-*.parquet", 4) {
		for _, kind := range strings.Fields("point linestring polygon multipoint multilinestring multipolygon") {
			for _, name := range []string{"separated " + kind, "interleaved " + kind} {
				assert.Equal(t, 32633, requireGeometriesOf(t, path, "want "+kind, loaders.GeometryColumns(name)).EPSG())
			}
		}
		table := read(t, path)
		assert.Equal(t, hexOfText(t, values(t, table, "want multipolygon")[0]), values(t, table, "interleaved multipolygon")[0], "another column is WKB")
		requireFiltered(t, path, `"want point" IS NOT NULL`, `"want point" LIKE '%5 6%'`, `"want point" LIKE 'none'`)
	}
}

func TestTheNativeTypesOfTheSpecification(t *testing.T) {
	folder := testenv.Shared(t, "formats", "parquet")
	for name, code := range map[string]int{"geospatial": 4326, "crs-default": 4326, "crs-srid": 5070, "crs-projjson": 5070} {
		assert.Equal(t, code, requireGeometriesOf(t, filepath.Join(folder, name+".parquet"), "wkt").EPSG(), name)
	}
	_, header := openFile(t, filepath.Join(folder, "crs-geography.parquet"))
	assert.True(t, header.Spherical)
	assert.Equal(t, []orb.Geometry{orb.Point{10, 20}, orb.Point{50, 60}, nil}, read(t, filepath.Join(folder, "geospatial-with-nan.parquet")).Geometries)
}

func TestStatisticsServeWindows(t *testing.T) {
	window := loaders.Windows(orb.Point{32, 2}.Bound())
	for _, name := range []string{"native", "squares-arrow", "squares-wkb"} {
		assert.Equal(t, ints(2, 3), values(t, read(t, published+name+".parquet", window), "v"), name)
	}
	_, header := openFile(t, published+"native.parquet")
	assert.Equal(t, 32633, header.CRS.EPSG())
	assert.Equal(t, &orb.Bound{Max: orb.Point{52, 2}}, header.Extent)
	assert.Equal(t, 6, read(t, published+"native-geography.parquet", window).Len(), "a great circle may leave the box")

	near := read(t, published+"lonlat.parquet", loaders.Windows(orb.Bound{Min: orb.Point{30, math.Inf(-1)}, Max: orb.Point{math.Inf(1), 7}}))
	assert.Equal(t, []orb.Geometry{orb.Point{30, 7}}, near.Geometries)
	assert.Equal(t, 2, near.Number(0))
}

func TestASecondGeometryColumn(t *testing.T) {
	for _, path := range glob(t, published+"squares-*.parquet", 2) {
		_, header := openFile(t, path, loaders.GeometryColumns("centre"))
		assert.Equal(t, []string{"v", "geometry", "parcel_id"}, column.Names(header.Fields))
		assert.Equal(t, 4326, loaders.CRS(header.Fields[1].CRS).EPSG())
		assert.Equal(t, 32633, header.CRS.EPSG())
		assert.Equal(t, geom.Points, header.Dimension)

		centres := read(t, path, loaders.GeometryColumns("centre"), loaders.Windows(orb.Point{500_005, 7}.Bound()))
		assert.Contains(t, centres.Geometries, orb.Point{500_005, 7}, "the covering is not this column's")

		_, err := loaders.Read(path, loaders.GeometryColumns("center"))
		require.ErrorIs(t, err, loaders.ErrArgument)
		assert.ErrorContains(t, err, `["centre" "geometry"]`)
	}
}

func TestANamedRangeIndex(t *testing.T) {
	const path = published + "squares-wkb.parquet"
	assert.Equal(t, ints(1001, 998, 995, 992, 989, 986), values(t, read(t, path), "parcel_id"))
	requireFiltered(t, path, "parcel_id = 992", "parcel_id < 990", "parcel_id > 1001", "v = 3")
}

func TestColumnsOfCoordinates(t *testing.T) {
	table := read(t, published+"lonlat.parquet")
	assert.Equal(t, []orb.Geometry{orb.Point{1, 5}, orb.Point{2, 6}, orb.Point{30, 7}, nil}, table.Geometries)
	assert.Equal(t, loaders.AssumedWGS84, table.CRS)
	assert.Len(t, table.Fields, 4)
	assert.Equal(t, table.Geometries, read(t, published+"lonlat.parquet", loaders.SkipAttributes()).Geometries)
	assert.Equal(t, orb.Point{5e5, 1e6}, read(t, published+"lonlat.parquet", loaders.LikelyCRS("EPSG:32633")).Geometries[0])
	assert.IsType(t, orb.Polygon{}, read(t, published+"lonlat-and-wkb.parquet").Geometries[0])
	assert.Equal(t, []orb.Geometry{orb.Point{1.5, 2}, nil}, read(t, published+"lonlat-text.parquet").Geometries)
	requireFiltered(t, published+"lonlat-and-wkb.parquet", "Longitude > 1", "X = 500000")
}

func TestInfiniteDatesAndTimestamps(t *testing.T) {
	table := read(t, published+"endless.parquet")
	assert.Equal(t, []any{"9999-12-31", "2020-01-02", "0001-01-01"}, values(t, table, "day"))
	assert.Equal(t, []any{"9999-12-31T23:59:59.999999", "2020-01-02T00:00:00", "0001-01-01T00:00:00"}, values(t, table, "instant"))
	assert.Contains(t, fmt.Sprint(table.Warnings), "column day has an infinite date or time; except in a copy as Parquet, it is 0001-01-01 (row 2)")
	requireFiltered(t, published+"endless.parquet", "day > '2021-01-01'", "instant < '1900-01-01'", "YEAR(day) = 9999", "YEAR(instant) = 1")

	layer, err := polyq.Open(published + "endless.parquet")
	require.NoError(t, err)
	defer layer.Close()
	copied := filepath.Join(t.TempDir(), "copy.parquet")
	require.NoError(t, layer.Write(t.Context(), copied))
	f, header := openFile(t, copied)
	var stored [][]int64
	for b, err := range f.Scan(t.Context(), header.All(), nil, nil, nil) {
		require.NoError(t, err)
		stored = append(stored, b.Columns[0].Ints, b.Columns[1].Ints)
	}
	assert.Equal(t, [][]int64{{math.MaxInt32, 18263, -math.MaxInt32}, {math.MaxInt64, 18263 * 86400e6, -math.MaxInt64}}, stored)
}

func TestVariants(t *testing.T) {
	for _, path := range glob(t, published+"variant-*.parquet", 2) {
		for _, row := range read(t, path).Rows {
			got, err := json.Marshal(row[0])
			require.NoError(t, err)
			assert.JSONEq(t, row[1].(string), string(got), path)
		}
	}
}

func TestWindowsOnCoordinatesOfEveryType(t *testing.T) {
	for _, x := range []column.Column{
		{Field: column.Field{Type: column.Int}, Ints: []int64{-3, 1, 7}},
		{Field: column.Field{Type: column.Decimal, Precision: 18, Scale: 17}, Ints: []int64{-3e17, 1e16 + 1, 7e17}},
		{Field: column.Field{Type: column.Float32}, Floats: []float64{-3, float64(float32(0.3)), 7}},
	} {
		y := x
		x.Name, y.Name = "x", "y"
		var file bytes.Buffer
		w, err := loaders.NewBatchWriter(&file, &column.Schema{Fields: []column.Field{x.Field, y.Field}}, "", loaders.As(loaders.GeoParquet), loaders.NoGeometry())
		require.NoError(t, err)
		require.NoError(t, w.WriteBatch(&column.Batch{Len: 3, Columns: []column.Column{x, y}, Geometry: column.NoGeometries(3)}))
		require.NoError(t, w.Close())
		files := loaders.FS(fstest.MapFS{"a.parquet": {Data: file.Bytes()}})
		all := read(t, ".", files).Geometries
		for _, point := range all {
			assert.Equal(t, []orb.Geometry{point}, read(t, ".", files, loaders.Windows(point.Bound())).Geometries, x.Type)
		}
		everywhere := orb.Point{}.Bound().Pad(math.Inf(1))
		assert.Equal(t, all, read(t, ".", files, loaders.Windows(everywhere)).Geometries, x.Type)
	}
}

// plainFiles returns a folder with one column, geom, and a file for each of some cells.
func plainFiles(t *testing.T, kind column.Type, cells ...string) loaders.Option {
	t.Helper()
	files := fstest.MapFS{}
	for i, cell := range cells {
		c := column.Column{Field: column.Field{Name: "geom", Type: kind}}
		require.True(t, c.AppendValue(column.TextValue(cell)))
		var file bytes.Buffer
		w, err := loaders.NewBatchWriter(&file, &column.Schema{Fields: []column.Field{c.Field}}, "", loaders.As(loaders.GeoParquet), loaders.NoGeometry())
		require.NoError(t, err)
		require.NoError(t, w.WriteBatch(&column.Batch{Len: 1, Columns: []column.Column{c}, Geometry: column.NoGeometries(1)}))
		require.NoError(t, w.Close())
		files[fmt.Sprint(i, ".parquet")] = &fstest.MapFile{Data: file.Bytes()}
	}
	return loaders.FS(files)
}

func TestAColumnOfShapesIsReadAsInCSV(t *testing.T) {
	const ewkb = "0101000020110F0000000000000000F03F0000000000000040" // SRID=3857;POINT (1 2)
	for _, files := range []loaders.Option{
		plainFiles(t, column.Bytes, "", ewkb), plainFiles(t, column.String, "", ewkb), plainFiles(t, column.String, "NA", " SRID=3857;POINT (1 2)"),
	} {
		table := read(t, ".", files)
		assert.Equal(t, []orb.Geometry{nil, orb.Point{1, 2}}, table.Geometries)
		assert.Equal(t, 3857, table.CRS.EPSG())
	}
	_, err := loaders.Read(".", plainFiles(t, column.String, ewkb, "SRID=4326;POINT (1 2)"))
	assert.ErrorContains(t, err, "row 1: column geom: the file mixes coordinate systems")
}

func TestANameThatIsNotUsedGivesAWarning(t *testing.T) {
	const path = published + "native.parquet"
	assert.Contains(t, fmt.Sprint(read(t, path, loaders.GeometryColumns("v")).Warnings), `not read from ["v"], since the file has its own in the column "g"`)
	assert.Empty(t, read(t, path, loaders.GeometryColumns("g")).Warnings)
}
