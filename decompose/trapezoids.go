package decompose

import "github.com/polyq/polyq/internal/geom"

// Trapezoids cuts a polygon by a horizontal line through each vertex, as far as the nearest edges.
func Trapezoids(shape *geom.Shape) ([]Trapezoid, error) {
	s := &trapezoidator{vertices: shape.Vertices(), trapezoids: make([]Trapezoid, 0, len(shape.Vertices()))}
	if err := sweepPolygon[Trapezoid](shape, s); err != nil {
		return nil, err
	}
	return s.trapezoids, nil
}

// trapezoidator is the sweepHandler that makes trapezoids. Each region has one open trapezoid, which has no top yet.
// Every event closes those of the regions that it touches, and opens new ones above them.
type trapezoidator struct {
	vertices   []geom.Point
	trapezoids []Trapezoid
}

func (s *trapezoidator) open(v, left, right uint32) Trapezoid {
	return Trapezoid{Bottom: v, Left: left, Right: right}
}

// close gives t its top. If it has no height it is no piece.
func (s *trapezoidator) close(t Trapezoid, v uint32) {
	if s.vertices[t.Bottom].Y < s.vertices[v].Y {
		t.Top = v
		s.trapezoids = append(s.trapezoids, t)
	}
}

func (s *trapezoidator) passLeft(t Trapezoid, v, newLeft uint32) Trapezoid {
	s.close(t, v)
	return s.open(v, newLeft, t.Right)
}

func (s *trapezoidator) passRight(t Trapezoid, v, newRight uint32) Trapezoid {
	s.close(t, v)
	return s.open(v, t.Left, newRight)
}

func (s *trapezoidator) split(t Trapezoid, v, newRight, newLeft uint32) (left, right Trapezoid) {
	s.close(t, v)
	return s.open(v, t.Left, newRight), s.open(v, newLeft, t.Right)
}

func (s *trapezoidator) merge(l, r Trapezoid, v uint32) Trapezoid {
	s.close(l, v)
	s.close(r, v)
	return s.open(v, l.Left, r.Right)
}
