package geom

import "github.com/polyq/polyq/internal/slant"

// Crowded shapes (see crowded.go) are cut one at a time, each by the other's merged edges. That leaves out
// only cuts that change nothing: those at the inner ends of retraced edges, and the repeats at a hub.

// splitCrowded fills s.cuts and s.stretches for two crowded shapes, given them also merged. With
// stopAtCrossing it gives up at the first rounded crossing, and returns false. So it does if it is cancelled.
func (s *Splitter) splitCrowded(shapes, merged [2]*Shape, stopAtCrossing bool) bool {
	for own, shape := range shapes {
		cuts, all := shape.appendCuts(s.cuts[own][:0], merged[1-own], stopAtCrossing, s.cancelled)
		if !all {
			return false
		}
		s.cuts[own] = cuts
	}
	s.stretchesAtCuts(shapes[0], shapes[1])
	return true
}

// appendCuts appends the labelled cuts that another shape makes on s, and reports whether it found them all.
func (s *Shape) appendCuts(cuts []cut, other *Shape, stopAtCrossing bool, cancelled func() bool) (_ []cut, all bool) {
	// A retraced edge is cut as it was the first time, but for the cut at the end of a line.
	type key struct {
		Segment
		endsLine bool
	}
	known := map[key][2]int{} // ranges in cuts
	var contact Contact
	index := other.contacts(other.edgesIn(s.Box()))
	for _, i := range s.edgesIn(other.Box()) {
		if cancelled() {
			return cuts, false
		}
		e := s.Edge(i)
		first := len(cuts)
		k := key{e, s.endsLine(i)}
		if earlier, ok := known[k]; ok {
			for _, c := range cuts[earlier[0]:earlier[1]] {
				c.edge = int32(i)
				cuts = append(cuts, c)
			}
			continue
		}
		all = index.Along(e.A, e.B, func(j int) bool {
			f := other.Edge(j)
			switch {
			case !e.Meet(f, &contact):
			case contact.Crosses:
				c := crossingCut(e, f, i, j)
				cuts = append(cuts, c)
				return !c.rounded || !stopAtCrossing
			default:
				cuts = s.appendTouches(cuts, &contact, i, j)
			}
			return true
		})
		if !all {
			return cuts, false
		}
		cuts = cuts[:first+len(s.labelCuts(cuts[first:], other, nil))]
		if s.dim != Areas {
			known[k] = [2]int{first, len(cuts)}
		}
	}
	return cuts, true
}

// relateCrowded is relate for crowded shapes. The merged shapes have the same points, and so give the
// whole matrix but for the ends of lines, which are located one by one.
func (s *Splitter) relateCrowded(a, b *Shape, stopAtCrossing bool) Matrix {
	m := emptyMatrix
	shapes := [2]*Shape{a.merged(), b.merged()}
	ends := [2]lineEnds{{shape: a, odd: a.oddEnds()}, {shape: b, odd: b.oddEnds()}}
	if !s.splitCrowded(shapes, shapes, stopAtCrossing) {
		return crossingMatrix(a, b)
	}
	m.noteCuts(&ends[0], &ends[1], s.cuts[0])
	for own, shape := range shapes {
		other := shapes[1-own]
		m.notePaths(shape, other, s.stretches[own])
		if len(ends[own].odd) > 0 {
			m.noteOddEnds(ends[own].odd, newEdgeTree(other, other.edges()), &ends[1-own])
		}
		m.transpose()
	}
	return m
}

// noteOddEnds records where the boundary points of the first shape, a line, lie in the second.
func (m *Matrix) noteOddEnds(points map[slant.Point]bool, other *edgeTree, otherEnds *lineEnds) {
	for p := range points {
		switch {
		case other.meets(Segment{p, p}):
			m.note(Boundary, otherEnds.locate(p), Points)
		case other.covers(p):
			m.note(Boundary, Interior, Points)
		default:
			m.note(Boundary, Exterior, Points)
		}
	}
}

// lineEnds answers locateOnPath for many points. Where many lines pass through them, it lists the shape's
// boundary once instead.
type lineEnds struct {
	shape *Shape
	steps int
	odd   map[slant.Point]bool
}

func (l *lineEnds) locate(p Point) Location {
	if l.odd == nil {
		where, steps := l.shape.locateOnPath(p)
		l.steps += steps
		if l.steps > len(l.shape.vertices)+stepsPerVertex {
			l.odd = l.shape.oddEnds()
		}
		return where
	}
	if l.odd[p] {
		return Boundary
	}
	return Interior
}

// oddEnds returns the points where an odd number of lines end, or nil if the shape is not lines.
func (s *Shape) oddEnds() map[slant.Point]bool {
	if s.dim != Lines {
		return nil
	}
	return slant.OddEnds(s.clone())
}
