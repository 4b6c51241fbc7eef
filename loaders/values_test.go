package loaders_test

import (
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

// textColumn returns a CSV file and a GeoJSON file whose field v has these values, as text.
func textColumn(values ...string) files {
	csv := "x,y,v\n"
	var features []string
	for _, v := range values {
		csv += `1,2,"` + v + "\"\n"
		features = append(features, feature(`{"v":"`+v+`"}`))
	}
	return files{"a.csv": csv, "a.json": collection(features...)}
}

func TestDatesInOtherSpellings(t *testing.T) {
	for _, values := range [][]string{
		{"04/03/2019", "25/11/2021"}, {"3/4/2019", "11/25/2021"}, {"4.3.2019", "25.11.2021"}, {"2019/03/04", "2021/11/25"},
		{"4 Mar 2019", "November 25, 2021"}, {"3/4/2019 0:00:00", "11/25/2021 12:00:00 AM"}, {" 2019-03-04 ", "2021-11-25"},
	} {
		f := textColumn(values...)
		for name := range f {
			table := f.readBothWays(t, name)
			assert.Equal(t, []any{"2019-03-04", "2021-11-25"}, valuesOf(t, table, "v"), values)
			assert.Equal(t, loaders.Date, table.Fields[len(table.Fields)-1].Type, values)
		}
	}
	for _, values := range [][]string{{"04/03/2019", "05/11/2021"}, {"25/03/2019", "11/25/2021"}, {"25/03/19", "25/11/21"}} {
		f := textColumn(values...)
		for name := range f {
			table := f.readBothWays(t, name)
			assert.Equal(t, []any{values[0], values[1]}, valuesOf(t, table, "v"))
			assert.Contains(t, messages(table.Warnings), "day and month cannot be told apart")
		}
	}
}

func TestTheLastRowSettlesTheOrderOfDates(t *testing.T) {
	table := files{"a.csv": "x,y,v\n" + strings.Repeat("1,2,03/04/2019\n", 5000) + "1,2,03/25/2019"}.readBothWays(t, "a.csv")
	assert.Equal(t, "2019-03-04", table.Rows[0][2])
	table = files{"a.jsonl": strings.Repeat(feature(`{"v":"03/04/2019"}`), 5000) + feature(`{"v":"25/03/2019"}`)}.readBothWays(t, "a.jsonl")
	assert.Equal(t, "2019-04-03", table.Rows[0][0])
}

func TestOneWordAmongNumbers(t *testing.T) {
	f := files{
		"a.csv":   "x,y,price\n" + strings.Repeat("1,2,100\n", 5000) + "1,2,$1200\n",
		"a.jsonl": strings.Repeat(feature(`{"price":100}`), 5000) + feature(`{"price":"$1200"}`),
	}
	for name := range f {
		assert.Regexp(t, `field price .* "\$1200" \(row 5000\)`, messages(f.readBothWays(t, name).Warnings))
	}
	assert.Empty(t, textColumn("12", "A", "B").mustRead(t, "a.csv").Warnings, "codes")
	assert.Contains(t, messages(textColumn("2019-03-04", "soon").mustRead(t, "a.csv").Warnings), `among its dates is the text "soon"`)
}

func TestRowOfTotals(t *testing.T) {
	for _, rows := range []int{2, 4095, 4096} { // so that it ends a batch, and starts one
		table := files{"a.csv": "id,x,y,price\n" + strings.Repeat("7,1,2,100\n", rows) + "Total:,,,200\n,,,\n"}.readBothWays(t, "a.csv")
		require.Equal(t, rows, table.Len())
		assert.Equal(t, int64(7), table.Rows[0][0])
		assert.Contains(t, messages(table.Warnings), "skipped the row of totals")
	}
	stations := files{"a.csv": "brand,x,y\nTotal,,\nShell,1,2\nTotal,3,4\n", "a.csvt": "String,Real,Real"}.readBothWays(t, "a.csv")
	assert.Equal(t, []orb.Geometry{nil, orb.Point{1, 2}, orb.Point{3, 4}}, stations.Geometries)
	_, err := loaders.Decode(strings.NewReader("well,x,y\nA,1,2\nB,2,2\nTotal,3,4\n"))
	assert.ErrorContains(t, err, "row 2 (line 4): the last row looks like one of totals")
}

func TestTypesInACSVT(t *testing.T) {
	table := files{
		"a.csvt": `"Integer(5)","real(10,2)",Real,Integer(Boolean),Date,String,Integer64,CoordX,CoordY`,
		"a.csv":  "code,load,whole,ok,day,zip,empty,e,n\n007,12E3,3,1,20190325,10001,,1,2\nNA,+1.5,4,0,2019/03/26,NA,,3,4\n",
	}.readBothWays(t, "a.csv")
	assert.Equal(t, [][]any{
		{int64(7), 12000.0, 3.0, true, "2019-03-25", "10001", nil, 1.0, 2.0},
		{nil, 1.5, 4.0, false, "2019-03-26", "NA", nil, 3.0, 4.0},
	}, table.Rows)
	assert.Equal(t, loaders.Int, table.Fields[6].Type)
	assert.Equal(t, []orb.Geometry{orb.Point{1, 2}, orb.Point{3, 4}}, table.Geometries)
	assert.Empty(t, table.Warnings)

	_, err := files{"a.csvt": "Integer,CoordX,CoordY", "a.csv": "code,x,y\n7,1,2\nseven,1,2"}.read("a.csv")
	requireFault(t, err, loaders.ErrCorrupt, "a.csv", 1, `field code: "seven" does not fit`)

	stale := files{"a.csvt": "Integer,Real", "a.csv": "code,x,y\n007,1,2"}.readBothWays(t, "a.csv")
	assert.Contains(t, messages(stale.Warnings), "2 types for 3 columns")
}

func TestConditionsOnText(t *testing.T) {
	values := []any{"25/03/2019", "03/04/2021", "2020-01-01T10:00:00Z", "unknown", "  farm ", "1200", int64(90)}
	table := &loaders.Table{Schema: loaders.Schema{Fields: []loaders.Field{{Name: "v", Type: loaders.JSON}}}}
	for _, v := range values {
		table.Geometries = append(table.Geometries, nil)
		table.Rows = append(table.Rows, []any{v})
	}
	dates := table.Take([]int{0, 1, 2, 3})
	for condition, want := range map[string][]int{
		"v >= '2020-01-01'": {1, 2}, "'1 Jan 2020' > v": {0}, "v = '2019-03-25'": {0}, "v = '03/04/2021'": {1},
		"v BETWEEN '2020-01-01 09:00' AND '2020-01-01 11:00'": {2}, "v > '2021-03-15' AND v = 'unknown'": {},
	} {
		got, err := dates.Where(condition)
		require.NoError(t, err, condition)
		assert.Equal(t, want, got, condition)
	}
	for condition, want := range map[string][]int{"v = 'farm'": {4}, "v LIKE 'f%m'": {4}, "v > 100": {5}, "v + 1 > 0": {5, 6}} {
		got, err := table.Where(condition)
		require.NoError(t, err, condition)
		assert.Equal(t, want, got, condition)
	}
	_, err := dates.Where("v > '2021-03-15'")
	requireFault(t, err, loaders.ErrArgument, "", 1, "cannot be told apart")
	_, err = table.Where("v > '2000-01-01' AND v IS NOT NULL")
	require.NoError(t, err, "1200 may be a year")
	table.Rows[5][0] = "25 mars 2019"
	_, err = table.Where("v > '2000-01-01'")
	requireFault(t, err, loaders.ErrArgument, "", 5, "with a date")
}

func TestDateLiterals(t *testing.T) {
	for _, literal := range []string{"2020/1/1", "31/12/2019", "20200101", "2020", "Jan 1, 2020"} {
		got, err := farms().Where("SOLD >= '" + literal + "'")
		require.NoError(t, err)
		assert.Equal(t, []int{1}, got, literal)
	}
	for _, literal := range []string{"01/02/2020", "31/12/19", "2020-13-01", "spring"} {
		_, err := farms().Take(nil).Where("SOLD >= '" + literal + "'")
		assert.ErrorIs(t, err, loaders.ErrArgument, literal)
	}
}
