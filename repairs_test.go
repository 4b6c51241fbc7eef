package polyq_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestDrasticRepairsAreNamed(t *testing.T) {
	const (
		spike       = "POLYGON ((0 0, 9 0, 9 9, 12 12, 9 9, 0 9, 0 0))"
		flat        = "POLYGON ((0 0, 5 0, 9 0, 0 0))"
		overlapping = "MULTIPOLYGON (((0 0, 10 0, 10 10, 0 10, 0 0)), ((1 0, 11 0, 11 10, 1 10, 1 0)))"
	)
	layer := inSystem(t, "", spike, flat, spike, overlapping)
	count(t, layer)
	assert.Contains(t, warnings(layer), "); nothing is left of row 1; the area of row 3 went from 200 to 110; polyq.Validate")

	layer = inSystem(t, "", slices.Repeat([]string{flat}, 13)...)
	count(t, layer)
	assert.Contains(t, warnings(layer), "nothing is left of row 9, and likewise 3 other rows;")
}
