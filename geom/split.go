package geom

import (
	"math/big"
	"slices"
)

// Stretch is a piece of a path that lies on one side of another shape, but for its ends. It runs from
// From through Vertices()[Lo:Hi] to To. Its side is exact; an end that is a crossing is rounded, so
// both ends may be equal.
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
	cuts      [2][]cut
	stretches [2][]Stretch
	uncut     []int
}

// cut is a point where an edge meets an edge of the other shape.
type cut struct {
	at          Point
	edge, other int32
	rounded     bool // the edges cross at a point that is no double, and so no vertex
	opens       int8 // 1 where the edges begin to share a piece, -1 where they end
	then        Side // of the path just after the cut
}

// Split returns the stretches of each shape with respect to the other, by path and in order along it.
// A path that has none lies wholly outside. They are valid until the next call.
func (s *Splitter) Split(a, b *Shape) (onA, onB []Stretch) {
	s.findCuts(a, b, false)
	return s.stretch(a, b)
}

func (s *Splitter) stretch(a, b *Shape) (onA, onB []Stretch) {
	s.cuts[0], s.cuts[1] = a.settle(s.cuts[0], b), b.settle(s.cuts[1], a)
	s.stretches[0] = s.appendStretches(s.stretches[0][:0], a, b, s.cuts[0])
	s.stretches[1] = s.appendStretches(s.stretches[1][:0], b, a, s.cuts[1])
	return s.stretches[0], s.stretches[1]
}

// findCuts reports whether it found them all. If hasty, it stops at the first crossing that is no vertex.
func (s *Splitter) findCuts(a, b *Shape, hasty bool) bool {
	onA, onB := s.cuts[0][:0], s.cuts[1][:0]
	var contact Contact
	all := edgePairs(a, b, func(i, j int) bool {
		e, f := a.Edge(i), b.Edge(j)
		if !e.Meet(f, &contact) {
			return true
		}
		if contact.Crosses {
			at := e.Crossing(f)
			rounded := !e.Covers(at) || !f.Covers(at)
			if rounded && hasty {
				return false
			}
			onA = append(onA, cut{at: at, edge: int32(i), other: int32(j), rounded: rounded})
			onB = append(onB, cut{at: at, edge: int32(j), other: int32(i), rounded: rounded})
		}
		for k, at := range contact.At[:contact.N] {
			far := contact.At[contact.N-1-k]
			// The end of an edge belongs to the next one, if there is one.
			if at != e.B || a.endsLine(i) {
				onA = append(onA, cut{at: at, edge: int32(i), other: int32(j), opens: int8(e.Compare(far, at))})
			}
			if at != f.B || b.endsLine(j) {
				onB = append(onB, cut{at: at, edge: int32(j), other: int32(i), opens: int8(f.Compare(far, at))})
			}
		}
		return true
	})
	s.cuts[0], s.cuts[1] = onA, onB
	return all
}

func (s *Shape) endsLine(edge int) bool {
	return s.dim != Areas && int(s.paths[s.pathOf(edge)].end) == edge+2
}

// settle sorts the cuts along the paths, merges those at one point, and finds the side after each.
func (s *Shape) settle(cuts []cut, other *Shape) []cut {
	slices.SortFunc(cuts, func(c, d cut) int {
		if c.edge != d.edge {
			return int(c.edge - d.edge)
		}
		return s.compareCuts(&c, &d, other)
	})
	settled, shared := cuts[:0], 0
	for lo, hi := 0, 1; lo < len(cuts); lo, hi = hi, hi+1 {
		c := cuts[lo]
		for hi < len(cuts) && cuts[hi].edge == c.edge && s.compareCuts(&cuts[lo], &cuts[hi], other) == 0 {
			hi++
		}
		if len(settled) > 0 && settled[len(settled)-1].edge != c.edge {
			shared = 0
		}
		for _, d := range cuts[lo:hi] {
			shared += int(d.opens)
		}
		c.then = sideAfter(cuts[lo:hi], s.vertices[c.edge+1], other)
		if shared > 0 && c.then < Along && len(settled) > 0 {
			c.then = settled[len(settled)-1].then // a third edge meets the middle of a shared piece
		}
		settled = append(settled, c)
	}
	return settled
}

// sideAfter returns the side on which an edge leaves the point of some cuts.
func sideAfter(cuts []cut, toward Point, other *Shape) (side Side) {
	for i := range cuts {
		if c := &cuts[i]; c.opens > 0 { // shared borders make this the commonest case
			switch f := other.Edge(int(c.other)); toward {
			case f.B:
				return Along
			case f.A:
				return Against
			}
		}
	}
	if c := cuts[0]; c.rounded {
		if f := other.Edge(int(c.other)); Orient(f.A, f.B, toward) == Left {
			side = Inside
		}
	} else if c.at != toward {
		spokes := newFan(c.at, toward)
		for _, d := range cuts {
			spokes.add(other.Edge(int(d.other)))
		}
		side = spokes.side
	}
	if side == Inside && other.dim != Areas {
		return Outside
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
	share := func(c *cut) *big.Rat {
		if c.rounded {
			return edge.share(other.Edge(int(c.other)))
		}
		return edge.shareAt(c.at)
	}
	return share(c).Cmp(share(d))
}

func (s *Splitter) appendStretches(dst []Stretch, own, other *Shape, cuts []cut) []Stretch {
	uncut := s.uncut[:0]
	if other.dim == Areas {
		own.pathsStartingIn(other.Box(), func(path int) bool {
			uncut = append(uncut, path)
			return true
		})
		slices.Sort(uncut)
	}
	s.uncut = uncut
	for len(cuts) > 0 || len(uncut) > 0 {
		path := len(own.paths)
		if len(cuts) > 0 {
			path = own.pathOf(int(cuts[0].edge))
		}
		if len(uncut) > 0 && uncut[0] <= path {
			path, uncut = uncut[0], uncut[1:]
		}
		n := 0
		for n < len(cuts) && uint32(cuts[n].edge) < own.paths[path].end {
			n++
		}
		dst, cuts = own.appendPath(dst, path, cuts[:n], other), cuts[n:]
	}
	return dst
}

func (s *Shape) appendPath(dst []Stretch, path int, cuts []cut, other *Shape) []Stretch {
	first, end := s.Path(path)
	open := Stretch{Path: path, Lo: first + 1, From: s.vertices[first]}
	switch {
	case len(cuts) > 0 && int(cuts[0].edge) == first && cuts[0].at == open.From && !cuts[0].rounded:
		open.Side, cuts = cuts[0].then, cuts[1:]
		if open.From == s.vertices[first+1] {
			open.Side = Along // a lone point
		}
	case len(cuts) > 0 && s.dim == Areas:
		open.Side = cuts[len(cuts)-1].then
	case other.dim != Areas:
	case len(cuts) > 0 && cuts[0].rounded:
		open.Side = Inside - cuts[0].then
	case other.Covers(open.From):
		open.Side = Inside
	}
	for _, c := range cuts {
		edge := int(c.edge)
		if c.then == open.Side && c.then >= Along || c.rounded && other.dim != Areas {
			continue // the side stays as it is
		}
		if !c.rounded && c.at == s.vertices[edge+1] {
			break // the line ends here
		}
		open.Hi, open.To = edge+1, c.at
		if !c.rounded && c.at == s.vertices[edge] {
			open.Hi = edge
		}
		dst = append(dst, open)
		open = Stretch{Path: path, Lo: edge + 1, From: c.at, Side: c.then}
	}
	open.Hi, open.To = end-1, s.vertices[end-1]
	return append(dst, open)
}
