package cut

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cancellable"
	"github.com/polyq/polyq/internal/geom"
)

// Lines are overlaid by linear referencing. Each other shape covers some intervals along them. Those are
// sorted and merged, and the result is either the merged intervals or the gaps between them. Every shape
// is split against the original lines, so rounding does not build up.

// position is a point on an edge of a line. A vertex belongs to the edge that starts there.
type position struct {
	edge int
	at   geom.Point
}

// interval is the part of a line between two positions.
type interval struct{ from, to position }

func positionOn(line *geom.Shape, edge int, at geom.Point) position {
	if at == line.Vertices()[edge+1] {
		edge++
	}
	return position{edge, at}
}

func intervalOf(line *geom.Shape, s geom.Stretch) interval {
	return interval{positionOn(line, s.Lo-1, s.From), positionOn(line, s.Hi-1, s.To)}
}

// keepLines returns the pieces of the lines that the others cover, or those that they do not. Polygons
// that share a border leave no gap, because they round its crossing alike.
func (c *Cutter) keepLines(lines *geom.Shape, others []*geom.Shape, covered bool) orb.MultiLineString {
	intervals := c.coveredIntervals(lines, others)
	if !covered {
		intervals = gaps(lines, intervals)
	}
	return piecesOf(lines, intervals)
}

// coveredIntervals returns the merged intervals of the lines that the others cover.
func (c *Cutter) coveredIntervals(lines *geom.Shape, others []*geom.Shape) []interval {
	var intervals []interval
	for _, other := range others {
		if c.cancelled() {
			return nil
		}
		stretches, _ := c.pollingSplitter().Split(lines, other)
		for _, s := range stretches {
			if s.Side != geom.Outside {
				intervals = append(intervals, intervalOf(lines, s))
			}
		}
	}
	return c.mergeIntervals(lines, intervals)
}

// piecesOf returns the intervals that have a length, as lines.
func piecesOf(lines *geom.Shape, intervals []interval) (pieces orb.MultiLineString) {
	for _, s := range intervals {
		if s.from == s.to {
			continue
		}
		piece := []orb.Point{s.from.at.Orb()}
		piece = appendPoints(piece, lines.Vertices()[s.from.edge+1:s.to.edge+1])
		piece = append(piece, s.to.at.Orb())
		pieces = append(pieces, slices.Compact(piece))
	}
	return pieces
}

// mergeIntervals sorts intervals along the lines, and joins those that overlap or touch. It works in place.
func (c *Cutter) mergeIntervals(lines *geom.Shape, intervals []interval) []interval {
	compare := func(p, q position) int {
		if p.edge != q.edge || p.at == q.at {
			return p.edge - q.edge
		}
		return lines.Edge(p.edge).Compare(p.at, q.at)
	}
	if !cancellable.Sort(c.Cancelled, intervals, func(s, t interval) int { return compare(s.from, t.from) }) {
		return nil
	}
	merged := intervals[:0]
	for _, s := range intervals {
		last := len(merged) - 1
		if last < 0 || compare(s.from, merged[last].to) > 0 {
			merged = append(merged, s)
		} else if compare(s.to, merged[last].to) > 0 {
			merged[last].to = s.to
		}
	}
	return merged
}

// gaps returns the parts of the lines outside some merged intervals. A gap may have no length.
func gaps(lines *geom.Shape, intervals []interval) (rest []interval) {
	for first, line := range lines.Paths() {
		from := position{first, line[0]}
		end := position{first + len(line) - 1, line[len(line)-1]}
		for len(intervals) > 0 && intervals[0].from.edge <= end.edge {
			rest = append(rest, interval{from, intervals[0].from})
			from = intervals[0].to
			intervals = intervals[1:]
		}
		rest = append(rest, interval{from, end})
	}
	return rest
}

// sharedLength returns the length of the part of the lines that the other shape covers.
func (c *Cutter) sharedLength(lines, other *geom.Shape) (length float64) {
	stretches, _ := c.pollingSplitter().Split(lines, other)
	for _, s := range stretches {
		if s.Side == geom.Outside {
			continue
		}
		at := s.From
		for _, next := range lines.Vertices()[s.Lo:s.Hi] {
			length += at.Distance(next)
			at = next
		}
		length += at.Distance(s.To)
	}
	return length
}

// keepPoints returns the points that the others cover, or those that they do not.
func (c *Cutter) keepPoints(points *geom.Shape, others []*geom.Shape, covered bool) (kept orb.MultiPoint) {
	var hits []int // the first vertex of each point that is covered
	for _, other := range others {
		if c.cancelled() {
			return nil
		}
		stretches, _ := c.pollingSplitter().Split(points, other)
		for _, s := range stretches {
			if s.Side != geom.Outside {
				hits = append(hits, s.Lo-1)
			}
		}
	}
	slices.Sort(hits)
	hits = slices.Compact(hits)
	if covered {
		for _, vertex := range hits {
			kept = append(kept, points.Vertices()[vertex].Orb())
		}
		return kept
	}
	for vertex, p := range points.Paths() {
		if _, hit := slices.BinarySearch(hits, vertex); !hit {
			kept = append(kept, p[0].Orb())
		}
	}
	return kept
}
