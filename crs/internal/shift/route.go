package shift

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs/internal/epsg"
)

// EPSG's shifts are the edges of a graph of datums. Most pairs of datums have several, each for its own area, and many
// have none, but are joined through a third. As in PROJ, a direct shift goes before any detour, and among routes of one
// length the most accurate of those that cover the data wins.

const (
	maxLegs = 3
	// A route covers the data if it holds this share of the places. The box round a layer overshoots the layer.
	enoughCover = 0.9
)

// A leg is a shift in one of its two directions.
type leg struct {
	*epsg.Shift
	from, to int // frames
}

var legsFrom = sync.OnceValue(func() map[int][]leg {
	legs := map[int][]leg{}
	all := epsg.Shifts()
	for i, s := range all {
		legs[s.From] = append(legs[s.From], leg{&all[i], s.From, s.To})
		legs[s.To] = append(legs[s.To], leg{&all[i], s.To, s.From})
	}
	return legs
})

func (l leg) needsGrid() bool { return len(l.Helmert) == 0 }

func (l leg) helmert() helmert {
	h := newHelmert(frameEllipsoid(l.From), frameEllipsoid(l.To), l.Helmert)
	if l.from != l.From {
		return h.reversed()
	}
	return h
}

// within returns those of the places that are in an area.
func within(area epsg.Area, places []orb.Point) []orb.Point {
	var inside []orb.Point
	for _, p := range places {
		if area.Contains(p.Lon(), p.Lat()) {
			inside = append(inside, p)
		}
	}
	return inside
}

// A route leads from one frame to another.
type route struct {
	legs     []leg
	accuracy float64 // the sum of the legs'
	cover    float64 // the share of the places that are in the area of every leg
}

// findRoute returns the best route without grids that holds some of the places, or nil. Without places, any will do.
func findRoute(from, to int, places []orb.Point) *route {
	for legs := 1; legs <= maxLegs; legs++ {
		if found := routesOf(legs, from, to, places); len(found) > 0 {
			return new(slices.MinFunc(found, compareRoutes))
		}
	}
	return nil
}

// routesOf returns the routes of so many legs that need no grid and hold some of the places, if there are any places.
func routesOf(legs, from, to int, places []orb.Point) []route {
	var found []route
	var extend func(r route, at, legsLeft int, held []orb.Point)
	extend = func(r route, at, legsLeft int, held []orb.Point) {
		if legsLeft == 0 {
			r.cover = float64(len(held)) / float64(max(1, len(places)))
			found = append(found, r)
			return
		}
		for _, l := range legsFrom()[at] {
			if l.needsGrid() || l.to == from || (l.to == to) != (legsLeft == 1) {
				continue
			}
			if still := within(l.Area, held); len(still) > 0 || len(places) == 0 {
				extend(route{legs: append(slices.Clip(r.legs), l), accuracy: r.accuracy + l.Accuracy}, l.to, legsLeft-1, still)
			}
		}
	}
	extend(route{}, from, legs, places)
	return found
}

// compareRoutes puts the better first. Ties are broken as PROJ breaks them.
func compareRoutes(a, b route) int {
	return cmp.Or(
		cmp.Compare(min(b.cover, enoughCover), min(a.cover, enoughCover)),
		cmp.Compare(a.accuracy, b.accuracy),
		cmp.Compare(b.size(), a.size()),
		cmp.Compare(a.sum(leg.moves), b.sum(leg.moves)),
		cmp.Compare(a.sum(leg.reversals), b.sum(leg.reversals)),
		cmp.Compare(b.sum(leg.variant), a.sum(leg.variant)),
	)
}

// size returns that of the smallest area of a leg.
func (r route) size() float64 {
	size := math.Inf(1)
	for _, l := range r.legs {
		size = min(size, l.Area.Size())
	}
	return size
}

func (r route) sum(count func(leg) int) int {
	sum := 0
	for _, l := range r.legs {
		sum += count(l)
	}
	return sum
}

// moves is 0 for a leg that takes two datums to be alike, and otherwise 1.
func (l leg) moves() int {
	if slices.ContainsFunc(l.Helmert, func(value float64) bool { return value != 0 }) {
		return 1
	}
	return 0
}

// reversals is 1 for a leg against the direction of its shift, and otherwise 0.
func (l leg) reversals() int {
	if l.from != l.From {
		return 1
	}
	return 0
}

func (l leg) variant() int { return l.Variant }

// findGrids returns the shifts by a grid between two frames that hold some of the places, and whose accuracy is better than
// some metres. An area is only a box, and Canada's holds a third of the USA, so each country gets its best one: that which
// covers the places, then one that can be read, and then the most accurate.
func findGrids(from, to int, places []orb.Point, metres float64) []leg {
	cover := func(l leg) float64 {
		return min(float64(len(within(l.Area, places)))/float64(len(places)), enoughCover)
	}
	grids := slices.DeleteFunc(slices.Clone(legsFrom()[from]), func(l leg) bool {
		return !l.needsGrid() || l.to != to || l.Accuracy >= metres || !(cover(l) > 0)
	})
	readable := func(l leg) int { return min(len(l.NTv2), 1) }
	slices.SortStableFunc(grids, func(a, b leg) int {
		return cmp.Or(
			cmp.Compare(a.country(), b.country()),
			cmp.Compare(cover(b), cover(a)),
			cmp.Compare(readable(b), readable(a)),
			cmp.Compare(a.Accuracy, b.Accuracy),
		)
	})
	return slices.CompactFunc(grids, func(a, b leg) bool { return a.country() == b.country() })
}

// country returns the start of the name of a grid's area, such as "Canada - Quebec".
func (l leg) country() string {
	country, _, _ := strings.Cut(l.Region, " - ")
	return country
}

// betterGrids returns shifts by a grid that are more accurate than the route, or than one of its legs.
func (r route) betterGrids(places []orb.Point) []leg {
	grids := findGrids(r.legs[0].from, r.legs[len(r.legs)-1].to, places, r.accuracy)
	for _, l := range r.legs {
		if len(grids) == 0 {
			grids = findGrids(l.from, l.to, places, l.Accuracy)
		}
	}
	return grids
}
