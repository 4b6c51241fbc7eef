package raster

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// These tests hold each bit trick to a plain version of it.

func plainZValue(column, row uint32) (z uint64) {
	for i := range 32 {
		z |= uint64(column>>i&1) << (2 * i)
		z |= uint64(row>>i&1) << (2*i + 1)
	}
	return z
}

// maskOf returns the mask of the cells of a block that has accepts.
func maskOf(has func(x, y int64) bool) (mask uint64) {
	for y := range int64(blockSide) {
		for x := range int64(blockSide) {
			if has(x, y) {
				mask |= 1 << plainZValue(uint32(x), uint32(y))
			}
		}
	}
	return mask
}

func TestDigitsAndRanks(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		column, row := random.Uint32(), random.Uint32()
		require.Equal(t, plainZValue(column, row), ZValue(column, row))
		d := digit(int64(int32(column)), int64(int32(row)))
		require.EqualValues(t, plainZValue(column, row)%64, d)

		mask := random.Uint64()
		var before uint32
		for i := range d {
			before += uint32(mask >> i & 1)
		}
		require.Equal(t, before, rank(mask, d))
		require.Equal(t, maskOf(func(_, _ int64) bool { return mask>>d&1 == 1 }), allIfSet(mask, d))
	}
}

func TestRangesOfCells(t *testing.T) {
	t.Parallel()
	for first := int64(-2); first < blockSide; first++ {
		for last := max(first, 0); last < blockSide+2; last++ {
			require.Equal(t, maskOf(func(x, _ int64) bool { return first <= x && x <= last }), columnRange(first, last))
			require.Equal(t, maskOf(func(_, y int64) bool { return first <= y && y <= last }), rowRange(first, last))
		}
	}
}

func TestFillBlockIsTheEvenOddRule(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		crossed := random.Uint64()
		rowsInside := random.Uint64()
		insideAt := func(x, y int64) bool {
			crossings := rowsInside >> y & 1
			for column := range x + 1 {
				crossings += crossed >> digit(column, y) & 1
			}
			return crossings%2 == 1
		}
		parity := maskOf(func(_, y int64) bool { return insideAt(-1, y) })
		require.Equal(t, maskOf(insideAt), fillBlock(crossed, &parity))
		require.Equal(t, maskOf(func(_, y int64) bool { return insideAt(blockSide-1, y) }), parity)
	}
}

func TestBranchFreeComparisons(t *testing.T) {
	t.Parallel()
	for _, v := range []float64{-3, math.Copysign(0, -1), 0, 3} {
		var want int64
		if math.Signbit(v) {
			want = -1
		}
		require.Equal(t, want, signMask(v))
	}
	for a := int64(-10); a <= 10; a++ {
		require.Equal(t, -4 <= a && a <= 4, absAtMost(a, 4))
		for b := int64(-10); b <= 10; b++ {
			require.Equal(t, a != 7 || b != -1, cellsDiffer(a, b, 7, -1))
			require.Equal(t, a < 0 || a > 7 || b < -8 || b > -1, blocksDiffer(a, b, 7, -1))
		}
	}
}
