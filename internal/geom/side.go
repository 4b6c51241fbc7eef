package geom

// Side is where a piece of a path lies with respect to another shape.
type Side uint8

// The sides. Along and Against both lie on a path of the other shape, in its direction or the opposite.
const (
	Outside Side = iota
	Inside
	Along
	Against
)

// onPath reports whether the side is Along or Against.
func (s Side) onPath() bool { return s >= Along }

// edgeStar finds the side of a shape on which a ray lies as it leaves a point on the shape's boundary.
//
// Each edge through that point gives up to two spokes: the lines from the point to the edge's ends. The
// interior lies to the left of every edge, so the first spoke clockwise from the ray decides, unless a spoke
// lies on the ray itself. Only the best spoke so far is kept. All comparisons are orientations, and so exact.
type edgeStar struct {
	origin, toward Point // the ray
	nearest        Point // the far end of the best spoke
	sector         int   // of the best spoke
	side           Side  // the answer, given the edges added so far
}

// The sectors in which a spoke can lie, clockwise from the ray. Adding a Turn to oppositeRay gives the
// sector on that side.
const (
	onRay = iota
	rightOfRay
	oppositeRay
	leftOfRay
	noSpoke
)

func newEdgeStar(origin, toward Point) edgeStar {
	return edgeStar{origin: origin, toward: toward, sector: noSpoke}
}

// add takes in an edge that passes through the origin, or starts or ends there.
func (s *edgeStar) add(edge Segment) {
	s.addSpoke(edge.B, Inside, Along)
	s.addSpoke(edge.A, Outside, Against)
}

// addSpoke takes in the line from the origin to end. Beside is the side that lies just anticlockwise of
// it, and on is the side of a ray that runs along it.
func (s *edgeStar) addSpoke(end Point, beside, on Side) {
	if end == s.origin || s.sector == onRay {
		return
	}
	sector := onRay
	if end != s.toward {
		sector = oppositeRay + int(Orient(s.origin, s.toward, end))
	}
	switch {
	case sector == onRay, sector == oppositeRay && sameWay(s.origin, s.toward, end):
		s.sector = onRay
		s.side = on
	case sector < s.sector, sector == s.sector && Orient(s.origin, s.nearest, end) == Left:
		s.sector = sector
		s.side = beside
		s.nearest = end
	}
}

// sameWay reports whether p and q, which are collinear with the origin, lie to the same side of it.
func sameWay(origin, p, q Point) bool { return origin.Compare(p) == origin.Compare(q) }

// sideOf returns the side on which an edge that starts on the boundary of s leaves it.
func (s *Shape) sideOf(edge Segment) Side {
	star := newEdgeStar(edge.A, edge.B)
	s.EdgesAlong(Segment{edge.A, edge.A}, func(i int) bool {
		if own := s.Edge(i); own.Covers(edge.A) {
			star.add(own)
		}
		return true
	})
	return star.side
}
