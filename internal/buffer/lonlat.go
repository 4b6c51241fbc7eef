package buffer

// A ring of an azimuthal map is taken to longitude and latitude without leaps, so its longitudes may run past 180°.
// If it goes round a pole, it ends 360° from its start, and is closed along that pole. Copies of it, 360° apart, then
// wind around each point of the window of 360° just as the ring does on the ground.

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// longitudeGrid is the spacing of doubles below 1024. Whole turns can be added to its multiples without rounding.
const longitudeGrid = 0x1p-43

func (m *Maker) window() geom.Box {
	return geom.Box{MinX: m.west, MinY: -90, MaxX: m.west + 360, MaxY: 90}
}

// toLonLat returns an area of a map, which may be nil, in longitude and latitude.
func (m *Maker) toLonLat(plane *ground.Azimuthal, area orb.Geometry) orb.Geometry {
	var polygons orb.MultiPolygon
	var curves [][]geom.Point
	plain := true
	for _, polygon := range polygonsOf(area) {
		var rings orb.Polygon
		for i, ring := range polygon {
			curve := m.unproject(plane, ring)
			around := m.closeAtPoles(plane, ring, curve, i == 0)
			if around == nil {
				around = [][]geom.Point{curve}
			} else {
				plain = false
			}
			plain = plain && m.window().Covers(geom.BoxAround(curve))
			curves = append(curves, around...)
			rings = append(rings, ringOf(curve))
		}
		polygons = append(polygons, rings)
	}
	if plain && m.Cutter.Valid(polygons) {
		return geom.Simplest(polygons)
	}
	return m.wrap(curves)
}

// unproject returns a ring of a map in longitude and latitude, with no step of over 180°.
func (m *Maker) unproject(plane *ground.Azimuthal, ring orb.Ring) []geom.Point {
	imageNear := func(p orb.Point, longitude float64) geom.Point {
		image := geom.PointOf(plane.Unproject(p))
		image.X = math.RoundToEven(image.X/longitudeGrid) * longitudeGrid
		if math.Abs(image.X-longitude) >= 180 {
			image.X -= 360 * math.Round((image.X-longitude)/360)
		}
		return image
	}
	curve := append(make([]geom.Point, 0, len(ring)), imageNear(ring[0], m.west+180))
	var follow func(from, to orb.Point)
	follow = func(from, to orb.Point) {
		last := curve[len(curve)-1]
		image := imageNear(to, last.X)
		offCentre := math.Sqrt(max(from[0]*from[0]+from[1]*from[1], to[0]*to[0]+to[1]*to[1]))
		if m.straight(last, image, offCentre) || geom.PointOf(from).Distance(geom.PointOf(to)) <= m.tolerance() {
			curve = append(curve, image)
			return
		}
		middle := orb.Point{(from[0] + to[0]) / 2, (from[1] + to[1]) / 2}
		follow(from, middle)
		follow(middle, to)
	}
	for i := 1; i < len(ring) && !m.cancelled(); i++ {
		follow(ring[i-1], ring[i])
	}
	return curve
}

// closeAtPoles returns the closed curves that stand for a shell or a hole that has a pole within it, and nil for any
// other. The curve is the ring's image.
func (m *Maker) closeAtPoles(plane *ground.Azimuthal, ring orb.Ring, curve []geom.Point, shell bool) [][]geom.Point {
	sense := 1.0 // anticlockwise
	if !shell {
		sense = -1
	}
	box := geom.BoxAround(geom.AsPoints(ring))
	vast := max(box.MaxY, -box.MinY) > 1.5*m.Ellipsoid.MajorAxis() // it may reach the farther pole
	first, last := curve[0], curve[len(curve)-1]
	if first != last {
		pole := math.Copysign(90, plane.Centre().Lat())
		if vast {
			pole = math.Copysign(90, sense*(last.X-first.X))
		}
		return [][]geom.Point{append(curve, geom.Point{X: last.X, Y: pole}, geom.Point{X: first.X, Y: pole}, first)}
	}
	if !vast || float64(ringOf(curve).Orientation()) == sense {
		return nil
	}
	// With both poles within it, the ring is turned inside out, and takes its part from the whole world.
	world := m.window().Orb().ToRing()
	if !shell {
		world.Reverse()
	}
	return [][]geom.Point{curve, distinct(world)}
}

// intoWindow returns valid polygons, with what lies east or west of the window moved into it.
func (m *Maker) intoWindow(polygons orb.MultiPolygon) orb.Geometry {
	var rings [][]geom.Point
	for _, ring := range geom.ShapeOf(polygons).Paths() {
		rings = append(rings, ring)
	}
	return m.wrap(rings)
}

// wrap returns the part of the window that closed curves wind around, with their copies 360° apart.
func (m *Maker) wrap(curves [][]geom.Point) orb.Geometry {
	window := m.window()
	var copies [][]geom.Point
	for _, curve := range curves {
		box := geom.BoxAround(curve)
		for shift := 360 * math.Floor((window.MinX-box.MaxX)/360+1); box.MinX+shift < window.MaxX; shift += 360 {
			moved := make([]geom.Point, len(curve))
			for i, p := range curve {
				moved[i] = geom.Point{X: p.X + shift, Y: p.Y}
			}
			copies = append(copies, moved)
		}
	}
	area, _ := m.Cutter.Enclosed(copies, false)
	if area == nil || m.cancelled() {
		return nil
	}
	return m.Cutter.Intersect(geom.ShapeOf(area), geom.ShapeOf(window.Orb()))
}
