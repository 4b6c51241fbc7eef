package cut

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Split returns the single polygons, lines and points that some blades divide a shape into, or nil if they divide none
// of its own. A blade is lines, the rings of polygons, or points, which divide only lines.
func (c *Cutter) Split(s *geom.Shape, blades []*geom.Shape) (pieces []orb.Geometry) {
	blades = membersOf(blades)
	var whole parts
	var polygons, lines *geom.Shape
	switch {
	case len(blades) == 0:
		return nil
	case isCollection(s):
		whole.add(c.Subtract(s, nil)) // its members, without their overlaps
		polygons, lines = geom.ShapeOf(whole.polygons), geom.ShapeOf(whole.lines)
	case s.Dimension() == geom.Areas:
		polygons, lines = s, new(geom.Shape)
	case s.Dimension() == geom.Lines:
		polygons, lines = new(geom.Shape), s
	default:
		return nil
	}
	faces, stretches := c.splitPolygons(polygons, blades), c.splitLines(lines, blades)
	if faces == nil && stretches == nil {
		return nil
	}
	if faces != nil {
		whole.polygons = faces
	}
	if stretches != nil {
		whole.lines = stretches
	}
	for _, polygon := range whole.polygons {
		pieces = append(pieces, polygon)
	}
	for _, line := range whole.lines {
		pieces = append(pieces, line)
	}
	for _, point := range whole.points {
		pieces = append(pieces, point)
	}
	return pieces
}

// splitPolygons returns the faces that the blades divide some polygons into, or nil if they divide none.
func (c *Cutter) splitPolygons(polygons *geom.Shape, blades []*geom.Shape) (divided orb.MultiPolygon) {
	a := &c.arrangement
	a.reset()
	for _, blade := range blades {
		if blade.Dimension() > geom.Points && polygons.NumPaths() > 0 && !c.cancelled() {
			c.addEdgesInside(blade, polygons)
		}
	}
	if a.numEdges() == 0 {
		return nil
	}
	a.addShape(polygons)
	for _, f := range c.faces() {
		if f.winding > 0 {
			divided = append(divided, f.polygon)
		}
	}
	shells := 0
	for _, ring := range polygons.Paths() {
		if geom.Winding(ring) == geom.Left {
			shells++
		}
	}
	if len(divided) <= shells {
		return nil
	}
	return divided
}

// addEdgesInside adds to the second operand each edge of a blade that enters some polygons. It adds them whole, so that
// neighbours round a crossing of their border alike.
func (c *Cutter) addEdgesInside(blade, polygons *geom.Shape) {
	stretches, _ := c.pollingSplitter().Split(blade, polygons)
	last := 0 // the vertex at which the last edge that was added ends
	for _, s := range stretches {
		if s.Side == geom.Inside && s.Hi > last {
			c.arrangement.addLine(blade.Vertices()[max(s.Lo-1, last):s.Hi+1], 1)
			last = s.Hi
		}
	}
}

// splitLines returns the stretches of some lines between the points where blades meet them, or nil if there are no
// such points but their ends.
func (c *Cutter) splitLines(lines *geom.Shape, blades []*geom.Shape) orb.MultiLineString {
	var cuts []interval // of no length
	for _, blade := range blades {
		if lines.NumPaths() == 0 || c.cancelled() {
			return nil
		}
		for edge, at := range c.pollingSplitter().Meetings(lines, blade) {
			p := positionOn(lines, edge, at)
			cuts = append(cuts, interval{p, p})
		}
	}
	if len(cuts) == 0 {
		return nil
	}
	pieces := piecesOf(lines, gaps(lines, c.mergeIntervals(lines, cuts)))
	if len(pieces) <= lines.NumPaths() {
		return nil
	}
	return pieces
}
