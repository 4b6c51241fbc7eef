package overlay

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
)

// place is a point on an edge of a line. A vertex counts to the edge that starts there.
type place struct {
	edge int
	at   geom.Point
}

func placeOn(line *geom.Shape, edge int, at geom.Point) place {
	if at == line.Vertices()[edge+1] {
		edge++
	}
	return place{edge, at}
}

// keepLines returns the pieces of the lines that the others cover, or those that they do not. Polygons
// that share a border leave no gap, because they round its crossing alike.
func (c *Cutter) keepLines(lines *geom.Shape, others []*geom.Shape, covered bool) (pieces orb.MultiLineString) {
	compare := func(p, q place) int {
		if p.edge != q.edge || p.at == q.at {
			return p.edge - q.edge
		}
		return lines.Edge(p.edge).Compare(p.at, q.at)
	}
	var spans [][2]place
	for _, other := range others {
		stretches, _ := c.splitter.Split(lines, other)
		for _, s := range stretches {
			if s.Side != geom.Outside {
				spans = append(spans, [2]place{placeOn(lines, s.Lo-1, s.From), placeOn(lines, s.Hi-1, s.To)})
			}
		}
	}
	slices.SortFunc(spans, func(s, t [2]place) int { return compare(s[0], t[0]) })
	merged := spans[:0]
	for _, s := range spans {
		if n := len(merged); n == 0 || compare(s[0], merged[n-1][1]) > 0 {
			merged = append(merged, s)
		} else if compare(s[1], merged[n-1][1]) > 0 {
			merged[n-1][1] = s[1]
		}
	}
	if !covered {
		merged = gaps(lines, merged)
	}
	for _, s := range merged {
		if from, to := s[0], s[1]; from != to {
			piece := append(appendPoints([]orb.Point{from.at.Orb()}, lines.Vertices()[from.edge+1:to.edge+1]), to.at.Orb())
			pieces = append(pieces, slices.Compact(piece))
		}
	}
	return pieces
}

// gaps returns what some spans, which are in order and apart, leave of the lines.
func gaps(lines *geom.Shape, spans [][2]place) (rest [][2]place) {
	for first, line := range lines.Paths() {
		at, last := place{first, line[0]}, place{first + len(line) - 1, line[len(line)-1]}
		for ; len(spans) > 0 && spans[0][0].edge <= last.edge; spans = spans[1:] {
			rest, at = append(rest, [2]place{at, spans[0][0]}), spans[0][1]
		}
		rest = append(rest, [2]place{at, last})
	}
	return rest
}

func (c *Cutter) sharedLength(lines, other *geom.Shape) (length float64) {
	stretches, _ := c.splitter.Split(lines, other)
	for _, s := range stretches {
		if at := s.From; s.Side != geom.Outside {
			for _, next := range lines.Vertices()[s.Lo:s.Hi] {
				length, at = length+at.Distance(next), next
			}
			length += at.Distance(s.To)
		}
	}
	return length
}

// keepPoints returns the points that the others cover, or those that they do not.
func (c *Cutter) keepPoints(points *geom.Shape, others []*geom.Shape, covered bool) (kept orb.MultiPoint) {
	var hits []int
	for _, other := range others {
		stretches, _ := c.splitter.Split(points, other)
		for _, s := range stretches {
			if s.Side != geom.Outside {
				hits = append(hits, s.Lo-1)
			}
		}
	}
	slices.Sort(hits)
	if hits = slices.Compact(hits); covered {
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
