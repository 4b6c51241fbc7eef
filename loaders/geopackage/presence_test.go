package geopackage

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/internal/column"
)

func TestHeightsAreOptionalInALayerOfNoOneType(t *testing.T) {
	var allWithZ column.OrdinateTally
	allWithZ.Present = column.Z
	assert.EqualValues(t, 1, presence("POLYGON", allWithZ, column.Z))
	assert.EqualValues(t, 2, presence(anyGeometry, allWithZ, column.Z))
	assert.EqualValues(t, 0, presence(anyGeometry, allWithZ, column.M))
}
