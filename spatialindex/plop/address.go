package plop

import (
	"math/bits"

	"github.com/polyq/polyq/spatialindex/points"
)

const axes = len(points.Key{})

// cell has the index of a slice for each axis.
type cell [axes]int

// history records the axis along which the file grew at each doubling, or level.
type history struct {
	levels []level

	// births[a][k] is the level that brought the indexes from 2ᵏ to 2ᵏ⁺¹−1 to axis a.
	births [axes][]int
}

type level struct {
	axis int

	// width has the number of bits in an index of each axis when the level began.
	width [axes]uint8
}

func (h *history) push(axis int) {
	l := level{axis: axis}
	for a, born := range h.births {
		l.width[a] = uint8(len(born))
	}
	h.births[axis] = append(h.births[axis], len(h.levels))
	h.levels = append(h.levels, l)
}

func (h *history) pop() {
	born := &h.births[h.axis()]
	*born, h.levels = (*born)[:len(*born)-1], h.levels[:len(h.levels)-1]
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
	youngest := -1
	for a, index := range c {
		if index > 0 {
			youngest = max(youngest, h.births[a][bits.Len(uint(index))-1])
		}
	}
	if youngest < 0 {
		return 0
	}
	l := &h.levels[youngest]
	address := c[l.axis] // its leading bit becomes 2^youngest, the number of older cells
	for a, index := range c {
		if a != l.axis {
			address = address<<l.width[a] | index
		}
	}
	return address
}
