package coverage

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Give each ring the direction that has its polygon on the left. A point is then in a group's union just if the
// group's edges wind around it. An edge and its reverse add nothing to that, so both can go. What is left of a tiling
// is its outline, found without any geometry, and the outlines of its parts cancel further when they are put together.

// border is the edges of some polygons, less most of those that cancel, in a hash table with a list for each slot. A new
// edge takes the place of a cancelled one, so the table stays in the cache while polygons come near their neighbours.
type border struct {
	edges []edge
	heads []link // of the slots' lists
	free  link   // the list of cancelled edges
	live  int    // how many edges are not in that
	ring  []geom.Point
}

// link is 1 + the index of an edge, or 0 at the end of a list.
type link int32

type edge struct {
	from, to geom.Point
	group    int32 // cancelled, once it is
	next     link
}

const (
	cancelled = -1
	// maxProbes bounds the search of a slot, which many copies of one edge can fill. A pair that is missed changes no
	// winding number.
	maxProbes = 8
)

// reset empties the border, and sizes its table for so many edges.
func (b *border) reset(edges int) {
	slots := 1 << bits.Len(uint(edges/4))
	b.edges = b.edges[:0]
	b.heads = append(b.heads[:0], make([]link, slots)...)
	b.free = 0
	b.live = 0
}

func (b *border) addPolygon(group int, polygon orb.Polygon) {
	for i, given := range polygon {
		ring := b.ring[:0]
		for k, p := range given {
			if k == 0 || p != given[k-1] {
				ring = append(ring, geom.PointOf(p))
			}
		}
		if len(ring) == 0 {
			continue
		}
		if ring[0] != ring[len(ring)-1] { // only a trusted ring can be open
			ring = append(ring, ring[0])
		}
		if isShell := i == 0; isShell == (geom.Winding(ring) == geom.Right) {
			slices.Reverse(ring)
		}
		for k, to := range ring[1:] {
			b.add(int32(group), ring[k], to)
		}
		b.ring = ring
	}
}

// add cancels the reverse of an edge, or else adds the edge.
func (b *border) add(group int32, from, to geom.Point) {
	hash := (from.Hash() + to.Hash() + uint64(group)) * 0x9e3779b97f4a7c15 // the same in both directions
	slot, _ := bits.Mul64(hash, uint64(len(b.heads)))
	head := &b.heads[slot]
	at := head
	for probes := 0; *at != 0 && probes < maxProbes; probes++ {
		found := *at
		e := &b.edges[found-1]
		if e.from == to && e.to == from && e.group == group {
			*at = e.next
			e.group = cancelled
			e.next = b.free
			b.free = found
			b.live--
			return
		}
		at = &e.next
	}
	if b.free == 0 {
		b.edges = append(b.edges, edge{})
		b.free = link(len(b.edges))
	}
	place := b.free
	b.free = b.edges[place-1].next
	b.edges[place-1] = edge{from, to, group, *head}
	*head = place
	b.live++
}

// addAll adds the live edges of another border.
func (b *border) addAll(other *border) {
	for _, e := range other.edges {
		if e.group != cancelled {
			b.add(e.group, e.from, e.to)
		}
	}
}

// eachGroup calls visit with each group, in order, and with its live edges as closed curves. It ruins the border.
func (b *border) eachGroup(visit func(group int, curves [][]geom.Point)) {
	edges := slices.DeleteFunc(b.edges, func(e edge) bool { return e.group == cancelled })
	slices.SortStableFunc(edges, func(e, f edge) int { return cmp.Compare(e.group, f.group) })
	for len(edges) > 0 {
		n := 1
		for n < len(edges) && edges[n].group == edges[0].group {
			n++
		}
		visit(int(edges[0].group), closedCurves(edges[:n]))
		edges = edges[n:]
	}
}

// closedCurves joins edges end to start. As many start at any point as end there, so a walk can stop only where it began.
func closedCurves(edges []edge) (curves [][]geom.Point) {
	leaving := make(map[geom.Point]link, len(edges)) // a list of the edges that no walk has taken yet
	for i := range edges {
		edges[i].next = leaving[edges[i].from]
		leaving[edges[i].from] = link(i + 1)
	}
	for _, first := range edges {
		var curve []geom.Point
		at := first.from
		for way := leaving[at]; way != 0; way = leaving[at] {
			curve = append(curve, at)
			leaving[at] = edges[way-1].next
			at = edges[way-1].to
		}
		if curve != nil {
			curves = append(curves, append(curve, at))
		}
	}
	return curves
}
