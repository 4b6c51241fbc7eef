package page

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
	"github.com/polyq/polyq/spatialindex/points"
)

// Region is what a directory knows of some records: their keys lie between Low and High, ends
// included, and their boxes lie in Bounds.
type Region struct {
	Low, High points.Key
	Bounds    geom.Box
}

// Everywhere returns the region that holds every record.
func Everywhere() Region {
	inf := math.Inf(1)
	return Region{
		Low:    points.Key{-inf, -inf, -inf, -inf},
		High:   points.Key{inf, inf, inf, inf},
		Bounds: rect.Plane(),
	}
}

// Nowhere returns the region of no records.
func Nowhere() Region {
	all := Everywhere()
	return Region{Low: all.High, High: all.Low, Bounds: geom.EmptyBox()}
}

// Region returns the least region that holds the records of p.
func (p *Page) Region(layout *points.Layout) Region {
	if len(p.Records) == 0 {
		return Nowhere()
	}
	var region Region
	bounds := geom.EmptyBox()
	for i := range p.Records {
		bounds = bounds.Union(p.Records[i].Box)
	}
	region.Bounds = bounds
	for a := range layout.Dims {
		low, high := math.Inf(1), math.Inf(-1)
		for i := range p.Records {
			x := layout.Coordinate(p.Records[i].Box, a)
			low = min(low, x)
			high = max(high, x)
		}
		region.Low[a], region.High[a] = low, high
	}
	return region
}

// Include grows a region to hold a record.
func Include(region *Region, key *points.Key, box geom.Box) {
	Widen(&region.Low, &region.High, key, key)
	rect.Extend(&region.Bounds, box)
}

// Unite grows a region to hold another.
func Unite(region, other *Region) {
	Widen(&region.Low, &region.High, &other.Low, &other.High)
	rect.Extend(&region.Bounds, other.Bounds)
}

// Within reports whether a key lies between low and high.
func Within(key, low, high *points.Key) bool {
	for a := range key {
		if key[a] < low[a] || key[a] > high[a] {
			return false
		}
	}
	return true
}

// Widen grows the range of keys from low to high until it includes the range between from and to.
func Widen(low, high, from, to *points.Key) {
	for a := range low {
		if from[a] < low[a] {
			low[a] = from[a]
		}
		if to[a] > high[a] {
			high[a] = to[a]
		}
	}
}

// Narrow shrinks the keys of a region to those that it shares with another, and reports whether
// there are any.
func Narrow(region, other *Region) bool {
	for a := range region.Low {
		region.Low[a] = max(region.Low[a], other.Low[a])
		region.High[a] = min(region.High[a], other.High[a])
		if region.Low[a] > region.High[a] {
			return false
		}
	}
	return true
}

// Below returns the greatest number that a cut leaves on its low side.
func Below(at float64) float64 { return math.Nextafter(at, math.Inf(-1)) }
