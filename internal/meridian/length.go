package meridian

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/ground"
)

// SeamLength returns how far along the 180th meridian a geometry has rings on both sides. There it is cut, and has no border.
func SeamLength(ellipsoid ground.Ellipsoid, g column.Flat) (sum float64, err error) {
	east, west := edgesAlong(180, g), edgesAlong(-180, g)
	for len(east) > 0 && len(west) > 0 && err == nil {
		if low, high := max(east[0].low, west[0].low), min(east[0].high, west[0].high); low < high {
			var length float64
			length, err = ellipsoid.PathLength([]orb.Point{{180, low}, {180, high}})
			sum += length
		}
		if east[0].high < west[0].high {
			east = east[1:]
		} else {
			west = west[1:]
		}
	}
	return sum, err
}

type latitudes struct{ low, high float64 }

// edgesAlong returns those of a geometry's rings that lie on a meridian, from south to north.
func edgesAlong(longitude float64, g column.Flat) (edges []latitudes) {
	for form, ring := range g.Paths() {
		for i := 1; i < len(ring) && form == column.Ring; i++ {
			if a, b := ring[i-1], ring[i]; a.Lon() == longitude && b.Lon() == longitude {
				edges = append(edges, latitudes{min(a.Lat(), b.Lat()), max(a.Lat(), b.Lat())})
			}
		}
	}
	slices.SortFunc(edges, func(a, b latitudes) int { return cmp.Compare(a.low, b.low) })
	return edges
}
