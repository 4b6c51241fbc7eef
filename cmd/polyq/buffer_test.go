package main

import (
	"strings"
	"testing"

	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

func TestBuffer(t *testing.T) {
	const shapes = "WKT,kind\n\"LINESTRING (0 0,100 0,100 100)\",line\n\"POLYGON ((0 0,100 0,100 100,0 100,0 0))\",plot\n"
	for flags, area := range map[string]float64{
		"--distance 10 --where kind='line' --ends flat --corners mitre":                   4000,
		"--distance 10 --where kind='line' --ends square --corners mitre --mitre-limit 2": 4400,
		"--distance=-10 --where kind='plot'":                                              6400,
		"--distance=-0.01km --where kind='plot' --assume-crs EPSG:32633":                  6400,
	} {
		r := execute(t, shapes, strings.Fields("buffer - "+flags)...)
		require.Equal(t, exitDone, r.status, r.stderr)
		table, err := loaders.Decode(strings.NewReader(r.stdout))
		require.NoError(t, err)
		require.Len(t, table.Geometries, 1)
		assert.InDelta(t, area, planar.Area(table.Geometries[0]), 1e-9, flags)
	}
	for _, flags := range []string{"", "--distance inf", "--distance 1 --mitre-limit 2", "--distance 1 --corners mitre --mitre-limit 0"} {
		assert.Equal(t, exitUsage, execute(t, shapes, strings.Fields("buffer - "+flags)...).status, flags)
	}
}
