package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

var (
	parcels  = testenv.Root("testdata", "parcels.geojson")
	bands    = testenv.Root("testdata", "bands.geojson")
	contours = testenv.Root("testdata", "contours.geojson")
)

type result struct {
	status         int
	stdout, stderr string
}

func execute(t *testing.T, stdin string, args ...string) result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	status := (&app{stdin: strings.NewReader(stdin), stdout: &stdout, stderr: &stderr}).run(t.Context(), args)
	return result{status, stdout.String(), stderr.String()}
}

func succeed(t *testing.T, args ...string) result {
	t.Helper()
	r := execute(t, "", args...)
	require.Equal(t, exitDone, r.status, "%v: %s", args, r.stderr)
	return r
}

// smallFiles moves to a new folder with two small layers. Row 1 of left.csv is a bowtie.
func smallFiles(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"left.csv": `WKT,name,use
"POLYGON ((0 0,4 0,4 4,0 4,0 0))",a,farm
"POLYGON ((10 0,12 2,12 0,10 2,10 0))",b,wood
"POLYGON ((4 0,6 0,6 4,4 4,4 0))",c,farm
`,
		"right.csv": `WKT,name,height
"POLYGON ((3 0,9 0,9 2,3 2,3 0))",low,100
"POLYGON ((0 3,3 3,3 9,0 9,0 3))",high,500
`,
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

// attributes returns the fields and the values of GeoJSON, a line each.
func attributes(t *testing.T, geojson string) (lines []string) {
	t.Helper()
	table, err := loaders.Decode(strings.NewReader(geojson))
	require.NoError(t, err)
	var names []string
	for _, f := range table.Fields {
		names = append(names, f.Name)
	}
	lines = append(lines, strings.Join(names, ","))
	for _, row := range table.Rows {
		text, err := json.Marshal(row)
		require.NoError(t, err)
		lines = append(lines, strings.ReplaceAll(strings.Trim(string(text), "[]"), `"`, ""))
	}
	return lines
}

func TestFeatures(t *testing.T) {
	smallFiles(t)
	for command, want := range map[string]string{
		"join left.csv right.csv":                                                                          "left_id,right_id,name_left,use,name_right,height 0,0,a,farm,low,100 0,1,a,farm,high,500 2,0,c,farm,low,100",
		"join left.csv right.csv --how left --select use --largest":                                        "left_id,right_id,area,use 0,1,3,farm 1,null,0,wood 2,0,4,farm",
		"join left.csv right.csv --where height>=500 --select height":                                      "left_id,right_id,height 0,1,500",
		"join left.csv right.csv --how left --invalid skip --select=":                                      "left_id,right_id 0,0 0,1 2,0",
		"overlay left.csv right.csv --measure --left-where name='c' --left-select use --right-select name": "left_id,right_id,area,use,name 2,0,4,farm,low",
		"overlay left.csv right.csv --how symmetric-difference --select height":                            "left_id,right_id,height 0,null,null 1,null,null 2,null,null null,0,100 null,1,500",
		"overlay left.csv right.csv --min-width 1.5 --select use":                                          "left_id,right_id,use 2,0,farm",
		"query left.csv --point 4,1":                                                                       "row_id,name,use 0,a,farm 2,c,farm",
		"query left.csv --window 11,5,5,1 --select name":                                                   "row_id,name 1,b 2,c",
		"query left.csv --region right.csv --where use='farm'":                                             "row_id,name,use 0,a,farm 2,c,farm",
		`query left.csv --containment {"type":"Point","coordinates":[1,1]}`:                                "row_id,name,use 0,a,farm",
		"query left.csv --enclosure left.csv --select=":                                                    "row_id 0 1 2",
		"query left.csv --nearest 9,1 -k 3 --distance 3 --select name":                                     "row_id,distance,name 1,1,b 2,3,c",
		"query right.csv --point 1.5,6.5 --approximate --select=":                                          "row_id,sure 1,true",
		"dissolve left.csv --by use":                                                                       "count,use 2,farm 1,wood",
		"dissolve left.csv":                                                                                "count 3",
		"convert right.csv --where height<200 --select height,name":                                        "height,name 100,low",
	} {
		assert.Equal(t, strings.Fields(want), attributes(t, succeed(t, strings.Fields(command)...).stdout), command)
	}
}

func TestText(t *testing.T) {
	smallFiles(t)
	for command, want := range map[string]result{
		"join left.csv right.csv --pairs --how left --invalid trust":        {0, "left,right\n0,0\n0,1\n1,\n2,0\n", ""},
		"join right.csv right.csv --predicate dwithin --distance 1 --count": {0, "4\n", ""},
		"validate left.csv":  {1, "row_id,reason,x,y\n1,self-intersection,11,1\n", "polyq: left.csv: 1 of 3 features invalid\n"},
		"validate right.csv": {0, "row_id,reason,x,y\n", "polyq: right.csv: 2 features, all valid\n"},
		"convert left.csv --count": {0, "3\n",
			"polyq: warning: left.csv: repaired 1 invalid feature (row 1: self-intersection at (11, 1)); the area of row 1 went from 0 to 2; 'polyq validate' gives the list\n"},
		"convert left.csv --invalid error -o out.shp": {1, "", "polyq: left.csv: row 1: self-intersection at (11, 1)\n"},
	} {
		assert.Equal(t, want, execute(t, "", strings.Fields(command)...), command)
	}
	left, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Len(t, left, 2, "nothing is left of the failed output")
}

func TestFailures(t *testing.T) {
	smallFiles(t)
	require.NoError(t, os.WriteFile("cut.polyq", []byte("\x89POLYQ\r\n\x01\x00\x00\x00\x00\x00\x00\x00"), 0o600))
	require.NoError(t, os.WriteFile("other.geojson", []byte(`{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"EPSG:3857"}},
		"features":[{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]}}]}`), 0o600))
	require.NoError(t, os.WriteFile("mixed.geojson", []byte(`{"type":"GeometryCollection","geometries":[
		{"type":"Point","coordinates":[1,2]},{"type":"LineString","coordinates":[[4,1],[5,1]]}]}`), 0o600))
	require.NoError(t, os.WriteFile("left.prj", nil, 0o600))
	succeed(t, "index", "left.csv", "--invalid", "trust", "-o", "trusted.polyq")
	succeed(t, "convert", "right.csv", "--where", "height < 0", "-o", "empty.geojson")
	for command, want := range map[string]result{
		"jion":          {status: 2, stderr: "join"},
		"join left.csv": {status: 2, stderr: "2 arg"},
		"join left.csv right.csv --predicate inside":       {status: 2, stderr: "covered_by"},
		"join left.csv right.csv --predicate dwithin":      {status: 2, stderr: "--distance"},
		"join left.csv right.csv --where hight>1":          {status: 2, stderr: "height"},
		"join left.csv right.csv --where name='a'":         {status: 2, stderr: "--left-where"},
		"dissolve left.csv --by usage":                     {status: 2, stderr: "name"},
		"query left.csv":                                   {status: 2, stderr: "point"},
		"query left.csv --point 1":                         {status: 2, stderr: "X,Y"},
		"query left.csv --region POINT(1)":                 {status: 2, stderr: "query geometry"},
		"help nope":                                        {status: 2, stderr: "nope"},
		"completion nope":                                  {status: 2, stderr: "nope"},
		"draw left.csv --explain 3":                        {status: 2, stderr: "3 rows"},
		"draw left.csv --breaks 1,2":                       {status: 2, stderr: "need --color"},
		"query left.csv --region missing.shp":              {status: 1, stderr: "missing.shp"},
		"info cut.polyq":                                   {status: 1, stderr: "cut.polyq: the index is corrupt"},
		"convert left.csv -o left.csv":                     {status: 1, stderr: "replace an input"},
		"join left.csv right.csv --pairs -o right.csv":     {status: 1, stderr: "replace an input"},
		"info left.csv --stats left.prj":                   {status: 1, stderr: "replace an input"},
		"convert left.csv -o o.geojson --stats o.geojson":  {status: 2, stderr: "same file"},
		"convert right.csv -o o.shp --stats o.dbf":         {status: 1, stderr: "o.dbf"},
		"convert left.csv --stats no/s.json":               {status: 1, stderr: "no/s.json"},
		"join left.csv right.csv --pairs -o p.shp":         {status: 2, stderr: "CSV"},
		"validate trusted.polyq":                           {status: 1, stderr: "1 of 3"},
		"draw empty.geojson --colour height --where use=1": {status: 0, stderr: "0 features"},
		"convert mixed.geojson -o mixed.shp":               {status: 1, stderr: "shapefile"},
		"join other.geojson " + bands:                      {status: 1, stderr: "add --crs EPSG:3857."},
		"join other.geojson --ignore-crs " + bands:         {status: 0, stderr: "do not meet"},
	} {
		got := execute(t, "", strings.Fields(command)...)
		assert.Equal(t, want.status, got.status, command)
		assert.Contains(t, got.stderr, want.stderr, command)
	}
}

// The same job gives the same bytes from a file, from standard input, from an index file, and with any filters.
func TestEveryWayGivesTheSameOutput(t *testing.T) {
	folder := t.TempDir()
	left, right := filepath.Join(folder, "left.polyq"), filepath.Join(folder, "right.polyq")
	succeed(t, "index", parcels, "-o", left)
	succeed(t, "index", bands, "-o", right)
	input, err := os.ReadFile(parcels)
	require.NoError(t, err)
	for _, job := range [][]string{{"join", "--how", "left"}, {"join", "--pairs"}, {"overlay", "--how", "identity"}, {"overlay", "--how", "union"}} {
		job = append(job, "--where", "ELEV_MIN >= 500")
		want := succeed(t, append(job, parcels, bands, "--workers", "1")...).stdout
		require.Greater(t, strings.Count(want, "\n"), 100)
		assert.Equal(t, want, succeed(t, append(job, left, right)...).stdout, job)
		assert.Equal(t, want, execute(t, string(input), append(job, "-", right, "--workers", "3")...).stdout, job)
		for method := range methods {
			assert.Equal(t, want, succeed(t, append(job, parcels, right, "--index", method, "--convex", "hull", "--eager")...).stdout, method)
		}
	}
	for _, job := range [][]string{{"info"}, {"convert"}, {"dissolve", "--by", "LAND_USE"}, {"query", "--nearest", "505000,6205000", "-k", "9"}} {
		assert.Equal(t, succeed(t, append(job, parcels)...).stdout, succeed(t, append(job, left)...).stdout, job)
	}
}

func TestStatsAndExplain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stats.json")
	r := succeed(t, "join", parcels, contours, "--count", "--stats", path, "--explain")
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	var stats struct {
		Results, Candidates json.Number
		Decided             map[string]int
		Seconds             map[string]float64
	}
	require.NoError(t, json.Unmarshal(data, &stats))
	assert.Equal(t, r.stdout, stats.Results.String()+"\n")
	assert.Contains(t, r.stderr, stats.Candidates.String()+"  100.0%  candidates")
	assert.Positive(t, min(stats.Decided["raster"], stats.Decided["exact"]))
	for _, phase := range []string{"read", "validate", "build", "query", "write"} {
		assert.Contains(t, stats.Seconds, phase)
	}
}

func TestDraw(t *testing.T) {
	assert.Contains(t, succeed(t, "draw", bands, parcels, "--color", "elev_min", "--title", "a<b").stdout, "a&lt;b")
	assert.Contains(t, succeed(t, "draw", bands, "--explain", "5").stdout, "</svg>")

	svg := succeed(t, "draw", bands, parcels, "--color", "elev_min", "--breaks", "333,555", "--breaks", "777", "--palette", "green",
		"--legend", "Height (m)", "--label", "land_use", "--note", "Survey & <plan>").stdout
	for _, text := range []string{">333 to 555<", ">777 and over<", "#006837", ">Height (m)<", ">woodland<", ">Survey &amp; &lt;plan&gt;<"} {
		assert.Contains(t, svg, text)
	}
}

type closedPipe struct{}

func (closedPipe) Write([]byte) (int, error) { return 0, syscall.EPIPE }

func TestAClosedPipeEndsItQuietly(t *testing.T) {
	for _, args := range [][]string{{"overlay", parcels, bands}, {"join", parcels, bands, "--pairs"}} {
		var stderr bytes.Buffer
		assert.Equal(t, exitDone, (&app{stdout: closedPipe{}, stderr: &stderr}).run(t.Context(), args))
		assert.Empty(t, stderr.String())
	}
}

func TestSharedInputs(t *testing.T) {
	data, err := os.ReadFile(testenv.Shared(t, "inputs", "expected.jsonl"))
	require.NoError(t, err)
	for line := range bytes.Lines(data) {
		var want, got struct {
			File     string
			Features int
			Area     float64
		}
		require.NoError(t, json.Unmarshal(line, &want))
		require.NoError(t, json.Unmarshal([]byte(succeed(t, "info", "--json", "--planar", testenv.Shared(t, "inputs", want.File)).stdout), &got))
		assert.Equal(t, want.Features, got.Features, want.File)
		assert.InDelta(t, want.Area, got.Area, max(0.001, 1e-6*want.Area), want.File)
	}
}
