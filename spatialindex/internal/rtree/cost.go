package rtree

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// Cost orders choices by an area, then by a length. The length decides where areas cannot: among
// boxes on one line, and where coordinates are so large or small that their products are lost.
type Cost struct{ Area, Length float64 }

// Below reports whether c is the better choice.
func (c Cost) Below(d Cost) bool {
	if c.Area > d.Area {
		return false
	}
	return c.Area < d.Area || c.Length < d.Length
}

// Worst returns a cost that no other is above.
func Worst() Cost { return Cost{math.Inf(1), math.Inf(1)} }

// Size returns the area and the margin of b.
func Size(b geom.Box) Cost { return Cost{b.Area(), rect.Margin(b)} }

// SmallestCovering returns the smallest of the boxes that cover box, or -1.
func SmallestCovering(boxes []geom.Box, box geom.Box) int {
	best := -1
	least := Worst()
	for i := range boxes {
		if b := &boxes[i]; rect.Covers(b, box) {
			if c := Size(*b); c.Below(least) {
				best, least = i, c
			}
		}
	}
	return best
}

// LeastGrowth returns the box that grows least if it takes box.
func LeastGrowth(boxes []geom.Box, box geom.Box) int {
	best := 0
	least := Worst()
	for i, b := range boxes {
		if c := Growth(b, box); c.Below(least) {
			best, least = i, c
		}
	}
	return best
}

// Growth returns how much b grows if it takes box.
func Growth(b, box geom.Box) Cost {
	grown := b.Union(box)
	return Cost{grown.Area() - b.Area(), rect.Margin(grown) - rect.Margin(b)}
}
