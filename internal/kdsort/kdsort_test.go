package kdsort_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/kdsort"
)

func TestOrderIsTheSameForAnyWorkers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 5, 1<<16 + 3, 100_000} {
		boxes := make([]geom.Box, n)
		for i := range boxes {
			boxes[i] = geom.Point{X: 1 / random.NormFloat64(), Y: random.Float64()}.Box()
		}
		want := kdsort.Order(boxes, 1)
		assert.Len(t, want, n)
		for _, workers := range []int{2, 7} {
			assert.Equal(t, want, kdsort.Order(boxes, workers), "%d boxes, %d workers", n, workers)
		}
	}
}
