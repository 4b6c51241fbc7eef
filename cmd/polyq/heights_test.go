package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// putShapes writes a CSV file with a row for each geometry.
func putShapes(t *testing.T, path string, shapes ...string) {
	t.Helper()
	text := "WKT,n\n"
	for i, shape := range shapes {
		text += `"` + shape + `",` + strconv.Itoa(i) + "\n"
	}
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
}

func firstCells(t *testing.T, text string) (cells []string) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	require.NoError(t, err)
	for _, row := range rows[1:] {
		cells = append(cells, row[0])
	}
	return cells
}

// shapesOf returns the WKT of a job's results.
func shapesOf(t *testing.T, args string) []string {
	t.Helper()
	return firstCells(t, succeed(t, strings.Fields(args+" --format csv")...).stdout)
}

// eachType has a layer of each type, with ? for the ordinates' name and # for their values. Shells are clockwise, as in
// a shapefile.
var eachType = []string{
	"POINT ? (1 2 #)",
	"MULTIPOINT ? ((1 2 #),(3 4 #))",
	"LINESTRING ? (0 0 #,0 0 #,3 4 #)",
	"MULTILINESTRING ? ((0 0 #,3 4 #),(5 5 #,6 6 #))",
	"POLYGON ? ((0 0 #,0 9 #,9 0 #,0 0 #),(1 1 #,2 1 #,1 2 #,1 1 #))",
	"MULTIPOLYGON ? (((0 0 #,0 9 #,9 0 #,0 0 #)),((20 0 #,20 9 #,29 0 #,20 0 #)))",
	"GEOMETRYCOLLECTION ? (POINT ? (1 2 #),LINESTRING ? (0 0 #,3 4 #))",
}

// withOrdinates fills in one of eachType, with another value for every vertex.
func withOrdinates(shape, ordinates string) string {
	next := 100
	shape = regexp.MustCompile(" #").ReplaceAllStringFunc(shape, func(string) (values string) {
		for range ordinates {
			next++
			values += " " + strconv.Itoa(next) + ".5"
		}
		return values
	})
	return strings.ReplaceAll(shape, " ?", strings.TrimRight(" "+ordinates, " "))
}

// gdalShapes returns the WKT that GDAL reads in a file, or nil if it or its driver is not installed.
func gdalShapes(t *testing.T, path string) []string {
	t.Helper()
	if _, err := exec.LookPath("ogr2ogr"); err != nil {
		return nil
	}
	if strings.HasSuffix(path, ".parquet") && exec.Command("ogr2ogr", "--format", "Parquet").Run() != nil {
		return nil
	}
	text, err := exec.Command("ogr2ogr", "-f", "CSV", "-lco", "GEOMETRY=AS_WKT", "/vsistdout/", path).Output()
	require.NoError(t, err, path)
	return firstCells(t, strings.ReplaceAll(string(text), "nan", "NaN"))
}

func TestZAndMThroughEveryFormat(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, ordinates := range []string{"Z", "M", "ZM"} {
		for _, shape := range eachType {
			want := []string{withOrdinates(shape, ordinates)}
			putShapes(t, "in.csv", want...)
			for _, extension := range []string{"csv", "gpkg", "fgb", "shp", "parquet", "polyq"} {
				if extension == "shp" && strings.HasPrefix(shape, "GEOMETRYCOLLECTION") || extension == "parquet" && ordinates != "Z" {
					continue
				}
				path, verb := "out."+extension, "convert"
				if extension == "polyq" {
					verb = "index"
				}
				assert.NotContains(t, succeed(t, verb, "in.csv", "-o", path).stderr, "warning", path)
				assert.Equal(t, want, shapesOf(t, "convert "+path), path)
				if extension == "polyq" {
					continue
				}
				if got := gdalShapes(t, path); got != nil {
					assert.Equal(t, want, got, "GDAL's "+path)
				}
			}
		}
	}
}

func TestRingsTurnWithTheirHeights(t *testing.T) {
	t.Chdir(t.TempDir())
	clockwise, anticlockwise := "POLYGON Z ((0 0 1,0 9 2,9 0 3,0 0 1))", "POLYGON Z ((0 0 1,9 0 3,0 9 2,0 0 1))"
	putShapes(t, "in.csv", clockwise, anticlockwise, "POLYGON Z ((0 0 1,0 9 2,9 0 3))")
	for path, want := range map[string]string{"out.shp": clockwise, "out.geojson": anticlockwise, "out.geojsonl": anticlockwise} {
		succeed(t, "convert", "in.csv", "-o", path)
		assert.Equal(t, []string{want, want, want}, shapesOf(t, "convert "+path), path)
	}
}

func TestFormatsWithoutAPlaceForMeasuresWarn(t *testing.T) {
	t.Chdir(t.TempDir())
	putShapes(t, "in.csv", "POINT Z (1 2 3)", "POINT ZM (1 2 3 4)", "POINT M (1 2 4)")
	for _, path := range []string{"out.geojson", "out.parquet"} {
		assert.Contains(t, succeed(t, "convert", "in.csv", "-o", path).stderr, "no place for M values")
		assert.Equal(t, []string{"POINT Z (1 2 3)", "POINT Z (1 2 3)", "POINT (1 2)"}, shapesOf(t, "convert "+path))
	}
	assert.Contains(t, succeed(t, "info", "in.csv").stdout, "3 Point, with Z and M")
}

func TestLayersThatMixOrdinates(t *testing.T) {
	t.Chdir(t.TempDir())
	given := []string{"LINESTRING (0 0,1 1)", "", "MULTILINESTRING Z ((0 0 5,1 1 NaN),(2 2 6,3 3 7))", "LINESTRING M (0 0 8,1 1 9)"}
	putShapes(t, "in.csv", given...)
	succeed(t, "index", "in.csv", "-o", "out.polyq")
	assert.Equal(t, given, shapesOf(t, "convert out.polyq"))
	for _, path := range []string{"out.gpkg", "out.fgb"} {
		assert.NotContains(t, succeed(t, "convert", "in.csv", "-o", path).stderr, "warning")
		assert.Equal(t, given, shapesOf(t, "convert "+path), path)
		assert.Equal(t, given[2:3], shapesOf(t, "query "+path+" --window 2,2,3,3"), path)
		if got := gdalShapes(t, path); got != nil {
			assert.Contains(t, got[2], "(2 2 6", path)
		}
	}

	assert.Contains(t, succeed(t, "convert", "in.csv", "-o", "out.shp").stderr, "those without one have 0")
	want := []string{"LINESTRING Z (0 0 0,1 1 0)", "", "MULTILINESTRING Z ((0 0 5,1 1 0),(2 2 6,3 3 7))", "LINESTRING ZM (0 0 0 8,1 1 0 9)"}
	assert.Equal(t, want, shapesOf(t, "convert out.shp"))

	putShapes(t, "in.csv", "POINT (1 2)", "MULTIPOINT M ((3 4 5))", "POINT M (6 7 8)")
	assert.NotContains(t, succeed(t, "convert", "in.csv", "-o", "out.shp").stderr, "warning")
	assert.Equal(t, []string{"MULTIPOINT ((1 2))", "MULTIPOINT M ((3 4 5))", "MULTIPOINT M ((6 7 8))"}, shapesOf(t, "convert out.shp"))
}

func TestSpellingsOfZAndM(t *testing.T) {
	for given, want := range map[string]string{
		"POINT (1 2 3)":                                              "POINT Z (1 2 3)",
		"POINT(1 2 3 4)":                                             "POINT ZM (1 2 3 4)",
		"SRID=4326;POINTM(1 2 3)":                                    "POINT M (1 2 3)",
		"point zm (1 2 NaN 4)":                                       "POINT M (1 2 4)",
		"GEOMETRYCOLLECTION M (POINT (1 2 3))":                       "GEOMETRYCOLLECTION M (POINT M (1 2 3))",
		"COMPOUNDCURVE Z ((0 0 1,1 0 2),(1 0 2,2 0 3))":              "LINESTRING Z (0 0 1,1 0 2,2 0 3)",
		"00400000013FF000000000000040000000000000004008000000000000": "POINT M (1 2 3)", // big-endian EWKB
		`{""type"":""LineString"",""coordinates"":[[0,0,1,2],[1,1,null,3],[2,2]]}`: "LINESTRING ZM (0 0 1 2,1 1 NaN 3,2 2 NaN NaN)",
	} {
		t.Chdir(t.TempDir())
		putShapes(t, "in.csv", given)
		assert.Equal(t, []string{want}, shapesOf(t, "convert in.csv"))
	}
}

func TestZAndMThroughJobs(t *testing.T) {
	t.Chdir(t.TempDir())
	const road, plot = "LINESTRING ZM (0 0 400 0,100 0 500 8)", "POLYGON Z ((-9 -9 1,25 -9 2,25 9 3,-9 9 4,-9 -9 1))"
	const inside, outside = "LINESTRING ZM (0 0 400 0,25 0 425 2)", "LINESTRING ZM (25 0 425 2,100 0 500 8)"
	putShapes(t, "road.csv", road)
	putShapes(t, "plot.csv", plot)
	putShapes(t, "flat.csv", "LINESTRING (5 -20,5 20)")
	putShapes(t, "wells.csv", "MULTIPOINT Z ((1 1 7),(50 1 8),(2 2 9))")
	putShapes(t, "parts.csv", "LINESTRING Z (0 0 1,1 0 9,2 0 3)", "LINESTRING Z (3 1 4,2 0 3)", "LINESTRING (1 0,1 5)")
	putShapes(t, "back.csv", "LINESTRING M (20 0 0,30 0 10,20 0 20)")
	putShapes(t, "tie.csv", "POLYGON Z ((0 0 0,4 4 8,4 0 8,0 4 0,0 0 0))")
	succeed(t, "index", "road.csv", "-o", "road.polyq")
	succeed(t, "index", "tie.csv", "-o", "tie.polyq")
	repaired := shapesOf(t, "convert tie.csv")
	assert.ElementsMatch(t, []string{"0 0 0", "0 4 0", "2 2 4", "4 0 8", "4 4 8"}, distinctPositions(repaired[0]))
	for args, want := range map[string][]string{
		"join road.csv plot.csv":                     {road},
		"join plot.csv road.csv":                     {plot},
		"summarize plot.csv road.csv":                {plot},
		"query road.polyq --point 50,0":              {road},
		"overlay road.csv plot.csv":                  {inside},
		"overlay plot.csv road.polyq":                {inside},
		"overlay road.csv plot.csv --how clip":       {inside},
		"overlay road.csv plot.csv --how difference": {outside},
		"overlay road.csv plot.csv --how identity":   {inside, outside},
		"split road.csv plot.csv":                    {inside, outside},
		"overlay flat.csv road.csv":                  {"POINT ZM (5 0 405 0.4)"},
		"overlay plot.csv flat.csv":                  {"LINESTRING (5 -9,5 9)"},
		"overlay wells.csv plot.csv":                 {"MULTIPOINT Z ((1 1 7),(2 2 9))"},
		"overlay back.csv plot.csv":                  {"MULTILINESTRING M ((20 0 0,25 0 5),(25 0 15,20 0 20))"},
		"query tie.csv --point 1,2":                  repaired,
		"convert tie.polyq":                          repaired,
	} {
		assert.Equal(t, want, shapesOf(t, args), args)
	}
	assert.ElementsMatch(t, []string{"0 0 1", "1 0 9", "2 0 3", "3 1 4", "1 0 NaN", "1 5 NaN"}, distinctPositions(shapesOf(t, "dissolve parts.csv")[0]))
	for _, args := range []string{"overlay plot.csv plot.csv", "overlay plot.csv wells.csv --how difference", "dissolve plot.csv", "buffer road.csv --distance 1"} {
		assert.Regexp(t, `^POLYGON \(`, shapesOf(t, args)[0], args)
	}
}

func distinctPositions(shape string) (positions []string) {
	positions = regexp.MustCompile(`-?\d[^,()]*`).FindAllString(shape, -1)
	slices.Sort(positions)
	return slices.Compact(positions)
}

// The heights of these shapes are their latitudes, and their measures their longitudes, so those of any vertex are known.
func TestZAndMThroughReprojection(t *testing.T) {
	t.Chdir(t.TempDir())
	putShapes(t, "in.csv", "POINT ZM (5 6 6 5)", "LINESTRING ZM (0 0 0 0,30 70 70 30)", "LINESTRING ZM (170 10 10 170,190 50 50 190)",
		"POLYGON ZM ((170 10 10 170,190 20 20 190,185 60 60 185,170 10 10 170))")
	succeed(t, "convert", "in.csv", "--assume-crs", "4326", "--crs", "3857", "-o", "out.gpkg")
	shapes := shapesOf(t, "convert out.gpkg")
	assert.Greater(t, len(distinctPositions(shapes[1])), 100)
	assert.Contains(t, shapes[2], "MULTILINESTRING ZM")
	assert.Contains(t, shapes[3], "MULTIPOLYGON ZM")
	const radius, degree = 6378137, math.Pi / 180
	for _, position := range distinctPositions(strings.Join(shapes, ",")) {
		var x, y, z, m float64
		_, err := fmt.Sscan(position, &x, &y, &z, &m)
		require.NoError(t, err, position)
		require.InDelta(t, math.Atan(math.Sinh(y/radius))/degree, z, 1e-7, position)
		require.InDelta(t, 0, math.Remainder(x/radius/degree-m, 360), 1e-7, position)
	}
}

func TestHeightsAreNotRelabelled(t *testing.T) {
	t.Chdir(t.TempDir())
	putShapes(t, "a.csv", "POINT Z (155000 463000 3)")
	for args, want := range map[string]string{
		"--assume-crs EPSG:7415":                       "EPSG::7415",
		"--assume-crs EPSG:7415 --crs EPSG:9286":       "EPSG::9286", // both count from NAP
		"--assume-crs EPSG:28992 --crs EPSG:7415":      "EPSG::28992",
		"--assume-crs EPSG:28992+5773 --crs EPSG:9286": "EPSG::4258",
	} {
		assert.Contains(t, succeed(t, strings.Fields("convert a.csv "+args)...).stdout, want, args)
	}
}

func TestMixedShapesNameTheCure(t *testing.T) {
	t.Chdir(t.TempDir())
	putShapes(t, "a.csv", "POINT (1 2)", "LINESTRING (0 0,1 1)")
	assert.Regexp(t, "write GeoPackage .* --dimension", execute(t, "", "convert", "a.csv", "-o", "b.shp").stderr)
}
