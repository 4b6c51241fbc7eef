package geom

import "github.com/paulmach/orb"

// Summary is the extent and the counts of some rows of a layer. Start one with [NoRows].
type Summary struct {
	Box                  Box
	Rows, Vertices       int
	Points, Lines, Areas int // the rows of each dimension
}

// NoRows returns the summary of nothing.
func NoRows() Summary { return Summary{Box: EmptyBox()} }

// AddRow adds one row to s.
func (s *Summary) AddRow(box Box, vertices int, dimension Dimension) {
	s.Box = s.Box.Union(box)
	s.Rows++
	s.Vertices += vertices
	switch dimension {
	case Points:
		s.Points++
	case Lines:
		s.Lines++
	case Areas:
		s.Areas++
	}
}

// AddGeometry adds a row as a [Store] gives it back, and returns its box and its number of vertices.
func (s *Summary) AddGeometry(g orb.Geometry) (box Box, vertices int) {
	box = EmptyBox()
	dimension := Nothing
	add := func(dim Dimension, path []orb.Point) {
		if len(path) == 0 {
			return
		}
		box = box.Union(BoxAround(AsPoints(path)))
		vertices += len(path)
		dimension = max(dimension, dim)
	}
	walker := Walker{
		Point: func(p orb.Point) { add(Points, []orb.Point{p}) },
		Line:  func(line orb.LineString) { add(Lines, line) },
		Polygon: func(rings orb.Polygon) {
			for _, ring := range rings {
				add(Areas, ring)
			}
		},
	}
	walker.Walk(g)
	s.AddRow(box, vertices, dimension)
	return box, vertices
}

// Include adds the rows of t to s.
func (s *Summary) Include(t Summary) {
	s.Box = s.Box.Union(t.Box)
	s.Rows += t.Rows
	s.Vertices += t.Vertices
	s.Points += t.Points
	s.Lines += t.Lines
	s.Areas += t.Areas
}

// Dimension returns the highest dimension of the rows.
func (s *Summary) Dimension() Dimension {
	switch {
	case s.Areas > 0:
		return Areas
	case s.Lines > 0:
		return Lines
	case s.Points > 0:
		return Points
	}
	return Nothing
}
