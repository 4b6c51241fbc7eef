package part

import (
	"slices"

	"github.com/polyq/polyq/cluster/internal/cells"
	"github.com/polyq/polyq/internal/geom"
)

// Detail is how much the evidence must tell. More detail takes more vertices.
type Detail int

// The levels of detail.
const (
	Meeting  Detail = iota // whether the shapes meet, which takes no vertex
	Relation               // any named predicate: the edges that meet the other's, and the first of each path inside it
	Cutting                // that, and the intersection: every edge that has a point in the other shape
)

// Evidence is what one or more cells know about two shapes.
type Evidence struct {
	// Crossed says that an edge crosses the ring of a polygon, away from any vertex. That decides every
	// predicate, so the cell that finds it tells nothing else. It is set only for Relation.
	Crossed bool
	Sides   [2]Side
}

// Side is the evidence about one of the shapes.
type Side struct {
	Dimension geom.Dimension
	Vertices  int     // of the whole shape
	Chains    []Chain // as the detail says
	Covered   []Span  // the vertices that lie in the other shape or on its boundary
}

// Span is the vertices from First up to End, by their numbers in the whole shape.
type Span struct{ First, End int }

// Add adds the evidence of another cell.
func (ev *Evidence) Add(more *Evidence) {
	ev.Crossed = ev.Crossed || more.Crossed
	for i := range ev.Sides {
		ev.Sides[i].Chains = append(ev.Sides[i].Chains, more.Sides[i].Chains...)
		ev.Sides[i].Covered = append(ev.Sides[i].Covered, more.Sides[i].Covered...)
	}
}

// Compare returns the evidence in a cell, which the regions of both parts cover, and whether it shows that the shapes
// meet. If they do, some cell shows it. Its cost follows the vertices of each part that lie in the other's box.
func Compare(a, b *Index, cell geom.Box, detail Detail) (ev Evidence, meet bool) {
	defer a.forgetTouches()
	defer b.forgetTouches()
	parts := [2]*Index{a, b}
	for i, x := range parts {
		ev.Sides[i] = Side{Dimension: x.Dimension, Vertices: x.Vertices}
	}
	window := cell.Intersection(a.Box).Intersection(b.Box)
	if window.Empty() {
		return ev, false
	}
	if decided := findTouches(a, b, window, detail); decided {
		ev.Crossed = detail == Relation
		return ev, true
	}
	for i, x := range parts {
		covered, edges := x.findCovered(parts[1-i], cell, window, detail)
		meet = meet || len(covered) > 0 || len(x.touching) > 0
		if detail != Meeting {
			ev.Sides[i].Covered = covered
			ev.Sides[i].Chains = x.chainsOf(slices.Concat(edges, x.touching))
		}
	}
	return ev, meet
}

// findTouches marks the edges that meet within the window, and maybe others that meet. It stops, and returns true,
// at two that tell all that the detail asks.
func findTouches(a, b *Index, window geom.Box, detail Detail) (decided bool) {
	if len(a.touches) > len(b.touches) {
		a, b = b, a
	}
	crossingDecides := detail == Relation && max(a.Dimension, b.Dimension) == geom.Areas
	var contact geom.Contact
	for _, r := range a.runsIn(window) {
		_, chainEnd := a.lines.Path(r.chain)
		for i := r.first; i < min(r.end, chainEnd-1); i++ {
			e := a.lines.Edge(i)
			undecided := b.lines.EdgesAlong(e, func(j int) bool {
				f := b.lines.Edge(j)
				if !e.Meet(f, &contact) {
					return true
				}
				a.touch(i)
				b.touch(j)
				return detail != Meeting && (!crossingDecides || !contact.Crosses || mayCrossAtVertex(e, f))
			})
			if !undecided {
				return true
			}
		}
	}
	return false
}

// mayCrossAtVertex reports whether two edges cross at a point that doubles can hold. Another ring may touch there.
func mayCrossAtVertex(e, f geom.Segment) bool {
	at := e.Crossing(f)
	return e.Covers(at) && f.Covers(at)
}

// findCovered returns the vertices of the cell that the other shape covers, and those of the edges from them that the
// detail asks for. All of them lie in the window.
func (x *Index) findCovered(other *Index, cell, window geom.Box, detail Detail) (spans []Span, edges []int) {
	vertices := x.lines.Vertices()
	previous := -1 // the last vertex that was located
	covered := false
	for _, r := range x.runsIn(window) {
		chain := &x.Chains[r.chain]
		first, end := x.lines.Path(r.chain)
		for i := r.first; i < r.end; i++ {
			if !window.Covers(vertices[i].Box()) || !cells.Holds(cell, vertices[i]) {
				continue
			}
			// An edge that meets nothing ends on the side where it starts.
			if i == first || previous != i-1 || x.touches[previous] {
				covered = other.covers(vertices[i])
			}
			previous = i
			if !covered {
				continue
			}
			spans = extend(spans, chain.First+i-first)
			if i < end-1 && (detail == Cutting || i == first && chain.StartsPath) {
				edges = append(edges, i)
			}
		}
	}
	return spans, edges
}

// extend adds a vertex that comes after all those of the spans.
func extend(spans []Span, vertex int) []Span {
	if last := len(spans) - 1; last >= 0 && spans[last].End == vertex {
		spans[last].End++
		return spans
	}
	return append(spans, Span{vertex, vertex + 1})
}
