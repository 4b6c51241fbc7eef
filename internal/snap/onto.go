package snap

// Shapes are moved onto fixed ones in three steps:
//
//  1. Each vertex lands on the nearest fixed vertex within the distance, or else on the nearest fixed edge.
//  2. A point on an edge must be rounded, and would leave a hairline between the two. So the fixed edge gets it as a vertex
//     too, a node, which bends the edge no more than any crossing does.
//  3. Each edge is sent through the fixed vertices and the nodes within the distance of it (route.go).

import (
	"cmp"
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
	moving, edge     int
	fixed, fixedEdge int
	near             geom.Segment // the fixed edge, upward
}

// A landing is where the ends of a moving edge go.
type landing struct {
	pairs []pair // all of that edge
	geom.Segment
}

// A node is a point that a fixed edge, upward, is to pass through.
type node struct {
	edge geom.Segment
	at   geom.Point
}

// Onto moves some rows onto fixed shapes, and gives those their nodes. It replaces the shapes that change, in both
// lists. The new ones are valid, but may be wrong outside a box, which must hold either all rows or all fixed shapes.
func (s *Snapper) Onto(rows []Row, fixed []*geom.Shape, box geom.Box, tally *Tally) {
	reach := s.Metrics.Reach(box, s.Distance)
	window := box.Grow(2 * reach)
	var moving, staying []part
	for i, row := range rows {
		moving = appendParts(moving, i, row.Shape, window)
	}
	for i, shape := range fixed {
		staying = appendParts(staying, i, shape, window)
	}
	s.findPairs(moving, staying, reach)
	s.land(moving)
	for _, l := range s.landings {
		p, edge := &moving[l.pairs[0].moving], l.pairs[0].edge
		if path := s.pathOf(p.paths.Edge(edge), l); path != nil {
			p.edits = append(p.edits, edit{edge, path})
		}
	}
	s.addNodes(staying)

	for parts := range byWhole(moving) {
		row := &rows[parts[0].whole]
		if shape := s.rebuilt(parts); shape != nil {
			row.Stays = shape.NumPaths() == 0 || s.isNarrow(row.Shape)
			if !row.Stays {
				row.Shape = shape
				s.count(tally, row.Number, parts)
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
func runs[T any, Key comparable](list []T, key func(*T) Key) func(yield func([]T) bool) {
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

func byWhole(parts []part) func(yield func([]part) bool) {
	return runs(parts, func(p *part) int { return p.whole })
}

// findPairs lists the pairs, in the order of the moving edges.
func (s *Snapper) findPairs(moving, fixed []part, reach float64) {
	s.pairs = s.pairs[:0]
	for m := range moving {
		first := len(s.pairs)
		own := moving[m].paths
		for f := range fixed {
			other := fixed[f].paths
			if s.cancelled() || other.NumPaths() == 0 {
				continue
			}
			own.EdgesIn(other.Box().Grow(reach), func(i int) {
				other.EdgesIn(own.Edge(i).Box().Grow(reach), func(j int) {
					s.pairs = append(s.pairs, pair{m, i, f, j, upward(other.Edge(j))})
				})
			})
		}
		if len(fixed) > 1 {
			slices.SortFunc(s.pairs[first:], func(a, b pair) int { return a.edge - b.edge })
		}
	}
}

func (s *Snapper) cancelled() bool { return s.Cutter.Cancelled != nil && s.Cutter.Cancelled() }

// land lists the landings, and the nodes in the order of their edges.
func (s *Snapper) land(moving []part) {
	s.landings = s.landings[:0]
	s.nodes = s.nodes[:0]
	for pairs := range runs(s.pairs, func(p *pair) [2]int { return [2]int{p.moving, p.edge} }) {
		e := moving[pairs[0].moving].paths.Edge(pairs[0].edge)
		s.landings = append(s.landings, landing{pairs, geom.Segment{A: s.landingOf(e.A, pairs), B: s.landingOf(e.B, pairs)}})
	}
	slices.SortFunc(s.nodes, func(a, b node) int {
		if a.edge != b.edge {
			return compareEdges(a.edge, b.edge)
		}
		return a.edge.Compare(a.at, b.at)
	})
	s.nodes = slices.Compact(s.nodes)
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

// addNodes makes the edits of the fixed parts.
func (s *Snapper) addNodes(fixed []part) {
	if len(s.nodes) == 0 {
		return
	}
	slices.SortFunc(s.pairs, func(a, b pair) int { return cmp.Or(a.fixed-b.fixed, a.fixedEdge-b.fixedEdge) })
	for pairs := range runs(s.pairs, func(p *pair) [2]int { return [2]int{p.fixed, p.fixedEdge} }) {
		p, edge := &fixed[pairs[0].fixed], pairs[0].fixedEdge
		if s.via = s.appendNoded(s.via[:0], pairs[0].near); len(s.via) > 2 {
			p.edits = append(p.edits, edit{edge, directedAs(p.paths.Edge(edge), slices.Clone(s.via))})
		}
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

// isNarrow reports whether a shape is a small polygon whose mean width is less than the distance.
func (s *Snapper) isNarrow(shape *geom.Shape) bool {
	if shape.Dimension() != geom.Areas || len(shape.Vertices()) >= sketchVertices {
		return false
	}
	metric := s.Metrics.At(shape.Vertices()[0])
	var twiceArea, perimeter float64
	for _, ring := range shape.Paths() {
		for i, q := range ring[1:] {
			edge := metric.Step(ring[i], q)
			twiceArea += cross(metric.Step(ring[0], q), edge)
			perimeter += edge.Distance(geom.Point{})
		}
	}
	return twiceArea < s.Distance*perimeter
}

func (s *Snapper) count(tally *Tally, row int, parts []part) {
	for _, p := range parts {
		for _, e := range p.edits {
			tally.note(&s.Metrics, row, p.given.Dimension(), p.paths.Edge(e.edge), e.path)
		}
	}
}
