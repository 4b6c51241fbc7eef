package plan

// Lines that cross the 180th meridian come cut in two, at the two ends of the map. A verb that makes polygons between lines
// needs them side by side. So it moves the western parts east by a whole turn, and cuts its polygons at the meridian afterwards.
//
// The way back is exact. So is the way there, within 52° of the 180th meridian; elsewhere it rounds by a few nanometres.

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

// A mapEdge is the longitude of a map's eastern edge, 180 or 360, where a sheet lies across that.
type mapEdge float64

// noEdge is that of every other sheet. It moves and cuts nothing.
const noEdge mapEdge = 0

// edgeAmong returns the edge that some lines and polygons lie across. They do if they leave the middle of the map
// empty for over 180°.
func (j *Job) edgeAmong(geometries []orb.Geometry, system loaders.CRS) mapEdge {
	if !system.Degrees() || j.Planar {
		return noEdge
	}
	var boxes []geom.Box
	middle := 180.0 // of a map from 0° to 360°
	add := func(path []orb.Point) {
		box := geom.BoxAround(geom.AsPoints(path))
		boxes = append(boxes, box)
		if box.MinX < 0 {
			middle = 0
		}
	}
	walker := geom.Walker{
		Line: func(line orb.LineString) { add(line) },
		Polygon: func(polygon orb.Polygon) {
			for _, ring := range polygon {
				add(ring)
			}
		},
	}
	for _, g := range geometries {
		walker.Walk(g)
	}
	west, east := math.Inf(-1), math.Inf(1) // the ends of the empty middle
	for _, box := range boxes {
		if box.MinX < middle {
			west = max(west, box.MaxX)
		}
		if box.MaxX >= middle {
			east = min(east, box.MinX)
		}
	}
	if gap := east - west; gap <= 180 || math.IsInf(gap, 0) {
		return noEdge
	}
	return mapEdge(middle + 180)
}

// join replaces geometries by copies whose western parts lie east of the edge.
func (e mapEdge) join(geometries []orb.Geometry) {
	if e == noEdge {
		return
	}
	for i, g := range geometries {
		geometries[i] = project.Geometry(orb.Clone(g), func(p orb.Point) orb.Point {
			if p[0] < float64(e)-180 {
				p[0] += 360
			}
			return p
		})
	}
}

// withoutCuts returns a joined line whole, or a ring without its edges along the map's edge, where its polygon was cut.
func (e mapEdge) withoutCuts(line orb.LineString) (stretches []orb.LineString) {
	if e == noEdge || line[0] != line[len(line)-1] {
		return []orb.LineString{line}
	}
	first := 0
	for end := 1; end <= len(line); end++ {
		if end < len(line) && (line[end-1].X() != float64(e) || line[end].X() != float64(e)) {
			continue
		}
		if end-first > 1 {
			stretches = append(stretches, line[first:end])
		}
		first = end
	}
	return stretches
}

// back returns where a point of a joined sheet lies on the map.
func (e mapEdge) back(p geom.Point) geom.Point {
	if e != noEdge && p.X > float64(e) {
		p.X -= 360
	}
	return p
}

// appendParts cuts a polygon of a joined sheet at the edge, and appends its pieces on the map. It may overwrite the polygon.
func (e mapEdge) appendParts(pieces []orb.Polygon, polygon orb.Polygon) []orb.Polygon {
	if e == noEdge {
		return append(pieces, polygon)
	}
	box := polygon.Bound().Pad(1)
	blade := geom.ShapeOf(orb.LineString{{float64(e), box.Bottom()}, {float64(e), box.Top()}})
	var cutter cut.Cutter
	divided := cutter.Split(geom.ShapeOf(polygon), []*geom.Shape{blade})
	if divided == nil {
		divided = []orb.Geometry{polygon}
	}
	geom.EachPolygon(orb.Collection(divided), func(piece orb.Polygon) {
		if piece.Bound().Center().X() > float64(e) {
			project.Polygon(piece, func(p orb.Point) orb.Point { return orb.Point{p[0] - 360, p[1]} })
		}
		pieces = append(pieces, piece)
	})
	return pieces
}
