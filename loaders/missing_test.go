package loaders_test

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// readBothWays reads a file whole, and checks that reading it in batches gives the same.
func (f files) readBothWays(t *testing.T, name string) *loaders.Table {
	t.Helper()
	table := f.mustRead(t, name)
	r, err := loaders.Open(name, loaders.FS(f.fs()))
	require.NoError(t, err)
	streamed := collect(t, r, 1000)
	require.Equal(t, table.Schema, streamed.Schema)
	require.Equal(t, table.Geometries, streamed.Geometries)
	require.Equal(t, table.Rows, streamed.Rows)
	require.ElementsMatch(t, table.Warnings, r.Warnings())
	return table
}

func requireMiddleRowUnplaced(t *testing.T, f files, name string) {
	t.Helper()
	table := f.readBothWays(t, name)
	require.Equal(t, []orb.Geometry{orb.Point{1, 2}, nil, orb.Point{1, 2}}, table.Geometries, f)
	require.Len(t, table.Warnings, 1, f)
	require.Equal(t, 1, table.Warnings[0].Row, f)
}

func TestGeoJSONWithoutCoordinates(t *testing.T) {
	features := []string{"null", "{}", `{"type":"Feature"}`, `{"properties":{}}`, `{"type":"Point"}`}
	for _, geometry := range []string{
		`{}`, `{ }`, `[]`, `""`, `NaN`, `{"type":"Point"}`, `{"type":null,"coordinates":null}`, `{"type":"","coordinates":[]}`,
		`{"type":"Polygon","coordinates":null}`, `{"coordinates":"","type":"Point"}`, `{"type":"GeometryCollection","geometries":null}`,
		`{"type":"Point","coordinates":[null,null]}`, `{"type":"Point","coordinates":[1,NaN]}`, `{"type":"Point","coordinates":["",""]}`,
		`{"type":"Point","coordinates":[null]}`, `{"coordinates":[Infinity,Infinity],"type":"Point"}`,
		`{"type":"MultiPoint","coordinates":[[null,null]]}`, `{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,null],[0,1],[0,0]]]}`,
	} {
		features = append(features, `{"type":"Feature","geometry":`+geometry+`}`)
	}
	for _, middle := range features {
		requireMiddleRowUnplaced(t, files{"a.json": collection(onePoint, middle, onePoint)}, "a.json")
		requireMiddleRowUnplaced(t, files{"a.jsonl": onePoint + "\n" + middle + "\n" + onePoint}, "a.jsonl")
	}
}

func TestCSVWithoutCoordinates(t *testing.T) {
	for _, cells := range []string{",2", "1,", ",", "NaN,nan", "None,None", "NULL,2", "NA,<NA>", "-,-", "inf,inf"} {
		requireMiddleRowUnplaced(t, files{"a.csv": "n,x,y\na,1,2\nb," + cells + "\nc,1,2", "a.csvt": "String,String,String"}, "a.csv")
	}
	for _, cell := range []string{
		"None", "NaN", "NULL", "NA", "POINT (nan nan)", "POINT (1 NaN)", "POINT (-nan -nan)", "POINT (None None)", "POINT (inf inf)",
		`"LINESTRING (0 0, nan nan, 1 1)"`, `"{""type"":""Point"",""coordinates"":[null,null]}"`, "{}",
	} {
		requireMiddleRowUnplaced(t, files{"a.csv": "n,wkt\na,POINT(1 2)\nb," + cell + "\nc,POINT(1 2)"}, "a.csv")
	}
}

func TestMemberWithoutCoordinates(t *testing.T) {
	for content, want := range map[string]orb.Geometry{
		`{"type":"MultiPoint","coordinates":[[null,null],[1,2]]}`:          orb.MultiPoint{{1, 2}},
		`{"type":"GeometryCollection","geometries":[{},` + onePoint + `]}`: orb.Collection{orb.Point{1, 2}},
		"wkt\n\"MULTIPOINT (1 2, nan nan)\"":                               orb.MultiPoint{{1, 2}},
		"wkt\n\"GEOMETRYCOLLECTION (POINT (nan nan), POINT (1 2))\"":       orb.Collection{orb.Point{1, 2}},
	} {
		table := files{"a": content}.readBothWays(t, "a")
		assert.Equal(t, []orb.Geometry{want}, table.Geometries)
		assert.Contains(t, messages(table.Warnings), "dropped a member")
	}
}

func TestWrongTextIsNotMissing(t *testing.T) {
	for _, content := range []string{
		"x,y\n,north", "wkt\nPOINT(1 2)\nsomewhere", "wkt\nPOINT(nan)", "wkt\nPOINT(a b)", "wkt\n0101000000AB", "{}",
		`{"type":"Point","coordinates":["east",1]}`, `{"type":"Feature","geometry":"POINT(1 2)"}`, `{"geometry":{"coordinates":[1,2]}}`,
	} {
		_, err := files{"a": content}.read("a")
		assert.ErrorIs(t, err, loaders.ErrCorrupt, content)
	}
	_, err := loaders.ParseGeometry(`{"type":"MultiPoint","coordinates":[[null,null],[1,2]]}`)
	assert.ErrorIs(t, err, loaders.ErrCorrupt)
}

func TestNoRowIsARowOfNulls(t *testing.T) {
	table := farms()
	nulls := make([]any, len(table.Fields))
	assert.Equal(t, loaders.Feature{Values: nulls}, table.Feature(processor.NoRow))
	taken := table.Take([]int{0, processor.NoRow})
	assert.Equal(t, [][]any{table.Rows[0], nulls}, taken.Rows)
	assert.Equal(t, []orb.Geometry{table.Geometries[0], nil}, taken.Geometries)
}
