package heap_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/heap"
)

func TestItemsComeInSortedOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var h heap.Heap[int]
	var sorted []heap.Item[int]
	for i := range 2000 {
		if len(h) > 0 && random.IntN(2000) < i { // it grows at first, and shrinks later
			require.Equal(t, sorted[0], h[0])
			h, sorted = h.Pop(), sorted[1:]
			continue
		}
		item := heap.Item[int]{Value: i, Key: float64(random.IntN(20)), Tie: random.Float64()}
		h, sorted = h.Push(item), append(sorted, item)
		slices.SortFunc(sorted, func(a, b heap.Item[int]) int { return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(a.Tie, b.Tie)) })
	}
	require.Len(t, h, len(sorted))
}
