package generalize

// This file measures points against a segment, and finds those near one.

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/kdsort"
)

// A ruler measures points against a straight line that has a length.
type ruler struct{ origin, direction geom.Point }

func rulerOf(s geom.Segment) ruler {
	length := s.A.Distance(s.B)
	return ruler{s.A, geom.Point{X: (s.B.X - s.A.X) / length, Y: (s.B.Y - s.A.Y) / length}}
}

// measure returns how far a point is along the line, and to the left of it.
func (r ruler) measure(p geom.Point) (along, left float64) {
	step := geom.Point{X: p.X - r.origin.X, Y: p.Y - r.origin.Y}
	return geom.Dot(step, r.direction), geom.Cross(r.direction, step)
}

// slackOf returns more than the rounding error of any distance that is measured near a segment.
func slackOf(s geom.Segment, reach float64) float64 {
	const relative, underflow = 0x1p-46, 0x1p-500
	return relative*(max(math.Abs(s.A.X), math.Abs(s.A.Y), math.Abs(s.B.X), math.Abs(s.B.Y))+reach) + underflow
}

// A pointTree finds the points near a segment.
type pointTree struct {
	tree    geom.BoxTree
	numbers []uint32 // of the point in each leaf
}

func newPointTree(points []geom.Point, workers int) pointTree {
	boxes := make([]geom.Box, len(points))
	for i, p := range points {
		boxes[i] = p.Box()
	}
	numbers := kdsort.Order(boxes, workers)
	return pointTree{geom.NewBoxTree(len(numbers), func(leaf int) geom.Box { return points[numbers[leaf]].Box() }), numbers}
}

// along calls visit with each point that is within reach of a point of the segment in both x and y, and with a few that
// nearly are. It stops, and returns false, as soon as visit does.
func (t *pointTree) along(s geom.Segment, reach float64, visit func(number int32) bool) bool {
	return t.tree.SearchAlong(s, reach+slackOf(s, reach), func(leaf int) bool { return visit(int32(t.numbers[leaf])) })
}

// onMap is the scale at which coordinates are measured as they stand.
var onMap = geom.Point{X: 1, Y: 1}

// A gauge measures the distance from a segment, with x and y multiplied by a scale.
type gauge struct {
	origin, scale, step geom.Point
	perSquare           float64 // 1 over the square of the segment's length, or 0 if it has none
}

func gaugeOf(s geom.Segment, scale geom.Point) gauge {
	g := gauge{origin: s.A, scale: scale, step: geom.Point{X: (s.B.X - s.A.X) * scale.X, Y: (s.B.Y - s.A.Y) * scale.Y}}
	if square := geom.Dot(g.step, g.step); square > 0 {
		g.perSquare = 1 / square
	}
	return g
}

// squared returns the square of a point's distance. The conversions forbid a fused multiply-add, so that all processors agree.
func (g *gauge) squared(p geom.Point) float64 {
	x, y := float64((p.X-g.origin.X)*g.scale.X), float64((p.Y-g.origin.Y)*g.scale.Y)
	along := min(max((float64(x*g.step.X)+float64(y*g.step.Y))*g.perSquare, 0), 1)
	x -= float64(along * g.step.X)
	y -= float64(along * g.step.Y)
	return float64(x*x) + float64(y*y)
}

// farthest returns the index and the distance of the farthest of points[first:end]. That is NaN if any overflows.
func (g *gauge) farthest(points []geom.Point, first, end int) (index int, distance float64) {
	index = first
	most := 0.0
	for i := first; i < end && !math.IsNaN(most); i++ {
		if squared := g.squared(points[i]); !(squared <= most) {
			index, most = i, squared
		}
	}
	return index, math.Sqrt(most)
}
