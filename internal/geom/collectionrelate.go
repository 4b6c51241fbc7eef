package geom

import (
	"math/big"
	"math/bits"
	"slices"
)

// The DE-9IM of collections is read off the arrangement of the edges of all members of both operands, which is
// never built. Each edge is cut wherever another member meets it, into pieces that lie on one side of every member.
// Those sides tell where a piece lies in each operand, and where the areas to its left and right do. The ends of
// pieces and of lines, and the points, are located one by one. All of that is exact, as in split.go.
//
// Only the edges in the box that the operands share are walked. What lies beyond that is outside the other operand.

// place is where a piece of an edge lies in a collection. A crossing lies in the greatest place of the pieces that
// end there.
type place uint8

const (
	nowhere place = iota
	onLine
	inArea
	onBorder
)

func (p place) location() Location {
	return [...]Location{nowhere: Exterior, onLine: Interior, inArea: Interior, onBorder: Boundary}[p]
}

// surroundings is what the members of a collection have at a piece of an edge.
type surroundings struct {
	left, right bool // a polygon lies on that side
	line        bool
	rings       int // that run along it, in its direction
}

// add takes in the side on which the piece lies of a member of some dimension.
func (s *surroundings) add(dim Dimension, side Side) {
	if dim != Areas {
		s.line = s.line || side.onPath()
		return
	}
	s.left = s.left || side == Inside || side == Along
	s.right = s.right || side == Inside || side == Against
	if side == Along {
		s.rings++
	}
}

func (s *surroundings) place() place {
	switch {
	case s.left && s.right:
		return inArea
	case s.left || s.right:
		return onBorder
	case s.line:
		return onLine
	}
	return nowhere
}

// piece is a part of an edge that no member cuts.
type piece struct {
	from, to pieceEnd
	around   [2]surroundings // by operand
}

// pieceEnd is a vertex or a cut.
type pieceEnd struct {
	at             Point
	isCut, rounded bool
	by             Segment // the edge that cuts
}

// edgeWalk cuts edges into pieces. It keeps its memory from one edge to the next.
type edgeWalk struct {
	operands [2]*collection
	near     []nearMember
	cuts     []memberCut
	scratch  []cut
	result   []piece
}

// nearMember is a member near the edge, and the side of it that the walk is on.
type nearMember struct {
	*Shape
	operand int
	side    Side
}

// memberCut is a cut by an edge of a near member.
type memberCut struct {
	cut
	member int // in edgeWalk.near
	by     Segment
}

// fraction returns exactly how far along its edge the cut lies.
func (c *memberCut) fraction(edge Segment) *big.Rat {
	if c.rounded {
		return edge.fraction(c.by)
	}
	return edge.fractionAt(c.at)
}

// compare orders two cuts of an edge exactly, as compareCuts does.
func (c *memberCut) compare(d *memberCut, edge Segment) int {
	switch {
	case c.at != d.at || !c.rounded && !d.rounded:
		return edge.Compare(c.at, d.at)
	case c.by == d.by || c.by == Segment{d.by.B, d.by.A}:
		return 0
	}
	return c.fraction(edge).Cmp(d.fraction(edge))
}

// pieces returns those of edge i of a member, in order. They are valid until the next call.
func (w *edgeWalk) pieces(own *Shape, i int) []piece {
	edge := own.Edge(i)
	w.near = w.near[:0]
	w.cuts = w.cuts[:0]
	for operand, c := range w.operands {
		c.search(edge.Box(), func(member *Shape) bool {
			if member == own {
				w.near = append(w.near, nearMember{own, operand, Along})
			} else if member.dim != Points {
				w.cutBy(member, operand, own, i)
			}
			return true
		})
	}
	slices.SortFunc(w.cuts, func(c, d memberCut) int { return c.compare(&d, edge) })

	w.result = w.result[:0]
	from := pieceEnd{at: edge.A}
	for k, c := range w.cuts {
		if k == 0 || c.compare(&w.cuts[k-1], edge) != 0 {
			to := pieceEnd{at: c.at, isCut: true, rounded: c.rounded, by: c.by}
			w.addPiece(from, to)
			from = to
		}
		w.near[c.member].side = c.after
	}
	w.addPiece(from, pieceEnd{at: edge.B})
	return w.result
}

// cutBy notes the cuts that a member makes on edge i of own, and the side of it on which that edge starts.
func (w *edgeWalk) cutBy(member *Shape, operand int, own *Shape, i int) {
	edge := own.Edge(i)
	cuts := w.scratch[:0]
	var contact Contact
	member.EdgesAlong(edge, func(j int) bool {
		switch other := member.Edge(j); {
		case !edge.Meet(other, &contact):
		case contact.Crosses:
			cuts = append(cuts, crossingCut(edge, other, i, j))
		default:
			cuts = own.appendTouches(cuts, &contact, i, j)
		}
		return true
	})
	w.scratch = cuts
	for _, c := range own.labelCuts(cuts, member, nil) {
		w.cuts = append(w.cuts, memberCut{c, len(w.near), member.Edge(int(c.other))})
	}
	side := Outside
	if member.dim == Areas && member.Covers(edge.A) {
		side = Inside // on the boundary, the cut there corrects this before the first piece
	}
	w.near = append(w.near, nearMember{member, operand, side})
}

// addPiece adds a piece on the current sides, unless it has no length.
func (w *edgeWalk) addPiece(from, to pieceEnd) {
	if from.at == to.at && !from.rounded && !to.rounded {
		return
	}
	p := piece{from: from, to: to}
	for _, member := range w.near {
		p.around[member.operand].add(member.dim, member.side)
	}
	w.result = append(w.result, p)
}

// collectionRelation is a DE-9IM in the making.
type collectionRelation struct {
	edgeWalk
	matrix    Matrix
	crossings map[Point][]arm // by the point that they are rounded to
}

// arm is a piece that ends at a rounded crossing of two edges.
type arm struct {
	edge, by Segment
	places   [2]place // by operand
}

// exactCrossing returns the coordinates of the crossing as fractions.
func (s *arm) exactCrossing() [2]string {
	fraction := s.edge.fraction(s.by)
	at := func(a, b float64) string {
		v := difference(b, a)
		return v.Add(v.Mul(v, fraction), rational(a)).String()
	}
	return [2]string{at(s.edge.A.X, s.edge.B.X), at(s.edge.A.Y, s.edge.B.Y)}
}

// relateCollections returns the DE-9IM of two shapes, of which any may be a collection.
func relateCollections(a, b *Shape) Matrix {
	r := collectionRelation{matrix: emptyMatrix, crossings: map[Point][]arm{}}
	r.operands = [2]*collection{a.asCollection(), b.asCollection()}
	window := a.Box().Intersection(b.Box())
	for _, c := range r.operands {
		r.matrix.noteBeyond(c, window)
		r.matrix.transpose()
	}
	if window.Empty() {
		return r.matrix
	}
	for _, c := range r.operands {
		c.search(window, func(member *Shape) bool {
			return member.tree.Search(window, func(leaf int) bool {
				for first, hits := member.edgesMeeting(leaf, window); hits != 0; hits = dropLowest(hits) {
					r.noteEdge(member, first+bits.TrailingZeros(hits))
				}
				return true
			})
		})
	}
	for _, arms := range r.crossings {
		if r.matrix.mayGain(arms) {
			r.matrix.noteCrossings(arms)
		}
	}
	return r.matrix
}

// mayGain reports whether a crossing of some of the arms could add to the matrix. Few can, which spares rationals.
func (m *Matrix) mayGain(arms []arm) bool {
	var inSecond [3]bool // by location
	for _, s := range arms {
		inSecond[s.places[1].location()] = true
	}
	return slices.ContainsFunc(arms, func(s arm) bool {
		for second, dim := range m[s.places[0].location()] {
			if inSecond[second] && dim == Nothing {
				return true
			}
		}
		return false
	})
}

// noteCrossings records where the crossings lie that are rounded to one point.
func (m *Matrix) noteCrossings(arms []arm) {
	crossings := map[[2]string][2]place{}
	for _, s := range arms {
		at := s.exactCrossing()
		known := crossings[at]
		crossings[at] = [2]place{max(known[0], s.places[0]), max(known[1], s.places[1])}
	}
	for _, places := range crossings {
		m.note(places[0].location(), places[1].location(), Points)
	}
}

// noteBeyond records what the first operand has outside the window, where the second has nothing. A lower member
// there may lie in a higher one, but that one then reaches beyond the window too.
func (m *Matrix) noteBeyond(c *collection, window Box) {
	for dim, extent := range c.extents {
		if extent.Empty() || window.Covers(extent) {
			continue
		}
		m.note(Interior, Exterior, Dimension(dim))
		if Dimension(dim) == Areas {
			m.note(Boundary, Exterior, Lines)
		}
	}
	if c.lines == nil || m.has(Boundary, Exterior) {
		return
	}
	for _, line := range c.lines.Paths() {
		ends := [2]Point{line[0], line[len(line)-1]}
		if ends[0] == ends[1] {
			continue
		}
		for _, end := range ends {
			if !window.Covers(end.Box()) && c.locate(end) == Boundary {
				m.note(Boundary, Exterior, Points)
				return
			}
		}
	}
}

// noteEdge records where edge i of a member lies, and what lies beside it.
func (r *collectionRelation) noteEdge(member *Shape, i int) {
	if member.dim != Areas {
		first, end := member.Path(member.pathOf(i))
		if i == first {
			r.notePoint(member.vertices[first])
		}
		if member.dim == Points {
			return
		}
		if i == end-2 {
			r.notePoint(member.vertices[end-1])
		}
	}
	for _, p := range r.pieces(member, i) {
		a, b := p.around[0], p.around[1]
		r.matrix.note(a.place().location(), b.place().location(), Lines)
		r.matrix.note(interiorIf(a.left), interiorIf(b.left), Areas)
		r.matrix.note(interiorIf(a.right), interiorIf(b.right), Areas)
		if p.from.isCut && !p.from.rounded {
			r.notePoint(p.from.at)
		}
		for _, end := range [2]pieceEnd{p.from, p.to} {
			if end.rounded {
				r.crossings[end.at] = append(r.crossings[end.at], arm{member.Edge(i), end.by, [2]place{a.place(), b.place()}})
			}
		}
	}
}

func (r *collectionRelation) notePoint(p Point) {
	r.matrix.note(r.operands[0].locate(p), r.operands[1].locate(p), Points)
}

func interiorIf(inside bool) Location {
	if inside {
		return Interior
	}
	return Exterior
}
