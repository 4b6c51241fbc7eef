package page

import (
	"math"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
	"github.com/polyq/polyq/spatialindex/points"
)

// Everywhere returns the region that holds every record.
func Everywhere() points.Region {
	inf := math.Inf(1)
	return points.Region{
		Low: points.Key{-inf, -inf, -inf, -inf}, High: points.Key{inf, inf, inf, inf}, Cover: rect.Plane(),
	}
}

// Nowhere returns the region of no records.
func Nowhere() points.Region {
	all := Everywhere()
	return points.Region{Low: all.High, High: all.Low, Cover: geom.EmptyBox()}
}

// Region returns the least region that holds the records of p.
func (p *Page) Region() points.Region {
	region := Nowhere()
	for i := range p.Records {
		Include(&region, &p.Records[i])
	}
	return region
}

// Include grows a region to hold a record.
func Include(region *points.Region, r *points.Record) {
	Widen(&region.Low, &region.High, &r.Key, &r.Key)
	rect.Extend(&region.Cover, r.Box)
}

// Unite grows a region to hold another.
func Unite(region, other *points.Region) {
	Widen(&region.Low, &region.High, &other.Low, &other.High)
	rect.Extend(&region.Cover, other.Cover)
}

// Widen lowers low to from, and raises high to to.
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

// Narrow shrinks a region to the part that it shares with another, and reports whether a record
// can lie there.
func Narrow(region, other *points.Region) bool {
	for a := range region.Low {
		region.Low[a], region.High[a] = max(region.Low[a], other.Low[a]), min(region.High[a], other.High[a])
		if region.Low[a] > region.High[a] {
			return false
		}
	}
	region.Cover = region.Cover.Intersection(other.Cover)
	return !region.Cover.Empty()
}

// Below returns the greatest number that a cut leaves on its low side.
func Below(at float64) float64 { return math.Nextafter(at, math.Inf(-1)) }
