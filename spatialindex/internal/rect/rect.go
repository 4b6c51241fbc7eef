// Package rect has the box arithmetic of the inner loops of the access methods.
package rect

import (
	"math"

	"github.com/polyq/polyq/geom"
)

// Plane returns the box that holds every point.
func Plane() geom.Box {
	inf := math.Inf(1)
	return geom.Box{MinX: -inf, MinY: -inf, MaxX: inf, MaxY: inf}
}

// Meets is geom.Box.Intersects with one branch in place of four. Over the boxes of a page the four
// are unpredictable, and their conjunction is not.
func Meets(a *geom.Box, b geom.Box) bool { return Hit(a, b) != 0 }

// Hit is Meets as 1 or 0.
func Hit(a *geom.Box, b geom.Box) uint64 {
	return uint64(bit(a.MinX <= b.MaxX) & bit(b.MinX <= a.MaxX) & bit(a.MinY <= b.MaxY) & bit(b.MinY <= a.MaxY))
}

// Meeting returns a word with bit i set if boxes[i] meets b, for the first 64 boxes. Its loop has no
// call and no branch to guess, so it stays in registers and its loads run ahead.
func Meeting(boxes []geom.Box, b geom.Box) (hits uint64) {
	for i := range boxes[:min(len(boxes), 64)] {
		hits |= Hit(&boxes[i], b) << (i & 63)
	}
	return hits
}

// Covers is geom.Box.Covers with one branch in place of four.
func Covers(a *geom.Box, b geom.Box) bool {
	return bit(a.MinX <= b.MinX)&bit(b.MaxX <= a.MaxX)&bit(a.MinY <= b.MinY)&bit(b.MaxY <= a.MaxY) != 0
}

func bit(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}

// Extend grows a to cover b. It is quicker than a union where a seldom changes.
func Extend(a *geom.Box, b geom.Box) {
	if b.MinX < a.MinX {
		a.MinX = b.MinX
	}
	if b.MinY < a.MinY {
		a.MinY = b.MinY
	}
	if b.MaxX > a.MaxX {
		a.MaxX = b.MaxX
	}
	if b.MaxY > a.MaxY {
		a.MaxY = b.MaxY
	}
}

// Cover returns the least box that covers all the boxes.
func Cover(boxes []geom.Box) geom.Box {
	cover := geom.EmptyBox()
	for _, b := range boxes {
		Extend(&cover, b)
	}
	return cover
}

// Inside reports whether b touches no side of a, so that a stays a least cover without b.
func Inside(b, a geom.Box) bool {
	return a.MinX < b.MinX && b.MaxX < a.MaxX && a.MinY < b.MinY && b.MaxY < a.MaxY
}

// Margin is in proportion to the perimeter of b, and so small that the sum of two cannot overflow.
func Margin(b geom.Box) float64 { return (b.MaxX/8 - b.MinX/8) + (b.MaxY/8 - b.MinY/8) }

// Overlap returns the area that a and b share.
func Overlap(a, b geom.Box) float64 {
	if !Meets(&a, b) {
		return 0
	}
	return a.Intersection(b).Area()
}

// Side returns the ends of b along an axis: 0 for x, 1 for y.
func Side(b *geom.Box, axis int) (low, high *float64) {
	if axis == 0 {
		return &b.MinX, &b.MaxX
	}
	return &b.MinY, &b.MaxY
}
