package processor

import (
	"cmp"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// The area that some features cover in a zone is the sum of what each shares with it, unless they overlap. Only then
// is the zone clipped to their union. Whether two features overlap is an exact fact about those two alone. It is found
// once, and serves all the zones in which they meet: of many parcels on a tiling of bands, none needs a union. What a
// zone gets depends on nothing but its own features, so it is the same in any batch.

// maxPairedFeatures is the most features that are tested in pairs. For more, one union is quicker than all the tests.
const maxPairedFeatures = 64

// member is a feature that covers some of the zone in hand.
type member struct {
	*Share
	class int
	shape *geom.Shape
}

// afterZone sets ZoneArea and Covered in the shares of a left row.
func (s *sharing) afterZone(w *worker, _ int, shares []Share, start int) []Share {
	shapes := w.takeNeighbours()
	own := shares[start:]
	if len(own) == 0 || w.left.Dimension() != geom.Areas {
		return shares
	}
	zoneArea := s.sizeOf(w, &w.left)
	members := make([]member, 0, maxPairedFeatures)
	for i := range own {
		own[i].ZoneArea = zoneArea
		own[i].Covered = own[i].Size
		if s.Class != nil && own[i].Size > 0 {
			members = append(members, member{&own[i], s.Class(own[i].Feature), shapes[i]})
		}
	}
	slices.SortStableFunc(members, func(a, b member) int { return cmp.Compare(a.class, b.class) })
	for len(members) > 0 {
		n := 1
		for n < len(members) && members[n].class == members[0].class {
			n++
		}
		s.countOnce(w, members[:n])
		members = members[n:]
	}
	return shares
}

// countOnce gives all the area of a class's members to the first of them, if their sizes would add up to more.
func (s *sharing) countOnce(w *worker, members []member) {
	area := members[0].ZoneArea
	oneCoversAll := slices.ContainsFunc(members, func(m member) bool { return m.Size >= area })
	if !oneCoversAll {
		if !s.mayOverlap(w, members) {
			return
		}
		shapes := make([]*geom.Shape, len(members))
		for i, m := range members {
			shapes[i] = m.shape
		}
		var err error
		area, err = s.Area(w.cutter.Clip(&w.left.Shape, shapes))
		w.err = cmp.Or(w.err, err)
	}
	for _, m := range members {
		m.Covered = 0
	}
	members[0].Covered = area
}

// mayOverlap reports false only if no two members share an area within the zone.
func (s *sharing) mayOverlap(w *worker, members []member) bool {
	if len(members) > maxPairedFeatures {
		return true
	}
	for i, a := range members {
		near := a.shape.Box().Intersection(w.left.Box())
		for _, b := range members[:i] {
			test := func() bool { return w.splitter.Holds(a.shape, b.shape, sharesExtent.exact) }
			if near.Intersects(b.shape.Box()) && s.overlaps.get([2]int{a.Feature, b.Feature}, test) {
				return true
			}
		}
	}
	return false
}
