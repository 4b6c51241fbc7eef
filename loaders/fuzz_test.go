package loaders_test

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

// checkRead holds a reading to the laws for any input: a failure is classed and placed, and a success
// is a sound table that streams alike and can be written and read again.
func checkRead(t *testing.T, f files, name string) {
	t.Helper()
	table, err := f.read(name, loaders.Workers(1))
	if err != nil {
		require.ErrorAs(t, err, new(*loaders.Error))
		classed := errors.Is(err, loaders.ErrCorrupt) || errors.Is(err, loaders.ErrUnsupported) || errors.Is(err, loaders.ErrLimit)
		require.True(t, classed, "%v", err)
		return
	}
	r, err := loaders.Open(name, loaders.FS(f.fs()), loaders.Workers(1))
	require.NoError(t, err)
	streamed := collect(t, r, 3)
	require.Equal(t, table.Schema, streamed.Schema)
	text := encode(t, table)
	require.Equal(t, text, encode(t, streamed))
	require.True(t, json.Valid([]byte(text)), text)
	for format, text := range map[loaders.Format]string{loaders.GeoJSON: text, loaders.CSV: encode(t, table, loaders.As(loaders.CSV))} {
		back, err := loaders.Decode(strings.NewReader(text), loaders.As(format))
		require.NoError(t, err, text)
		require.Equal(t, table.Len(), back.Len(), text)
	}
}

func FuzzGeoJSON(f *testing.F) {
	f.Add(encode(f, everyType()))
	f.Add(collection(feature(`{"a":[1,{"b":"\u00e9"}],"c":1e3}`), `{"id":1,"geometry":{"coordinates":[[[0,0],[1,0,3],[0,1]]],"type":"Polygon"}}`))
	f.Add("\x1e" + `{"type":"GeometryCollection","geometries":[` + onePoint + "]}\n")
	f.Fuzz(func(t *testing.T, content string) { checkRead(t, files{"a.geojson": content}, "a.geojson") })
}

func FuzzCSV(f *testing.F) {
	f.Add(encode(f, everyType(), loaders.As(loaders.CSV)), "WKT,String")
	f.Add("Title\r\nlon;lat;v\r\n1,5;2;\"a\"\"b\"\r\n", "")
	f.Fuzz(func(t *testing.T, content, types string) {
		checkRead(t, files{"a.csv": content, "a.csvt": types}, "a.csv")
	})
}

func FuzzShapefile(f *testing.F) {
	fields := []dbfField{{"C", 'C', 2, 0}, {"N", 'N', 4, 1}, {"D", 'D', 8, 0}, {"L", 'L', 1, 0}}
	f.Add(shpFile(parts(5, clockwise(0, 0, 9), anticlockwise(1, 1, 2), anticlockwise(8, 8, 2))), "", dbfFile(0, fields, " ab 1.520190304T"), "1251")
	f.Add(shpFile(pointRecord(1, 2), little(18, [4]float64{}, 1, 1.0, 2.0)), withHeader(big(50, 10)), names("*a", " b"), "")
	f.Fuzz(func(t *testing.T, shp, shx, dbf, cpg string) {
		checkRead(t, files{"a.shp": shp, "a.shx": shx, "a.dbf": dbf, "a.cpg": cpg}, "a.shp")
	})
}

func FuzzArchive(f *testing.F) {
	f.Add(files{"a.shp": shpFile(pointRecord(1, 2)), "a.dbf": names(" a")}.zipped(f, zip.Store))
	f.Add(gzipped(f, onePoint))
	f.Fuzz(func(t *testing.T, content string) { checkRead(t, files{"a": content}, "a") })
}

func FuzzWKT(f *testing.F) {
	f.Add("GEOMETRYCOLLECTION(POINT Z(1 2 3),MULTIPOLYGON(((0 0,1 0,0 1)),EMPTY),MULTIPOINT(1 2,(3 4)))")
	f.Add("SRID=1;MULTILINESTRING((1e3 -.5,2 3))")
	f.Fuzz(func(t *testing.T, text string) {
		g, err := loaders.ParseGeometry(text)
		if err != nil {
			return
		}
		written := encode(t, &loaders.Table{Geometries: []orb.Geometry{g}}, loaders.As(loaders.CSV))
		require.Equal(t, g, files{"a.csv": written}.mustRead(t, "a.csv").Geometries[0])
	})
}

func FuzzWhere(f *testing.F) {
	f.Add(`NOT (ELEV * 2 % 7 BETWEEN -1 AND 5.5) OR LOWER(NAME) LIKE 'm_%' AND "land area" IN (1, '2') AND ANY IS NOT NULL`)
	f.Fuzz(func(t *testing.T, condition string) {
		rows, err := farms().Where(condition)
		if err != nil {
			require.ErrorIs(t, err, loaders.ErrArgument)
			return
		}
		if others, err := farms().Where("NOT (" + condition + ")"); err == nil {
			for _, row := range rows {
				require.NotContains(t, others, row)
			}
		}
	})
}

func FuzzCRS(f *testing.F) {
	f.Add(esriAlbers, ogcAlbers)
	f.Add("urn:ogc:def:crs:EPSG::32733", esriUTM)
	f.Fuzz(func(t *testing.T, a, b string) {
		_, there, errThere := loaders.CommonCRS("a", loaders.CRS(a), "b", loaders.CRS(b))
		_, back, errBack := loaders.CommonCRS("b", loaders.CRS(b), "a", loaders.CRS(a))
		require.Len(t, back, len(there))
		require.Equal(t, errThere == nil, errBack == nil)
	})
}
