package snap

// Shapes are moved onto fixed ones in three steps:
//
//  1. Each vertex lands on the nearest fixed vertex within the distance, or else on the nearest fixed edge.
//  2. A point on an edge must be rounded, and would leave a hairline between the two. So the fixed edge gets it as a vertex
//     too, a node, which bends the edge no more than any crossing does.
//  3. Each edge is sent through the fixed vertices and the nodes within the distance of it (route.go).

import (
	"cmp"
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// sketchVertices is the size from which a polygon is simplified outside the window, and not copied whole.
const sketchVertices = 512

// A Row is a shape to be moved.
type Row struct {
	Number int
	Shape  *geom.Shape
	// Stays is set of a polygon that was not moved, as it is so narrow that little or nothing would be left of it.
	Stays bool
}

// A part is a shape, or a member of a collection, with what is to change in it.
type part struct {
	whole int         // the position of its shape
	given *geom.Shape // the part itself
	paths *geom.Shape // that, or a sketch of its rings as lines
	edits []edit
}

// A pair is an edge of a moving part and a fixed edge, whose boxes are within reach of each other.
type pair struct {
	moving, fixed place
	near          geom.Segment // the fixed edge, upward
}

// A place is an edge of a part.
type place struct{ part, edge int32 }

func comparePlaces(a, b place) int { return cmp.Or(int(a.part-b.part), int(a.edge-b.edge)) }

// A landing is where the ends of a moving edge go.
type landing struct {
	pairs []pair // all of that edge
	geom.Segment
}

// A node is a point that a fixed edge is to pass through. The edge is in the direction that upward gives it.
type node struct {
	edge geom.Segment
	at   geom.Point
}

// Onto moves some rows onto fixed shapes, and gives those their nodes. It replaces the shapes that change, in both
// lists. The new ones are valid, but may be wrong outside a box, which must hold either all rows or all fixed shapes.
func (s *Snapper) Onto(rows []Row, fixed []*geom.Shape, box geom.Box, moves *Moves) {
	reach := s.Metrics.Reach(box, s.Distance)
	reach += 0x1p-50 * (reach + geom.Magnitude(box)) // for rounding
	window := box.Grow(2 * reach)
	moving, staying := make([]part, 0, len(rows)), make([]part, 0, len(fixed))
	for i, row := range rows {
		moving = appendParts(moving, i, row.Shape, window)
	}
	for i, shape := range fixed {
		staying = appendParts(staying, i, shape, window)
	}
	s.findPairs(moving, staying, reach)
	s.land(moving)
	for _, l := range s.landings {
		p, edge := &moving[l.pairs[0].moving.part], int(l.pairs[0].moving.edge)
		if path := s.pathOf(p.paths.Edge(edge), l); path != nil {
			p.edits = append(p.edits, edit{edge, path})
		}
	}
	s.addNodes(staying, s.noded)
	s.addNodes(moving, s.shared)

	for parts := range byWhole(moving) {
		row := &rows[parts[0].whole]
		if shape := s.rebuilt(parts); shape != nil {
			row.Stays = shape.NumPaths() == 0 || s.isNarrow(row)
			if !row.Stays {
				row.Shape = shape
				s.count(moves, row.Number, parts)
			}
		}
	}
	for parts := range byWhole(staying) {
		if shape := s.rebuilt(parts); shape != nil && shape.NumPaths() > 0 {
			fixed[parts[0].whole] = shape
		}
	}
}

func appendParts(parts []part, whole int, shape *geom.Shape, window geom.Box) []part {
	for _, member := range shape.Members() {
		parts = appendParts(parts, whole, member, window)
	}
	if shape.Members() != nil {
		return parts
	}
	p := part{whole: whole, given: shape, paths: shape}
	if shape.Dimension() == geom.Areas && len(shape.Vertices()) >= sketchVertices && !window.Covers(shape.Box()) {
		p.paths = sketch(shape, window)
	}
	return append(parts, p)
}

// sketch returns the rings of a polygon, simplified outside a window. They are lines, since those keep their direction.
func sketch(shape *geom.Shape, window geom.Box) *geom.Shape {
	var rings orb.MultiLineString
	last := -1
	shape.Sketch(window, func(ring int, p geom.Point) {
		if ring != last {
			rings = append(rings, nil)
			last = ring
		}
		rings[len(rings)-1] = append(rings[len(rings)-1], p.Orb())
	})
	for i, ring := range rings {
		rings[i] = append(ring, ring[0])
	}
	return geom.ShapeOf(slices.DeleteFunc(rings, func(ring orb.LineString) bool { return len(ring) < 4 }))
}

// runs yields the runs of a list in which a key stays the same.
func runs[T any, Key comparable](list []T, key func(*T) Key) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for len(list) > 0 {
			n := 1
			for n < len(list) && key(&list[n]) == key(&list[0]) {
				n++
			}
			if !yield(list[:n]) {
				return
			}
			list = list[n:]
		}
	}
}

func byWhole(parts []part) iter.Seq[[]part] {
	return runs(parts, func(p *part) int { return p.whole })
}

// findPairs lists the pairs, in the order of the moving edges.
func (s *Snapper) findPairs(moving, fixed []part, reach float64) {
	s.pairs = s.pairs[:0]
	s.shared = s.shared[:0]
	for m := range moving {
		for f := 0; f < len(fixed) && !s.cancelled(); f++ {
			s.pairUp(moving[m].paths, fixed[f].paths, pair{moving: place{part: int32(m)}, fixed: place{part: int32(f)}}, reach)
		}
	}
	if len(fixed) > 1 { // an edge may be shared with one, and paired with another
		slices.SortFunc(s.shared, comparePlaces)
		s.shared = slices.Compact(s.shared)
		s.pairs = slices.DeleteFunc(s.pairs, func(p pair) bool {
			_, isShared := slices.BinarySearchFunc(s.shared, p.moving, comparePlaces)
			return isShared
		})
		slices.SortFunc(s.pairs, func(a, b pair) int { return comparePlaces(a.moving, b.moving) })
	}
}

// pairUp lists the pairs of two parts, which are those of a given pair. An edge that both have cannot move and needs no other
// partner, so it is listed among the shared ones. A shared border is followed from edge to edge without a search.
func (s *Snapper) pairUp(own, other *geom.Shape, p pair, reach float64) {
	if other.NumPaths() == 0 {
		return
	}
	first, end := other.Path(0) // most shapes have no other
	shared := 0                 // the last such edge of the other
	own.EdgesIn(other.Box().Widened(reach), func(i int) {
		e := own.Edge(i)
		p.moving.edge = int32(i)
		isShared := func(j int) bool {
			f := other.Edge(j)
			return f == e || f.A == e.B && f.B == e.A
		}
		for _, j := range [...]int{shared + 1, shared - 1} {
			if first <= j && j < end-1 && isShared(j) {
				shared = j
				s.shared = append(s.shared, p.moving)
				return
			}
		}
		listed, found := len(s.pairs), false
		other.EdgesIn(e.Box().Widened(reach), func(j int) {
			p.fixed.edge, p.near = int32(j), upward(other.Edge(j))
			s.pairs = append(s.pairs, p)
			if isShared(j) {
				shared, found = j, true
			}
		})
		if found {
			s.pairs = s.pairs[:listed]
			s.shared = append(s.shared, p.moving)
		}
	})
}

func (s *Snapper) cancelled() bool { return s.Cutter.Cancelled != nil && s.Cutter.Cancelled() }

// land lists the landings, the nodes in the order of their edges, and the fixed edges that have nodes.
func (s *Snapper) land(moving []part) {
	s.landings = s.landings[:0]
	s.nodes = s.nodes[:0]
	s.noded = s.noded[:0]
	var last geom.Segment // from the end of the last edge to where that has landed
	for pairs := range runs(s.pairs, func(p *pair) place { return p.moving }) {
		e := moving[pairs[0].moving.part].paths.Edge(int(pairs[0].moving.edge))
		if len(s.landings) == 0 || e.A != last.A {
			last.B = s.landingOf(e.A, pairs)
		}
		l := landing{pairs, geom.Segment{A: last.B, B: s.landingOf(e.B, pairs)}}
		s.landings = append(s.landings, l)
		last = geom.Segment{A: e.B, B: l.B}
	}
	slices.SortFunc(s.nodes, func(a, b node) int {
		if a.edge != b.edge {
			return compareEdges(a.edge, b.edge)
		}
		return a.edge.Compare(a.at, b.at)
	})
	s.nodes = slices.Compact(s.nodes)
	slices.SortFunc(s.noded, comparePlaces)
	s.noded = slices.Compact(s.noded)
}

// landingOf returns where a vertex goes. If that is on an edge, it adds the node.
func (s *Snapper) landingOf(p geom.Point, pairs []pair) geom.Point {
	for i := range pairs {
		if e := &pairs[i].near; p == e.A || p == e.B {
			return p
		}
	}
	n := s.nearestTo(p)
	for i := range pairs {
		n.try(pairs[i].near)
	}
	switch e := n.edge; {
	case s.reaches(n.toVertex):
		return n.vertex
	case s.reaches(n.toEdge):
		if !e.Covers(p) {
			p = geom.Point{X: e.A.X + float64(n.along*(e.B.X-e.A.X)), Y: e.A.Y + float64(n.along*(e.B.Y-e.A.Y))}
		}
		s.nodes = append(s.nodes, node{e, p})
		for i := range pairs {
			if pairs[i].near == e { // several shapes may have it
				s.noded = append(s.noded, pairs[i].fixed)
			}
		}
	}
	return p
}

// appendNoded appends the ends of an upward fixed edge, with its nodes between them.
func (s *Snapper) appendNoded(points []geom.Point, e geom.Segment) []geom.Point {
	points = append(points, e.A)
	i, _ := slices.BinarySearchFunc(s.nodes, e, func(n node, e geom.Segment) int { return compareEdges(n.edge, e) })
	for ; i < len(s.nodes) && s.nodes[i].edge == e; i++ {
		points = append(points, s.nodes[i].at)
	}
	return append(points, e.B)
}

// addNodes makes an edit of each of some edges that has nodes, and puts all edits in order.
func (s *Snapper) addNodes(parts []part, edges []place) {
	if len(s.nodes) == 0 {
		return
	}
	for _, at := range edges {
		p := &parts[at.part]
		e := p.paths.Edge(int(at.edge))
		if s.via = s.appendNoded(s.via[:0], upward(e)); len(s.via) > 2 {
			p.edits = append(p.edits, edit{int(at.edge), directedAs(e, slices.Clone(s.via))})
		}
	}
	for _, p := range parts {
		slices.SortFunc(p.edits, func(a, b edit) int { return a.edge - b.edge })
	}
}

// rebuilt returns the shape of some parts after their edits, or nil if they have none.
func (s *Snapper) rebuilt(parts []part) *geom.Shape {
	if !slices.ContainsFunc(parts, func(p part) bool { return len(p.edits) > 0 }) {
		return nil
	}
	members := make([]*geom.Shape, len(parts))
	for i, p := range parts {
		members[i] = s.shapeOf(p)
	}
	if len(members) == 1 {
		return members[0]
	}
	return geom.ShapeOf(s.Cutter.Unite(members))
}

// shapeOf returns a part after its edits. A line that has shrunk to a point is left out.
func (s *Snapper) shapeOf(p part) *geom.Shape {
	if len(p.edits) == 0 {
		return p.given
	}
	paths := edited(p.paths, p.edits)
	if p.given.Dimension() == geom.Areas {
		return s.areaOf(paths)
	}
	var points orb.MultiPoint
	var lines orb.MultiLineString
	for _, path := range paths {
		if len(path) > 1 {
			lines = append(lines, geom.AsOrbPoints(path))
		} else {
			points = append(points, path[0].Orb())
		}
	}
	if p.given.Dimension() == geom.Points {
		return geom.ShapeOf(points)
	}
	return geom.ShapeOf(lines)
}

func (s *Snapper) count(moves *Moves, row int, parts []part) {
	for _, p := range parts {
		for _, e := range p.edits {
			moves.note(&s.Metrics, row, p.given.Dimension(), p.paths.Edge(e.edge), e.path)
		}
	}
}
