package snap

import (
	"sync/atomic"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
)

// Widths remembers which rows are narrow, so that a large one is measured once and not for each row that it is moved onto.
// It has an entry for each row's number, and is safe for concurrent use.
type Widths []atomic.Uint32

// The entries of Widths.
const (
	unmeasured = iota
	narrow
	wide
)

// isNarrow reports whether a row is a polygon that is narrower than twice the distance. Both its sides could then land on one border.
func (s *Snapper) isNarrow(row *Row) bool {
	known := &s.Widths[row.Number]
	if known.Load() == unmeasured {
		if row.Shape.Dimension() == geom.Areas && s.widthOf(row.Shape) < 2*s.Distance {
			known.Store(narrow)
		} else {
			known.Store(wide)
		}
	}
	return known.Load() == narrow
}

func (s *Snapper) widthOf(shape *geom.Shape) float64 {
	metric := s.Metrics.At(shape.Vertices()[0])
	var twiceArea, perimeter float64
	for _, ring := range shape.Paths() {
		for i, q := range ring[1:] {
			edge := metric.Step(ring[i], q)
			twiceArea += geom.Cross(metric.Step(ring[0], q), edge)
			perimeter += edge.Distance(geom.Point{})
		}
	}
	return cut.Width(twiceArea/2, perimeter)
}
