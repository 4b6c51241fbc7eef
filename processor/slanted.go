package processor

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/slant"
)

// The box of a long slanting strip or line is nearly empty. Where many lie side by side, every search by boxes gives
// most of the layer as candidates, and a join takes quadratic time. A tree of trapezoids, one around each row, cures
// that. Where rows curve around each other, as contours do, no convex bound of a whole row helps. The cure is then
// a tree of trapezoids around their edges and convex parts, which is searched with each part of the query.
//
// These trees cost far more than the R-tree, so each is built only when it has been paid for. A search that gives many
// candidates looks at one of them. If a tree would have left that one out, it would probably have left out most, and
// the cost of testing them all is put toward its price. A tree leaves out only rows that are out of reach, and so
// changes no answer.

const (
	// manyCandidates is the least number of candidates for which a search is charged.
	manyCandidates = taskCandidates

	// Prices and charges are in units of the time that it takes to rule out one candidate of a small query.
	slantedRowPrice = 32 // what each row adds to the price of any tree
	wholePrice      = 1  // what each vertex adds to that of the tree of rows
	partPrice       = 24 // what each vertex adds to that of a tree of parts

	// candidatesPerVertex is how many candidates can be ruled out in the time that a search by parts takes for one
	// vertex of the query.
	candidatesPerVertex = 2
	// wasteRatio is how many candidates must be out of reach, for each that is not, if a tree of parts is to pay.
	wasteRatio = 8
)

// slantedIndexes are the trees of trapezoids over the rows of a base.
type slantedIndexes struct {
	ofRows, ofParts onDemand[slantedIndex]
	ofDistinct      onDemand[slantedIndex] // for the nearest: see addDistinct
}

type slantedIndex struct {
	tree   *slant.Tree
	rows   []int      // by item; empty rows have none
	shared [][]int    // in place of rows, in the tree of distinct parts: all the rows that have an item, in order
	boxes  []geom.Box // by row
	// crowded says that many of the items are thin. Otherwise the R-tree is quicker than a tree of rows, unless
	// the query is thin.
	crowded bool
	boxTree geom.BoxTree // of boxes, to count candidates without listing them all
}

func slantedOf(store rowStore) *slantedIndexes { return &store.base().indexes().slanted }

// built reports whether a tree for candidates has been built.
func (x *slantedIndexes) built() bool { return x.ofRows.Load() != nil || x.ofParts.Load() != nil }

// search is a question to the box filter.
type search struct {
	*rule
	box   geom.Box
	shape *geom.Shape // nil if the query is all of its box
	// In a search for the nearest: how many are wanted, and the box of the row that was measured last.
	nearest int
	last    geom.Box
}

// searchFor returns the search for a left geometry.
func searchFor(left *geom.Shape, r *rule) search {
	return search{rule: r, box: left.Box(), shape: left}
}

// searchIn returns the search for the rows that meet a window or a point.
func searchIn(box geom.Box) search { return search{rule: &meeting, box: box} }

var meeting = rules[Intersects]

// vertices returns those of the query.
func (s *search) vertices() []geom.Point {
	if s.shape != nil {
		return s.shape.Vertices()
	}
	b := s.box
	return []geom.Point{{X: b.MinX, Y: b.MinY}, {X: b.MaxX, Y: b.MinY}, {X: b.MaxX, Y: b.MaxY}, {X: b.MinX, Y: b.MaxY}}
}

// plain reports whether only the boxes may answer the search.
func (s *search) plain(l *Layer) bool {
	return s.boxesOnly || l.newIndex != nil || s.box.Empty() || !s.box.Finite()
}

// worthParts returns the number of candidates from which a search by parts is quicker.
func (s *search) worthParts() int { return max(manyCandidates, candidatesPerVertex*len(s.vertices())) }

// candidateCost returns about what it costs to rule out one candidate, which is 1 for a small query.
func (s *search) candidateCost() int {
	vertices := min(len(s.vertices()), 64)
	if s.near {
		return 4 + 2*vertices
	}
	return 1 + vertices/16
}

// needs reports whether a tree of parts would give a candidate too, which it does if that is within reach. In a search
// for the nearest, many candidates mean many ties. Those are taken for repeats of one point, edge or polygon, which
// the tree of distinct parts leaves out. Only different polygons that all meet the query are no repeats.
func (s *search) needs(other *geom.Shape) bool {
	switch {
	case s.nearest > 0 && (s.reach > 0 || other.Dimension() != geom.Areas || other.Box() == s.last):
		return false
	case s.shape == nil:
		return other.Meets(s.window(s.box))
	case s.globe != nil:
		return s.globe.Within(s.shape, other, s.reach)
	case s.near:
		return geom.WithinDistance(s.shape, other, s.reach)
	}
	return geom.Intersects(s.shape, other)
}

// candidates is the box filter, helped by a tree of trapezoids if there is one. It returns the rows that may
// answer the search, in order, in the memory of buf.
func (s search) candidates(l *Layer, buf []int) (rows []int, err error) {
	store := l.rows()
	found := false
	if x := slantedOf(store); x.built() && !s.plain(l) {
		if parts := x.ofParts.Load(); parts != nil {
			if rows, found = parts.byParts(buf[:0], s); found {
				return s.amended(store, rows), nil
			}
		}
		rows, found = x.ofRows.Load().byWhole(buf[:0], &s)
	}
	if found {
		rows = s.amended(store, rows)
	} else {
		rows, err = searchInOrder(store, buf[:0], s.boxes, s.window(s.box))
	}
	s.charge(l, rows)
	return rows, err
}

// amended brings the rows that a search has found in the base of a store up to date, and sorts them.
func (s *search) amended(store rowStore, rows []int) []int {
	rows = store.amend(rows, s.boxes, s.window(s.box))
	slices.Sort(rows)
	return slices.Compact(rows)
}

// byWhole appends the rows that may answer a search, unless x is nil or the R-tree is quicker.
func (x *slantedIndex) byWhole(rows []int, s *search) (_ []int, found bool) {
	if x == nil {
		return rows, false
	}
	bound := slant.Around(s.vertices())
	if !x.crowded && !bound.Thin() {
		return rows, false
	}
	return x.appendNear(rows, &bound, s, new(math.MaxInt)), true
}

// byParts appends the rows that have a part near a part of the query. A row may come several times. It reports false
// if the R-tree gives few candidates anyway, or once it has visited more parts than the layer has rows.
func (x *slantedIndex) byParts(rows []int, s search) (_ []int, found bool) {
	wanted := s.worthParts()
	visitsLeft := len(x.boxes) + 16*wanted
	few := x.boxTree.Search(s.window(s.box), func(int) bool {
		wanted--
		return wanted > 0
	})
	if few {
		return rows, false
	}
	parts := slices.Values([][]geom.Point{s.vertices()})
	if s.shape != nil {
		parts = partsOf(s.shape)
	}
	for part := range parts {
		bound := slant.Around(part)
		if rows = x.appendNear(rows, &bound, &s, &visitsLeft); visitsLeft <= 0 {
			return rows, false
		}
	}
	return rows, true
}

// appendNear appends the row of each item that may be within reach of a bound, while visits are left.
func (x *slantedIndex) appendNear(rows []int, bound *slant.Bound, s *search, visitsLeft *int) []int {
	window := s.window(s.box)
	x.tree.Search(bound, s.mapReach(), func(i int) bool {
		if row := x.rows[i]; s.boxes.Holds(x.boxes[row], window) {
			rows = append(rows, row)
		}
		*visitsLeft--
		return *visitsLeft > 0
	})
	return rows
}

// charge puts the cost of a search's candidates toward the price of a tree that would have spared most of them, and
// builds that tree when it is due. It judges by one candidate, which a hash of the query picks.
func (s search) charge(l *Layer, rows []int) {
	if len(rows) < manyCandidates || s.plain(l) {
		return
	}
	store := l.rows()
	base := store.base()
	x := &base.indexes().slanted
	hash := math.Float64bits(s.box.MinX+s.box.MaxY/3) * 0x9e3779b97f4a7c15 >> 32
	b, i, err := store.find(rows[hash%uint64(len(rows))], nil)
	if err != nil {
		return // whoever tests that row reports it
	}
	var sample geom.Shape
	vertices := b.shapes().View(i, &sample).Vertices()
	if len(vertices) == 0 || len(vertices)+len(s.vertices()) > 16*len(rows) {
		return // to find out would cost more than the candidates do
	}
	spared := len(rows) * s.candidateCost()
	if x.ofRows.Load() == nil {
		own, other := slant.Around(s.vertices()), slant.Around(vertices)
		if (own.Thin() || other.Thin()) && s.gap(&own, &other) > s.reach {
			chargeTree(&x.ofRows, base, spared, wholePrice, (*slantedBuilder).addWhole)
			return
		}
	}
	tree, add := &x.ofParts, (*slantedBuilder).addParts
	if s.nearest > 0 {
		tree, add = &x.ofDistinct, (*slantedBuilder).addDistinct
	}
	if tree.Load() == nil && len(rows) >= s.worthParts() && len(rows)/wasteRatio >= s.nearest {
		if s.needs(&sample) {
			spared *= -wasteRatio // the boxes have served well, which counts against the tree
		}
		chargeTree(tree, base, spared, partPrice, add)
	}
}

// chargeTree charges one of the trees of a base, and builds it when it is due.
func chargeTree(tree *onDemand[slantedIndex], base baseRows, work, vertexPrice int, add addRow) {
	if tree.due(work, slantedRowPrice*base.len()+vertexPrice*base.given().Vertices) {
		tree.build(func() *slantedIndex { return newSlantedIndex(base, add) })
	}
}
