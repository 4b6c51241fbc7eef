package geom

import "math/bits"

// Neighbours on a map share their borders vertex for vertex, as do two editions of one polygon. Tested pair by pair,
// each edge of such a border would give several cuts, none of which ends a stretch. So once a search meets an edge
// that two areas both have, the whole border is matched by comparing vertices, and gets one cut, at its start.
//
// From then on, a pair of edges is left out if both lie on borders: it can only tell again that they do. Every other
// pair is still tested, so a ring that touches the middle of a border is cut there as usual.

// borders is the edges that two areas are known to share. Arrays of two are for the first shape and the second.
type borders struct {
	sides   [2][]Side // by edge: Along or Against on a border, and otherwise Outside
	matched []border
}

// border is consecutive edges of a ring that are also those of a ring of the other shape.
type border struct {
	first [2]int // its lowest edge
	edges int
	side  Side
}

// reset forgets all borders. Its cost follows their length, and not the size of the shapes.
func (b *borders) reset() {
	for _, border := range b.matched {
		for own, first := range border.first {
			clear(b.sides[own][first:][:border.edges])
		}
	}
	b.matched = b.matched[:0]
}

// of returns the borders on one of the shapes. If b is nil there are none.
func (b *borders) of(own uint) borderSides {
	if b == nil {
		return nil
	}
	return b.sides[own]
}

// have reports whether edge i of the first shape and edge j of the second both lie on borders.
func (b *borders) have(i, j int) bool { return b.of(0).has(i) && b.of(1).has(j) }

// borderSides tells of the edges of one shape which lie on a border. Those beyond its end do not.
type borderSides []Side

func (s borderSides) side(edge int) Side {
	if edge >= len(s) {
		return Outside
	}
	return s[edge]
}

func (s borderSides) has(edge int) bool { return s.side(edge) != Outside }

// match reports whether edge i of one area has the same ends as edge j of the other. If so, it adds their border.
func (b *borders) match(first, second *Shape, i, j int) bool {
	e, f := first.Edge(i), second.Edge(j)
	side, step := Along, 1 // the step is how the second shape's vertices go as the first's rise
	switch e {
	case f:
	case Segment{f.B, f.A}:
		side, step = Against, -1
		j++ // so that vertex j is vertex i
	default:
		return false
	}
	// A border stops where either ring starts. If it goes on there, the search meets the rest as another.
	p, q := first.vertices, second.vertices
	startP, endP := first.Path(first.pathOf(i))
	startQ, endQ := second.Path(second.pathOf(j))
	behind, ahead := j-startQ, endQ-1-j
	if side == Against {
		behind, ahead = ahead, behind
	}
	behind, ahead = min(behind, i-startP), min(ahead, endP-1-i)
	before, after := 0, 1
	for before < behind && p[i-before-1] == q[j-step*(before+1)] {
		before++
	}
	for after < ahead && p[i+after+1] == q[j+step*(after+1)] {
		after++
	}
	b.add(border{first: [2]int{i - before, min(j-step*before, j+step*after)}, edges: before + after, side: side})
	return true
}

func (b *borders) add(found border) {
	b.matched = append(b.matched, found)
	for own, first := range found.first {
		end := first + found.edges
		if missing := end - len(b.sides[own]); missing > 0 {
			b.sides[own] = append(b.sides[own], make([]Side, missing)...)
		}
		sides := b.sides[own][first:end]
		for i := range sides {
			sides[i] = found.side
		}
	}
}

// appendCuts appends the cut at the start of each border, on one of the shapes.
func (b *borders) appendCuts(cuts []cut, own int, shape *Shape) []cut {
	for _, border := range b.matched {
		edge, other := border.first[own], border.first[1-own]
		if border.side == Against {
			other += border.edges - 1
		}
		cuts = append(cuts, cut{at: shape.vertices[edge], edge: int32(edge), other: int32(other)})
	}
	return cuts
}

// pairBorder is pairEdges for some edges of run m of a, given as a mask, that lie on borders. It pairs them only with
// edges of b that do not. Those are few, so it starts from them.
func (s *pairSearch) pairBorder(a, b *Shape, m, n node, onBorder uint, swapped bool) bool {
	if !s.work.spend(1) {
		return false
	}
	window := a.tree.box(m)
	if n.level > 0 {
		first, boxes := b.tree.children(n)
		for hits := boxesMeeting(boxes, window); hits != 0; hits = dropLowest(hits) {
			if !s.pairBorder(a, b, m, first.sibling(bits.TrailingZeros(hits)), onBorder, swapped) {
				return false
			}
		}
		return true
	}
	shared := s.borders.of(1 - bit(swapped))
	for firstJ, others := b.edgesMeeting(int(n.index), window); others != 0; others = dropLowest(others) {
		j := firstJ + bits.TrailingZeros(others)
		if shared.has(j) {
			continue
		}
		firstI, hits := a.edgesMeeting(int(m.index), b.Edge(j).Box())
		for hits &= onBorder; hits != 0; hits = dropLowest(hits) {
			*s.work--
			if !s.visitPair(firstI+bits.TrailingZeros(hits), j, swapped) {
				return false
			}
		}
	}
	return true
}
