package geom

import "slices"

// Matrix is the DE-9IM of two shapes: the dimension of what each location of the first shares with
// each location of the second.
type Matrix [3][3]Dimension

// String returns the matrix row by row, such as "212101212".
func (m Matrix) String() string {
	var text []byte
	for _, row := range m {
		for _, dim := range row {
			text = append(text, "F012"[dim+1])
		}
	}
	return string(text)
}

func (m *Matrix) note(a, b Location, dim Dimension) { m[a][b] = max(m[a][b], dim) }

func (m *Matrix) transpose() {
	m[0][1], m[1][0] = m[1][0], m[0][1]
	m[0][2], m[2][0] = m[2][0], m[0][2]
	m[1][2], m[2][1] = m[2][1], m[1][2]
}

// Relate returns the DE-9IM of a and b. Swapping them transposes it.
func (s *Splitter) Relate(a, b *Shape) Matrix { return s.relate(a, b, false) }

// Holds reports whether a predicate holds between a and b. It must be one of the methods of [Matrix], such
// as Matrix.Within. That is quicker than Relate, since one crossing of a ring decides them all.
func (s *Splitter) Holds(a, b *Shape, predicate func(Matrix) bool) bool {
	return predicate(s.relate(a, b, a.dim == Areas || b.dim == Areas))
}

func (s *Splitter) relate(a, b *Shape, hasty bool) Matrix {
	if a.Dimension() == Areas && b.dim == Areas && slices.Equal(a.vertices, b.vertices) {
		// A join of a layer with itself has such a pair in every row.
		return Matrix{{Areas, Nothing, Nothing}, {Nothing, Lines, Nothing}, {Nothing, Nothing, Areas}}
	}
	m := Matrix{{Nothing, Nothing, Nothing}, {Nothing, Nothing, Nothing}, {Nothing, Nothing, Areas}}
	if !s.findCuts(a, b, hasty) {
		// Each interior has points in the other's and outside it. No predicate needs to know more.
		m[Interior][Interior], m[Interior][Exterior], m[Exterior][Interior] = min(a.dim, b.dim), a.dim, b.dim
		return m
	}
	onA, onB := s.stretch(a, b)
	for _, c := range s.cuts[0] {
		if c.rounded {
			m.note(a.pathLocation(), b.pathLocation(), Points)
		} else {
			m.note(a.locateOnPath(c.at), b.locateOnPath(c.at), Points)
		}
	}
	m.notePaths(a, b, onA, s.cuts[0])
	m.transpose()
	m.notePaths(b, a, onB, s.cuts[1])
	m.transpose()
	return m
}

// pathLocation returns where the paths lie in their own shape, their ends aside.
func (s *Shape) pathLocation() Location {
	if s.dim == Areas {
		return Boundary
	}
	return Interior
}

// notePaths records what the paths of a show, with a as the first shape.
func (m *Matrix) notePaths(a, b *Shape, stretches []Stretch, cuts []cut) {
	split := 0
	for i, st := range stretches {
		dim := Lines
		if first, _ := a.Path(st.Path); a.vertices[first] == a.vertices[first+1] {
			dim = Points
		}
		m.noteSide(a, b, st.Side, dim)
		if i == 0 || st.Path != stretches[i-1].Path {
			split++
		}
	}
	if split < len(a.paths) {
		m.noteSide(a, b, Outside, min(a.dim, Lines))
	}
	if a.dim == Lines {
		m.noteEnds(a, stretches, cuts)
	}
	if a.Dimension() == Areas && b.Dimension() != Areas {
		m.note(Interior, Exterior, Areas)
	}
}

// noteSide records that a piece of a path of a lies on a side of b. Beside a ring lie both the
// interior of its shape, on the left, and the exterior.
func (m *Matrix) noteSide(a, b *Shape, side Side, dim Dimension) {
	on, left, right := Exterior, Exterior, Exterior
	switch {
	case side == Inside:
		on, left, right = Interior, Interior, Interior
	case side != Outside && dim == Points:
		return // the cut has told more exactly
	case side != Outside && b.dim != Areas:
		on = Interior
	case side == Along:
		on, left = Boundary, Interior
	case side == Against:
		on, right = Boundary, Interior
	}
	m.note(a.pathLocation(), on, dim)
	if a.dim == Areas {
		m.note(Interior, left, Areas)
		m.note(Exterior, right, Areas)
	}
}

// noteEnds records the ends of lines that are no cuts, and so lie where their stretches do.
func (m *Matrix) noteEnds(a *Shape, stretches []Stretch, cuts []cut) {
	note := func(end Point, side Side, cuts []cut) {
		where := Exterior
		if side == Inside {
			where = Interior
		}
		isCut := func(c cut) bool { return !c.rounded && c.at == end }
		if m[Boundary][where] == Nothing && !slices.ContainsFunc(cuts, isCut) && a.locateOnPath(end) == Boundary {
			m[Boundary][where] = Points
		}
	}
	for path := 0; path < len(a.paths); path++ {
		if m[Boundary][Exterior] != Nothing {
			if len(stretches) == 0 {
				return
			}
			path = stretches[0].Path // those without stretches have nothing more to tell
		}
		first, end := a.Path(path)
		var fromSide, toSide Side
		for i := 0; len(stretches) > 0 && stretches[0].Path == path; i, stretches = i+1, stretches[1:] {
			if toSide = stretches[0].Side; i == 0 {
				fromSide = toSide
			}
		}
		n := 0
		for n < len(cuts) && int(cuts[n].edge) < end {
			n++
		}
		if from, to := a.vertices[first], a.vertices[end-1]; from != to {
			note(from, fromSide, cuts[:n])
			note(to, toSide, cuts[:n])
		}
		cuts = cuts[n:]
	}
}

func (m Matrix) has(a, b Location) bool { return m[a][b] != Nothing }

// dimensions returns those of the two shapes.
func (m Matrix) dimensions() (a, b Dimension) {
	return max(m[0][0], m[0][1], m[0][2]), max(m[0][0], m[1][0], m[2][0])
}

// Intersects reports whether the shapes share a point.
func (m Matrix) Intersects() bool {
	return max(m[Interior][Interior], m[Interior][Boundary], m[Boundary][Interior], m[Boundary][Boundary]) != Nothing
}

// CoveredBy reports whether the first shape has points, and all lie in the second.
func (m Matrix) CoveredBy() bool {
	return m.Intersects() && !m.has(Interior, Exterior) && !m.has(Boundary, Exterior)
}

// Covers reports whether the second shape has points, and all lie in the first.
func (m Matrix) Covers() bool {
	return m.Intersects() && !m.has(Exterior, Interior) && !m.has(Exterior, Boundary)
}

// Within reports whether the second shape covers the first, and their interiors meet.
func (m Matrix) Within() bool { return m.has(Interior, Interior) && m.CoveredBy() }

// Contains reports whether the first shape covers the second, and their interiors meet.
func (m Matrix) Contains() bool { return m.has(Interior, Interior) && m.Covers() }

// Equals reports whether each shape covers the other.
func (m Matrix) Equals() bool { return m.Covers() && m.CoveredBy() }

// Touches reports whether the shapes meet, but their interiors do not.
func (m Matrix) Touches() bool { return !m.has(Interior, Interior) && m.Intersects() }

// Overlaps reports whether the shapes and what their interiors share have one dimension, and neither
// covers the other.
func (m Matrix) Overlaps() bool {
	a, b := m.dimensions()
	return a == b && m[Interior][Interior] == a && m.has(Interior, Exterior) && m.has(Exterior, Interior)
}

// Crosses reports whether the shape of lower dimension lies partly in the other's interior and partly
// outside it, or whether the interiors of two lines meet in points only.
func (m Matrix) Crosses() bool {
	switch a, b := m.dimensions(); {
	case a < b:
		return m.has(Interior, Interior) && m.has(Interior, Exterior)
	case a > b:
		return m.has(Interior, Interior) && m.has(Exterior, Interior)
	default:
		return a == Lines && m[Interior][Interior] == Points
	}
}
