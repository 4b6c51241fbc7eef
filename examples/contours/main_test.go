package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// hillside has two parcels, and bands that overlap: each holds all the land above its floor.
func hillside(t *testing.T, height float64) job {
	write := func(text string) string {
		path := filepath.Join(t.TempDir(), "layer.csv")
		require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
		return path
	}
	return job{name: "name", field: "low end", height: height, rows: 9,
		parcels: write(`name,WKT
valley,"POLYGON((0 0,10 0,10 10,0 10,0 0))"
hill,"POLYGON((10 0,20 0,20 10,10 10,10 0))"
`),
		bands: write(`low end,WKT
0,"POLYGON((0 0,20 0,20 10,0 10,0 0))"
100,"POLYGON((14 0,20 0,20 10,14 10,14 0))"
200,"POLYGON((18 0,20 0,20 10,18 10,18 0))"
`),
		contours: write(`height,WKT
50,"LINESTRING(5 -5,5 15)"
100,"LINESTRING(14 -5,14 15)"
200,"LINESTRING(18 -5,18 15)"
`)}
}

func report(t *testing.T, j job) string {
	var out strings.Builder
	require.NoError(t, j.run(t.Context(), &out))
	return out.String()
}

func TestOverlappingBandsCountOnce(t *testing.T) {
	assert.Equal(t, `1 of 2 parcels have land above 100, with an area of 60.

parcel  area above  share  length of contours
hill    60          60.0%  20
`, report(t, hillside(t, 100)))
}

func TestABandThatSpansTheHeightIsLeftOut(t *testing.T) {
	out := report(t, hillside(t, 150))
	assert.Contains(t, out, "No band starts at 150")
	assert.Contains(t, out, "with an area of 20.")
	assert.Contains(t, report(t, hillside(t, 1e6)), "0 of 2 parcels")
}

func TestContoursAreOptional(t *testing.T) {
	j := hillside(t, 100)
	j.contours = ""
	assert.Contains(t, report(t, j), "60.0%  0\n")
}

func TestBadInput(t *testing.T) {
	var out strings.Builder
	j := hillside(t, 100)
	j.field = "floor"
	assert.ErrorContains(t, j.run(t.Context(), &out), "floor")
	j.parcels += ".missing"
	assert.ErrorIs(t, j.run(t.Context(), &out), os.ErrNotExist)
	assert.Empty(t, out.String())
}

func TestSampleLayers(t *testing.T) {
	j := job{
		parcels: "../../testdata/parcels.geojson", bands: "../../testdata/bands.geojson",
		contours: "../../testdata/contours.geojson", name: "PARCEL", field: "ELEV_MIN",
		height: 100, picture: filepath.Join(t.TempDir(), "map.svg"),
	}
	// The lowest band starts at 100 m, so all of the square of 10 km counts.
	assert.Contains(t, report(t, j), "400 of 400 parcels have land above 100, with an area of 100000000.")
	svg, err := os.ReadFile(j.picture)
	require.NoError(t, err)
	assert.Contains(t, string(svg), ">land above 100<")
}
