// Package rect has the box arithmetic of the inner loops of the access methods.
package rect

import (
	"math"
	"math/bits"

	"github.com/polyq/polyq/internal/geom"
)

// Plane returns the box that holds every point.
func Plane() geom.Box {
	inf := math.Inf(1)
	return geom.Box{MinX: -inf, MinY: -inf, MaxX: inf, MaxY: inf}
}

// Meets is geom.Box.Intersects with one branch in place of four. Over the boxes of a page, the CPU
// predicts the combined result far better than each comparison.
func Meets(a *geom.Box, b geom.Box) bool { return MeetsBit(a, b) != 0 }

// MeetsBit returns 1 if a intersects b and 0 if not, without a branch.
func MeetsBit(a *geom.Box, b geom.Box) uint64 {
	return uint64(bit(a.MinX <= b.MaxX) & bit(b.MinX <= a.MaxX) & bit(a.MinY <= b.MaxY) & bit(b.MinY <= a.MaxY))
}

// MaskBits is the number of boxes that one mask describes.
const MaskBits = 64

// MeetsMask returns a mask with bit i set if boxes[i] intersects b, for the first MaskBits boxes. Its
// loop has no call and no unpredictable branch, so it stays in registers and its loads run ahead.
func MeetsMask(boxes []geom.Box, b geom.Box) (hits uint64) {
	for i := range boxes[:min(len(boxes), MaskBits)] {
		hits |= MeetsBit(&boxes[i], b) << (i & 63) // the & spares a check for too large a shift
	}
	return hits
}

// Lowest returns the position of the lowest set bit of a mask that is not 0.
func Lowest(mask uint64) int { return bits.TrailingZeros64(mask) }

// DropLowest returns a mask without its lowest set bit.
func DropLowest(mask uint64) uint64 { return mask & (mask - 1) }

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

// Bounds returns the bounding box of all the boxes.
func Bounds(boxes []geom.Box) geom.Box {
	bounds := geom.EmptyBox()
	for _, b := range boxes {
		Extend(&bounds, b)
	}
	return bounds
}

// Inside reports whether b lies in a and touches none of its sides. If a is a bounding box, removing b
// from what it bounds then leaves it unchanged.
func Inside(b, a geom.Box) bool {
	return a.MinX < b.MinX && b.MaxX < a.MaxX && a.MinY < b.MinY && b.MaxY < a.MaxY
}

// Margin returns a sixteenth of the perimeter of b, which the R*-tree calls its margin. The scale
// keeps the sum of two from overflowing.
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
