package buffer

// On the ground, a path is cut into runs that stay within runRadius of their first vertex. Each is buffered on the
// azimuthal equidistant map around that vertex, where the distance from any point of the run to any other point,
// however far, is true to about (runRadius / the Earth's radius)² / 6, which is 0.004%.
//
// A polygon that fits on one such map is buffered there whole. For any other, the buffer of its boundary is added
// to it or taken from it, in longitude and latitude.

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

const (
	degree = math.Pi / 180

	runRadius   = 100e3         // metres
	longestStep = runRadius / 3 // so that a run can have two

	// An edge of one map is followed on another to this share of the distance, but no closer than leastTolerance metres.
	relativeTolerance = 1e-4
	leastTolerance    = 1e-4

	// maxReach keeps a buffer clear of the antipode, where its map ends. It is in radians, and 19,000 km on the Earth.
	maxReach = 2.98
	// A vertex within so many degrees of the edge of the world map is on it.
	edgeSlack = 1e-6
)

func (m *Maker) tolerance() float64 { return max(relativeTolerance*m.radius(), leastTolerance) }

// Check returns an error if no geometry can be buffered by the maker's distance.
func (m *Maker) Check() error {
	if math.IsNaN(m.Distance) || math.IsInf(m.Distance, 0) {
		return fmt.Errorf("the distance %v is not a finite number", m.Distance)
	}
	if m.Ellipsoid == nil {
		return nil
	}
	if limit := maxReach * m.Ellipsoid.MajorAxis(); m.reach() > limit {
		return fmt.Errorf("a buffer on the ground can reach %.0f km at most, and this would reach %.0f km", limit/1000, m.reach()/1000)
	}
	return nil
}

func (m *Maker) onGround(all parts, box geom.Box) (orb.Geometry, error) {
	for _, corner := range []orb.Point{box.Orb().Min, box.Orb().Max} {
		if err := ground.CheckLatitude(corner); err != nil {
			return nil, err
		}
		if math.Abs(corner.Lon()) > 720 {
			return nil, fmt.Errorf("%v is not a longitude", corner.Lon())
		}
	}
	m.west = ground.West(box, 180)
	if !m.window().Covers(box) { // parts that overlap on the ground, across the seam, become one
		all.polygons = polygonsOf(m.intoWindow(all.polygons))
	}
	var buffers []orb.Geometry
	var large orb.MultiPolygon
	for _, polygon := range all.polygons {
		if plane, projected, ok := m.onOneMap(polygon); ok {
			buffers = append(buffers, m.toLonLat(plane, m.ofPolygon(projected)))
		} else {
			large = append(large, polygon)
		}
	}
	if len(large) > 0 {
		band := m.ofPathsOnGround(m.boundary(large))
		if m.Distance > 0 {
			buffers = append(buffers, geom.Simplest(large), band)
		} else {
			buffers = append(buffers, m.subtract(geom.Simplest(large), band))
		}
	}
	lines := make([]path, len(all.lines))
	for i, line := range all.lines {
		lines[i] = m.linePath(line)
	}
	return m.unite(append(buffers, m.ofPathsOnGround(lines))), nil
}

// onOneMap returns a polygon on the map around its first vertex, unless it does not fit there or is not valid there.
func (m *Maker) onOneMap(polygon orb.Polygon) (plane *ground.Azimuthal, projected orb.Polygon, ok bool) {
	plane = m.Ellipsoid.Azimuthal(polygon[0][0])
	for _, ring := range polygon {
		points := distinct(ring)
		if slices.ContainsFunc(points, func(p geom.Point) bool { return m.onSeam(p) || atPole(p) }) {
			return nil, nil, false
		}
		points = m.densify(points)
		if m.fit(points) < len(points) || m.cancelled() {
			return nil, nil, false
		}
		projected = append(projected, ringOf(project(plane, points)))
	}
	return plane, projected, m.Cutter.Valid(orb.MultiPolygon{projected})
}

func (m *Maker) ofPathsOnGround(paths []path) orb.Geometry {
	var buffers []orb.Geometry
	chord := func(a, b geom.Point) float64 { return m.Ellipsoid.Azimuthal(a.Orb()).Chord(b.Orb()) }
	for _, p := range paths {
		p.points = m.densify(p.points)
		for _, run := range m.runs(p, m.fit, chord) {
			if m.cancelled() {
				return nil
			}
			plane := m.Ellipsoid.Azimuthal(run.points[0].Orb())
			run.points = project(plane, run.points)
			buffers = append(buffers, m.toLonLat(plane, m.ofPath(run)))
		}
	}
	return m.unite(buffers)
}

// fit returns how many points, from the first, lie within runRadius of it.
func (m *Maker) fit(points []geom.Point) int {
	plane := m.Ellipsoid.Azimuthal(points[0].Orb())
	for i, p := range points {
		near := m.Ellipsoid.MajorAxis()*angleAtMost(points[0], p) < runRadius/2 // which spares the sines of a chord
		if i > 2 && !near && plane.Chord(p.Orb()) > runRadius {
			return i
		}
	}
	return len(points)
}

// project returns points on a map. Those at a pole, which differ only in longitude, become one.
func project(plane *ground.Azimuthal, points []geom.Point) []geom.Point {
	projected := make([]geom.Point, len(points))
	for i, p := range points {
		if math.Abs(p.Y) >= 90 {
			p = geom.Point{Y: math.Copysign(90, p.Y)}
		}
		projected[i] = geom.PointOf(plane.Project(p.Orb()))
	}
	return slices.Compact(projected)
}

// densify divides edges that are straight in longitude and latitude, so that they can be drawn straight on a run's map.
func (m *Maker) densify(points []geom.Point) []geom.Point {
	dense := append(make([]geom.Point, 0, len(points)), points[0])
	for i, to := range points[1:] {
		from := points[i]
		length, gap := m.measure(from, to, runRadius)
		steps := math.Ceil(max(length/longestStep, math.Sqrt(gap/m.tolerance())))
		for step := 1.0; step < steps; step++ {
			share := step / steps
			dense = append(dense, geom.Point{X: from.X + share*(to.X-from.X), Y: from.Y + share*(to.Y-from.Y)})
		}
		dense = append(dense, to)
	}
	return dense
}

// measure returns bounds, in metres, on the length of an edge that is straight in longitude and latitude, and on its
// gap from the straight line on an azimuthal map whose centre is some metres away.
//
// A curve that turns through a small angle strays from its chord by an eighth of that angle times its length. The
// edge turns by up to twice the convergence of its meridians, and the map's line by less than offCentre/R² a metre.
func (m *Maker) measure(from, to geom.Point, offCentre float64) (length, gap float64) {
	radius := m.Ellipsoid.MajorAxis()
	across := math.Abs(to.X-from.X) * degree
	up := math.Abs(to.Y-from.Y) * degree
	latitude := min(math.Abs(from.Y+to.Y)/2*degree, math.Pi/2)
	sin, cos := sineAtMost(latitude), sineAtMost(math.Pi/2-latitude)
	width := across * min(cos+up/2, 1)
	length = radius * math.Sqrt(width*width+up*up)
	turn := 2*across*min(sin+up/2, 1) + length*offCentre/(radius*radius)
	return length, length * turn / 8
}

// straight reports whether an edge's gap, as measure gives it, is within the tolerance. That gap is less than the
// radius times the square of the edge's angle, which settles it for the short edges that most are.
func (m *Maker) straight(from, to geom.Point, offCentre float64) bool {
	if angle := angleAtMost(from, to); m.Ellipsoid.MajorAxis()*angle*angle <= m.tolerance() {
		return true
	}
	_, gap := m.measure(from, to, offCentre)
	return gap <= m.tolerance()
}

// angleAtMost returns an upper bound, in radians, on the length of an edge that is straight in longitude and latitude.
func angleAtMost(from, to geom.Point) float64 {
	return (math.Abs(to.X-from.X) + math.Abs(to.Y-from.Y)) * degree
}

// sineAtMost returns a close upper bound of the sine of an angle from 0 to π/2.
func sineAtMost(x float64) float64 { return x * (1 - x*x*(1./6-x*x*(1./120))) }

func atPole(p geom.Point) bool { return math.Abs(p.Y) >= 90-edgeSlack }

// onSeam reports whether a point is on the meridian along which the world is cut: the 180th, as a rule.
func (m *Maker) onSeam(p geom.Point) bool { return math.Abs(math.Abs(p.X-m.west-180)-180) <= edgeSlack }

// boundary returns the paths that bound polygons on the ground. An edge along a pole does not, and nor does a
// stretch of the seam that has the polygons on both sides.
func (m *Maker) boundary(polygons orb.MultiPolygon) (paths []path) {
	var seam []float64 // the latitudes at which edges along it end
	for _, polygon := range polygons {
		for i, ring := range polygon {
			whole := ringPath(ring, (i == 0) == (m.Distance > 0))
			var pieces [][]geom.Point
			first := 0
			for j, to := range whole.points[1:] {
				from := whole.points[j]
				alongSeam := m.onSeam(from) && m.onSeam(to) && math.Abs(to.X-from.X) < 180
				if alongSeam {
					seam = append(seam, from.Y, to.Y)
				}
				if alongSeam || atPole(from) && atPole(to) && from.Y*to.Y > 0 {
					pieces = append(pieces, whole.points[first:j+1])
					first = j + 1
				}
			}
			if pieces == nil {
				paths = append(paths, whole)
				continue
			}
			pieces[0] = slices.Concat(whole.points[first:], pieces[0][1:])
			for _, piece := range pieces {
				if len(piece) > 1 {
					paths = append(paths, path{points: piece, boundary: true})
				}
			}
		}
	}
	// From every other latitude to the next, the seam has an edge on just one side.
	slices.Sort(seam)
	for ends := range slices.Chunk(seam, 2) {
		if ends[1]-ends[0] > edgeSlack {
			paths = append(paths, path{points: []geom.Point{{X: m.west, Y: ends[0]}, {X: m.west, Y: ends[1]}}})
		}
	}
	return paths
}
