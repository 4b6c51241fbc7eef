package geom

import (
	"math/big"
	"slices"
)

// Splitting nodes two shapes against each other, and labels each piece of a path with its side of the other
// shape. It has three steps:
//
//  1. findCuts lists the cuts: the points where an edge of one shape meets an edge of the other. It leaves out
//     most of those within a border that two areas share: see borders.go.
//  2. labelCuts sorts them along each path, and finds the side on which the path leaves each.
//  3. appendStretches walks each path, and starts a new stretch at its cuts. A path without cuts lies wholly
//     on one side, which its first vertex tells.
//
// Order and sides come from the input's edges, never from a rounded crossing, so they are exact.

// Stretch is a piece of a path between points where it meets another shape. Apart from its ends, it lies
// wholly on one side of that shape. It runs from From through Vertices()[Lo:Hi] to To. Its side is exact;
// an end that is a crossing is rounded, so both ends may be equal.
type Stretch struct {
	Path     int
	Lo, Hi   int
	From, To Point
	Side     Side
}

// Splitter cuts the paths of two shapes where they meet. It is the exact core of both the DE-9IM and
// the overlay. It keeps its memory from call to call, so it serves one goroutine at a time. The zero
// value is ready.
type Splitter struct {
	// Cancelled, if set, is polled where edges cross very often. Once it returns true, results must be discarded.
	Cancelled func() bool

	cuts      [2][]cut     // on the first shape and on the second
	stretches [2][]Stretch // likewise
	borders   borders
	nearPaths []int // a buffer for appendStretches
}

// cut is a point where an edge meets an edge of the other shape.
type cut struct {
	at          Point
	edge, other int32 // in the shape that is cut, and in the other
	rounded     bool  // the edges cross at a point that doubles cannot hold, and so at no vertex
	overlap     int8  // 1 where the edges begin to overlap, -1 where they stop, and otherwise 0
	after       Side  // of the path just after the cut
}

// Split returns the stretches of each shape with respect to the other, by path and in order along it.
// A path that has none lies wholly outside. They are valid until the next call. Neither shape may have
// [Shape.Members]: split those instead.
func (s *Splitter) Split(a, b *Shape) (onA, onB []Stretch) {
	// Where a line retraces itself, the order of the cuts decides between Along and Against.
	fixedOrder := a.dim == Lines && b.dim == Lines
	if s.findCuts(a, b, false, fixedOrder) == tooCrowded {
		if !s.splitCrowded([2]*Shape{a, b}, [2]*Shape{a.merged(), b.merged()}, false) {
			return nil, nil // it was cancelled
		}
		return s.stretches[0], s.stretches[1]
	}
	return s.splitAtCuts(a, b)
}

// Met reports whether the paths of the shapes that were split last have a point in common.
func (s *Splitter) Met() bool { return len(s.cuts[0]) > 0 }

// splitAtCuts finishes Split, once findCuts has found all the cuts.
func (s *Splitter) splitAtCuts(a, b *Shape) (onA, onB []Stretch) {
	s.labelCuts(a, b)
	return s.stretchesAtCuts(a, b)
}

// labelCuts labels the cuts that findCuts has found, on both shapes.
func (s *Splitter) labelCuts(a, b *Shape) {
	s.cuts[0] = a.labelCuts(s.cuts[0], b, s.borders.sides[0])
	s.cuts[1] = b.labelCuts(s.cuts[1], a, s.borders.sides[1])
}

// stretchesAtCuts finishes Split, once the cuts are labelled.
func (s *Splitter) stretchesAtCuts(a, b *Shape) (onA, onB []Stretch) {
	s.stretches[0] = s.appendStretches(s.stretches[0][:0], a, b, s.cuts[0])
	s.stretches[1] = s.appendStretches(s.stretches[1][:0], b, a, s.cuts[1])
	return s.stretches[0], s.stretches[1]
}

// cutsPerPoll is how many cuts are found between two calls of Cancelled.
const cutsPerPoll = 1 << 10

func (s *Splitter) cancelled() bool { return s.Cancelled != nil && s.Cancelled() }

// outcome is how a search for cuts has ended.
type outcome uint8

const (
	foundAll outcome = iota
	foundCrossing
	tooCrowded
)

// findCuts fills s.cuts, in no order. With stopAtCrossing it gives up at the first rounded crossing, which
// cannot be a vertex of either shape. With fixedOrder it does not use a kept tree.
func (s *Splitter) findCuts(a, b *Shape, stopAtCrossing, fixedOrder bool) outcome {
	onA, onB := s.cuts[0][:0], s.cuts[1][:0]
	var contact Contact
	work := budgetFor(len(a.vertices) + len(b.vertices))
	stopped := tooCrowded
	s.borders.reset(a, b)
	areas := a.dim == Areas && b.dim == Areas
	visit := func(i, j int) bool {
		if s.borders.spare(i, j) {
			return true
		}
		e, f := a.Edge(i), b.Edge(j)
		if !e.Meet(f, &contact) {
			return true
		}
		if areas && contact.N == 2 && s.borders.match(a, b, i, j) {
			return true
		}
		if !contact.Crosses {
			work -= touchSteps
			onA = a.appendTouches(onA, &contact, i, j)
			onB = b.appendTouches(onB, &contact, j, i)
			return true
		}
		work -= crossingSteps
		c := crossingCut(e, f, i, j)
		if c.rounded && stopAtCrossing {
			stopped = foundCrossing
			return false
		}
		onA = append(onA, c)
		c.edge, c.other = c.other, c.edge
		onB = append(onB, c)
		return len(onA)%cutsPerPoll != 0 || !s.cancelled() // splitCrowded then ends at once
	}
	search := pairSearch{work: &work, visit: visit, borders: &s.borders}
	var all bool
	if fixedOrder {
		all = search.edgePairs(a, b)
	} else {
		all = search.keptPairs(a, b)
	}
	s.cuts[0] = s.borders.appendCuts(onA, 0, a)
	s.cuts[1] = s.borders.appendCuts(onB, 1, b)
	if all {
		return foundAll
	}
	return stopped
}

// crossingCut returns the cut where e, which is edge i, is crossed by f, which is edge j of the other shape.
func crossingCut(e, f Segment, i, j int) cut {
	at := e.Crossing(f)
	exact := Orient(e.A, e.B, at) == Straight && Orient(f.A, f.B, at) == Straight
	return cut{at: at, edge: int32(i), other: int32(j), rounded: !exact}
}

// appendTouches appends the cuts where edge i touches or overlaps edge j of the other shape.
func (s *Shape) appendTouches(cuts []cut, contact *Contact, i, j int) []cut {
	e := s.Edge(i)
	for k, at := range contact.At[:contact.N] {
		far := contact.At[contact.N-1-k] // the other end of an overlap, or the same point for a touch
		// The end of an edge belongs to the next one, if there is one.
		if at != e.B || s.endsLine(i) {
			cuts = append(cuts, cut{at: at, edge: int32(i), other: int32(j), overlap: int8(e.Compare(far, at))})
		}
	}
	return cuts
}

// endsLine reports whether an edge is the last of a line or point. In a ring every edge has a next one.
func (s *Shape) endsLine(edge int) bool {
	return s.dim != Areas && int(s.paths[s.pathOf(edge)].end) == edge+2
}

// labelCuts sorts the cuts along the paths, merges those at one point, and finds the side after each. It
// works in place. The cuts of an edge may be incomplete if it lies on a border.
func (s *Shape) labelCuts(cuts []cut, other *Shape, borders borderSides) []cut {
	s.sortCuts(cuts, other)
	merged := cuts[:0]
	overlaps := 0 // how many edges of the other shape run along the current edge here
	for lo := 0; lo < len(cuts); {
		c := cuts[lo]
		hi := lo + 1 // cuts[lo:hi] are at one point
		for hi < len(cuts) && cuts[hi].edge == c.edge && s.compareCuts(&cuts[lo], &cuts[hi], other) == 0 {
			hi++
		}
		if len(merged) > 0 && merged[len(merged)-1].edge != c.edge {
			overlaps = 0
		}
		for _, d := range cuts[lo:hi] {
			overlaps += int(d.overlap)
		}
		if c.after = borders.side(int(c.edge)); c.after == Outside {
			c.after = sideAfter(cuts[lo:hi], s.vertices[c.edge+1], other)
		}
		if overlaps > 0 && !c.after.onPath() && len(merged) > 0 {
			c.after = merged[len(merged)-1].after // a third edge meets the middle of an overlap
		}
		merged = append(merged, c)
		lo = hi
	}
	return merged
}

// sortCuts puts cuts in their order along the paths.
func (s *Shape) sortCuts(cuts []cut, other *Shape) {
	const fewCuts = 12 // up to which SortFunc is an insertion sort too, but a slower one
	if len(cuts) > fewCuts {
		slices.SortFunc(cuts, func(c, d cut) int {
			if c.edge != d.edge {
				return int(c.edge - d.edge)
			}
			return s.compareCuts(&c, &d, other)
		})
		return
	}
	for i := 1; i < len(cuts); i++ {
		c := cuts[i]
		j := i
		for ; j > 0; j-- {
			d := &cuts[j-1]
			if d.edge < c.edge || d.edge == c.edge && s.compareCuts(d, &c, other) <= 0 {
				break
			}
			cuts[j] = *d
		}
		cuts[j] = c
	}
}

// sideAfter returns the side of the other shape on which an edge goes on from a point. The cuts are all
// those at that point, and toward is the edge's end.
func sideAfter(cuts []cut, toward Point, other *Shape) Side {
	// Paths that run together mostly overlap up to a common vertex.
	for i := range cuts {
		if c := &cuts[i]; c.overlap > 0 {
			f := other.Edge(int(c.other))
			switch toward {
			case f.B:
				return Along
			case f.A:
				return Against
			}
		}
	}
	side := Outside
	if c := cuts[0]; c.rounded {
		if f := other.Edge(int(c.other)); Orient(f.A, f.B, toward) == Left {
			side = Inside
		}
	} else if c.at != toward {
		star := newEdgeStar(c.at, toward)
		for _, d := range cuts {
			star.add(other.Edge(int(d.other)))
		}
		side = star.side
	}
	if side == Inside && other.dim != Areas {
		return Outside // a line has no interior on its left
	}
	return side
}

// compareCuts orders two cuts of one edge exactly. Rounding keeps order, so only a tie needs rationals.
func (s *Shape) compareCuts(c, d *cut, other *Shape) int {
	if c.at == d.at && !c.rounded && !d.rounded {
		return 0
	}
	edge := s.Edge(int(c.edge))
	if c.at != d.at {
		return edge.Compare(c.at, d.at)
	}
	fraction := func(c *cut) *big.Rat {
		if c.rounded {
			return edge.fraction(other.Edge(int(c.other)))
		}
		return edge.fractionAt(c.at)
	}
	return fraction(c).Cmp(fraction(d))
}

// appendStretches appends the stretches of each path of own that has cuts, or may lie inside the other shape.
func (s *Splitter) appendStretches(dst []Stretch, own, other *Shape, cuts []cut) []Stretch {
	inside := other.locatorFor(own)
	near := s.nearPaths[:0] // the paths that start in the other's box, and so may lie inside without a cut
	allCut := len(own.paths) == 1 && len(cuts) > 0
	if other.dim == Areas && !allCut {
		own.pathsStartingNear(other, func(path int) bool {
			near = append(near, path)
			return true
		})
		slices.Sort(near)
	}
	s.nearPaths = near
	// Both lists are in order of path. Take the lowest path that is in either.
	for len(cuts) > 0 || len(near) > 0 {
		path := len(own.paths)
		if len(cuts) > 0 {
			path = own.pathOf(int(cuts[0].edge))
		}
		if len(near) > 0 && near[0] <= path {
			path = near[0]
			near = near[1:]
		}
		n := 0 // the number of cuts on this path
		for n < len(cuts) && uint32(cuts[n].edge) < own.paths[path].end {
			n++
		}
		dst = own.appendPath(dst, path, cuts[:n], &inside)
		cuts = cuts[n:]
	}
	return dst
}

// appendPath appends the stretches of one path, given its labelled cuts.
func (s *Shape) appendPath(dst []Stretch, path int, cuts []cut, inside *locator) []Stretch {
	other := inside.shape
	first, end := s.Path(path)
	current := Stretch{Path: path, Lo: first + 1, From: s.vertices[first]}

	// Find the side on which the path starts. Locating its first vertex costs most, and so comes last.
	startsAtCut := len(cuts) > 0 && int(cuts[0].edge) == first && cuts[0].at == current.From && !cuts[0].rounded
	switch {
	case startsAtCut:
		current.Side = cuts[0].after
		cuts = cuts[1:]
		if current.From == s.vertices[first+1] {
			current.Side = Along // a lone point
		}
	case len(cuts) > 0 && s.dim == Areas && current.From == s.vertices[end-1]: // a fragment's may be open
		current.Side = cuts[len(cuts)-1].after // a ring starts on the side where it ends
	case other.dim != Areas:
		current.Side = Outside
	case len(cuts) > 0 && cuts[0].rounded:
		current.Side = Inside - cuts[0].after // a crossing swaps Inside and Outside
	case inside.covers(current.From):
		current.Side = Inside
	}

	for _, c := range cuts {
		edge := int(c.edge)
		overlapGoesOn := c.after == current.Side && c.after.onPath()
		crossesLine := c.rounded && other.dim != Areas
		if overlapGoesOn || crossesLine {
			continue // the side stays as it is
		}
		if !c.rounded && c.at == s.vertices[edge+1] {
			break // the line ends here
		}
		current.To = c.at
		current.Hi = edge + 1
		if !c.rounded && c.at == s.vertices[edge] {
			current.Hi = edge // that vertex is To, and must not come twice
		}
		dst = append(dst, current)
		current = Stretch{Path: path, Lo: edge + 1, From: c.at, Side: c.after}
	}
	current.To = s.vertices[end-1]
	current.Hi = end - 1
	return append(dst, current)
}
