package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheMovedAreaHasAUnit(t *testing.T) {
	plots := twoPlots(t)
	for flags, want := range map[string]string{
		"":                                  "3",
		"--assume-crs EPSG:3031 --planar":   "3 m²",
		"--assume-crs EPSG:2263 --units ft": "3.00001 ft²", // the system has survey feet
		"--assume-crs EPSG:3031 --planar --units km": "0.000003 km²",
	} {
		said := succeed(t, append([]string{"clean", plots, "--gaps", "0.5", "--count"}, strings.Fields(flags)...)...).stderr
		assert.Equal(t, "polyq: vertices moved or dropped: 4; area that changed hands: "+want+"\n", said, flags)
	}
}

// At 60° north, Mercator's map has four times the area of the ground.
func TestTheMovedAreaIsThatOnTheGround(t *testing.T) {
	path := filepath.Join(t.TempDir(), "field.csv")
	putShapes(t, path, "POLYGON ((0 8399738,1000 8399738,1000 8400738,500 8400738.4,0 8400738,0 8399738))")
	for _, job := range []string{"simplify --tolerance 1m", "convert --precision 0"} {
		args := append(strings.Fields(job), path, "--assume-crs", "EPSG:3857", "--units", "ha", "--stats", "-", "-o", path+".geojson")
		var stats statistics
		require.NoError(t, json.Unmarshal([]byte(succeed(t, args...).stdout), &stats))
		assert.InEpsilon(t, 200.0/4/10_000, stats.MovedArea, 0.01, job)
	}
}

func TestMeasuresAsCSVHaveNoGeometryColumn(t *testing.T) {
	plots := twoPlots(t)
	alone := succeed(t, "overlay", plots, "--measure", "--format", "csv", "--assume-crs", "EPSG:3031", "--planar", "-q")
	assert.True(t, strings.HasPrefix(alone.stdout, "ids,count,area\n"), alone.stdout)
	assert.Empty(t, alone.stderr)
	assert.True(t, strings.HasPrefix(succeed(t, "overlay", plots, plots, "--measure", "--format", "csv").stdout, "left_id,"))
}

func TestAnIndexFileIsOnlyReadInPlace(t *testing.T) {
	plots := twoPlots(t)
	succeed(t, "index", plots, "-o", plots+".polyq")
	index, err := os.ReadFile(plots + ".polyq")
	require.NoError(t, err)
	assert.Contains(t, execute(t, string(index), "convert", "-").stderr, "the file is an index file, which is read in place")
	for _, packed := range []string{".polyq.zip", ".polyq.gz"} {
		assert.Contains(t, execute(t, "", "convert", plots, "-o", plots+packed).stderr, "cannot be compressed")
		assert.NoFileExists(t, plots+packed)
	}
}

func TestAZipThatIsNamedLikeAnotherFormat(t *testing.T) {
	plots := twoPlots(t)
	to := func(name string) string {
		return succeed(t, "convert", plots, "-o", filepath.Join(t.TempDir(), name)).stderr
	}
	assert.Contains(t, to("plots.kml.zip"), ".kml names no format that is written, so the archive holds a shapefile")
	for _, name := range []string{"plots.zip", "plots.shp.zip", "plots.v2.zip"} {
		assert.NotContains(t, to(name), "names no format")
	}
}

func TestASelfOverlayOfCopies(t *testing.T) {
	const square, triangle = "POLYGON ((0 0,2 0,2 2,0 2,0 0))", "POLYGON ((0 0,2 0,2 2,0 0))" // in one box
	path := filepath.Join(t.TempDir(), "copies.csv")
	putShapes(t, path, square, square, triangle, square, triangle, triangle)
	assert.Equal(t, "ids,count,area\n\"[0,1,2,3,4,5]\",6,2.0\n\"[0,1,3]\",3,2.0\n", succeed(t, "overlay", path, "--measure", "--format", "csv").stdout)
}

func TestACountOfInvalidFeaturesSaysThatALimitCutItShort(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bows.csv")
	const bow = "POLYGON ((0 0,1 1,1 0,0 1,0 0))"
	putShapes(t, path, slices.Repeat([]string{bow}, 20_000)...)
	assert.Contains(t, succeed(t, "hull", path, "--limit", "1", "--workers", "1").stderr, "read before the job stopped")
	assert.NotContains(t, succeed(t, "hull", path, "--count").stderr, "read before the job stopped")
}
