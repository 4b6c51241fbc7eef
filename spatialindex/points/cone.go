package points

import (
	"math"

	"github.com/polyq/polyq/spatialindex"
)

// meetsCone reports whether centres and extents between two keys may be those of a box in the range.
// Sums of infinities make NaNs, so each test is one that a NaN passes.
func meetsCone(from, to *Key, boxes *spatialindex.Range) bool {
	low, high := keyOf(boxes.Low), keyOf(boxes.High)
	for a := range 2 {
		c0, c1, e0, e1 := from[a], to[a], max(from[a+2], 0), to[a+2]
		if c0-e1-slack(c0, e1) > high[a] || c1-e0+slack(c1, e0) < low[a] ||
			c0+e0-slack(c0, e0) > high[a+2] || c1+e1+slack(c1, e1) < low[a+2] {
			return false
		}
	}
	return true
}

// slack bounds the distance from c±e to the side of the box that gave c and e. The four roundings
// are each at most 2⁻⁵³(|c|+e), and the halvings are exact unless they underflow.
func slack(c, e float64) float64 { return (math.Abs(c)+e)*0x1p-50 + 0x1p-1022 }
