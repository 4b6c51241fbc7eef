package column

import (
	"math"

	"github.com/paulmach/orb"
)

// ExtendPath is [Flat.AddVertex] for a path that starts at the vertex first. It leaves out an exact repeat of the last one.
func (f *Flat) ExtendPath(first int, p orb.Point, z, m float64) {
	if last := len(f.XY) - 1; last >= first && f.XY[last] == p {
		if lastZ, lastM := f.ZM(last); sameValue(z, lastZ) && sameValue(m, lastM) {
			return
		}
	}
	f.AddVertex(p, z, m)
}

func sameValue(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// EndPath makes a part of the vertices from first on, of which there must be one. The last is repeated until there are as
// many as formats ask of a line or a ring.
func (f *Flat) EndPath(form Form, first int) {
	for form == LineString && len(f.XY)-first < 2 || form == Ring && len(f.XY)-first < 4 {
		f.RepeatVertex(len(f.XY) - 1)
	}
	f.Parts = append(f.Parts, Part{form, uint32(len(f.XY) - first)})
}

// NextGeometry removes the first geometry, with all its members, and returns it. It copies nothing.
func (f *Flat) NextGeometry() Flat {
	whole := *f
	for pending := 1; pending > 0; pending-- {
		if part, _ := f.Next(); !part.Form.IsPath() {
			pending += int(part.Count)
		}
	}
	first := whole.Vertices(0, len(whole.XY)-len(f.XY))
	first.Parts = whole.Parts[:len(whole.Parts)-len(f.Parts)]
	return first
}
