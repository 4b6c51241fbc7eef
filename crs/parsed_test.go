package crs

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestParsingKeepsOnlySoManySystems(t *testing.T) {
	for i := range 3000 {
		name := fmt.Sprint("system ", i)
		assert.Equal(t, name, Parse(name).String())
		assert.Equal(t, 32633, Parse("EPSG:32633").EPSG())
	}
	kept := 0
	for range parsedSystems.Range {
		kept++
	}
	assert.Less(t, kept, 1100)
}
