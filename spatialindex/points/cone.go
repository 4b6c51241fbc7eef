package points

import (
	"math"

	"github.com/polyq/polyq/spatialindex"
)

// meetsCone reports whether a key between from and to may be that of a box in the range. Keys are
// centres c and extents e (half sides), so on each axis the box runs from c−e to c+e. The keys are
// ruled out if either end is always too high or always too low.
//
// Sums of infinities make NaNs, so each test is written for a NaN to rule nothing out.
func meetsCone(from, to *Key, boxes *spatialindex.Range) bool {
	low, high := keyOf(boxes.Low), keyOf(boxes.High)
	for a := range 2 {
		c0, c1 := from[a], to[a]
		e0, e1 := max(from[a+2], 0), to[a+2]
		if c0-e1-roundingError(c0, e1) > high[a] || c1-e0+roundingError(c1, e0) < low[a] {
			return false // by the box's Min
		}
		if c0+e0-roundingError(c0, e0) > high[a+2] || c1+e1+roundingError(c1, e1) < low[a+2] {
			return false // by the box's Max
		}
	}
	return true
}

// roundingError bounds the distance from c±e to the side of the box that gave c and e. The four roundings
// are each at most 2⁻⁵³(|c|+e), and the halvings are exact unless they underflow.
func roundingError(c, e float64) float64 { return (math.Abs(c)+e)*0x1p-50 + 0x1p-1022 }
