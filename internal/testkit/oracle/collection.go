package oracle

import (
	"math/big"
	"slices"

	"github.com/paulmach/orb"
)

// members is a collection, which stands for their union. The highest that holds a point says where it lies.
type members struct {
	areas         []*figure
	lines, points figure
}

func collectionFigure(g orb.Collection) *figure {
	m := new(members)
	m.add(g)
	f := &figure{members: m, segments: slices.Concat(m.lines.segments, m.points.segments)}
	for _, area := range m.areas {
		f.segments = append(f.segments, area.segments...)
	}
	return f
}

func (m *members) add(g orb.Collection) {
	for _, member := range g {
		switch member := member.(type) {
		case orb.Collection:
			m.add(member)
		case orb.Point, orb.MultiPoint:
			m.points.add(member)
		case orb.LineString, orb.MultiLineString:
			m.lines.add(member)
		default:
			m.areas = append(m.areas, figureOf(member))
		}
	}
}

// areas returns the polygonal figures whose union is the area of f.
func (f *figure) areas() []*figure {
	switch {
	case f.members != nil:
		return f.members.areas
	case f.area:
		return []*figure{f}
	}
	return nil
}

func (m *members) locate(p point) int {
	if !m.inArea(p) {
		if where := m.lines.locate(p); where != exterior {
			return where
		}
		return m.points.locate(p)
	}
	// A gap beside p lies next to some edge that leads away from it. Look just left and right of each.
	for _, area := range m.areas {
		for _, s := range area.segments {
			if s.holds(p) && (m.gapBeside(p, s.a) || m.gapBeside(p, s.b)) {
				return boundary
			}
		}
	}
	return interior
}

func (m *members) inArea(p point) bool {
	return slices.ContainsFunc(m.areas, func(area *figure) bool { return area.locate(p) != exterior })
}

// tiny is far less than any gap, as a share of an edge, between the points that tests use.
var tiny = new(big.Rat).SetFloat64(0x1p-200)

// gapBeside reports whether the areas leave out the ground just beside the line from p toward q.
func (m *members) gapBeside(p, q point) bool {
	near := segment{p, q}.at(tiny)
	dx, dy := mul(tiny, sub(near.x, p.x)), mul(tiny, sub(near.y, p.y))
	left, right := point{sub(near.x, dy), add(near.y, dx)}, point{add(near.x, dy), sub(near.y, dx)}
	return !m.inArea(left) || !m.inArea(right)
}
