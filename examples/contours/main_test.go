package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestForestsOnAHill(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"woods.csv": `name,WKT
slope,"SRID=32633;POLYGON((0 400,500 400,500 500,0 500,0 400))"
copse,"SRID=32633;POLYGON((200 400,300 400,300 500,200 500,200 400))"
`,
		"lines.csv": `height,WKT
400,"SRID=32633;LINESTRING(0 0,1000 0,1000 1000,0 1000,0 0)"
500,"SRID=32633;LINESTRING(100 100,900 100,900 900,100 900,100 100)"
600,"SRID=32633;LINESTRING(400 400,600 400,600 600,400 600,400 400)"
`,
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
	j := job{forests: "woods.csv", contours: "lines.csv", field: "height", height: 500, output: "high.csv"}
	var out strings.Builder
	require.NoError(t, j.run(t.Context(), &out))
	assert.Equal(t, `    band (m)  forest (ha)  of the band
  500 to 600         3.00         5.0%
    over 600         1.00        25.0%

Above 500 m there are 4.00 ha of forest.
`, out.String())
	assert.FileExists(t, "high.csv")

	j.height = 700
	require.NoError(t, j.run(t.Context(), &out))
	assert.Contains(t, out.String(), "Above 700 m there are 0.00 ha")
	j.field = "level"
	assert.ErrorContains(t, j.run(t.Context(), &out), "level")
}

func TestSampleLayers(t *testing.T) {
	j := job{
		forests: "../../testdata/parcels.geojson", where: "LAND_USE = 'woodland'", contours: "../../testdata/contours.geojson",
		sheet: "../../testdata/parcels.geojson", field: "ELEV", height: 500, picture: filepath.Join(t.TempDir(), "map.svg"),
	}
	var out strings.Builder
	require.NoError(t, j.run(t.Context(), &out))
	assert.Contains(t, out.String(), "1118.23 ha") // as by the bands that were traced from the same terrain
	svg, err := os.ReadFile(j.picture)
	require.NoError(t, err)
	assert.Contains(t, string(svg), ">Forests above 500 m<")
}
