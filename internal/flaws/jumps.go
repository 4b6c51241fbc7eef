package flaws

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

// Jumps counts the features that seem to jump the 180th meridian. An edge is straight in its coordinates, so one
// from 177° to −178° runs the long way, round the world, which is seldom what its author meant.
type Jumps struct{ Rows, First int }

// Consider counts a row in longitude and latitude, if it jumps.
func (c *Jumps) Consider(row int, g orb.Geometry) {
	if jumps(g) {
		c.Add(Jumps{Rows: 1, First: row})
	}
}

// Add adds the count of later rows.
func (c *Jumps) Add(later Jumps) {
	if c.Rows == 0 {
		c.First = later.First
	}
	c.Rows += later.Rows
}

// Warnings returns that of the rows, if there are any.
func (c Jumps) Warnings(path string) []loaders.Warning {
	if c.Rows == 0 {
		return nil
	}
	const message = "an edge spans over 180° of longitude, and is taken as it stands, the long way round; if it is meant to " +
		"cross the 180th meridian, split the feature there, or add 360 to its negative longitudes"
	return []loaders.Warning{{Kind: loaders.WarnGeometry, Path: path, Message: message, Row: c.First, Count: c.Rows}}
}

func jumps(g orb.Geometry) (found bool) {
	walker := geom.Walker{
		Line: func(line orb.LineString) { found = found || pathJumps(line, false) },
		Polygon: func(rings orb.Polygon) {
			found = found || slices.ContainsFunc(rings, func(ring orb.Ring) bool { return pathJumps(ring, true) })
		},
	}
	walker.Walk(g)
	return found
}

// pathJumps reports whether a line or a ring seems to cross the meridian.
//
// An edge from one side of the map to the other is usual in a map of the world: along a pole, as a side of a
// band of latitude, or as the one edge that closes a ring round a pole. It is a jump only where the path
// arrives at the meridian, and leaves it again on the other side.
func pathJumps(path []orb.Point, ring bool) bool {
	crossings := 0
	for i := 1; i < len(path); i++ {
		from, to := path[i-1], path[i]
		if math.Abs(to.Lon()-from.Lon()) <= 180 || math.Abs(from.Lat()) >= 90 && math.Abs(to.Lat()) >= 90 {
			continue
		}
		if !onMeridian(from) || !onMeridian(to) {
			return true
		}
		before, after := i-2, i+1
		if ring { // its last vertex is its first
			before = (before + len(path) - 1) % (len(path) - 1)
			after %= len(path) - 1
		}
		if before >= 0 && after < len(path) && !onMeridian(path[before]) && !onMeridian(path[after]) {
			crossings++
		}
	}
	return crossings > 1 || crossings == 1 && !ring
}

// onMeridian allows for the rounding with which world maps are cut.
func onMeridian(p orb.Point) bool { return math.Abs(math.Abs(p.Lon())-180) < 1e-3 }
