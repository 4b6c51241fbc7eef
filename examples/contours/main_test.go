package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLandNearTwoLinesCountsOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"farms.csv": `name,WKT
valley,"SRID=32633;POLYGON((0 0,400 0,400 100,0 100,0 0))"
hill,"SRID=32633;POLYGON((400 0,900 0,900 100,400 100,400 0))"
`,
		"lines.csv": `height,WKT
50,"SRID=32633;LINESTRING(200 -500,200 500)"
100,"SRID=32633;LINESTRING(600 -500,600 500)"
100,"SRID=32633;LINESTRING(650 -500,650 500)"
`,
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
	j := job{parcels: "farms.csv", name: "name", contours: "lines.csv", field: "height", height: 100, metres: 100, rows: 9}
	var out strings.Builder
	require.NoError(t, j.run(t.Context(), &out))
	assert.Equal(t, `parcel  hectares  share
hill    2.50      50.0%

Within 100 m of the 100 m contour: 2.50 ha, in 1 of the parcels.
`, out.String())

	j.height = 75
	require.NoError(t, j.run(t.Context(), &out))
	assert.Contains(t, out.String(), "0.00 ha, in 0 of the parcels")
	j.field = "level"
	assert.ErrorContains(t, j.run(t.Context(), &out), "level")
}

func TestSampleLayers(t *testing.T) {
	j := job{
		parcels: "../../testdata/parcels.geojson", name: "PARCEL", contours: "../../testdata/contours.geojson", field: "ELEV",
		height: 800, metres: 100, picture: filepath.Join(t.TempDir(), "map.svg"),
	}
	require.NoError(t, j.run(t.Context(), new(strings.Builder)))
	svg, err := os.ReadFile(j.picture)
	require.NoError(t, err)
	assert.Contains(t, string(svg), ">within 100 m<")
}
