package points

import (
	"math"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
)

func corners(b geom.Box) Key { return Key{b.MinX, b.MinY, b.MaxX, b.MaxY} }

func centre(b geom.Box) Key { return Key{middle(b.MinX, b.MaxX), middle(b.MinY, b.MaxY)} }

func centreAndExtent(b geom.Box) Key {
	return Key{middle(b.MinX, b.MaxX), middle(b.MinY, b.MaxY), b.MaxX/2 - b.MinX/2, b.MaxY/2 - b.MinY/2}
}

// middle lies between low and high even where halving them rounds.
func middle(low, high float64) float64 {
	if m := low/2 + high/2; low <= m && m <= high {
		return m
	}
	return low
}

// meetsCone reports whether a key of centreAndExtent in r may belong to a box in the range. Sums of
// infinities make NaNs, so each test is one that a NaN passes.
func meetsCone(r *Region, boxes *spatialindex.Range) bool {
	low, high := corners(boxes.Low), corners(boxes.High)
	for a := range 2 {
		c0, c1, e0, e1 := r.Low[a], r.High[a], max(r.Low[a+2], 0), r.High[a+2]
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
