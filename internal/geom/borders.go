package geom

// Neighbours on a map share their borders vertex for vertex, as do two editions of one polygon. Tested pair by pair,
// each edge of such a border would give several cuts, none of which ends a stretch. So once a search meets an edge
// that two areas both have, the whole border is matched by comparing vertices, and gets one cut, at its start.
//
// From then on, a pair of edges is left out if both lie on borders: it can only tell again that they do. Other pairs
// are still tested, since another ring may touch the middle of a border. But if each shape is a lone ring, nothing can
// touch a border except the edges at its ends, and so its edges leave the search altogether.

// borders is the edges that two areas are known to share. Arrays of two are for the first shape and the second.
type borders struct {
	sides     [2]borderSides // by edge: Along or Against on a border, and otherwise Outside
	matched   []border
	loneRings bool // each shape is one ring
}

// border is consecutive edges of a ring that are also those of a ring of the other shape.
type border struct {
	first [2]int // its lowest edge
	edges int
	side  Side
}

// reset forgets all borders, for two new shapes. Its cost follows their length, and not the size of the shapes.
func (b *borders) reset(first, second *Shape) {
	b.loneRings = first.isLoneRing() && second.isLoneRing()
	for _, border := range b.matched {
		for own, first := range border.first {
			clear(b.sides[own][first:][:border.edges])
		}
	}
	b.matched = b.matched[:0]
}

// spare reports whether edge i of the first shape need not be tested against edge j of the second.
func (b *borders) spare(i, j int) bool {
	if b.loneRings {
		return b.sides[0].has(i) || b.sides[1].has(j)
	}
	return b.sides[0].has(i) && b.sides[1].has(j)
}

// spareAll reports whether an edge of one of the shapes need not be tested at all. If b is nil, every edge must be.
func (b *borders) spareAll(own uint, edge int) bool {
	return b != nil && b.loneRings && b.sides[own].has(edge)
}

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

// appendCuts appends the cuts of the borders on one of the shapes: that at the start of each, and, if the search has
// left it out, the one that the other shape's border makes on the edge that follows.
func (b *borders) appendCuts(cuts []cut, own int, shape *Shape) []cut {
	for _, border := range b.matched {
		first := border.first[own]
		otherFirst, otherLast := border.first[1-own], border.first[1-own]+border.edges-1
		if border.side == Against {
			otherFirst, otherLast = otherLast, otherFirst
		}
		cuts = append(cuts, cut{at: shape.vertices[first], edge: int32(first), other: int32(otherFirst)})
		if !b.loneRings {
			continue
		}
		next := first + border.edges
		if next == len(shape.vertices)-1 {
			next = 0
		}
		cuts = append(cuts, cut{at: shape.vertices[next], edge: int32(next), other: int32(otherLast)})
	}
	return cuts
}

// isAllOf reports whether two lone rings lie on opposite sides of one border, and meet nowhere else. They then only
// touch: for one to hold the other, both would have to lie on the same side. The cuts are those on the first ring.
func (b *borders) isAllOf(cuts []cut, first *Shape) bool {
	if len(b.matched) != 1 || b.matched[0].side != Against {
		return false
	}
	border := &b.matched[0]
	start, end := first.vertices[border.first[0]], first.vertices[border.first[0]+border.edges]
	for i := range cuts {
		if c := &cuts[i]; c.rounded || c.at != start && c.at != end {
			return false
		}
	}
	return true
}

// isLoneRing reports whether the shape is a polygon without holes.
func (s *Shape) isLoneRing() bool {
	return s.dim == Areas && len(s.paths) == 1 && s.vertices[0] == s.vertices[len(s.vertices)-1] && !s.isFragment()
}
