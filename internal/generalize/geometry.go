package generalize

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Simplify returns a simplified copy of one valid geometry.
func Simplify(g orb.Geometry, tolerance float64) orb.Geometry {
	var l Layer
	l.addGeometry(g)
	simplified := l.Simplify(tolerance, nil)
	return withPaths(g, func(path []orb.Point, dimension geom.Dimension) []orb.Point {
		indexes := simplified.Keep(nil, path, dimension)
		kept := make([]orb.Point, len(indexes))
		for i, index := range indexes {
			kept[i] = path[index]
		}
		return slices.Compact(kept)
	})
}

func (l *Layer) addGeometry(g orb.Geometry) {
	walker := geom.Walker{
		Point: func(p orb.Point) { l.Add([]orb.Point{p}, geom.Points) },
		Line:  func(line orb.LineString) { l.Add(line, geom.Lines) },
		Polygon: func(rings orb.Polygon) {
			for _, ring := range rings {
				l.Add(ring, geom.Areas)
			}
		},
	}
	walker.Walk(g)
}

// withPaths returns a copy of a geometry with other lines and rings.
func withPaths(g orb.Geometry, change func([]orb.Point, geom.Dimension) []orb.Point) orb.Geometry {
	switch g := g.(type) {
	case orb.LineString:
		return orb.LineString(change(g, geom.Lines))
	case orb.Ring:
		return orb.Ring(change(g, geom.Areas))
	case orb.MultiLineString:
		return membersWithPaths(g, change)
	case orb.Polygon:
		return membersWithPaths(g, change)
	case orb.MultiPolygon:
		return membersWithPaths(g, change)
	case orb.Collection:
		return membersWithPaths(g, change)
	}
	return orb.Clone(g)
}

func membersWithPaths[Whole ~[]Member, Member orb.Geometry](whole Whole, change func([]orb.Point, geom.Dimension) []orb.Point) Whole {
	changed := slices.Clone(whole)
	for i, member := range whole {
		changed[i], _ = withPaths(member, change).(Member) // a nil member stays nil
	}
	return changed
}
