package snap

// The rows of one layer are snapped only along their loose edges: those that no neighbour has in reverse. So a border that is
// shared already never moves, however close its vertices are. A loose vertex is put to each other row near it:
//
//   - If it and a vertex of that row are each other's nearest, and no row has both, they become one: that of the first row.
//   - Otherwise, if an edge of that row is nearer than any of its vertices, the edge is sent through it.
//
// Neither makes a new point. Where many rows meet, it may take several calls before nothing moves.

import (
	"cmp"
	"slices"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/parallel"
)

// leastStep is the share of the distance by which a vertex must be apart from those of a row, for an edge of that to be sent
// through it. A bent edge may cross another and so make a new vertex, and without a limit that could go on by ever smaller steps.
const leastStep = 1.0 / 1024

// Search calls visit with each row whose box meets a window.
type Search func(window geom.Box, visit func(row int))

// layer is some polygonal rows, and which of their edges are loose.
type layer struct {
	shapes []*geom.Shape
	search Search
	loose  [][]bool // for each edge of a row; nil for a row that has none
}

// wishes are what the vertices of a row ask for.
type wishes struct {
	merges []geom.Segment // B is to move to A
	bends  []node
}

// grants are the wishes that come true, in every row that has the vertex or the edge.
type grants struct {
	ends   *geom.PointSet                // of the loose edges
	merged []int32                       // for each of those: 1 + the number of the one that it becomes, which may be itself; or 0
	bends  map[geom.Segment][]geom.Point // for an upward edge, the vertices that it is sent through
}

// Together returns the polygonal shapes, with a new one in place of each that snapping changes. One of which nothing would
// be left stays as it is. It uses the workers of the snapper's cutter.
func (s *Snapper) Together(shapes []*geom.Shape, search Search, tally *Tally) []*geom.Shape {
	l := &layer{shapes, search, make([][]bool, len(shapes))}
	loose := s.Cutter.LooseEdges(shapes)
	s.eachRow(len(shapes), func(_ *Snapper, row int) { l.loose[row] = looseIn(shapes[row], loose) })

	wished := make([]wishes, len(shapes))
	s.eachRow(len(shapes), func(own *Snapper, row int) { wished[row] = own.wishesOf(l, row) })
	if !slices.ContainsFunc(wished, func(w wishes) bool { return len(w.merges)+len(w.bends) > 0 }) {
		return shapes
	}
	granted := grant(wished, &loose.Ends)

	snapped := slices.Clone(shapes)
	s.eachRow(len(shapes), func(own *Snapper, row int) {
		p := part{given: shapes[row], paths: shapes[row], edits: own.editsOf(shapes[row], granted)}
		if shape := own.shapeOf(p); len(p.edits) > 0 && shape.NumPaths() > 0 {
			snapped[row] = shape
			var moved Moves
			own.count(&moved, row, []part{p})
			tally.Add(&moved)
		}
	})
	return snapped
}

const taskRows = 64

// eachRow calls do for every row on all workers, until the work is cancelled. Each task has a snapper of its own.
func (s *Snapper) eachRow(rows int, do func(own *Snapper, row int)) {
	_ = parallel.Each(s.Cutter.Workers, rows/taskRows+1, func(task int) error { // no call fails
		own := &Snapper{Distance: s.Distance, Cutter: &cut.Cutter{Cancelled: s.Cutter.Cancelled}}
		own.Metrics.Surface = s.Metrics.Surface
		for row := task * taskRows; row < min((task+1)*taskRows, rows) && !s.cancelled(); row++ {
			do(own, row)
		}
		return nil
	})
}

func looseIn(shape *geom.Shape, edges *cut.Loose) (loose []bool) {
	for first, ring := range shape.Paths() {
		for i := first; i < first+len(ring)-1; i++ {
			if !edges.Has(shape.Edge(i)) {
				continue
			}
			if loose == nil {
				loose = make([]bool, len(shape.Vertices()))
			}
			loose[i] = true
		}
	}
	return loose
}

// wishesOf returns what the loose vertices of a row ask for.
func (s *Snapper) wishesOf(l *layer, row int) (w wishes) {
	loose := l.loose[row]
	for i, p := range l.shapes[row].Vertices()[:len(loose)] {
		if !loose[i] && (i == 0 || !loose[i-1]) {
			continue
		}
		reach := s.Metrics.Reach(p.Box(), s.Distance)
		l.search(p.Box().Grow(reach), func(other int) {
			if other == row || l.loose[other] == nil {
				return
			}
			n := s.nearestIn(l, other, p, reach)
			bends := s.reaches(n.toEdge) && n.toEdge < n.toVertex && !s.reaches(n.toVertex/(leastStep*leastStep))
			switch {
			case n.toVertex == 0 || other < row && !bends: // it is the first row that asks for a merge
			case s.reaches(n.toVertex) && s.nearestIn(l, row, n.vertex, reach).vertex == p && !l.anyHasBoth(p, n.vertex):
				if row < other {
					w.merges = append(w.merges, geom.Segment{A: p, B: n.vertex})
				}
			case bends:
				w.bends = append(w.bends, node{n.edge, p})
			}
		})
	}
	return w
}

// nearestIn searches the loose edges of a row, and any that end at the point.
func (s *Snapper) nearestIn(l *layer, row int, p geom.Point, reach float64) nearest {
	n := s.nearestTo(p)
	l.shapes[row].EdgesIn(p.Box().Grow(reach), func(i int) {
		if e := l.shapes[row].Edge(i); l.loose[row][i] || e.A == p {
			n.try(upward(e))
		}
	})
	return n
}

func (l *layer) anyHasBoth(p, q geom.Point) (found bool) {
	l.search(p.Box(), func(row int) { found = found || l.shapes[row].HasVertex(p) && l.shapes[row].HasVertex(q) })
	return found
}

// grant grants every bend. It grants the merges in order, unless a vertex would move that has moved or been moved to, or would move
// to one that has moved.
func grant(wished []wishes, ends *geom.PointSet) *grants {
	g := &grants{ends, make([]int32, len(ends.Points)), map[geom.Segment][]geom.Point{}}
	for _, w := range wished {
		for _, m := range w.merges {
			to, _ := ends.Find(m.A) // both are there
			from, _ := ends.Find(m.B)
			if g.merged[from] == 0 && (g.merged[to] == 0 || g.merged[to] == 1+to) {
				g.merged[from], g.merged[to] = 1+to, 1+to
			}
		}
		for _, b := range w.bends {
			g.bends[b.edge] = append(g.bends[b.edge], b.at)
		}
	}
	return g
}

// moved returns where a vertex goes.
func (g *grants) moved(p geom.Point) geom.Point {
	if number, ok := g.ends.Find(p); ok && g.merged[number] > 0 {
		return g.ends.Points[g.merged[number]-1]
	}
	return p
}

func (s *Snapper) editsOf(shape *geom.Shape, g *grants) (edits []edit) {
	for first, ring := range shape.Paths() {
		for i := first; i < first+len(ring)-1; i++ {
			e := shape.Edge(i)
			s.via = s.via[:0]
			if g.ends.Has(e.A) { // which is quicker to ask than the map
				for _, p := range g.bends[upward(e)] {
					s.via = append(s.via, g.moved(p))
				}
			}
			if to := (geom.Segment{A: g.moved(e.A), B: g.moved(e.B)}); to != e || len(s.via) > 0 {
				edits = append(edits, edit{i, s.pathThrough(to, s.via)})
			}
		}
	}
	return edits
}

// pathThrough returns the path from one end of an edge to the other, by way of those points that lie beside it. It reorders
// the points.
func (s *Snapper) pathThrough(e geom.Segment, points []geom.Point) []geom.Point {
	up := upward(e)
	metric := s.Metrics.At(up.A)
	along := func(p geom.Point) float64 {
		t, _ := project(metric, up, p)
		return t
	}
	points = slices.DeleteFunc(points, func(p geom.Point) bool { return along(p) == 0 || along(p) == 1 })
	slices.SortFunc(points, func(p, q geom.Point) int { return cmp.Or(cmp.Compare(along(p), along(q)), p.Compare(q)) })
	return directedAs(e, slices.Concat([]geom.Point{up.A}, slices.Compact(points), []geom.Point{up.B}))
}
