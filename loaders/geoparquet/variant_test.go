package geoparquet

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/loaders/internal/record"
)

func TestAVariantThatWouldFillTheMemory(t *testing.T) {
	// Each object has two members at the one offset, so there would be 2^30 values.
	encoded := []byte{0}
	for range 30 {
		encoded = append([]byte{2, 2, 0, 1, 0, 0, byte(len(encoded))}, encoded...)
	}
	assert.ErrorIs(t, checkVariant(encoded, 0, new(len(encoded))), record.ErrCorrupt)

	deep := append(bytes.Repeat([]byte{3, 1, 0, 0}, record.MaxDepth+1), 0)
	assert.ErrorIs(t, checkVariant(deep, 0, new(len(deep))), record.ErrTooDeep)
}
