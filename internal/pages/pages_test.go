package pages_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/pages"
)

func TestArraysAreZeroAndApart(t *testing.T) {
	var arrays [][]uint32
	for i, n := range []int{0, 1, 40_000, 300_001, 7, 1 << 20, 600_000} {
		array := pages.Make[uint32](n)
		require.True(t, slices.Equal(make([]uint32, n), array))
		for j := range array {
			array[j] = uint32(i)
		}
		arrays = append(arrays, array)
	}
	for i, array := range arrays {
		require.False(t, slices.ContainsFunc(array, func(v uint32) bool { return v != uint32(i) }))
	}
}
