package column

import "slices"

// NoRow gives a null when it is among the rows to take.
const NoRow = -1

// take returns the elements at some rows, and the zero value for NoRow.
func take[T any](from []T, rows []int) []T {
	taken := make([]T, len(rows))
	for i, row := range rows {
		if row != NoRow {
			taken[i] = from[row]
		}
	}
	return taken
}

// A shelf is the buffers that the rows of a column are views of.
type shelf[Buffer any] struct {
	buffers []Buffer
	open    bool // the last buffer is this column's own, and may grow
}

// maxBuffer is the length beyond which a buffer is not added to, so that 32 bits can number what is in it.
const maxBuffer = 1 << 30

// shared returns the shelf for another column that has some of the same rows.
func (s *shelf[Buffer]) shared() shelf[Buffer] { return shelf[Buffer]{buffers: slices.Clip(s.buffers)} }

// own returns the buffer to append to, and its number. It starts a new one if the last is shared or full.
func (s *shelf[Buffer]) own(length func(*Buffer) int) (*Buffer, uint32) {
	if !s.open || length(&s.buffers[len(s.buffers)-1]) > maxBuffer {
		s.buffers = append(s.buffers, *new(Buffer))
		s.open = true
	}
	last := len(s.buffers) - 1
	return &s.buffers[last], uint32(last)
}

// adopt adds the buffers of another shelf, and returns the number that the first of them now has.
func (s *shelf[Buffer]) adopt(other *shelf[Buffer]) uint32 {
	first := uint32(len(s.buffers))
	s.buffers = append(s.buffers, other.buffers...)
	s.open = false
	return first
}
