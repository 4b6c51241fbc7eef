package geom

import "slices"

// The DE-9IM is read off the work of a Splitter. Each cut is a point that the two shapes share. Each stretch,
// the piece of a path between cuts, is a line in a known location of the other shape; if it is part of a
// ring, it also tells where the areas on its left and right lie. The matrix starts empty, and every such
// finding can only raise an entry.

// Matrix is the DE-9IM of two shapes: the dimension of what each location of the first shares with
// each location of the second.
type Matrix [3][3]Dimension

// emptyMatrix is the matrix before any finding: the exteriors of two shapes always share an area.
var emptyMatrix = Matrix{{Nothing, Nothing, Nothing}, {Nothing, Nothing, Nothing}, {Nothing, Nothing, Areas}}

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

// note raises an entry to at least dim.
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
	switch {
	case a.collection != nil || b.collection != nil:
	case a.isPoint() && b.Dimension() > Points:
		return predicate(pointMatrix(a.vertices[0], b))
	case b.isPoint() && a.Dimension() > Points:
		m := pointMatrix(b.vertices[0], a)
		m.transpose()
		return predicate(m)
	}
	return predicate(s.relate(a, b, a.dim == Areas || b.dim == Areas))
}

// pointMatrix returns the partial matrix of a point and a line or an area. No predicate needs to know more.
func pointMatrix(p Point, s *Shape) Matrix {
	m := emptyMatrix
	m[Interior][s.Locate(p)] = Points
	m[Exterior][Interior] = s.dim
	return m
}

// relate returns the DE-9IM. With stopAtCrossing, for which one shape must be an area, it may return a
// partial matrix that is right only for the named predicates.
func (s *Splitter) relate(a, b *Shape, stopAtCrossing bool) Matrix {
	if a.collection != nil || b.collection != nil {
		return relateCollections(a, b)
	}
	if a.Dimension() == Areas && b.dim == Areas && slices.Equal(a.vertices, b.vertices) {
		// A join of a layer with itself has such a pair in every row.
		return Matrix{{Areas, Nothing, Nothing}, {Nothing, Lines, Nothing}, {Nothing, Nothing, Areas}}
	}
	m := emptyMatrix
	switch s.findCuts(a, b, stopAtCrossing, false) {
	case foundAll:
	case tooCrowded:
		return s.relateCrowded(a, b, stopAtCrossing)
	case foundCrossing:
		return crossingMatrix(a, b)
	}
	if s.borders.loneRings && s.Met() {
		return s.relateLoneRings(a, b)
	}
	s.splitAtCuts(a, b)
	ends := [2]lineEnds{{shape: a}, {shape: b}}
	m.noteCuts(&ends[0], &ends[1], s.cuts[0])
	for own, shape := range [2]*Shape{a, b} {
		m.notePaths(shape, ends[1-own].shape, s.stretches[own])
		if shape.dim == Lines {
			m.noteEnds(&ends[own], s.stretches[own], s.cuts[own])
		}
		m.transpose()
	}
	return m
}

// relateLoneRings finishes relate for two polygons without holes that have cuts. Each of their stretches starts at a
// cut, so the sides after the cuts tell all.
func (s *Splitter) relateLoneRings(a, b *Shape) Matrix {
	if s.borders.isAllOf(s.cuts[0], a) {
		return Matrix{{Nothing, Nothing, Areas}, {Nothing, Lines, Lines}, {Areas, Lines, Areas}}
	}
	s.labelCuts(a, b)
	m := emptyMatrix
	m[Boundary][Boundary] = Points
	for _, cuts := range s.cuts {
		for i := range cuts {
			m.noteSide(a, b, cuts[i].after, Lines) // both are areas, so their order does not matter
		}
		m.transpose()
	}
	return m
}

// crossingMatrix returns the partial matrix of an area and a shape that crosses one of its rings. Each interior
// has points in the other's and outside it. No predicate needs to know more.
func crossingMatrix(a, b *Shape) Matrix {
	m := emptyMatrix
	m[Interior][Interior] = min(a.dim, b.dim)
	m[Interior][Exterior] = a.dim
	m[Exterior][Interior] = b.dim
	return m
}

// noteCuts records the points that two shapes share.
func (m *Matrix) noteCuts(a, b *lineEnds, cuts []cut) {
	for _, c := range cuts {
		if c.rounded {
			m.note(a.shape.pathLocation(), b.shape.pathLocation(), Points)
		} else {
			m.note(a.locate(c.at), b.locate(c.at), Points)
		}
	}
}

// pathLocation returns where the paths lie in their own shape, their ends aside.
func (s *Shape) pathLocation() Location {
	if s.dim == Areas {
		return Boundary
	}
	return Interior
}

// notePaths records where the paths of a lie with respect to b, with a as the matrix's first shape.
func (m *Matrix) notePaths(a, b *Shape, stretches []Stretch) {
	listed := 0 // the paths that have stretches; the others lie wholly outside b
	for i, stretch := range stretches {
		dim := Lines
		if first, _ := a.Path(stretch.Path); a.vertices[first] == a.vertices[first+1] {
			dim = Points
		}
		m.noteSide(a, b, stretch.Side, dim)
		if i == 0 || stretch.Path != stretches[i-1].Path {
			listed++
		}
	}
	if listed < len(a.paths) {
		m.noteSide(a, b, Outside, min(a.dim, Lines))
	}
	if a.Dimension() == Areas && b.Dimension() != Areas {
		m.note(Interior, Exterior, Areas) // lines and points cannot cover an area
	}
}

// noteSide records that a piece of a path of a lies on a side of b. Beside a ring lie both the
// interior of its shape, on the left, and the exterior.
func (m *Matrix) noteSide(a, b *Shape, side Side, dim Dimension) {
	// The locations in b of the piece itself, and of what lies just to its left and right.
	on, left, right := Exterior, Exterior, Exterior
	switch {
	case side == Inside:
		on, left, right = Interior, Interior, Interior
	case side != Outside && dim == Points:
		return // a point on a path of b is a cut, which relate has noted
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

// noteEnds records where the ends of the lines of the first shape lie. An end that is a cut has been noted already. Any
// other lies on the same side as the stretch that it ends.
func (m *Matrix) noteEnds(ends *lineEnds, stretches []Stretch, cuts []cut) {
	a := ends.shape
	note := func(end Point, side Side, cuts []cut) {
		where := Exterior
		if side == Inside {
			where = Interior
		}
		isCut := func(c cut) bool { return !c.rounded && c.at == end }
		if m[Boundary][where] != Nothing || slices.ContainsFunc(cuts, isCut) {
			return
		}
		if ends.locate(end) == Boundary {
			m[Boundary][where] = Points
		}
	}
	for path := 0; path < len(a.paths); path++ {
		if m[Boundary][Exterior] != Nothing {
			if len(stretches) == 0 {
				return
			}
			path = stretches[0].Path // paths without stretches lie outside, which is known by now
		}
		first, end := a.Path(path)
		fromSide, toSide := Outside, Outside
		for i := 0; len(stretches) > 0 && stretches[0].Path == path; i++ {
			toSide = stretches[0].Side
			if i == 0 {
				fromSide = toSide
			}
			stretches = stretches[1:]
		}
		n := 0 // the number of cuts on this path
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

// dimensions returns the dimensions of the two shapes.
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

// SharesExtent reports whether two geometries, neither of them points, share something of their lower dimension.
// A line may do so along a polygon's boundary. Two lines need only meet.
func (m Matrix) SharesExtent() bool {
	if a, b := m.dimensions(); a == Lines && b == Lines {
		return m.Intersects()
	}
	return max(m[Interior][Interior], m[Interior][Boundary], m[Boundary][Interior]) >= Lines
}
