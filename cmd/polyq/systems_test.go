package main

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestGridsAndOverriddenSystems(t *testing.T) {
	grid, err := os.ReadFile("../../testdata/sample.gsb")
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("a.gsb", grid, 0o600))
	for name, place := range map[string]string{"old": "9,50", "new": "8.998888888889,49.998888888889"} {
		require.NoError(t, os.WriteFile(name+".geojson", []byte(`{"type":"Point","coordinates":[`+place+`]}`), 0o600))
	}
	const shifted = " --crs EPSG:4258 --grid a.gsb"
	for line, want := range map[string]string{
		"convert old.geojson --override-crs EPSG:4314" + shifted:                                                        "8.99888888",
		"join old.geojson new.geojson --left-override-crs 4314 --predicate dwithin --distance 0.01m --count" + shifted:  "1\n",
		"join new.geojson old.geojson --right-override-crs 4314 --predicate dwithin --distance 0.01m --count" + shifted: "1\n",
		"query old.geojson --override-crs 4314 --region new.geojson --count" + shifted:                                  "0\n",
		"draw old.geojson --override-crs 4314" + shifted:                                                                "<svg",
	} {
		assert.Contains(t, succeed(t, strings.Fields(line)...).stdout, want, line)
	}
	for line, want := range map[string]string{
		"convert old.geojson" + shifted:                    "is not for this job",
		"draw old.geojson" + shifted:                       "is not for this job",
		"convert old.geojson --grid a.gsb":                 "--grid needs --crs",
		"join old.geojson new.geojson --override-crs 4314": "--left-override-crs",
		"convert old.geojson --crs +proj=geos":             "the projection +proj=geos",
	} {
		assert.Contains(t, execute(t, "", strings.Fields(line)...).stderr, want, line)
	}
}
