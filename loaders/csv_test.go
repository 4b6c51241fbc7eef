package loaders_test

import (
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

func TestCSVLayouts(t *testing.T) {
	for content, warning := range map[string]string{
		"name,x,y\né,1.5,-2":                                                                        "",
		"\ufeffname;Lon;Lat\r\né;1,5;-2\r\n;;\r\n":                                                  "",
		"name|Easting (m)|Northing (m)|\ré|1.5|−2|\r":                                               "",
		`"name", "POINT_X", "POINT_Y"` + "\n" + `"é", "1,5", "-2"`:                                  "",
		"name,WKT\n\né,POINT (1.5 -2)\n":                                                            "",
		"name,where\né,POINT (1.5 -2)\n":                                                            "",
		"name,geometry,x,y\né,Point,1.5,-2\n":                                                       "",
		"Wells, 2020\n\nname;x;y\né;1,5;-2\n":                                                       "on line 3",
		"Wells,\n,\nname,WKT\né\x00,POINT (1.5 -2)\n":                                               "on line 3",
		"Wells,\nname,where\né,POINT (1.5 -2)\n":                                                    "on line 2",
		"# Wells\n# 2020\nWKT,name\nPOINT (1.5 -2),é\n":                                             "on line 3",
		"name,x,y,note\né,1.5,-2":                                                                   "fewer cells",
		utf16(t, "name\tlatitude\tlongitude\né\t-2\t1,500\n", unicode.LittleEndian, unicode.UseBOM): "",
	} {
		table := files{"a.csv": content}.mustRead(t, "a.csv")
		assert.Equal(t, []orb.Geometry{orb.Point{1.5, -2}}, table.Geometries, content)
		assert.Equal(t, []any{"é"}, valuesOf(t, table, "name"), content)
		assert.Contains(t, messages(table.Warnings), warning, content)
		assert.NotContains(t, table.Fields[len(table.Fields)-1].Name, "field_", content)
	}
	table := files{"a.csv": "b,a,x,y\n1,2,3,4"}.mustRead(t, "a.csv", loaders.GeometryColumns("a", "b"))
	assert.Equal(t, []orb.Geometry{orb.Point{2, 1}}, table.Geometries)
}

func TestNullGeometriesDoNotHideTheHeader(t *testing.T) {
	table := files{"a.csv": "name,outline\na,\nb,NA\nc,SRID=3067;POINT(1 2)\n"}.mustRead(t, "a.csv")
	assert.Equal(t, []orb.Geometry{nil, nil, orb.Point{1, 2}}, table.Geometries)
	assert.Equal(t, []any{"a", "b", "c"}, valuesOf(t, table, "name"))
	assert.Equal(t, 3067, table.CRS.EPSG())
}

func TestCSVTypes(t *testing.T) {
	for _, c := range []struct {
		delimiter string
		cells     []string
		want      []any
		warns     bool
	}{
		{",", []string{"10001", "00501"}, []any{"10001", "00501"}, false},
		{",", []string{"9007199254740993", "", "NA"}, []any{int64(9007199254740993), nil, nil}, false},
		{",", []string{"ZA", "NA"}, []any{"ZA", "NA"}, false},
		{",", []string{"1", "0.5", "1e-3"}, []any{1.0, 0.5, 0.001}, false},
		{",", []string{"12E3", "+27", "123456789012345678901"}, []any{"12E3", "+27", "123456789012345678901"}, false},
		{",", []string{"−1.5", "2"}, []any{-1.5, 2.0}, false},
		{",", []string{"$12", "5 km"}, []any{"$12", "5 km"}, true},
		{",", []string{"TRUE", "false"}, []any{true, false}, false},
		{",", []string{`"a ""b""` + "\n" + `c"`, `5" pipe`, "'=1+1"}, []any{"a \"b\"\nc", `5" pipe`, "=1+1"}, false},
		{";", []string{"1,234", "7"}, []any{1.234, 7.0}, false},
		{";", []string{"1.500", "7"}, []any{"1.500", "7"}, true},
		{";", []string{"1.500", "7.25"}, []any{1.5, 7.25}, false},
		{"\t", []string{"1,500", "7"}, []any{"1,500", "7"}, true},
		{"\t", []string{"1,500", "7,25"}, []any{1.5, 7.25}, false},
		{";", []string{"1 234,5", "12\u00a0345"}, []any{1234.5, 12345.0}, false},
		{",", []string{`"1,234.5"`, `"-2,000"`, "7"}, []any{1234.5, -2000.0, 7.0}, false},
		{",", []string{`"1,234"`, "999.5"}, []any{1234.0, 999.5}, false},
		{";", []string{"1.234,5", "2.000", "0,5"}, []any{1234.5, 2000.0, 0.5}, false},
		{";", []string{"1'234.567"}, []any{1234.567}, false},
		{"\t", []string{"1,234,567", "2,000"}, []any{int64(1234567), int64(2000)}, true},
		{"\t", []string{"1,234.5", "1.234,5"}, []any{"1,234.5", "1.234,5"}, true},
		{"\t", []string{"1,234,56", "1 23", "1,234 567", "192.168.100.200"}, []any{"1,234,56", "1 23", "1,234 567", "192.168.100.200"}, false},
		{",", []string{"1.5", "#DIV/0!"}, []any{"1.5", "#DIV/0!"}, true},
	} {
		content := "wkt" + c.delimiter + "v"
		for _, cell := range c.cells {
			content += "\nPOINT(1 2)" + c.delimiter + cell
		}
		table := files{"a.csv": content}.mustRead(t, "a.csv")
		assert.Equal(t, c.want, valuesOf(t, table, "v"))
		assert.Equal(t, c.warns, len(table.Warnings) > 0, c.cells)
	}
}

func TestALateCodeKeepsTheColumnText(t *testing.T) {
	f := files{"a.csv": "x,y,zip\n" + strings.Repeat("1,2,10001\n", 20_000) + "1,2,00501\n"}
	assert.Equal(t, "10001", f.mustRead(t, "a.csv").Rows[0][2])
	r, err := loaders.Open("a.csv", loaders.FS(f.fs()))
	assert.NoError(t, err)
	assert.Equal(t, "10001", collect(t, r, 100).Rows[0][2])
}

func TestBadCSV(t *testing.T) {
	for words, c := range map[string]struct {
		content   string
		row, line int
	}{
		"name the geometry columns":  {"a,b\n1,2\n", -1, 0},
		"found no header":            {"POINT(1 2),a\nPOINT(3 4),b\n", -1, 0},
		`column y: "north"`:          {"x,y\n1,2\n\n1,north\n", 1, 4},
		"decimals or thousands":      {"x,y\n\"500,123\",2\n", 0, 2},
		"4 cells but the header has": {"x,y,n\n1,2,a,b\n", 0, 2},
		"quote is never closed":      {"x,y,n\n1,2,a\n1,2,\"b\n", 1, 3},
		"is not doubled":             {"x,y,n\n1,2,a\n1,2,\"b\n3,4,c\n5,6,\"d\"\n", 1, 3},
		"one within quotes":          {"x,y,n\r1,2,\"b\r3,4,\"c\"\r", 0, 1},
		"in the header":              {"x,y,\"n\n1,2,\"a\"\n3,4,b\n", -1, 0},
		"WKT is cut off":             {"wkt\n\"LINESTRING(1 2,3\"\n", 0, 2},
		"NaN or infinite":            {"x,y\n1e999,2\n", 0, 2},
	} {
		_, err := files{"a.csv": c.content}.read("a.csv")
		assert.Equal(t, c.line, requireFault(t, err, loaders.ErrCorrupt, "a.csv", c.row, words), words)
	}
}

func TestQuotedFractions(t *testing.T) {
	lots, numbers := []any{"12.1", "12.10"}, []any{12.1, 12.1}
	for content, want := range map[string][]any{
		"v,x,y\n\"12.1\",1,1\n\"12.10\",2,1":                                            lots,
		"v;x;y\n\"12,1\";1;1\n\"12,10\";2;1":                                            {"12,1", "12,10"},
		"WKT,v\n\"POINT(1 1)\",\"12.1\"\n,\"12.10\"":                                    lots,
		"v,x,y\n\"12.1\",\"1\",\"1\"\n\"12.10\",\"2\",\"1\"":                            numbers,
		"v,x,y\n\"12,1\",1,1\n\"12,10\",2,1":                                            numbers,
		"v,x,y\n\"12\",1.5,1\n\"13\",2.5,1":                                             {int64(12), int64(13)},
		encode(t, oneField(loaders.Field{Name: "v"}, lots...), loaders.As(loaders.CSV)): lots,
	} {
		assert.Equal(t, want, valuesOf(t, files{"a.csv": content}.readBothWays(t, "a.csv"), "v"), content)
	}
}

func TestMapCoordinatesBesideDegrees(t *testing.T) {
	onMap, inDegrees := []orb.Geometry{orb.Point{-8571600.8, 4707357.5}}, []orb.Geometry{orb.Point{-77, 38.9}}
	for _, names := range []string{"X,Y", "Easting,Northing"} {
		f := files{"a.csv": names + ",LATITUDE,LONGITUDE\n\"-8,571,600.8\",4707357.5,38.9,-77.0\n"}
		table := f.mustRead(t, "a.csv")
		assert.Equal(t, inDegrees, table.Geometries)
		assert.Equal(t, loaders.AssumedWGS84, table.CRS)
		assert.Equal(t, inDegrees, f.mustRead(t, "a.csv", loaders.LikelyCRS("EPSG:4269")).Geometries)
		assert.Equal(t, onMap, f.mustRead(t, "a.csv", loaders.LikelyCRS("EPSG:3857")).Geometries)
		f["a.prj"] = "EPSG:3857"
		assert.Equal(t, onMap, f.mustRead(t, "a.csv").Geometries)
	}
	assert.Equal(t, inDegrees, files{"a.csv": "X,Y,lat,lon\n-77,38.9,39,-77"}.mustRead(t, "a.csv").Geometries)
}

func TestTimesKeepTheirTypeInCSV(t *testing.T) {
	fromGDAL := files{"a.csvt": "WKT,DateTime", "a.csv": "WKT,t\n,2021/05/04 07:30:00.500-02\n,2021/05/04 07:30:00+0530\n,2021/05/04 07:30:00"}
	assert.Equal(t, [][]any{{"2021-05-04T07:30:00.500-02:00"}, {"2021-05-04T07:30:00+05:30"}, {"2021-05-04T07:30:00"}},
		fromGDAL.readBothWays(t, "a.csv").Rows)

	for cell, want := range map[string]column.Type{"2021-05-04T07:30:00.5Z": column.DateTime, "noon": column.String} {
		file, err := loaders.OpenFile("a.csv", loaders.FS(files{"a.csv": "WKT,t\n," + cell, "a.csvt": "WKT,DateTime"}.fs()))
		require.NoError(t, err)
		header, err := file.Header(t.Context(), 0)
		require.NoError(t, err)
		assert.Equal(t, want, header.Fields[0].Type)
		require.NoError(t, file.Close())
	}
}
