package spatialindex

import (
	"math"

	"github.com/polyq/polyq/geom"
)

// Range selects the boxes whose four coordinates each lie between the same coordinate of Low and of
// High, ends included. Every rectangle query is a Range.
type Range struct{ Low, High geom.Box }

// Between returns the range of the boxes that cover inner and are covered by outer.
func Between(inner, outer geom.Box) Range {
	return Range{
		Low:  geom.Box{MinX: outer.MinX, MinY: outer.MinY, MaxX: inner.MaxX, MaxY: inner.MaxY},
		High: geom.Box{MinX: inner.MinX, MinY: inner.MinY, MaxX: outer.MaxX, MaxY: outer.MaxY},
	}
}

// Range returns the range of the boxes that stand in relation r to query.
func (r Relation) Range(query geom.Box) Range {
	inf := math.Inf(1)
	plane := geom.Box{MinX: -inf, MinY: -inf, MaxX: inf, MaxY: inf}
	switch r {
	case Intersects:
		return Between(opposite(query), plane)
	case CoveredBy:
		return Between(opposite(plane), query)
	case Covers:
		return Between(query, plane)
	}
	return Range{query, query}
}

// Holds reports whether b is in the range.
func (r Range) Holds(b geom.Box) bool {
	return r.Low.MinX <= b.MinX && b.MinX <= r.High.MinX && r.Low.MinY <= b.MinY && b.MinY <= r.High.MinY &&
		r.Low.MaxX <= b.MaxX && b.MaxX <= r.High.MaxX && r.Low.MaxY <= b.MaxY && b.MaxY <= r.High.MaxY
}

// Probe returns a box p to prune with: b.Intersects(p) for every b that covers a box in the range.
// Where the range asks for boxes that span an interval, the ends of p are crossed, which turns
// that test into one of covering.
func (r Range) Probe() geom.Box {
	return geom.Box{
		MinX: max(r.Low.MinX, r.Low.MaxX), MinY: max(r.Low.MinY, r.Low.MaxY),
		MaxX: min(r.High.MinX, r.High.MaxX), MaxY: min(r.High.MinY, r.High.MaxY),
	}
}

// opposite swaps the corners of b: to meet a box is to cover its opposite.
func opposite(b geom.Box) geom.Box {
	return geom.Box{MinX: b.MaxX, MinY: b.MaxY, MaxX: b.MinX, MaxY: b.MinY}
}
