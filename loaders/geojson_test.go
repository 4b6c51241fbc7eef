package loaders_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/polyq/polyq/loaders"
)

func mustParse(tb testing.TB, s string) orb.Geometry {
	tb.Helper()
	g, err := loaders.ParseGeometry(s)
	require.NoError(tb, err)
	return g
}

func feature(properties string) string {
	return `{"type":"Feature","properties":` + properties + `,"geometry":` + onePoint + `}`
}

func collection(features ...string) string {
	return `{"type":"FeatureCollection","features":[` + "\n" + strings.Join(features, ",\n") + "\n]}"
}

func utf16(tb testing.TB, s string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	tb.Helper()
	encoded, err := unicode.UTF16(order, mark).NewEncoder().String(s)
	require.NoError(tb, err)
	return encoded
}

func TestGeoJSONLayouts(t *testing.T) {
	a, b := feature(`{"n":"é \"}]"}`), feature(`{"n":"\ud83c\udf32"}`)
	sorted := `{"geometry":{"coordinates":[1,2],"type":"Point"},"properties":{"n":"é \"}]"},"type":"Feature"}`
	for name, content := range map[string]string{
		"collection":      collection(a, b),
		"type last":       `{"bbox":[0,0,9,9],"features":[` + sorted + "," + b + `],"more":{"features":1},"type":"FeatureCollection"}`,
		"lines":           a + "\r\n\r\n" + b,
		"RFC 8142":        "\x1e" + a + "\n\x1e" + b + "\n",
		"array":           "[" + a + "," + b + "]",
		"two collections": collection(a) + collection(b),
		"UTF-8 mark":      "\ufeff" + collection(a, b),
		"UTF-16":          utf16(t, collection(a, b), unicode.LittleEndian, unicode.UseBOM),
		"gzip":            gzipped(t, collection(a, b)),
	} {
		table, err := loaders.Decode(iotest.OneByteReader(strings.NewReader(content)))
		require.NoError(t, err, name)
		assert.Equal(t, []orb.Geometry{orb.Point{1, 2}, orb.Point{1, 2}}, table.Geometries, name)
		assert.Equal(t, [][]any{{`é "}]`}, {"🌲"}}, table.Rows, name)
		assert.Empty(t, table.Warnings, name)
	}
}

func TestEveryByteMayEndABuffer(t *testing.T) {
	content := `{"name":"a\\","n":12,"features":[` + feature(`{"s":"\"{"}`) + ` , ` + feature("null") + `],"crs":"EPSG:3857"}`
	const firstBuffer = 8 << 10
	for cut := range len(content) {
		table, err := loaders.Decode(strings.NewReader(strings.Repeat(" ", firstBuffer-cut) + content))
		require.NoError(t, err, cut)
		require.Equal(t, [][]any{{`"{`}, {nil}}, table.Rows, cut)
		require.Equal(t, 3857, table.CRS.EPSG(), cut)

		_, err = loaders.Decode(strings.NewReader(content[:cut]))
		require.ErrorIs(t, err, loaders.ErrCorrupt, "a file cut after %d bytes", cut)
	}
}

func TestGeometryText(t *testing.T) {
	triangle := orb.Ring{{0, 0}, {1, 0}, {0, 1}, {0, 0}}
	for _, c := range []struct {
		geoJSON, wkt string
		want         orb.Geometry
	}{
		{`"Point","coordinates":[1e2,-0.5,7]`, "point z(1e2 -.5 7)", orb.Point{100, -0.5}},
		{`"Point","coordinates":[]`, "POINT EMPTY", orb.MultiPoint{}},
		{`"MultiPoint","coordinates":[[1,2],[],[3,4]]`, "MULTIPOINT ((1 2), EMPTY, 3 4)", orb.MultiPoint{{1, 2}, {3, 4}}},
		{`"LineString","coordinates":[[1,2,3,null],[3,4]]`, "SRID=4326;LINESTRINGM(1 2 0,3 4 0)", orb.LineString{{1, 2}, {3, 4}}},
		{`"MultiLineString","coordinates":[[],[[1,2],[3,4]]]`, "MULTILINESTRING(EMPTY,(1 2,3 4))", orb.MultiLineString{{{1, 2}, {3, 4}}}},
		{`"Polygon","coordinates":[[]]`, "POLYGON EMPTY", orb.Polygon{}},
		{`"Polygon","coordinates":[[[0,0],[1,0],[0,1]],[]]`, "POLYGON((0 0,1 0,0 1),EMPTY)", orb.Polygon{triangle}},
		{`"MultiPolygon","coordinates":[[],[[[0,0],[1,0],[0,1],[0,0]]]]`, "MULTIPOLYGON(EMPTY,((0 0,1 0,0 1,0 0)))", orb.MultiPolygon{{triangle}}},
		{
			`"GeometryCollection","geometries":[` + onePoint + `,{"type":"GeometryCollection","geometries":[]}]`,
			"GEOMETRYCOLLECTION(POINT(1 2),GEOMETRYCOLLECTION EMPTY)", orb.Collection{orb.Point{1, 2}, orb.Collection{}},
		},
	} {
		assert.Equal(t, c.want, mustParse(t, `{"type":`+c.geoJSON+"}"))
		assert.Equal(t, c.want, mustParse(t, c.wkt))
	}
	assert.Equal(t, orb.Collection{orb.Point{1, 2}, orb.Point{1, 2}}, mustParse(t, collection(feature("{}"), feature("{}"))))
	for _, bad := range []string{
		"", "POINT(1)", "POINT(1 2", "POINT(1 2) x", "POINT(1-2)", "POINT(1 2,3 4)", "POINT(NaN 1)", "POINT(1e999 1)",
		"BOX(1 2)", "POLYGON(EMPTY,(0 0,1 0,0 1))", collection(),
	} {
		_, err := loaders.ParseGeometry(bad)
		assert.ErrorIs(t, err, loaders.ErrCorrupt, bad)
	}
	_, err := loaders.ParseGeometry(strings.Repeat("GEOMETRYCOLLECTION(", 1000))
	assert.ErrorIs(t, err, loaders.ErrLimit)
}

func TestProperties(t *testing.T) {
	table := files{"a.json": collection(
		feature(`{"z":9007199254740993,"real":1,"nest":{"b": [1, 2],"a":null},"mixed":1,"huge":123456789012345678901}`),
		`{"type":"Feature","id":"k","geometry":null,"properties":{"late":true,"mixed":"1","real":2.0,"z":NaN}}`,
	)}.mustRead(t, "a.json")
	assert.Equal(t, []loaders.Field{
		{Name: "z", Type: loaders.Int}, {Name: "real", Type: loaders.Float}, {Name: "nest", Type: loaders.JSON},
		{Name: "mixed", Type: loaders.JSON}, {Name: "huge", Type: loaders.JSON}, {Name: "late", Type: loaders.Bool},
	}, table.Fields)
	assert.Equal(t, [][]any{
		{int64(9007199254740993), 1.0, json.RawMessage(`{"b":[1,2],"a":null}`), int64(1), json.RawMessage("123456789012345678901"), nil},
		{nil, 2.0, nil, "1", nil, true},
	}, table.Rows)
	assert.Equal(t, []any{nil, "k"}, table.IDs)
	assert.Nil(t, table.Geometries[1])
}

func TestWarningsAreCounted(t *testing.T) {
	open := `{"type":"MultiPolygon","coordinates":[[[[0,0],[1,0],[0,1]]],[[[5,0],[6,0],[5,1]]]]}` + "\n"
	table := files{"a.geojsonl": onePoint + strings.Repeat(open, 10_000)}.mustRead(t, "a.geojsonl")
	assert.Equal(t, "[a.geojsonl: closed a ring that did not end where it began (10000 rows, the first is row 1)]", messages(table.Warnings))
}

func TestASparseTableIsRefused(t *testing.T) {
	var content strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&content, `"f%d":1,`, i)
	}
	f := files{"a.geojsonl": strings.Repeat(onePoint, 30_000) + feature("{"+content.String()+`"last":1}`)}
	_, err := f.read("a.geojsonl")
	assert.ErrorIs(t, err, loaders.ErrLimit)
	assert.Equal(t, 30_001, f.mustRead(t, "a.geojsonl", loaders.SkipAttributes()).Len())
}

func TestBadGeoJSON(t *testing.T) {
	var wide strings.Builder
	for i := range 10_001 {
		fmt.Fprintf(&wide, `"f%d":1,`, i)
	}
	for words, c := range map[string]struct {
		second string
		class  error
	}{
		"NaN or infinite":     {`{"type":"Point","coordinates":[-1e999,1]}`, loaders.ErrCorrupt},
		"is NaN or":           {`{"type":"Point","coordinates":[1,1e999]}`, loaders.ErrCorrupt},
		"a second coordinate": {`{"type":"Point","coordinates":[1]}`, loaders.ErrCorrupt},
		`expected "["`:        {`{"type":"Polygon","coordinates":[[1,2]]}`, loaders.ErrCorrupt},
		`"Circle" is not`:     {`{"type":"Circle","coordinates":[1,2]}`, loaders.ErrCorrupt},
		"not GeoJSON":         {`{"a":1}`, loaders.ErrCorrupt},
		"expected a value":    {feature(`{"zip":00501}`), loaders.ErrCorrupt},
		`expected "," or "}"`: {feature(`{"size":"5" pipe"}`), loaders.ErrCorrupt},
		"valid escapes":       {feature(`{"path":"C:\data"}`), loaders.ErrCorrupt},
		"expected a feature":  {"7", loaders.ErrCorrupt},
		"Esri JSON":           {`{"attributes":{},"geometry":{"rings":[]}}`, loaders.ErrUnsupported},
		"TopoJSON":            {`{"type":"Topology","arcs":[]}`, loaders.ErrUnsupported},
		"levels deep":         {feature(`{"a":` + strings.Repeat("[", 200) + strings.Repeat("]", 200) + "}"), loaders.ErrLimit},
		"10000 fields":        {feature("{" + wide.String() + `"last":1}`), loaders.ErrLimit},
	} {
		t.Run(words, func(t *testing.T) {
			_, err := files{"a.geojson": collection(feature("{}"), c.second, feature("{}"))}.read("a.geojson")
			assert.Equal(t, 3, requireFault(t, err, c.class, "a.geojson", 1, words))
		})
	}
}

func TestPartsInTwoSystems(t *testing.T) {
	const point = `{"type":"Feature",%s"geometry":{"type":"Point","coordinates":[%s]}}`
	paris := fmt.Sprintf(point, "", "2.35,48.85")
	lambert := fmt.Sprintf(point, "", "652302,6861303")
	named := fmt.Sprintf(point, `"crs":"EPSG:2154",`, "652302,6861303")
	for _, plain := range []string{paris, collection(paris), "[" + paris + "]"} {
		for _, other := range []string{named, `{"features":[` + lambert + `],"crs":"EPSG:2154"}`} {
			for _, content := range []string{plain + other, other + plain} {
				_, err := files{"a.json": content}.read("a.json")
				requireFault(t, err, loaders.ErrUnsupported, "a.json", -1, "mixes coordinate systems")
			}
		}
	}
	assert.Equal(t, 2154, files{"a.json": named + lambert}.mustRead(t, "a.json").CRS.EPSG())
	assert.Equal(t, 4326, files{"a.json": paris + `{"crs":"EPSG:4326","features":[]}`}.mustRead(t, "a.json").CRS.EPSG())
}

func TestADownloadThatIsCutShort(t *testing.T) {
	for members, warns := range map[string]bool{
		`"properties":{"exceededTransferLimit":true}`: true, `"exceededTransferLimit":true`: true, `"numberMatched":9,"numberReturned":1`: true,
		`"properties":{"exceededTransferLimit":false}`: false, `"numberMatched":1,"numberReturned":1`: false, `"numberMatched":1`: false,
	} {
		features := `"features":[` + feature("null") + "]"
		for _, content := range []string{"{" + members + "," + features + "}", "{" + features + "," + members + "}"} {
			warnings := files{"a.json": content}.readBothWays(t, "a.json").Warnings
			assert.Equal(t, warns, strings.Contains(messages(warnings), "cut it short"), content)
		}
	}
}
