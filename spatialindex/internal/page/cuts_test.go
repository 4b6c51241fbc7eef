package page

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMedianIsTheMostEvenCut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		values, kinds := make([]float64, 1+random.IntN(40)), 1+random.IntN(30)
		for i := range values {
			values[i] = float64(random.IntN(kinds) - 3)
		}
		sorted := slices.Sorted(slices.Values(values))
		at, below := Median(values)
		require.Equal(t, slices.Index(sorted, at), below)

		offCentre := func(i int) int { return max(i-len(values)/2, len(values)/2-i) }
		for i := 1; i < len(sorted); i++ {
			if sorted[i-1] < sorted[i] {
				require.Positive(t, below)
				require.LessOrEqual(t, offCentre(below), offCentre(i))
			}
		}
	}
}
