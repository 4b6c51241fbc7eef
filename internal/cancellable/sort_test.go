package cancellable_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/cancellable"
)

func TestSort(t *testing.T) {
	const n = 50_000
	numbers := rand.New(rand.NewPCG(1, 1)).Perm(n)
	comparisons := 0
	compare := func(a, b int) int {
		comparisons++
		return a - b
	}
	require.False(t, cancellable.Sort(func() bool { return comparisons > n }, numbers, compare))
	require.Less(t, comparisons, 2*n)

	require.True(t, cancellable.Sort(func() bool { return false }, numbers, compare))
	require.True(t, slices.IsSorted(numbers))
}
