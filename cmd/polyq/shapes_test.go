package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestShapeVerbs(t *testing.T) {
	const sites = "WKT,r,name\n\"MULTIPOINT (500000 0,500030 0,500000 30)\",1,a\n"
	for command, want := range map[string]string{
		"centroid --add y=Y() --keep y":                                                      "y\n10\n",
		"centroid --inside --add y=Y() --keep y":                                             "y\n0\n",
		"hull --select name --add a=AREA()":                                                  "name,a\na,450\n",
		"grid --size 0.1km":                                                                  "grid_col,grid_row\n5000,0\n",
		"buffer --distance-field r --ends square --select name --add a=AREA()":               "name,a\na,12\n",
		"buffer --distance-field r --distance-unit km --ends square --add a=AREA() --keep a": "a\n4120000\n",
	} {
		r := execute(t, sites, strings.Fields(command+" - --assume-crs EPSG:32633 --format csv --no-geometry")...)
		assert.Equal(t, want, strings.ReplaceAll(r.stdout, ".0", ""), "%s: %s", command, r.stderr)
	}
	for _, command := range []string{"grid", "buffer --distance 1 --distance-field r", "buffer --distance 1 --distance-unit m"} {
		assert.Equal(t, exitUsage, execute(t, sites, strings.Fields(command+" -")...).status, command)
	}
}
