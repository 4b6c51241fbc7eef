package plop

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAddressesOfFigure6(t *testing.T) {
	var h history
	for _, axis := range []int{2, 2, 1, 1, 2, 1, 2} { // the thesis counts axes from 1
		h.push(axis - 1)
	}
	figure := [10][8]int{
		9: {72, 73, 74, 75, 76, 77, 78, 79},
		8: {64, 65, 66, 67, 68, 69, 70, 71},
		7: {28, 29, 30, 31, 39, 47, 55, 63},
		6: {24, 25, 26, 27, 38, 46, 54, 62},
		5: {20, 21, 22, 23, 37, 45, 53, 61},
		4: {16, 17, 18, 19, 36, 44, 52, 60},
		3: {3, 7, 11, 15, 35, 43, 51, 59},
		2: {2, 6, 10, 14, 34, 42, 50, 58},
		1: {1, 5, 9, 13, 33, 41, 49, 57},
		0: {0, 4, 8, 12, 32, 40, 48, 56},
	}
	for y, row := range figure {
		for x, want := range row {
			assert.Equal(t, want, h.address(cell{x, y}), "cell (%d, %d)", x, y)
		}
	}
}

func TestANewSliceTakesTheNextAddresses(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var h history
	cells, slices := []cell{{}}, cell{1, 1, 1, 1}
	for range 11 {
		axis := random.IntN(axes)
		h.push(axis)
		for range slices[axis] {
			var want, got []int
			for _, c := range cells {
				if c[axis] == 0 {
					c[axis] = slices[axis]
					want, got = append(want, len(cells)), append(got, h.address(c))
					cells = append(cells, c)
				}
			}
			require.ElementsMatch(t, want, got)
			slices[axis]++
		}
	}
}
