package spatialindex

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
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
		return Between(inverted(query), plane)
	case CoveredBy:
		return Between(inverted(plane), query)
	case Covers:
		return Between(query, plane)
	}
	return Range{query, query}
}

// Holds reports whether b is in the range.
func (r Range) Holds(b geom.Box) bool {
	return r.Low.MinX <= b.MinX && b.MinX <= r.High.MinX &&
		r.Low.MinY <= b.MinY && b.MinY <= r.High.MinY &&
		r.Low.MaxX <= b.MaxX && b.MaxX <= r.High.MaxX &&
		r.Low.MaxY <= b.MaxY && b.MaxY <= r.High.MaxY
}

// Probe returns a search window p for pruning a tree: b.Intersects(p) holds for every b that covers a
// box in the range, so a subtree whose bounding box fails that test has no answer.
//
// If every box in the range must span some interval, p is inverted on that axis (Min above Max).
// Intersects then holds only for a b that spans the whole interval, which prunes more.
func (r Range) Probe() geom.Box {
	return geom.Box{
		MinX: max(r.Low.MinX, r.Low.MaxX), MinY: max(r.Low.MinY, r.Low.MaxY),
		MaxX: min(r.High.MinX, r.High.MaxX), MaxY: min(r.High.MinY, r.High.MaxY),
	}
}

// inverted swaps the Min and Max corners of b. The comparisons that test whether a box covers
// inverted(b) are the same as those that test whether it intersects b.
func inverted(b geom.Box) geom.Box {
	return geom.Box{MinX: b.MaxX, MinY: b.MaxY, MaxX: b.MinX, MaxY: b.MinY}
}
