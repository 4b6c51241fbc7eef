package cut

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cancellable"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/sweep"
)

// The union of lines keeps each stretch once, and two edges can share a stretch only if they lie on one straight
// line. So the edges are sorted by the line that they lie on, exactly, and then along it. One pass takes from each
// edge what the edges before it have covered. That is O(n log n) however the lines cross, fan out or repeat each
// other, and it makes no new point. Most edges are alone on their line, and a filter (linefilter.go) spares them the sort.

// lineEdge is an edge of a line, turned to run upward, or to the right if it is level.
type lineEdge struct {
	geom.Segment
	heading float64 // from -1 (west) to 1 (east), rounded; NaN if it overflows
	number  int     // among the edges of all the lines
}

// headingError bounds the rounding of two headings together. Each takes four operations.
const headingError = 0x1p-49

func newLineEdge(s geom.Segment, number int) lineEdge {
	if !sweep.Rises(s) {
		s.A, s.B = s.B, s.A
	}
	dx, dy := s.B.X-s.A.X, s.B.Y-s.A.Y
	size := math.Abs(dx) + dy
	if math.IsInf(size, 0) {
		return lineEdge{s, math.NaN(), number}
	}
	return lineEdge{s, dx / size, number}
}

// uniteLines returns the lines without the stretches that they repeat.
func (c *Cutter) uniteLines(shapes []*geom.Shape) (lines orb.MultiLineString) {
	if len(shapes) == 0 {
		return nil
	}
	filter := newLineFilter(shapes)
	c.eachLineEdge(shapes, filter.add)
	var edges []lineEdge                                   // that may lie on one line with another
	starts := make([]geom.Point, 0, countVertices(shapes)) // of what is kept of each edge, up to its upper end
	c.eachLineEdge(shapes, func(e lineEdge) {
		starts = append(starts, e.A)
		if !filter.isAlone(e) {
			edges = append(edges, e)
		}
	})
	tasks := c.partEdges(edges, c.Workers)
	c.each(len(tasks), func(c *Cutter, i int) { c.trimEdges(tasks[i], starts) })
	for _, s := range shapes {
		for _, path := range s.Paths() {
			if c.cancelled() {
				return nil
			}
			lines = appendTrimmed(lines, path, starts)
			starts = starts[len(path)-1:]
		}
	}
	return lines
}

// eachLineEdge calls visit with the edges of the lines in turn, until the work is cancelled.
func (c *Cutter) eachLineEdge(shapes []*geom.Shape, visit func(lineEdge)) {
	number := 0
	for _, s := range shapes {
		for _, path := range s.Paths() {
			if c.cancelled() {
				return
			}
			for i, to := range path[1:] {
				visit(newLineEdge(geom.Segment{A: path[i], B: to}, number))
				number++
			}
		}
	}
}

// partEdges reorders the edges into about n parts of like size, with those of any straight line in one part.
func (c *Cutter) partEdges(edges []lineEdge, n int) [][]lineEdge {
	if n <= 1 || len(edges) < taskVertices/4 || c.cancelled() {
		return [][]lineEdge{edges}
	}
	var sample [127]lineEdge
	for i := range sample {
		sample[i] = edges[i*(len(edges)/len(sample))]
	}
	slices.SortFunc(sample[:], compareLines)
	pivot := sample[len(sample)*(n/2)/n]
	before := 0
	for i, e := range edges {
		if compareLines(e, pivot) < 0 {
			edges[i], edges[before] = edges[before], e
			before++
		}
	}
	return append(c.partEdges(edges[:before], n/2), c.partEdges(edges[before:], n-n/2)...)
}

// trimEdges sets the start of each edge to the point up to which others cover it. It reorders the edges.
func (c *Cutter) trimEdges(edges []lineEdge, starts []geom.Point) {
	sorted := cancellable.Sort(c.Cancelled, edges, func(e, f lineEdge) int {
		if order := compareLines(e, f); order != 0 {
			return order
		}
		return cmp.Or(e.A.Compare(f.A), f.B.Compare(e.B), e.number-f.number)
	})
	if !sorted {
		return
	}
	var reach geom.Point // how far the current straight line is covered
	for i, e := range edges {
		if i == 0 || compareLines(edges[i-1], e) != 0 || reach.Compare(e.A) < 0 {
			reach = e.A
		}
		if reach.Compare(e.B) < 0 {
			starts[e.number] = reach
			reach = e.B
		} else {
			starts[e.number] = e.B
		}
	}
}

// appendTrimmed appends the pieces that are left of a path, given the starts of its edges.
func appendTrimmed(lines orb.MultiLineString, path, starts []geom.Point) orb.MultiLineString {
	points := make(orb.LineString, 0, len(path)) // holds the pieces, end to end
	first := 0                                   // where the last piece starts in points
	unbroken := false                            // the last piece has come as far as this edge
	for i, end := range path[1:] {
		kept := geom.Segment{A: path[i], B: end}
		if sweep.Rises(kept) {
			kept.A = starts[i]
		} else {
			kept.B = starts[i]
		}
		switch {
		case kept.A == kept.B:
			unbroken = false
			continue
		case unbroken && kept.A == path[i]:
			points = append(points, kept.B.Orb())
		default:
			first = len(points)
			points = append(points, kept.A.Orb(), kept.B.Orb())
			lines = append(lines, nil)
		}
		lines[len(lines)-1] = slices.Clip(points[first:])
		unbroken = kept.B == end
	}
	return lines
}

// compareLines orders the straight lines through two edges exactly: by heading, and parallel ones from the left.
func compareLines(e, f lineEdge) int {
	switch difference := e.heading - f.heading; {
	case difference < -headingError:
		return -1
	case difference > headingError:
		return 1
	case e.Segment == f.Segment:
		return 0
	case e.A.Y == e.B.Y && f.A.Y == f.B.Y:
		return cmp.Compare(f.A.Y, e.A.Y)
	case e.A.X == e.B.X && f.A.X == f.B.X:
		return cmp.Compare(e.A.X, f.A.X)
	}
	if turn := geom.TurnBetween(e.Segment, f.Segment); turn != geom.Straight {
		return int(turn)
	}
	return int(geom.Orient(e.A, e.B, f.A))
}
