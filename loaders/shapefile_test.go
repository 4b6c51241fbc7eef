package loaders_test

import (
	"archive/zip"
	"encoding/json"
	"io/fs"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

func TestShapes(t *testing.T) {
	shell, hole, island := clockwise(0, 0, 10), anticlockwise(2, 2, 6), clockwise(4, 4, 2)
	far, line := clockwise(20, 0, 10), orb.Ring{{0, 0}, {1, 2}}
	pond := anticlockwise(4.5, 4.5, 1)
	bowTie := orb.Ring{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}
	crossing := orb.Ring{{12, 4}, {12, 6}, {8, 6}, {8, 4}, {12, 4}}
	for name, c := range map[string]struct {
		record  string
		want    orb.Geometry
		warning string
	}{
		"null":                {little(0), nil, ""},
		"null with a box":     {little(0, [4]float64{}), nil, ""},
		"no points":           {parts(5), nil, "no coordinates"},
		"no parts":            {little(3, [4]float64{}, 0, 2, line), nil, "no coordinates"},
		"NaN point":           {pointRecord(1, math.NaN()), nil, "no coordinates"},
		"lowest point":        {pointRecord(-math.MaxFloat64, -math.MaxFloat64), nil, "no coordinates"},
		"no-data point":       {pointRecord(-1e39, -1e39), nil, "no coordinates"},
		"NaN polygon":         {parts(5, clockwise(math.NaN(), 0, 1)), nil, "no coordinates"},
		"NaN in a multipoint": {little(8, [4]float64{}, 2, 1.0, 2.0, math.NaN(), 0.0), orb.MultiPoint{{1, 2}}, "dropped a point"},
		"point":               {pointRecord(1, 2), orb.Point{1, 2}, ""},
		"point M":             {little(21, 1.0, 2.0, math.NaN()), orb.Point{1, 2}, ""},
		"point Z without M":   {little(11, 1.0, 2.0, 3.0), orb.Point{1, 2}, ""},
		"multipoint":          {little(8, [4]float64{}, 2, line), orb.MultiPoint(line), ""},
		"multipoint Z":        {little(18, [4]float64{}, 2, line, [8]float64{}), orb.MultiPoint(line), ""},
		"line":                {parts(3, line), orb.LineString(line), ""},
		"lines M, one empty":  {parts(23, line, nil, line) + little([6]float64{}), orb.MultiLineString{{{0, 0}, {1, 2}}, {{0, 0}, {1, 2}}}, ""},
		"polygon Z, no M":     {parts(15, shell) + little([7]float64{}), orb.Polygon{shell}, ""},
		"hole first":          {parts(5, hole, shell), orb.Polygon{shell, hole}, ""},
		"hole after another":  {parts(5, shell, far, hole), orb.MultiPolygon{{shell, hole}, {far}}, ""},
		"island in a hole":    {parts(5, island, hole, shell), orb.MultiPolygon{{island}, {shell, hole}}, ""},
		"pond on the island":  {parts(5, shell, pond, hole, island), orb.MultiPolygon{{shell, hole}, {island, pond}}, ""},
		"lone anticlockwise":  {parts(5, hole), orb.Polygon{hole}, ""},
		"hole in no shell":    {parts(5, far, hole), orb.MultiPolygon{{far}, {hole}}, ""},
		"all reversed":        {parts(5, hole, island), orb.Polygon{hole, island}, ""},
		"shell in a shell":    {parts(5, shell, island), orb.Polygon{shell, island}, ""},
		"three turn alike":    {parts(5, island, clockwise(2, 2, 6), shell), orb.MultiPolygon{{island}, {shell, clockwise(2, 2, 6)}}, ""},
		"all anticlockwise":   {parts(5, hole, pond), orb.Polygon{hole, pond}, ""},
		"holes both ways":     {parts(5, shell, pond, clockwise(1, 1, 1)), orb.Polygon{shell, pond, clockwise(1, 1, 1)}, ""},
		"shells overlap":      {parts(5, shell, clockwise(8, 8, 4)), orb.MultiPolygon{{shell}, {clockwise(8, 8, 4)}}, ""},
		"shell given twice":   {parts(5, shell, shell), orb.MultiPolygon{{shell}, {shell}}, ""},
		"hole in a hole":      {parts(5, shell, hole, anticlockwise(4, 4, 1)), orb.Polygon{shell, hole, anticlockwise(4, 4, 1)}, ""},
		"hole sticks out":     {parts(5, far, shell, crossing), orb.MultiPolygon{{far}, {shell, crossing}}, ""},
		"reversed neighbour":  {parts(5, shell, anticlockwise(10, 0, 5)), orb.MultiPolygon{{shell}, {anticlockwise(10, 0, 5)}}, ""},
		"collapsed ring":      {parts(5, shell, orb.Ring{{1, 1}, {2, 2}, {3, 3}, {1, 1}}), orb.Polygon{shell}, "without area"},
		"only collapsed":      {parts(5, line), nil, "without area"},
		"bow tie":             {parts(5, bowTie), orb.Polygon{bowTie}, ""},
		"open ring":           {parts(5, shell[:4], hole), orb.Polygon{shell, hole}, "closed a ring"},
	} {
		t.Run(name, func(t *testing.T) {
			table := files{"a.shp": shpFile(c.record), "a.dbf": names(" a")}.mustRead(t, "a.shp")
			assert.Equal(t, []orb.Geometry{c.want}, table.Geometries)
			assert.Contains(t, messages(table.Warnings), c.warning)
			assert.Equal(t, c.warning == "", len(table.Warnings) == 0)
		})
	}
}

func TestManyHolesFindTheirShells(t *testing.T) {
	var rings []orb.Ring
	for i := range 10_000 {
		x, y := float64(i%100*10), float64(i/100*10)
		rings = append(rings, clockwise(x, y, 8), anticlockwise(x+1, y+1, 2))
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(rings), func(i, j int) { rings[i], rings[j] = rings[j], rings[i] })
	polygons := files{"a.shp": shpFile(parts(5, rings...))}.mustRead(t, "a.shp").Geometries[0].(orb.MultiPolygon)
	require.Len(t, polygons, 10_000)
	for _, p := range polygons {
		require.Equal(t, orb.Polygon{p[0], anticlockwise(p[0][0][0]+1, p[0][0][1]+1, 2)}, p)
	}
}

func TestShapefileLayouts(t *testing.T) {
	a, b := pointRecord(1, 1), pointRecord(2, 2)
	two, table := shpFile(a, b), names(" a", " b")
	inFolder := files{"d/\x8f.shp": two, "d/\x8f.DBF": table, "__MACOSX/d/._\x8f.shp": "junk", "readme.csv": "x"}
	for name, f := range map[string]files{
		"a.shp":        {"a.shp": two, "a.dbf": table},
		"A.SHP":        {"A.SHP": two, "a.Dbf": table},
		"d/a.b.shp":    {"d/a.b.shp": two, "d/a.b.dbf": table},
		"trailing.shp": {"trailing.shp": two + "junk after the end", "trailing.dbf": table},
		"nolength.shp": {"nolength.shp": withHeader("") + two[100:], "nolength.dbf": table},
		"deleted.shp":  {"deleted.shp": shpFile(a, pointRecord(9, 9), b), "deleted.dbf": names(" a", "*x", " b")},
		"badindex.shp": {"badindex.shp": two, "badindex.dbf": table, "badindex.shx": "junk"},
		"stale.shp":    {"stale.shp": two, "stale.dbf": table, "stale.shx": withHeader(big(50, 10))},
		"edited.shp": {
			"edited.shp": withHeader(big(1, 10) + pointRecord(9, 9) + big(2, 10) + b + big(1, 10) + a),
			"edited.shx": withHeader(big(78, 10, 64, 10)), "edited.dbf": table,
		},
		"a.zip": {"a.zip": inFolder.zipped(t, zip.Deflate)},
	} {
		t.Run(name, func(t *testing.T) {
			got := f.mustRead(t, name)
			assert.Equal(t, []orb.Geometry{orb.Point{1, 1}, orb.Point{2, 2}}, got.Geometries)
			assert.Equal(t, [][]any{{"a"}, {"b"}}, got.Rows)
			assert.Empty(t, got.Warnings)
			assert.Equal(t, got.Geometries, f.mustRead(t, name, loaders.SkipAttributes()).Geometries)
		})
	}
}

func TestUnequalLengthsLoseNothing(t *testing.T) {
	p := pointRecord(1, 1)
	table := files{"a.shp": shpFile(p, p), "a.dbf": names(" a")}.mustRead(t, "a.shp")
	assert.Equal(t, [][]any{{"a"}, {nil}}, table.Rows)
	assert.Contains(t, messages(table.Warnings), "2 shapes but the .dbf has 1 rows")

	table = files{"a.shp": shpFile(p), "a.dbf": names(" a", " b")}.mustRead(t, "a.shp")
	assert.Equal(t, []orb.Geometry{orb.Point{1, 1}, nil}, table.Geometries)
	assert.Equal(t, [][]any{{"a"}, {"b"}}, table.Rows)
	assert.Len(t, table.Warnings, 1)

	table = files{"a.shp": shpFile(p)}.mustRead(t, "a.shp")
	assert.Equal(t, 1, table.Len())
	assert.Contains(t, messages(table.Warnings), "no .dbf")
}

func TestDBFValues(t *testing.T) {
	for _, c := range []struct {
		field dbfField
		cell  string
		typ   loaders.Type
		want  any
		fails bool
	}{
		{dbfField{"V", 'C', 8, 0}, " 00501", loaders.String, "00501", false},
		{dbfField{"V", 'C', 8, 0}, "ab\x00junk", loaders.String, "ab", false},
		{dbfField{"V", 'C', 8, 0}, "", loaders.String, nil, false},
		{dbfField{"V", 'C', 44, 1}, strings.Repeat("x", 300), loaders.String, strings.Repeat("x", 300), false},
		{dbfField{"V", 'N', 18, 0}, " 9007199254740993", loaders.Int, int64(9007199254740993), false},
		{dbfField{"V", 'N', 24, 0}, "123456789012345678901", loaders.JSON, json.RawMessage("123456789012345678901"), false},
		{dbfField{"V", 'N', 8, 2}, "      42", loaders.Float, 42.0, false},
		{dbfField{"V", 'N', 8, 0}, "     1.5", loaders.Float, 1.5, false},
		{dbfField{"V", 'N', 8, 2}, "    1,25", loaders.Float, 1.25, false},
		{dbfField{"V", 'F', 12, 4}, "1.5e+002", loaders.Float, 150.0, false},
		{dbfField{"V", 'N', 4, 0}, "****", loaders.Int, nil, false},
		{dbfField{"V", 'N', 8, 0}, "1.#QNAN", loaders.Int, nil, false},
		{dbfField{"V", 'N', 8, 0}, "12 ha", loaders.Int, nil, true},
		{dbfField{"V", 'L', 1, 0}, "x", loaders.Bool, nil, true},
		{dbfField{"V", 'G', 10, 0}, "7", loaders.String, nil, true},
		{dbfField{"V", 'G', 10, 0}, "", loaders.String, nil, false},
		{dbfField{"V", 'B', 8, 2}, little(0.1), loaders.Float, 0.1, false},
		{dbfField{"V", 'Y', 8, 4}, little(int64(-123456)), loaders.Float, -12.3456, false},
		{dbfField{"V", 'Y', 8, 4}, little(int64(math.MaxInt64)), loaders.Float, nil, true},
		{dbfField{"V", 'T', 8, 0}, little(2451545, 43_200_500), loaders.String, "2000-01-01T12:00:00.5", false},
		{dbfField{"V", 'T', 8, 0}, little(0, 0), loaders.String, nil, false},
		{dbfField{"V", 'I', 4, 0}, little(-7), loaders.Int, int64(-7), false},
		{dbfField{"V", 'D', 8, 0}, "20190304", loaders.Date, "2019-03-04", false},
		{dbfField{"V", 'D', 8, 0}, "", loaders.Date, nil, false},
		{dbfField{"V", 'D', 8, 0}, "00000000", loaders.Date, nil, false},
		{dbfField{"V", 'D', 10, 0}, "31/31/2019", loaders.Date, nil, true},
		{dbfField{"V", 'D', 8, 0}, "20191399", loaders.Date, nil, true},
		{dbfField{"V", 'L', 1, 0}, "y", loaders.Bool, true, false},
		{dbfField{"V", 'L', 1, 0}, "?", loaders.Bool, nil, false},
		{dbfField{"V", 'M', 10, 0}, "12", loaders.String, nil, true},
	} {
		table, err := files{"a.shp": shpFile(little(0)), "a.dbf": dbfFile(0, []dbfField{c.field}, " "+c.cell)}.read("a.shp")
		if c.fails {
			requireFault(t, err, loaders.ErrCorrupt, "a.shp", 0, "field V: ")
			continue
		}
		require.NoError(t, err, c.cell)
		assert.Equal(t, []loaders.Field{{Name: "V", Type: c.typ}}, table.Fields, c.cell)
		assert.Equal(t, [][]any{{c.want}}, table.Rows, c.cell)
		assert.Empty(t, table.Warnings, c.cell)
	}
	twice := dbfFile(0, []dbfField{{"V", 'C', 1, 0}, {"V", 'C', 1, 0}, {"V_2", 'C', 1, 0}, {"", 'C', 1, 0}}, " abcd")
	table := files{"a.shp": shpFile(little(0)), "a.dbf": twice}.mustRead(t, "a.shp")
	assert.Equal(t, []loaders.Field{{Name: "V"}, {Name: "V_3"}, {Name: "V_2"}, {Name: "field_4"}}, table.Fields)
}

func TestDBFDatesInOtherSpellings(t *testing.T) {
	const filler = 1400 // blank rows, which put the last date in another batch
	for _, c := range []struct {
		first, last string
		want        any
		warning     string
	}{
		{"03/25/2019", "", "2019-03-25", ""},
		{"25.03.2019", "", "2019-03-25", ""},
		{"2019-03-04", "", "2019-03-04", ""},
		{"2019 3 4", "", "2019-03-04", ""},
		{"  /  /", "", nil, ""},
		{"0000-00-00", "", nil, ""},
		{"03/04/2019", "03/25/2019", "2019-03-04", ""},
		{"03/04/2019", "25/03/2019", "2019-04-03", ""},
		{"03/04/2019", "2019-03-25", "03/04/2019", "cannot be told apart"},
		{"25/03/19", "", "25/03/19", "century"},
	} {
		rows := slices.Concat([]string{" " + c.first}, slices.Repeat([]string{" "}, filler), []string{" " + c.last})
		f := files{
			"a.shp": shpFile(slices.Repeat([]string{little(0)}, len(rows))...),
			"a.dbf": dbfFile(0, []dbfField{{"D", 'D', 200, 0}}, rows...),
		}
		f["a.zip"] = f.zipped(t, zip.Store)
		for _, name := range []string{"a.shp", "a.zip"} {
			table := f.mustRead(t, name)
			assert.Equal(t, c.want, table.Rows[0][0], "%+v", c)
			assert.Equal(t, c.want == c.first && c.warning != "", table.Fields[0].Type == loaders.String, "%+v", c)
			assert.Contains(t, messages(table.Warnings), c.warning)
			assert.Equal(t, c.warning == "", len(table.Warnings) == 0, "%+v", c)
		}
	}
}

func TestDBFEncodings(t *testing.T) {
	for _, c := range []struct {
		cpg, option string
		language    byte
		cell, want  string // want is "" for an error
		warns       bool
	}{
		{cpg: "1252", cell: "\x80", want: "€"},
		{cpg: "ANSI 1251\r\n", cell: "\xc4\xee\xec", want: "Дом"},
		{cpg: "OEM 866", language: 0x03, cell: "\x84\xae\xac", want: "Дом"},
		{cpg: "88592", cell: "\xa3", want: "Ł"},
		{cpg: "\ufeffUTF8", cell: "é", want: "é"},
		{cpg: "SJIS", cell: "\x8eR", want: "山"},
		{cpg: "System", language: 0xc9, cell: "\xc4", want: "Д"},
		{cpg: "Klingon", cell: "é", want: "é", warns: true},
		{cpg: "UTF-8", cell: "\xe9t"},
		{cpg: "UTF-8", cell: "caf\xe9"},
		{cpg: "UTF-8", cell: "cut off\xc3", want: "cut off", warns: true},
		{cpg: "1252", option: "cp1251", cell: "\xc4", want: "Д"},
		{cpg: "OEM 737", cell: "\x91\xe1", want: "Σά"},
		{cpg: "857", cell: "Mu\xa7la", want: "Muğla"},
		{cpg: "1250 (Central Europe)", cell: "\xa3", want: "Ł"},
		{cpg: "UTF-8 Unicode", language: 0xc9, cell: "é", want: "é"},
		{cpg: "ISO-2022-JP", cell: "\x1b$B;3\x1b(B", want: "山"},
		{cpg: "ISO-2022-KR", cell: "é", want: "é", warns: true},
		{cpg: "1253", cell: "a\xff"},
		{cpg: "UTF-8", cell: " cut of\xc3", want: "cut of", warns: true},
		{language: 0x67, cell: "\x8d", want: "Þ"},
		{language: 0x68, cell: "\x9e\xa9", want: "Řř"},
		{language: 0x69, cell: "\x9c\xa2d\xa6", want: "Łódź"},
		{language: 0x97, cell: "\xfc", want: "Ł"},
		{language: 0xfe, cell: "é", want: "é"},
		{language: 0xfe, cell: "\xe9"},
		{language: 0xfe, cell: "plain", want: "plain"},
		{language: 0x02, cell: "\x82", want: "é"},
		{language: 0x57, cell: "\xe9\x80", want: "é€"},
		{cell: "\xe9"},
		{cell: "cut off\xc3"},
		{cell: "\ufffd", want: "\ufffd"},
		{cpg: "SJIS", cell: "cut off\x8e", want: "cut off", warns: true},
		{cpg: "SJIS", cell: "cut\x8e"},
		{cpg: "Klingon", language: 0x57, cell: "\xe9"},
	} {
		f := files{"a.shp": shpFile(little(0)), "a.cpg": c.cpg, "a.dbf": dbfFile(c.language, []dbfField{{"V", 'C', 8, 0}}, " "+c.cell)}
		table, err := f.read("a.shp", loaders.Encoding(c.option))
		if c.want == "" {
			requireFault(t, err, loaders.ErrCorrupt, "a.shp", 0, "polyq.Encoding")
			continue
		}
		require.NoError(t, err, "%+v", c)
		assert.Equal(t, [][]any{{c.want}}, table.Rows, "%+v", c)
		assert.Equal(t, c.warns, len(table.Warnings) > 0, "%+v", c)
	}
	_, err := files{}.read("a.shp", loaders.Encoding("Klingon"))
	assert.ErrorIs(t, err, loaders.ErrArgument)
}

func TestBadShapefiles(t *testing.T) {
	p := pointRecord(1, 1)
	two, table := shpFile(p, p), names(" a", " b")
	for words, c := range map[string]struct {
		files files
		class error
		row   int
	}{
		"not a shapefile":         {files{"a.shp": "hello"}, loaders.ErrCorrupt, -1},
		"it has 50 bytes":         {files{"a.shp": two[:50]}, loaders.ErrCorrupt, -1},
		"it has 150 bytes":        {files{"a.shp": two[:150]}, loaders.ErrCorrupt, 1},
		"it has 128 bytes":        {files{"a.shp": two[:128]}, loaders.ErrCorrupt, 1},
		"runs to byte":            {files{"a.shp": withHeader(big(1, math.MaxInt32))}, loaders.ErrCorrupt, 0},
		"2147483647 points":       {files{"a.shp": shpFile(p, little(5, [4]float64{}, 1, math.MaxInt32))}, loaders.ErrCorrupt, 1},
		"out of order":            {files{"a.shp": shpFile(little(3, [4]float64{}, 2, 1, 0, 5, 1.0, 1.0))}, loaders.ErrCorrupt, 0},
		"7 is not a shape type":   {files{"a.shp": shpFile(little(7))}, loaders.ErrCorrupt, 0},
		"NaN or infinite":         {files{"a.shp": shpFile(p, pointRecord(math.Inf(1), 0))}, loaders.ErrCorrupt, 1},
		"marked as no data":       {files{"a.shp": shpFile(parts(3, orb.Ring{{0, 0}, {1, 1}, {-math.MaxFloat64, 0}}))}, loaders.ErrCorrupt, 0},
		"MultiPatch":              {files{"a.shp": shpFile(little(31))}, loaders.ErrUnsupported, 0},
		"1 of its 2 rows":         {files{"a.shp": two, "a.dbf": table[:len(table)-5]}, loaders.ErrCorrupt, 1},
		"in its header":           {files{"a.shp": two, "a.dbf": table[:9]}, loaders.ErrCorrupt, -1},
		"remove the .shx":         {files{"a.shp": two, "a.shx": withHeader(big(50, 10, 66, 10))}, loaders.ErrCorrupt, 1},
		"disagree about a record": {files{"a.shp": shpFile(p), "a.shx": withHeader(strings.Repeat(big(50, 10), 9))}, loaders.ErrCorrupt, 1},
		"does not exist":          {files{}, fs.ErrNotExist, -1},
	} {
		t.Run(words, func(t *testing.T) {
			_, err := c.files.read("a.shp")
			requireFault(t, err, c.class, "a.shp", c.row, words)
		})
	}
	_, err := files{"a.dbf": table}.read("a.dbf")
	assert.ErrorContains(t, err, "name a.shp")
}

func TestLargeRecordsAmongSmallOnes(t *testing.T) {
	var records []string
	var want []orb.Geometry
	for _, n := range []int{2, 5000, 3, 40_000, 40_000, 4500, 2, 9000} {
		line := make(orb.Ring, n)
		for i := range line {
			line[i] = orb.Point{float64(i), float64(len(records))}
		}
		records, want = append(records, parts(3, line)), append(want, orb.LineString(line))
	}
	f := files{"a.shp": shpFile(records...), "a.dbf": names(" a", " b", " c", "*d", " e", " f", " g", " h")}
	want = slices.Delete(want, 3, 4)
	assert.Equal(t, want, f.mustRead(t, "a.shp").Geometries)
	assert.Equal(t, want, files{"a.zip": f.zipped(t, zip.Deflate)}.mustRead(t, "a.zip").Geometries)
}
