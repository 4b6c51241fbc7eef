package processor

import (
	"slices"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/slant"
)

// The box of a long slanting strip or line is nearly empty. Where many lie side by side, every search by boxes
// gives most of the layer as candidates, and a join takes quadratic time. The cure is a tree of trapezoids over
// the rows. It costs far more than the R-tree, so the candidates that it would have spared are charged to the
// layer, and it is built when they reach its price. It leaves out only rows that are out of reach, and so changes
// no answer.

const (
	// manyCandidates is the least number of candidates for which a search is charged.
	manyCandidates = taskCandidates
	// slantedRowPrice is the price of the tree for each row, in candidates. A vertex costs one more.
	slantedRowPrice = 32
)

// slantedIndex is the tree of trapezoids over a layer's original rows.
type slantedIndex struct {
	tree  *slant.Tree
	rows  []int      // by item; empty rows have none
	boxes []geom.Box // likewise
	// crowded says that many of the rows are thin. Otherwise the R-tree is quicker, unless the query is thin.
	crowded bool
}

// search is a question to the box filter.
type search struct {
	*rule
	box    geom.Box
	points []geom.Point // the vertices, or nil if the query is all of its box
}

// searchFor returns the search for a left geometry.
func searchFor(left *geom.Shape, r *rule) search { return search{r, left.Box(), left.Vertices()} }

// searchIn returns the search for the rows that meet a window or a point.
func searchIn(box geom.Box) search { return search{rule: &meeting, box: box} }

var meeting = rules[Intersects]

func (s *search) bound() slant.Bound {
	if s.points != nil {
		return slant.Around(s.points)
	}
	b := s.box
	return slant.Around([]geom.Point{{X: b.MinX, Y: b.MinY}, {X: b.MaxX, Y: b.MinY}, {X: b.MaxX, Y: b.MaxY}, {X: b.MinX, Y: b.MaxY}})
}

// plain reports whether only the boxes may answer the search.
func (s *search) plain(l *Layer) bool {
	return s.boxesOnly || l.newIndex != nil || s.box.Empty() || !s.box.Finite()
}

// candidates is the box filter, helped by the tree of trapezoids if there is one. It returns the rows that may
// answer the search, in order, in the memory of buf.
func (l *Layer) candidates(buf []int, s search) (rows []int, err error) {
	if index := l.slanted.Load(); index != nil && !s.plain(l) {
		if bound := s.bound(); index.crowded || bound.Thin() {
			return l.searchSlanted(buf[:0], index, &s, &bound), nil
		}
	}
	rows, err = l.search(buf[:0], s.boxes, s.window(s.box))
	l.chargeCandidates(rows, s)
	return rows, err
}

func (l *Layer) searchSlanted(rows []int, index *slantedIndex, s *search, bound *slant.Bound) []int {
	window := s.window(s.box)
	index.tree.Search(bound, s.mapReach(), func(i int) bool {
		if s.boxes.Holds(index.boxes[i], window) {
			rows = append(rows, index.rows[i])
		}
		return true
	})
	if c := l.changes.Load(); c != nil {
		rows = c.applyTo(rows, 0, s.boxes, window)
	}
	slices.Sort(rows)
	return rows
}

// chargeCandidates charges the rows of a search by boxes, if trapezoids rule out one that stands for them all.
func (l *Layer) chargeCandidates(rows []int, s search) {
	if len(rows) < manyCandidates || l.slanted.Load() != nil || s.plain(l) {
		return
	}
	b, i, err := l.find(rows[len(rows)/3])
	if err != nil {
		return // whoever tests that row reports it
	}
	var sample geom.Shape
	vertices := b.shapes().View(i, &sample).Vertices()
	if len(vertices) == 0 || len(vertices)+len(s.points) > 16*len(rows) {
		return // to find out would cost more than the candidates do
	}
	own, other := s.bound(), slant.Around(vertices)
	spared := (own.Thin() || other.Thin()) && own.Gap(&other) > s.mapReach()
	if spared && l.slanted.due(len(rows), int(slantedRowPrice*l.rows+l.vertices)) {
		l.slanted.build(l.newSlantedIndex)
	}
}

// newSlantedIndex returns nil if a row cannot be loaded. The boxes then go on, and report that where it matters.
func (l *Layer) newSlantedIndex() *slantedIndex {
	index := new(slantedIndex)
	var bounds []slant.Bound
	thin := 0
	for row := range int(l.rows) {
		b, i, err := l.findOriginal(row)
		if err != nil {
			return nil
		}
		var shape geom.Shape
		if b.shapes().View(i, &shape).NumPaths() == 0 {
			continue
		}
		bound := slant.Around(shape.Vertices())
		if bound.Thin() {
			thin++
		}
		bounds = append(bounds, bound)
		index.rows = append(index.rows, row)
		index.boxes = append(index.boxes, shape.Box())
	}
	index.tree = slant.NewTree(len(bounds), func(i int) slant.Bound { return bounds[i] })
	index.crowded = thin*thin > len(bounds) // so that even a small share cannot make the work quadratic
	return index
}

// KeptEdges is the place where package geom keeps a tree of trapezoids over the edges of one row.
func (c *cover) KeptEdges(create bool) *slant.Kept {
	if c.prepared == nil && !create {
		return nil
	}
	return &(*object)(c).needPrepared().edges
}
