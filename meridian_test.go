package polyq_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

// inSystem returns a layer of geometries in WKT.
func inSystem(t *testing.T, crs loaders.CRS, texts ...string) *polyq.Layer {
	t.Helper()
	table := &loaders.Table{Schema: loaders.Schema{CRS: crs}}
	for _, text := range texts {
		g, err := loaders.ParseGeometry(text)
		require.NoError(t, err)
		table.Geometries = append(table.Geometries, g)
	}
	return polyq.FromTable(table)
}

func warnings(layer *polyq.Layer) string { return fmt.Sprint(layer.Warnings()) }

func TestWindowAcrossTheMeridian(t *testing.T) {
	places := []string{"POINT (178 -18)", "POINT (20 -20)", "POINT (-175 -21)", "MULTIPOINT (179 -1, -179 -1)", "POINT (185 -1)", "POINT (350 -1)"}
	across := orb.Bound{Min: orb.Point{170, -30}, Max: orb.Point{-170, 0}}
	wrapped := inSystem(t, "EPSG:4326", places...).Window(across)
	assert.Equal(t, "row_id 0:0 1:2 2:3 3:4", table(t, wrapped))
	assert.Contains(t, warnings(wrapped), "across the 180th meridian")
	assert.Equal(t, 4, count(t, inSystem(t, "EPSG:4326", places...).Window(across, polyq.Approximate())))

	bothSwapped := orb.Bound{Min: orb.Point{170, 0}, Max: orb.Point{-170, -30}}
	assert.Equal(t, "row_id 0:1", table(t, inSystem(t, "EPSG:4326", places...).Window(bothSwapped)))
	assert.Equal(t, "row_id 0:1", table(t, inSystem(t, "EPSG:32633", places...).Window(across)))
}

func TestJumpsOfTheMeridian(t *testing.T) {
	for text, jumps := range map[string]bool{
		"POLYGON ((177 -19, -178 -19, -178 -16, 177 -16, 177 -19))":                         true,
		"POLYGON ((177 0, 180 0, -180 0, -178 0, -178 1, -180 1, 180 1, 177 1, 177 0))":     true,
		"LINESTRING (170 0, -170 1)":                                                        true,
		"LINESTRING (170 0, 180 0, -180 0, -170 1)":                                         true,
		"LINESTRING (-180 0, 180 0)":                                                        false,
		"POLYGON ((-180 -60, 180 -60, 180 80, -180 80, -180 -60))":                          false,
		"POLYGON ((-180 -80, 180 -80, 90 -70, -80 -70, -180 -80))":                          false,
		"POLYGON ((-100 -90, 100 -90, 100 -80, 0 -70, -100 -80, -100 -90))":                 false,
		"MULTIPOLYGON (((179 0, 180 0, 180 1, 179 0)), ((-179 0, -180 0, -180 1, -179 0)))": false,
	} {
		for crs, degrees := range map[loaders.CRS]bool{"EPSG:4326": true, "EPSG:32633": false} {
			layer := inSystem(t, crs, "POINT (0 0)", text)
			count(t, layer)
			assert.Equal(t, jumps && degrees, strings.Contains(warnings(layer), "negative longitudes (row 1)"), text)
		}
	}
}

func TestAJumpIsNamedAfterReprojection(t *testing.T) {
	const fiji = "POLYGON ((177 -19, -178 -19, -178 -16, 177 -16, 177 -19))"
	for _, system := range []loaders.CRS{"EPSG:3832", "EPSG:3857", "EPSG:4269"} {
		layer := polyq.Filter(inSystem(t, "EPSG:4326", "POINT (0 0)", fiji), polyq.CRS(system))
		count(t, layer)
		assert.Equal(t, 1, strings.Count(warnings(layer), "negative longitudes (row 1)"), system)
	}
}
