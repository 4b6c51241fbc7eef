package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEdgesRunAsOnOneMachine(t *testing.T) {
	polyq := buildPolyq(t)
	enterFolder(t)
	for name, text := range map[string]string{
		"across.csv":   "WKT\n\"POLYGON ((176 0,178 2,-178 0,-178 4,177 4,176 0))\"\n", // invalid as it stands
		"doubtful.csv": "WKT\nPOINT (0 0)\n\"POLYGON ((-160 0,160 0,160 10,-160 10,-160 0))\"\n",
		"places.csv":   "WKT\nPOINT (179 3)\nPOINT (47 3)\nPOINT (-95 31)\nPOINT (-95 50)\n",
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
	for _, args := range []string{
		"join across.csv places.csv --assume-crs 4326 --invalid error",
		"join across.csv places.csv --assume-crs 4326 --planar",
		"join doubtful.csv places.csv",
		"join across.csv places.csv --assume-crs 4326 --predicate dwithin --distance 9500km",
		"overlay across.csv doubtful.csv --assume-crs 4326 --antimeridian cross",
		"join doubtful.csv places.csv --assume-crs 4326 --antimeridian cross",
		"join doubtful.csv places.csv --assume-crs 4326 --antimeridian straight",
		"join places.csv spherical.parquet --assume-crs 4326",
	} {
		want := execute(t, polyq, args)
		require.Zero(t, want.status, want.stderr)
		got := polyqCluster(t, args+" --runner prism --split-size 30")
		require.Zero(t, got.status, got.stderr)
		assert.Equal(t, want.stdout, got.stdout, args)
		assert.ElementsMatch(t, warningsIn(want.stderr), warningsIn(got.stderr), args)
	}
	refused := polyqCluster(t, "join doubtful.csv places.csv --assume-crs 4326 --split-size 30 --runner prism")
	assert.Equal(t, exitFailed, refused.status)
	assert.Regexp(t, "doubtful.csv: row 1: the edge .* --antimeridian cross", refused.stderr)
}
