package drape

import (
	"cmp"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
)

// A Source is the edges of some geometries, with an index. It is safe for concurrent use.
type Source struct {
	vertices  column.Flat
	edges     []edge   // in the order of their paths
	order     []uint32 // the edge of each leaf of the tree
	tree      geom.BoxTree
	tolerance float64 // how far rounding may have put a new vertex from its edge
	rings     bool    // polygons give and take values too
	anywhere  bool    // a vertex that is on no edge takes the values of the nearest
}

// An edge is the numbers of two vertices. Those of a point are the same.
type edge struct{ from, to int }

// relativeTolerance, of the greatest coordinate, is some thousand roundings.
const relativeTolerance = 1e-12

func newSource(f column.Flat, rings bool) *Source {
	s := &Source{vertices: f, rings: rings}
	var boxes []geom.Box
	addEdge := func(from, to int) {
		if a, b := geom.PointOf(f.XY[from]), geom.PointOf(f.XY[to]); a.Finite() && b.Finite() {
			s.edges = append(s.edges, edge{from, to})
			boxes = append(boxes, geom.Segment{A: a, B: b}.Box())
		}
	}
	first := 0
	for form, path := range f.Paths() {
		last := first + len(path) - 1
		switch {
		case form == column.Ring && !rings:
		case arePoints(form, path):
			for i := first; i <= last; i++ {
				addEdge(i, i)
			}
		default:
			for i := first; i < last; i++ {
				addEdge(i, i+1)
			}
			if form == column.Ring && f.XY[first] != f.XY[last] {
				addEdge(last, first)
			}
		}
		first = last + 1
	}
	s.order = geom.SpatialOrder(boxes)
	s.tree = geom.NewBoxTree(len(boxes), func(leaf int) geom.Box { return boxes[s.order[leaf]] })
	if box := s.tree.Box(); !box.Empty() {
		s.tolerance = relativeTolerance * geom.Magnitude(box)
	}
	return s
}

// moved returns the source, which may be nil, for results whose vertices may have left its edges.
func (s *Source) moved() *Source {
	if s == nil {
		return nil
	}
	moved := *s
	moved.anywhere = true
	return &moved
}

// arePoints reports whether the vertices of a path have no edges between them.
func arePoints(form column.Form, path []orb.Point) bool {
	return form == column.MultiPoint || len(path) < 2
}

func (s *Source) ends(e int) (a, b orb.Point) {
	return s.vertices.XY[s.edges[e].from], s.vertices.XY[s.edges[e].to]
}

func (s *Source) distance(e int, p orb.Point) float64 {
	a, b := s.ends(e)
	if p == a || p == b {
		return 0
	}
	return planar.DistanceFromSegment(a, b, p)
}

// along returns how far along an edge a point is, from 0 to 1. On an edge without length it is the given value.
func (s *Source) along(e int, p orb.Point, withoutLength float64) float64 {
	a, b := s.ends(e)
	if a == b {
		return withoutLength
	}
	axis := 0
	if math.Abs(b[1]-a[1]) > math.Abs(b[0]-a[0]) {
		axis = 1
	}
	return min(max((p[axis]-a[axis])/(b[axis]-a[axis]), 0), 1)
}

// A place is a point on an edge.
type place struct {
	edge  int
	along float64
}

func (p place) compare(q place) int {
	return cmp.Or(cmp.Compare(p.edge, q.edge), cmp.Compare(p.along, q.along))
}

func (s *Source) valuesAt(p place) (z, m float64) {
	fromZ, fromM := s.vertices.ZM(s.edges[p.edge].from)
	toZ, toM := s.vertices.ZM(s.edges[p.edge].to)
	return Interpolate(fromZ, toZ, p.along), Interpolate(fromM, toM, p.along)
}

// Interpolate returns the value at a share of the way from a to b.
func Interpolate(a, b, along float64) float64 {
	switch along {
	case 0:
		return a
	case 1:
		return b
	}
	return a + float64((b-a)*along) // the conversion forbids a fused multiply-add, so that all processors agree
}

// A stretch is where an edge of a result, or a point, lies along an edge of the source.
type stretch struct{ from, to place }

// stretchOn returns that from p to q, if both are on the edge.
func (s *Source) stretchOn(e int, p, q orb.Point) (_ stretch, ok bool) {
	if e < 0 || e >= len(s.edges) || !(s.distance(e, p) <= s.tolerance && s.distance(e, q) <= s.tolerance) {
		return stretch{}, false
	}
	return stretch{place{e, s.along(e, p, 0)}, place{e, s.along(e, q, 1)}}, true
}

// follow finds the stretch from p to q without a search, if it goes on from the previous one in the same direction.
func (s *Source) follow(previous stretch, p, q orb.Point) (_ stretch, ok bool) {
	at := previous.to
	step, end := 1, 1.0
	if previous.backwards() {
		step, end = -1, 0
	}
	if at.along == end {
		at.edge += step
	}
	next, ok := s.stretchOn(at.edge, p, q)
	return next, ok && next.backwards() == previous.backwards()
}

func (t stretch) backwards() bool { return t.to.along < t.from.along }

// search finds the stretch from p to q, which may be one point. Of several, it prefers one that runs forwards, then
// a point for a point and an edge for an edge, then one that is not before a given place, and then the first.
func (s *Source) search(p, q orb.Point, notBefore place) (best stretch, found bool) {
	penalty := func(t stretch) int {
		a, b := s.ends(t.from.edge)
		sum := 0
		for _, fault := range [...]bool{t.backwards(), (a == b) != (p == q), t.from.compare(notBefore) < 0} {
			sum *= 2
			if fault {
				sum++
			}
		}
		return sum
	}
	window := geom.Box{MinX: q[0] - s.tolerance, MinY: q[1] - s.tolerance, MaxX: q[0] + s.tolerance, MaxY: q[1] + s.tolerance}
	s.tree.Search(window, func(leaf int) bool {
		t, ok := s.stretchOn(int(s.order[leaf]), p, q)
		if ok && (!found || cmp.Or(penalty(t)-penalty(best), t.from.compare(best.from)) < 0) {
			best, found = t, true
		}
		return true
	})
	return best, found
}

// nearest returns the nearest place to a point, on the first of the edges that are equally near.
func (s *Source) nearest(p orb.Point) (best place, found bool) {
	least := math.Inf(1)
	s.tree.Nearest(geom.PointOf(p), func(leaf int, toBox float64) bool {
		e := int(s.order[leaf])
		if d := s.distance(e, p); d < least || d == least && e < best.edge {
			best, least, found = place{e, s.along(e, p, 0)}, d, true
		}
		return toBox <= least
	})
	return best, found
}
