package geom

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/slant"
)

// This file validates and nests crowded rings (see crowded.go). Rings that meet at a point are judged all
// together, by their order around it, and not pair by pair. A ring's parent is found from its nearest
// neighbour, and not among all the rings whose boxes cover it.

// passage is a ring's way through a point where it meets a ring. The edge holds the point, and does not end there.
type passage struct {
	at   Point
	edge int
}

// crowdedTouches is touches for crowded rings.
func (s *Shape) crowdedTouches(index *slant.Contacts) (touches []touch, flaw *Flaw) {
	var passages []passage
	var contact Contact
	for _, i := range s.edges() {
		e := s.Edge(i)
		index.Along(e.A, e.B, func(j int) bool {
			f := s.Edge(j)
			if j == i || j == i-1 || !e.Meet(f, &contact) {
				return true
			}
			flaw = selfIntersection(e, f, &contact)
			if flaw == nil && contact.At[0] != e.B {
				passages = append(passages, passage{contact.At[0], i})
			}
			return flaw == nil
		})
		if flaw != nil {
			return nil, flaw
		}
	}
	slices.SortFunc(passages, func(p, q passage) int { return cmp.Or(p.at.Compare(q.at), p.edge-q.edge) })
	passages = slices.Compact(passages)
	for len(passages) > 0 {
		n := 1 // passages[:n] are at one point
		for n < len(passages) && passages[n].at == passages[0].at {
			n++
		}
		if reason := s.judgePassages(passages[:n]); reason != "" {
			return nil, &Flaw{Reason: reason, At: passages[0].at.Orb()}
		}
		for _, p := range passages[:n] {
			touches = append(touches, touch{p.at, s.pathOf(p.edge)})
		}
		passages = passages[n:]
	}
	return touches, nil
}

// judgePassages returns what is wrong, if anything, with the passages through one point, in order of edge.
// None cross just if their ways in and out, in order of angle, pair off as brackets do.
func (s *Shape) judgePassages(passages []passage) Reason {
	at := passages[0].at
	var spokes []slant.Spoke
	for _, p := range passages {
		spokes = append(spokes, slant.Spoke{Toward: s.before(at, p.edge), Edge: p.edge})
		spokes = append(spokes, slant.Spoke{Toward: s.vertices[p.edge+1], Edge: p.edge})
	}
	orient.SortSpokes(at, spokes)
	var open []int
	for _, spoke := range spokes {
		if last := len(open) - 1; last >= 0 && open[last] == spoke.Edge {
			open = open[:last]
		} else {
			open = append(open, spoke.Edge)
		}
	}
	if len(open) > 0 {
		return SelfIntersection
	}
	for i, p := range passages[1:] {
		if s.pathOf(p.edge) == s.pathOf(passages[i].edge) {
			return RingTouchesItself
		}
	}
	return ""
}

// nestCrowded is Nest for crowded rings. It returns nil unless they are simple, and meet only where they touch.
func nestCrowded(rings []orb.Ring) []int {
	shells := make(orb.MultiPolygon, len(rings))
	for i := range rings {
		shells[i] = rings[i : i+1]
	}
	s, err := NewShape(shells)
	if err != nil || len(s.paths) != len(rings) || s.malformedPath() != nil || s.spike() != nil {
		return nil
	}
	index := s.contacts(s.edges())
	if _, flaw := s.crowdedTouches(index); flaw != nil {
		return nil
	}
	tree := &edgeTree{s, index.Whole()}
	if tree.tree == nil {
		tree = newEdgeTree(s, s.edges())
	}
	// Look right from just above the foot of each ring. All rings run anticlockwise, so the first edge there
	// belongs to the parent if it rises, and otherwise to a sibling. That one's foot is lower or further right,
	// so a chain of siblings ends.
	parents := make([]int, len(rings))
	siblings := make([]int, len(rings))
	for ring := range rings {
		parents[ring] = -1
		siblings[ring] = -1
		switch edge := s.rightOfFoot(ring, index, tree); {
		case edge < 0:
		case s.Edge(edge).rises():
			parents[ring] = s.pathOf(edge)
		default:
			siblings[ring] = s.pathOf(edge)
		}
	}
	for ring := range rings {
		last := ring
		for siblings[last] >= 0 {
			last = siblings[last]
		}
		for i := ring; i != last; {
			next := siblings[i]
			parents[i] = parents[last]
			siblings[i] = -1
			i = next
		}
	}
	return parents
}

// rightOfFoot returns the first edge to the right of a ring, just above its foot, or -1. The foot is the
// rightmost of its lowest vertices.
func (s *Shape) rightOfFoot(ring int, index *slant.Contacts, tree *edgeTree) int {
	foot, end := s.Path(ring)
	for i := foot + 1; i < end-1; i++ {
		if p, low := s.vertices[i], s.vertices[foot]; p.Y < low.Y || p.Y == low.Y && p.X > low.X {
			foot = i
		}
	}
	own := s.Edge(foot)
	first := -1
	index.Along(own.A, own.B, func(i int) bool {
		e := s.Edge(i).upward()
		beside := e.spans(own.A.Y) && e.Covers(own.A) && own.leftOf(e)
		if beside && (first < 0 || e.leftOf(s.Edge(first).upward())) {
			first = i
		}
		return true
	})
	if first < 0 {
		return tree.firstRightOf(own.A)
	}
	return first
}
