package landscape

import "github.com/paulmach/orb"

// Contour is a line of equal height, with the higher ground on its left. Either it is closed, or
// both its ends lie on the sides of the square.
type Contour struct {
	Line orb.LineString
	Elev int // in metres
}

// Contours returns the contours at every Step, lowest first, of the terrain sampled on a grid with
// resolution cells along a side. They are the borders of Bands(resolution), vertex for vertex.
func (l Landscape) Contours(resolution int) []Contour {
	t := l.terrain(resolution)
	var contours []Contour
	for elev := Lowest + Step; elev < Highest; elev += Step {
		for _, line := range t.trace(elev) {
			contours = append(contours, Contour{line, elev})
		}
	}
	return contours
}

// segment is the piece of a contour in one cell.
type segment struct{ from, to link }

// trace returns the contours at one elevation.
func (t *terrain) trace(elev int) []orb.LineString {
	height := int32(elev * ticks)
	segments := t.march(height)
	next, entered := make(map[link]link, len(segments)), make(map[link]bool, len(segments))
	for _, s := range segments {
		next[s.from], entered[s.to] = s.to, true
	}
	var lines []orb.LineString
	// Open lines go first, from their starts; whatever is left is closed.
	for _, closed := range [...]bool{false, true} {
		for _, s := range segments {
			if _, unused := next[s.from]; !unused || entered[s.from] != closed {
				continue
			}
			var line orb.LineString
			for at, more := s.from, true; more; {
				line = append(line, t.crossing(at, height))
				from := at
				at, more = next[from]
				delete(next, from)
			}
			lines = append(lines, line)
		}
	}
	return lines
}

// march finds the segments at a height by marching squares. The mean of a cell's corners settles a
// saddle; it is the same at every height, so contours never cross.
func (t *terrain) march(height int32) []segment {
	var segments []segment
	for y := range t.cells {
		for x := range t.cells {
			sw := y*t.stride() + x
			nw := sw + t.stride()
			// Side i leads anticlockwise from corner i to the next.
			corners := [4]int32{t.heights[sw], t.heights[sw+1], t.heights[nw+1], t.heights[nw]}
			sides := [4]link{link(2 * sw), link(2*sw + 3), link(2 * nw), link(2*sw + 1)}
			above := func(i int) bool { return corners[i&3] > height }
			turn := 1
			if corners[0]+corners[1]+corners[2]+corners[3] < 4*height {
				turn = -1
			}
			for i := range 4 {
				if !above(i) || above(i+1) {
					continue
				}
				j := i + turn
				for above(j) || !above(j+1) {
					j += turn
				}
				segments = append(segments, segment{sides[i], sides[j&3]})
			}
		}
	}
	return segments
}
