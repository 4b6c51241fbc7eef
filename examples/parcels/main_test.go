package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOwnFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "farms.csv")
	require.NoError(t, os.WriteFile(path, []byte(`name,WKT
west,"POLYGON((0 0,10 0,10 10,0 10,0 0))"
middle,"POLYGON((10 0,20 0,20 10,10 10,10 0))"
east,"POLYGON((19.9 0,30 0,30 10,19.9 10,19.9 0))"
far,"POLYGON((50 0,60 0,60 10,50 10,50 0))"
`), 0o666))
	j := job{parcels: path, field: "name", region: "POLYGON((5 0,25 0,25 10,5 10,5 0))", site: "LINESTRING(1 1,2 2)", rows: 9}
	var out strings.Builder
	require.NoError(t, j.run(t.Context(), &out))
	assert.Equal(t, `meets the region: 3 of 4 parcels
enclosed by the region: 1 of 4 parcels
contains the site: 1 of 4 parcels

parcel  answer                  neighbours
west    contains the site       [middle]
middle  enclosed by the region  [west east]
east    meets the region        [middle]
`, out.String())

	j.site = "POINT(1"
	assert.Error(t, j.run(t.Context(), &out))
	j.field = "owner"
	assert.ErrorContains(t, j.run(t.Context(), &out), "owner")
}

func TestSampleLayer(t *testing.T) {
	j := job{parcels: "../../testdata/parcels.geojson", field: "PARCEL", picture: filepath.Join(t.TempDir(), "map.svg"), rows: 2}
	var out strings.Builder
	require.NoError(t, j.run(t.Context(), &out))
	assert.Regexp(t, `(?s)contains the site: 1 of 400 parcels.*and \d+ more`, out.String())
	svg, err := os.ReadFile(j.picture)
	require.NoError(t, err)
	assert.Contains(t, string(svg), ">enclosed by the region<")
}
