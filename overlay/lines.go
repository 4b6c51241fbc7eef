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

	vertices := lines.Vertices()
	emit := func(from, to place, wanted bool) {
		if wanted && from != to {
			piece := append(appendPoints([]orb.Point{from.at.Orb()}, vertices[from.edge+1:to.edge+1]), to.at.Orb())
			pieces = append(pieces, slices.Compact(piece))
		}
	}
	for first, line := range lines.Paths() {
		at, last := place{first, line[0]}, place{first + len(line) - 1, line[len(line)-1]}
		for len(spans) > 0 && spans[0][0].edge <= last.edge {
			from, to := spans[0][0], spans[0][1]
			for ; len(spans) > 0 && compare(spans[0][0], to) <= 0; spans = spans[1:] {
				if compare(spans[0][1], to) > 0 {
					to = spans[0][1]
				}
			}
			emit(at, from, !covered)
			emit(from, to, covered)
			at = to
		}
		emit(at, last, !covered)
	}
	return pieces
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

// pickPoints returns the points that the others cover, or those that they do not.
func pickPoints(points *geom.Shape, others []*geom.Shape, covered bool) (picked orb.MultiPoint) {
	for _, p := range points.Paths() {
		if slices.ContainsFunc(others, func(other *geom.Shape) bool { return other.Covers(p[0]) }) == covered {
			picked = append(picked, p[0].Orb())
		}
	}
	return picked
}
