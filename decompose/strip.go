package decompose

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// strip is the points between two parallel lines: those p with low ≤ normal·p ≤ high. Long slanting pieces that lie
// side by side fill little of their box, but much of a strip along them. The zero value is the whole plane.
type strip struct {
	normal    geom.Point // neither coordinate exceeds 1 in size
	low, high float64
}

// newStrip returns a strip that covers the pieces from first up to end. It runs along a side of the middle one.
func (c *component) newStrip(first, end int) strip {
	from, to := c.piece((first + end) / 2).side()
	dx := c.vertices[to].X - c.vertices[from].X
	dy := c.vertices[to].Y - c.vertices[from].Y
	length := math.Hypot(dx, dy)
	s := strip{normal: geom.Point{X: -dy / length, Y: dx / length}, low: math.Inf(1), high: math.Inf(-1)}
	size := 0.0 // the greatest coordinate
	for i := first; i < end; i++ {
		for _, corner := range c.piece(i).Hull(c.vertices) {
			offset := s.offset(corner.X, corner.Y)
			s.low = min(s.low, offset)
			s.high = max(s.high, offset)
			size = max(size, math.Abs(corner.X), math.Abs(corner.Y))
		}
	}
	if !(size < 0x1p1000 && length < 0x1p1000) {
		return strip{}
	}
	// An offset is wrong by less than 2⁻⁵⁰ of size, both here and in misses.
	roundingError := 0x1p-48*size + 0x1p-1000
	s.low -= roundingError
	s.high += roundingError
	return s
}

func (s *strip) offset(x, y float64) float64 { return s.normal.X*x + s.normal.Y*y }

// misses reports that a window, which lies within the box of the strip's pieces, certainly meets none of them.
func (s *strip) misses(window geom.Box) bool {
	if s.normal.X < 0 {
		window.MinX, window.MaxX = window.MaxX, window.MinX
	}
	if s.normal.Y < 0 {
		window.MinY, window.MaxY = window.MaxY, window.MinY
	}
	return s.offset(window.MinX, window.MinY) > s.high || s.offset(window.MaxX, window.MaxY) < s.low
}
