package polyq

// In longitude and latitude the plane is cut along the 180th meridian, and an edge is straight in its
// coordinates, as in RFC 7946. So a window across the meridian is two windows, and an edge from 177° to
// −178° runs the long way, round the world, which is seldom what its author meant.

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders"
)

// windowParts returns the rectangles that a window stands for.
func (r *run) windowParts(window orb.Bound, crs loaders.CRS) []orb.Geometry {
	west, east := window.Left(), window.Right()
	south, north := window.Bottom(), window.Top()
	wraps := west > east && south <= north && west-east <= 360 && crs.Degrees()
	if !wraps {
		return []orb.Geometry{window.Min.Bound().Extend(window.Max)}
	}
	r.warnOfCRS(fmt.Sprintf("the window's west edge is east of its east edge, so it runs from %v across the 180th meridian to %v", west, east))
	// Each part runs on past the meridian, for layers whose longitudes do.
	return []orb.Geometry{
		orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east + 360, north}},
		orb.Bound{Min: orb.Point{west - 360, south}, Max: orb.Point{east, north}},
	}
}

// jumpCount is the features that seem to jump the meridian.
type jumpCount struct{ rows, first int }

// countJumps looks at the wanted rows of a table in longitude and latitude.
func (r *indexedRows) countJumps() jumpCount {
	if extent, _ := r.index.Bound(); extent.Right()-extent.Left() <= 180 || !r.table.CRS.Degrees() {
		return jumpCount{}
	}
	return r.findJumps()
}

// findJumps is countJumps for rows that are known to be in degrees. It needs no index.
func (r *indexedRows) findJumps() (count jumpCount) {
	for row, g := range r.table.Geometries {
		if r.has(row) && jumps(g) {
			count.add(jumpCount{1, r.table.Number(row)})
		}
	}
	return count
}

func (c *jumpCount) add(d jumpCount) {
	if c.rows == 0 {
		c.first = d.first
	}
	c.rows += d.rows
}

func (c jumpCount) warnings(path string) []loaders.Warning {
	if c.rows == 0 {
		return nil
	}
	const message = "an edge spans over 180° of longitude, and is taken as it stands, the long way round; if it is meant to " +
		"cross the 180th meridian, split the feature there, or add 360 to its negative longitudes"
	return []loaders.Warning{{Kind: loaders.WarnGeometry, Path: path, Message: message, Row: c.first, Count: c.rows}}
}

func jumps(g orb.Geometry) bool {
	switch g := g.(type) {
	case orb.LineString:
		return pathJumps(g, false)
	case orb.Ring:
		return pathJumps(g, true)
	case orb.MultiLineString:
		return anyJumps(g)
	case orb.Polygon:
		return anyJumps(g)
	case orb.MultiPolygon:
		return anyJumps(g)
	case orb.Collection:
		return anyJumps(g)
	}
	return false
}

func anyJumps[Part orb.Geometry](parts []Part) bool {
	return slices.ContainsFunc(parts, func(part Part) bool { return jumps(part) })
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
