// Package snap moves borders that lie within a distance of each other, until they have the same vertices.
// [Snapper.Onto] moves shapes onto others that stay, for an overlay. [Snapper.Together] makes the rows of one layer meet.
//
// Both replace edges by paths. What becomes of an edge depends on its coordinates, and not on the shape that has it, so a
// border that was shared stays shared. A polygon that comes to cross itself is replaced by the area that it still winds around.
package snap

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// A Snapper keeps its memory from call to call, so it serves one goroutine at a time.
type Snapper struct {
	Distance float64 // in metres if Metrics has a surface
	Metrics  ground.Metrics
	Cutter   *cut.Cutter
	Widths   Widths // of the rows that Onto moves

	// Buffers.
	pairs    []pair
	landings []landing
	nodes    []node
	shared   []place
	noded    []place
	via      []geom.Point
	stops    []stop
	links    []link
	queue    []int
}

// upward returns an edge in the direction that its reverse gets too, so that both give the same roundings.
func upward(e geom.Segment) geom.Segment {
	if e.B.Compare(e.A) < 0 {
		return geom.Segment{A: e.B, B: e.A}
	}
	return e
}

func compareEdges(e, f geom.Segment) int { return cmp.Or(e.A.Compare(f.A), e.B.Compare(f.B)) }

// project returns where a point lies along an edge, which is from 0 to 1 if it is beside it, and the square of its distance.
func project(metric ground.Metric, e geom.Segment, p geom.Point) (along, square float64) {
	edge, step := metric.Step(e.A, e.B), metric.Step(e.A, p)
	length := geom.Dot(edge, edge)
	along = geom.Dot(step, edge) / length
	switch {
	case !(along > 0): // also if the edge is a point
		return 0, geom.Dot(step, step)
	case along >= 1:
		step = metric.Step(e.B, p)
		return 1, geom.Dot(step, step)
	}
	off := geom.Cross(edge, step)
	return along, off * off / length
}

// nearest is a search for the vertex and the edge that are nearest to a point. Ties go by their coordinates.
type nearest struct {
	to     geom.Point
	metric ground.Metric

	vertex           geom.Point
	edge             geom.Segment // upward; the point lies beside it
	along            float64
	toVertex, toEdge float64 // the squares of the distances; infinite until one is found
}

func (s *Snapper) nearestTo(p geom.Point) nearest {
	return nearest{to: p, metric: s.Metrics.At(p), toVertex: math.Inf(1), toEdge: math.Inf(1)}
}

// try takes an upward edge into account.
func (n *nearest) try(e geom.Segment) {
	for _, end := range [...]geom.Point{e.A, e.B} {
		step := n.metric.Step(n.to, end)
		if square := geom.Dot(step, step); square < n.toVertex || square == n.toVertex && end.Compare(n.vertex) < 0 {
			n.vertex, n.toVertex = end, square
		}
	}
	if n.toVertex == 0 {
		return
	}
	along, square := project(n.metric, e, n.to)
	if 0 < along && along < 1 && (square < n.toEdge || square == n.toEdge && compareEdges(e, n.edge) < 0) {
		n.edge, n.along, n.toEdge = e, along, square
	}
}

// reaches reports whether the square of a distance is within the snapper's.
func (s *Snapper) reaches(square float64) bool { return square <= s.Distance*s.Distance }

// directedAs returns a path that runs the way of the upward form of an edge, after turning it the way of the edge.
func directedAs(e geom.Segment, path []geom.Point) []geom.Point {
	if upward(e) != e {
		slices.Reverse(path)
	}
	return path
}

// An edit replaces an edge of a shape by a path.
type edit struct {
	edge int
	path []geom.Point
}

// edited returns the paths of a shape after some edits, which are in the order of their edges.
func edited(shape *geom.Shape, edits []edit) (paths [][]geom.Point) {
	for first, given := range shape.Paths() {
		path := append(make([]geom.Point, 0, len(given)), given[0])
		for i, end := range given[1:] {
			if len(edits) > 0 && edits[0].edge == first+i {
				path = append(path[:len(path)-1], edits[0].path...)
				edits = edits[1:]
			} else {
				path = append(path, end)
			}
		}
		paths = append(paths, slices.Compact(path))
	}
	return paths
}

// areaOf returns the valid area that rings wind around, which may be empty.
func (s *Snapper) areaOf(rings [][]geom.Point) *geom.Shape {
	rings = slices.DeleteFunc(rings, func(ring []geom.Point) bool { return len(ring) < 4 })
	var polygons orb.MultiPolygon
	for _, ring := range rings {
		if len(polygons) == 0 || geom.Winding(ring) == geom.Left {
			polygons = append(polygons, nil)
		}
		last := &polygons[len(polygons)-1]
		*last = append(*last, geom.AsOrbPoints(ring))
	}
	if len(rings) == 0 || geom.Winding(rings[0]) == geom.Left {
		if shape := geom.ShapeOf(polygons); shape.Flaw() == nil {
			return shape
		}
	}
	area, _ := s.Cutter.Enclosed(rings, false) // it does not give up
	return geom.ShapeOf(area)
}
