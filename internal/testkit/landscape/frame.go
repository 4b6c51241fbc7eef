package landscape

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"
)

// frame is the outline of the square.
type frame orb.Bound

// rings closes the borders of a region, each of which has the region on its left. Where one ends on
// the frame, the ring follows the frame anticlockwise to the start of the next. If none does, the
// whole frame is a ring or is not, as the region holds a corner or does not.
func (f frame) rings(borders []orb.LineString, holdsCorner bool) []orb.Ring {
	var rings []orb.Ring
	var open []orb.LineString
	for _, line := range borders {
		if line[0] == line[len(line)-1] {
			rings = append(rings, orb.Ring(line))
		} else {
			open = append(open, line)
		}
	}
	corners := orb.Bound(f).ToRing()
	if len(open) == 0 && holdsCorner {
		return append(rings, corners)
	}

	// Each corner is a border of one point, so that a ring that passes it picks it up.
	for _, corner := range corners[:4] {
		open = append(open, orb.LineString{corner})
	}
	startsAt := func(line orb.LineString, p orb.Point) int { return f.compare(line[0], p) }
	slices.SortFunc(open, func(a, b orb.LineString) int { return startsAt(a, b[0]) })
	used := make([]bool, len(open))
	for i := range open {
		if used[i] || len(open[i]) == 1 {
			continue
		}
		var ring orb.Ring
		for !used[i] {
			used[i] = true
			ring = append(ring, open[i]...)
			next, atCorner := slices.BinarySearchFunc(open, ring[len(ring)-1], startsAt)
			if atCorner {
				next++
			}
			i = next % len(open)
		}
		rings = append(rings, append(ring, ring[0]))
	}
	return rings
}

// compare orders points of the frame anticlockwise from its south-west corner.
func (f frame) compare(p, q orb.Point) int {
	pSide, pAlong := f.position(p)
	qSide, qAlong := f.position(q)
	return cmp.Or(cmp.Compare(pSide, qSide), cmp.Compare(pAlong, qAlong))
}

func (f frame) position(p orb.Point) (side int, along float64) {
	switch {
	case p.Y() == f.Min.Y():
		return 0, p.X()
	case p.X() == f.Max.X():
		return 1, p.Y()
	case p.Y() == f.Max.Y():
		return 2, -p.X()
	}
	return 3, -p.Y()
}
