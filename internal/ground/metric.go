package ground

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A Metric takes short steps on the map, near one place, to steps of the same length and at the same angles as on the ground.
type Metric struct{ xx, xy, yy float64 }

// Step returns that from p to q.
func (s Metric) Step(p, q geom.Point) geom.Point {
	x, y := q.X-p.X, q.Y-p.Y
	return geom.Point{X: float64(s.xx*x) + float64(s.xy*y), Y: s.yy * y}
}

// Metrics gives the metric at any place of a surface. It is the same all over a cell of a few kilometres, so that it is
// seldom worked out and yet depends on the place alone. It serves one goroutine at a time.
type Metrics struct {
	Surface Surface               // nil for the plane, where steps stay as they are
	known   map[geom.Point]Metric // by the centre of the cell
	last    Metric
	inside  geom.Box // of the cell of the last, less a margin
}

// At returns the metric at a place.
func (s *Metrics) At(p geom.Point) Metric {
	if s.Surface == nil {
		return Metric{xx: 1, yy: 1}
	}
	if b := &s.inside; !(b.MinX < p.X && p.X < b.MaxX && b.MinY < p.Y && p.Y < b.MaxY) {
		s.moveTo(p)
	}
	return s.last
}

// moveTo makes the cell of a place the last one.
func (s *Metrics) moveTo(p geom.Point) {
	size, width := 1.0/32, math.Inf(1) // in degrees, where all longitudes are alike
	if projected, ok := s.Surface.(Projected); ok {
		size = 4000 / projected.Unit
		width = size
	} else {
		p.X = 0
	}
	middle := func(v float64) float64 { // a pole lies on the far side of its cell
		return math.Copysign((math.Ceil(math.Abs(v)/size)-0.5)*size, v+0)
	}
	centre := geom.Point{X: middle(p.X), Y: middle(p.Y)}
	metric, ok := s.known[centre]
	if !ok {
		if s.known == nil {
			s.known = map[geom.Point]Metric{}
		}
		metric = s.measure(centre, size/64)
		s.known[centre] = metric
	}
	const half = 0.499
	s.last, s.inside = metric, geom.Box{MinX: centre.X - half*width, MinY: centre.Y - half*size, MaxX: centre.X + half*width, MaxY: centre.Y + half*size}
}

// measure finds the metric from the three sides of a small triangle.
func (s *Metrics) measure(at geom.Point, side float64) Metric {
	length := func(p, q orb.Point) float64 {
		metres, _ := s.Surface.PathLength([]orb.Point{p, q}) // 0 off the map
		return metres / side
	}
	right, up := orb.Point{at.X + side, at.Y}, orb.Point{at.X, at.Y + side}
	x, y, across := length(at.Orb(), right), length(at.Orb(), up), length(right, up)
	xy := (float64(x*x) + float64(y*y) - float64(across*across)) / (2 * x)
	if yy := math.Sqrt(float64(y*y) - float64(xy*xy)); yy > 0 {
		return Metric{x, xy, yy}
	}
	projected, _ := s.Surface.(Projected) // off the map, its unit is all that is known
	return Metric{xx: max(projected.Unit, 1e-3), yy: max(projected.Unit, 1e-3)}
}

// Reach returns how far a distance on the ground can lead along either axis of the map, from within a box.
func (s *Metrics) Reach(b geom.Box, distance float64) (reach float64) {
	if s.Surface == nil {
		return distance
	}
	const margin = 1.25 // for the places between those that are tried
	for _, p := range [...]geom.Point{{X: b.MinX, Y: b.MinY}, {X: b.MaxX, Y: b.MinY}, {X: b.MinX, Y: b.MaxY}, {X: b.MaxX, Y: b.MaxY}, b.Centre()} {
		metric := s.At(p)
		reach = max(reach, 1/metric.yy, math.Hypot(metric.xy, metric.yy)/(metric.xx*metric.yy))
	}
	return margin * distance * reach
}

// Length returns about that of an edge on the ground.
func (s *Metrics) Length(e geom.Segment) float64 {
	return s.At(e.Box().Centre()).Step(e.A, e.B).Distance(geom.Point{})
}
