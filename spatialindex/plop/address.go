package plop

import (
	"math/bits"

	"github.com/polyq/polyq/spatialindex/points"
)

// PLOP hashing needs no directory because the address of a cell's page follows from the indexes of its
// slices. Slices get their indexes in the order in which they are made, whatever their place on the axis.
//
// The file grows along one axis until that has twice as many slices, and so the file twice as many
// cells. Each such doubling is a level: level l adds the addresses from 2ˡ to 2ˡ⁺¹−1. In two dimensions,
// after doubling along x, y and x again, the addresses are
//
//	y=1   2  3  5  7
//	y=0   0  1  4  6
//	    x=0  1  2  3

const axes = len(points.Key{})

// cell has the index of a slice for each axis.
type cell [axes]int

// history records the axis along which the file grew at each doubling, or level.
type history struct {
	levels []level

	// levelsOf[a][k] is the level that added the indexes from 2ᵏ to 2ᵏ⁺¹−1 to axis a.
	levelsOf [axes][]int
}

type level struct {
	axis int

	// width has the number of bits in an index of each axis when the level began.
	width [axes]uint8
}

func (h *history) push(axis int) {
	l := level{axis: axis}
	for a, levels := range h.levelsOf {
		l.width[a] = uint8(len(levels))
	}
	h.levelsOf[axis] = append(h.levelsOf[axis], len(h.levels))
	h.levels = append(h.levels, l)
}

func (h *history) pop() {
	axis := h.axis()
	h.levelsOf[axis] = h.levelsOf[axis][:len(h.levelsOf[axis])-1]
	h.levels = h.levels[:len(h.levels)-1]
}

// axis returns the axis of the last level, or -1.
func (h *history) axis() int {
	if len(h.levels) == 0 {
		return -1
	}
	return h.levels[len(h.levels)-1].axis
}

// address is the dynamic lexicographic address function. The cells that a level brought follow all
// older ones, in lexicographic order with that level's axis first. So a new slice takes the next
// free addresses, and no address ever changes.
func (h *history) address(c cell) int {
	youngest := -1 // the level that added the cell
	for a, index := range c {
		if index > 0 {
			// bits.Len(index)-1 is the k for which 2ᵏ ≤ index < 2ᵏ⁺¹.
			youngest = max(youngest, h.levelsOf[a][bits.Len(uint(index))-1])
		}
	}
	if youngest < 0 {
		return 0
	}
	l := &h.levels[youngest]
	// Write the indexes' bits one after another. The leading bit of the first ends up worth 2^youngest,
	// which is the number of older cells.
	address := c[l.axis]
	for a, index := range c {
		if a != l.axis {
			address = address<<l.width[a] | index
		}
	}
	return address
}
