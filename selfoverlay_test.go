package polyq_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq"
)

func TestSelfOverlay(t *testing.T) {
	claims := inSystem(t, utm33,
		"POLYGON ((0 0, 200 0, 200 100, 0 100, 0 0))",
		"POLYGON ((900 0, 1000 0, 1000 100, 900 100, 900 0))",
		"POLYGON ((100 0, 400 0, 400 100, 100 100, 100 0))",
		"POINT (1 1)",
		"POLYGON ((100 0, 101 0, 101 100, 100 100, 100 0))")
	pieces := polyq.SelfOverlay(claims, polyq.Measure(), polyq.Units(polyq.Hectares))
	assert.Equal(t, "ids,count,area 0:[0],1,1 1:[0,2],2,0.99 2:[0,2,4],3,0.01 3:[1],1,1 4:[2],1,2", table(t, pieces))
	assert.Contains(t, warnings(pieces), "left out (row 3)")
	assert.Equal(t, 4, count(t, polyq.SelfOverlay(claims, polyq.MinWidth(2))))

	_, err := polyq.SelfOverlay(inSystem(t, utm33, "LINESTRING (0 0, 1 1)")).Count(t.Context())
	assert.ErrorContains(t, err, "no polygons")
}
