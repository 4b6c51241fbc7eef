// Package buffer grows and shrinks geometry by a distance, on the map or on the ground.
//
// Each point, line and ring is buffered alone, and the results are overlaid. The buffer of one path is what its
// raw offset curve (curve.go) winds around. Where that curve would cross itself too often, the path is cut into
// runs (runs.go), whose buffers are united. On the ground, each run is buffered on a map of its own (ground.go),
// and taken back to longitude and latitude (lonlat.go).
package buffer

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/misuse"
)

// QuarterSegments is the number of edges in a quarter of a circle. A circle then lacks 0.071% of its area, and
// 0.054% of its radius in the middle of an edge.
const QuarterSegments = 24

// End is the shape of a buffer at the end of a line, and around a point.
type End uint8

// The ends.
const (
	Round  End = iota
	Flat       // at the line's last vertex; a point has no buffer
	Square     // the distance beyond that vertex
)

// Style is the shape of ends and corners. The zero value has both round.
type Style struct {
	Ends End
	// MitreLimit, unless it is 0, makes corners pointed, and cuts them off at so many distances from their vertex.
	// It must be at least 1.
	MitreLimit float64
}

// Maker makes buffers. It keeps its memory from call to call, so it serves one goroutine at a time.
type Maker struct {
	Style
	Distance float64 // negative to shrink polygons
	// Ellipsoid, if set, says that coordinates are degrees of longitude and latitude, and the distance metres.
	Ellipsoid *ground.Ellipsoid
	// Cutter does the overlays. Once it is cancelled, results must be discarded.
	Cutter cut.Cutter

	curves [2]curve
	west   float64 // the least longitude of a result on the ground
}

// Of returns the round buffer of one valid geometry, after it has checked the distance. The ellipsoid may be nil.
func Of(g orb.Geometry, distance float64, ellipsoid *ground.Ellipsoid) (orb.Geometry, error) {
	m := makers.Get().(*Maker)
	defer makers.Put(m)
	m.Distance, m.Ellipsoid = distance, ellipsoid
	if err := m.Check(); err != nil {
		return nil, misuse.Errorf("%v", err)
	}
	return m.Buffer(g)
}

var makers = sync.Pool{New: func() any { return new(Maker) }}

// Buffer returns the buffer of a valid geometry: a polygon, a multi-polygon, or nil if nothing is left.
func (m *Maker) Buffer(g orb.Geometry) (orb.Geometry, error) {
	var all parts
	all.add(g)
	box := all.box()
	if box.Empty() && len(all.lines)+len(all.polygons) == 0 {
		return nil, nil
	}
	if reached := box.Grow(2 * m.reach()); !(reached.MaxX-reached.MinX+reached.MaxY-reached.MinY <= math.MaxFloat64) {
		return nil, errors.New("the coordinates of its buffer would not be finite")
	}
	if _, collection := g.(orb.Collection); collection || m.Distance == 0 { // its members may overlap
		all.polygons = polygonsOf(m.unite(all.areas()))
	}
	if m.Distance == 0 {
		return geom.Simplest(all.polygons), nil
	}
	if m.Distance < 0 {
		all.lines = nil
	}
	if m.Style == (Style{}) { // other ends and corners depend on the way that a line takes
		all.lines = m.withoutRetracing(all.lines, box)
	}
	if m.Ellipsoid != nil {
		return m.onGround(all, box)
	}
	var buffers []orb.Geometry
	for _, polygon := range all.polygons {
		buffers = append(buffers, m.ofPolygon(polygon))
	}
	for _, line := range all.lines {
		buffers = append(buffers, m.ofPath(m.linePath(line)))
	}
	return m.unite(buffers), nil
}

func (m *Maker) radius() float64 { return math.Abs(m.Distance) }

// reach returns how far from its geometry a buffer may have a vertex.
func (m *Maker) reach() float64 {
	if m.Ends == Square {
		return m.radius() * math.Hypot(1, max(m.MitreLimit, 1))
	}
	return m.radius() * math.Hypot(1, m.MitreLimit)
}

func (m *Maker) cancelled() bool { return m.Cutter.Cancelled != nil && m.Cutter.Cancelled() }

// path is a line, a ring or a point. Consecutive points differ.
type path struct {
	points     []geom.Point
	start, end End
	closed     bool // it ends where it starts, and has a corner there instead of ends
	boundary   bool // it bounds a polygon that is to be buffered on its right, so only that side may have mitres
}

// linePath returns the path of a line, or of a point.
func (m *Maker) linePath(line orb.LineString) path {
	points := distinct(line)
	if len(points) > 1 && points[0] == points[len(points)-1] {
		return path{points: points, closed: true}
	}
	return path{points: points, start: m.Ends, end: m.Ends}
}

// ringPath returns the path of a ring that is to grow or to shrink.
func ringPath(ring orb.Ring, grow bool) path {
	points := distinct(ring)
	if points[0] != points[len(points)-1] {
		points = append(points, points[0])
	}
	if len(points) > 3 && (geom.Winding(points) == geom.Left) != grow {
		slices.Reverse(points)
	}
	return path{points: points, closed: true, boundary: true}
}

// ofPolygon moves the shell one way and the holes the other.
func (m *Maker) ofPolygon(polygon orb.Polygon) orb.Geometry {
	outward := m.Distance > 0
	shell := m.ofRing(polygon[0], outward)
	if shell == nil {
		return nil
	}
	var holes []orb.Geometry
	for _, hole := range polygon[1:] {
		holes = append(holes, m.ofRing(hole, !outward))
	}
	return m.subtract(shell, m.unite(holes))
}

// ofRing returns the area within a ring, grown or shrunk.
func (m *Maker) ofRing(ring orb.Ring, grow bool) orb.Geometry {
	if !grow && m.narrow(ring) || m.cancelled() {
		return nil
	}
	p := ringPath(ring, grow)
	if len(p.points) < 4 { // only in an invalid polygon
		return nil
	}
	if !m.crowded(p) {
		if area, ok := m.Cutter.Enclosed(m.ringCurves(p, grow), p.divisible()); ok {
			return area
		}
	}
	if grow {
		return m.unite([]orb.Geometry{orb.Polygon{ring}, m.inRuns(p)})
	}
	return m.subtract(orb.Polygon{ring}, m.inRuns(p))
}

// narrow reports whether a ring's box is too narrow for anything to be left when it shrinks.
func (m *Maker) narrow(ring orb.Ring) bool {
	box := geom.BoxAround(geom.AsPoints(ring))
	return min(box.MaxX-box.MinX, box.MaxY-box.MinY) <= 2*m.radius()
}

// ofPath returns the buffer on both sides of a path.
func (m *Maker) ofPath(p path) orb.Geometry {
	if m.cancelled() || len(p.points) == 1 && p.end == Flat {
		return nil
	}
	if !m.crowded(p) {
		if area, ok := m.Cutter.Enclosed(m.pathCurves(p), p.divisible()); ok || m.cancelled() {
			return area
		}
	}
	return m.inRuns(p)
}

// unite returns the union of areas, which may be nil.
func (m *Maker) unite(areas []orb.Geometry) orb.Geometry {
	areas = slices.DeleteFunc(areas, func(area orb.Geometry) bool { return area == nil })
	switch {
	case len(areas) == 0 || m.cancelled():
		return nil
	case len(areas) == 1:
		return areas[0]
	}
	shapes := make([]*geom.Shape, len(areas))
	for i, area := range areas {
		shapes[i] = geom.ShapeOf(area)
	}
	return m.Cutter.Unite(shapes)
}

// subtract returns one area less another. Either may be nil.
func (m *Maker) subtract(a, b orb.Geometry) orb.Geometry {
	if a == nil || b == nil {
		return a
	}
	return m.Cutter.Subtract(geom.ShapeOf(a), []*geom.Shape{geom.ShapeOf(b)})
}
