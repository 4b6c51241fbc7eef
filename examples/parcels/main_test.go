package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOwnFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"farms.csv": `name,WKT
valley,"SRID=32633;POLYGON((0 0,100 0,100 100,0 100,0 0))"
hill,"SRID=32633;POLYGON((100 0,300 0,300 100,100 100,100 0))"
`,
		"bands.csv": `low,WKT
0,"SRID=32633;POLYGON((0 0,150 0,150 100,0 100,0 0))"
50,"SRID=32633;POLYGON((150 0,900 0,900 100,150 100,150 0))"
`,
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
	j := job{parcels: "farms.csv", name: "name", bands: "bands.csv", floor: "low", table: "table.csv", rows: 9}
	var out strings.Builder
	require.NoError(t, j.run(t.Context(), &out))
	assert.Equal(t, `parcel  band  hectares  share
valley  0     1.00      100.0%
hill    0     0.50      25.0%
hill    50    1.50      75.0%
`, out.String())
	table, err := os.ReadFile("table.csv")
	require.NoError(t, err)
	assert.Contains(t, string(table), "\nhill,50,1,1.5,0.75\n")

	j.floor = "height"
	assert.ErrorContains(t, j.run(t.Context(), &out), "height")
}

func TestSampleLayers(t *testing.T) {
	j := job{
		parcels: "../../testdata/parcels.geojson", name: "PARCEL", bands: "../../testdata/bands.geojson", floor: "ELEV_MIN",
		picture: filepath.Join(t.TempDir(), "map.svg"), rows: 2,
	}
	var out strings.Builder
	require.NoError(t, j.run(t.Context(), &out))
	assert.Regexp(t, `(?s)0001/01.*and more`, out.String())
	svg, err := os.ReadFile(j.picture)
	require.NoError(t, err)
	assert.Contains(t, string(svg), ">ELEV_MIN<")
}
