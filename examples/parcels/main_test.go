package main

import (
	"os"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheThreeQueries(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("farms.csv", []byte(`name,WKT
valley,"SRID=32633;POLYGON((0 0,100 0,100 100,0 100,0 0))"
meadow,"SRID=32633;POLYGON((100 0,200 0,200 100,100 100,100 0))"
hill,"SRID=32633;POLYGON((200 0,900 0,900 100,200 100,200 0))"
moor,"SRID=32633;POLYGON((900 0,990 0,990 100,900 100,900 0))"
`), 0o600))
	j := job{parcels: "farms.csv", name: "name", place: orb.Point{50, 50}, reserve: 200, plot: 30, picture: "map.svg"}
	var out strings.Builder
	require.NoError(t, j.run(t.Context(), &out))
	assert.Equal(t, `Touched by the reserve (3): valley, meadow, hill
Wholly in the reserve (2): valley, meadow
Holding all of the plot (1): valley
`, out.String())
	svg, err := os.ReadFile("map.svg")
	require.NoError(t, err)
	assert.Contains(t, string(svg), ">meadow<")

	j.plot = 60
	require.NoError(t, j.run(t.Context(), &out))
	assert.Contains(t, out.String(), "Holding all of the plot (0)")
	j.name = "owner"
	assert.ErrorContains(t, j.run(t.Context(), &out), "owner")
}
