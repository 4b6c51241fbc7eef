package cut

import (
	"math"
	"math/bits"

	"github.com/polyq/polyq/internal/geom"
)

// A straight line is given by its heading and its offset from the origin. For an edge both are known only to
// within rounding, so the edge marks every cell of a fine grid in which its true line may lie: nearly always one.
// Edges on one line then have a cell in common. Cells are hashed to bits, which can make an edge seem to have
// company, but never seem alone.

// lineFilter finds edges that are surely alone on their straight line.
type lineFilter struct {
	scale       float64 // brings every coordinate into [-1, 1]; 0 if the filter is off
	shift       int     // from a hash to a bit
	once, twice []uint64
}

const (
	cellsPerUnit = 1 << 32
	cellOrigin   = 0.381966 // keeps round headings and offsets away from the sides of cells
	// cellError bounds the rounding of a heading or a scaled offset, in cells, many times over.
	cellError = 0x1p-44 * cellsPerUnit
)

// newLineFilter returns a filter to which the edges of the shapes can be added.
func newLineFilter(shapes []*geom.Shape) *lineFilter {
	size := 0.0
	for _, s := range shapes {
		b := s.Box()
		size = max(size, -b.MinX, b.MaxX, -b.MinY, b.MaxY)
	}
	if size < 0x1p-1000 || size > 0x1p1000 {
		return &lineFilter{} // the arithmetic could overflow
	}
	logBits := max(bits.Len(uint(countVertices(shapes)))+4, 6)
	words := 1 << (logBits - 6)
	return &lineFilter{scale: 1 / size, shift: 64 - logBits, once: make([]uint64, words), twice: make([]uint64, words)}
}

func (f *lineFilter) add(e lineEdge) {
	if f.scale == 0 {
		return
	}
	f.eachCell(e, func(word int, bit uint64) {
		f.twice[word] |= f.once[word] & bit
		f.once[word] |= bit
	})
}

// isAlone reports whether it is sure that no other edge that was added lies on the line of e.
func (f *lineFilter) isAlone(e lineEdge) bool {
	alone := f.scale != 0
	if alone {
		f.eachCell(e, func(word int, bit uint64) { alone = alone && f.twice[word]&bit == 0 })
	}
	return alone
}

// eachCell calls visit with the bit of each cell in which the line of e may lie.
func (f *lineFilter) eachCell(e lineEdge, visit func(word int, bit uint64)) {
	dx, dy := e.heading, 1-math.Abs(e.heading)
	offset := e.A.X*f.scale*dy - e.A.Y*f.scale*dx
	u := e.heading*cellsPerUnit + cellOrigin
	v := offset*cellsPerUnit + cellOrigin
	for column := math.Floor(u - cellError); column <= u+cellError; column++ {
		for row := math.Floor(v - cellError); row <= v+cellError; row++ {
			index := geom.Point{X: column, Y: row}.Hash() >> f.shift
			visit(int(index/64), 1<<(index%64))
		}
	}
}
