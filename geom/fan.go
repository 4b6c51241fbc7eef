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

// fan finds the side on which a ray leaves a hub, from the edges of a shape that pass through the hub.
// The interior lies to the left of each edge, so the first spoke clockwise from the ray decides.
type fan struct {
	hub, toward Point
	nearest     Point
	sector      int // of nearest: see spoke
	side        Side
}

func newFan(hub, toward Point) fan { return fan{hub: hub, toward: toward, sector: 4} }

func (f *fan) add(edge Segment) {
	f.spoke(edge.B, Inside, Along)
	f.spoke(edge.A, Outside, Against)
}

// spoke takes in the line from the hub to end, with the side that lies anticlockwise of it and the side
// that lies on it. Sectors 0 to 3 are on the ray, to its right, opposite it, and to its left.
func (f *fan) spoke(end Point, beside, on Side) {
	if end == f.hub || f.sector == 0 {
		return
	}
	sector := 0
	if end != f.toward {
		sector = 2 + int(Orient(f.hub, f.toward, end))
	}
	if sector == 0 || sector == 2 && sameWay(f.hub, f.toward, end) {
		f.sector, f.side = 0, on
	} else if sector < f.sector || sector == f.sector && Orient(f.hub, f.nearest, end) == Left {
		f.sector, f.side, f.nearest = sector, beside, end
	}
}

// sameWay reports whether p and q, which are collinear with the hub, lie to the same side of it.
func sameWay(hub, p, q Point) bool { return hub.Compare(p) == hub.Compare(q) }

// sideOf returns the side on which an edge that starts on the boundary of s leaves it.
func (s *Shape) sideOf(edge Segment) Side {
	f := newFan(edge.A, edge.B)
	s.EdgesAlong(Segment{edge.A, edge.A}, func(i int) bool {
		if own := s.Edge(i); own.Covers(edge.A) {
			f.add(own)
		}
		return true
	})
	return f.side
}
