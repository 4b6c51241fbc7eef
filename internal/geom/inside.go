package geom

import (
	"math"
	"slices"
)

// A point on a shape is found by guessing and checking. The guesses are rounded, so each is put to the exact Locate, and
// the first that lies in the interior is the answer. The first guess is the one that JTS and GEOS make, and it fails only
// for a line of one edge, or a polygon about as thin as the spacing of doubles.

// PointOnSurface returns a point in the interior of a valid shape, and false if that is empty. Where no guess is in the
// interior, it returns a vertex. Of a collection, only the highest dimension counts.
func (s *Shape) PointOnSurface() (Point, bool) {
	if len(s.paths) == 0 {
		return Point{}, false
	}
	if s.collection != nil {
		largest, most := s.Members()[0], 0.0
		for _, member := range s.Members() {
			if area := member.Area(); area > most {
				largest, most = member, area
			}
		}
		return largest.PointOnSurface()
	}
	guess := s.centralVertex
	if s.dim == Areas {
		guess = s.middleOfWidestSpan
	}
	if p := guess(); s.Locate(p) == Interior {
		return p, true
	}
	for _, path := range s.Paths() {
		before := path[len(path)-2]
		for i, after := range path[1:] {
			at := path[i]
			p := midpoint(at, after)
			if s.dim == Areas {
				p = midpoint(p, midpoint(at, before)) // within the corner
			}
			if s.Locate(p) == Interior {
				return p, true
			}
			before = at
		}
	}
	return s.vertices[0], true
}

func midpoint(p, q Point) Point { return segmentBox(p, q).Centre() }

// centralVertex returns the point, or the vertex between the ends of a line, that is nearest to the centroid.
func (s *Shape) centralVertex() Point {
	centroid, _ := s.Centroid()
	nearest, least := s.vertices[0], math.Inf(1)
	for _, path := range s.Paths() {
		if s.dim == Lines {
			path = path[1 : len(path)-1]
		}
		for _, p := range path {
			if distance := p.Distance(centroid); distance < least {
				nearest, least = p, distance
			}
		}
	}
	return nearest
}

// middleOfWidestSpan draws a level line across each polygon, and returns the middle of the widest stretch that lies inside.
func (s *Shape) middleOfWidestSpan() Point {
	middle, widest := s.vertices[0], 0.0
	crossings := make([]float64, 0, 32)
	for shell, next := 0, 1; shell < len(s.paths); shell, next = next, next+1 {
		for next < len(s.paths) && s.paths[next].flags&isHole != 0 {
			next++
		}
		first, _ := s.Path(shell)
		_, end := s.Path(next - 1)
		y := levelAcross(s.vertices[first:end])
		crossings = crossings[:0]
		for ring := shell; ring < next; ring++ {
			first, end := s.Path(ring)
			crossings = appendCrossings(crossings, s.vertices[first:end], y)
		}
		slices.Sort(crossings)
		for span := range slices.Chunk(crossings, 2) {
			if width := span[1] - span[0]; width > widest {
				middle, widest = Point{span[0]/2 + span[1]/2, y}, width
			}
		}
	}
	return middle
}

// levelAcross returns the height half way between the nearest vertices above and below the middle of their box.
func levelAcross(vertices []Point) float64 {
	box := bound(vertices)
	middle, below, above := box.Centre().Y, box.MinY, box.MaxY
	for _, p := range vertices {
		switch {
		case p.Y <= middle && p.Y > below:
			below = p.Y
		case p.Y > middle && p.Y < above:
			above = p.Y
		}
	}
	return below/2 + above/2
}

// appendCrossings appends the x of each place where a closed ring crosses a level line. Their number is even.
func appendCrossings(xs []float64, ring []Point, y float64) []float64 {
	for i, q := range ring[1:] {
		if p := ring[i]; (p.Y > y) != (q.Y > y) {
			xs = append(xs, p.X+float64((y-p.Y)/(q.Y-p.Y)*(q.X-p.X)))
		}
	}
	return xs
}
