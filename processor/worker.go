package processor

import (
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/raster"
)

// This file decides one pair of geometries: filter, then refine. The box filter has made them candidates.
// Convex approximations, if the layer has them, may show them apart. The raster filter gathers facts, from
// which the predicate's rule draws a verdict. Only "maybe" goes on to the exact test. A filter never gives a
// wrong yes or no, so the answer is the same whichever rasters exist.

// worker is the state and the scratch memory of one goroutine of a query or a join.
type worker struct {
	left, right object // the pair being decided; in a query, left is the query geometry

	passing      block // holds left, if that is not loaded: see findLeft
	passingRight block // holds right and the neighbours, if passesRight is set: see passRight
	passesRight  bool
	rows         []int       // candidates
	fetched      []int       // those of searchAhead, which must outlast a search for one row
	ahead        [][]int     // parts of fetched
	batch        *pointBatch // nil until first needed
	points       []geom.Point
	splitter     geom.Splitter
	cutter       cut.Cutter
	neighbours   []object    // the right objects that an overlay or a dissolve has collected
	excerpts     []excerptOf // those of them that are excerpts
	stats        Stats
	stop         interrupt
	err          error // what has gone wrong in a step that returns no error; it ends the job
}

// setLeft makes w.left a view of geometry i of a block of l. A point is flattened into w.passing, so that its block
// needs no store.
func (w *worker) setLeft(l *Layer, b *block, i int) {
	if b.points != nil {
		w.passing.reset()
		w.passing.store.AddPoint(b.points[i])
		b, i = &w.passing, 0
	}
	w.left.view(&l.layerSettings, b, i)
}

// candidates returns the rows of l that pass the box filter for w.left, in order.
func (w *worker) candidates(l *Layer, r *rule) ([]int, error) {
	return w.search(l, searchFor(&w.left.Shape, r))
}

// search returns the rows of l that pass the box filter, in order.
func (w *worker) search(l *Layer, s search) (rows []int, err error) {
	w.rows, err = s.candidates(l, w.rows)
	if s.globe != nil && err == nil {
		w.rows, err = s.addWrapped(l.rows(), w.rows)
	}
	return w.rows, err
}

// judge tells whether a predicate holds between w.left and w.right. An approximate answer skips the exact
// test, and so may be maybe. It builds both rasters first, so as not to depend on earlier queries.
func (w *worker) judge(r *rule, approximate bool) verdict {
	if approximate {
		w.left.buildRaster()
		w.right.buildRaster()
	}
	if v := w.filter(r); v != maybe || approximate {
		return v
	}
	holds := w.test(r)
	// No raster can prove that two geometries touch. And a row that meets itself, in a join of a layer with itself, is
	// decided at once.
	touching := holds && r.against == raster.Overlap
	if !touching && w.left.Box() != w.right.Box() {
		w.chargeTest()
	}
	return sure(holds)
}

// chargeTest charges an exact test to the object with more vertices, whose raster would help more.
func (w *worker) chargeTest() {
	if len(w.left.Vertices()) > len(w.right.Vertices()) {
		w.left.chargeTest()
	} else {
		w.right.chargeTest()
	}
}

// filter returns the verdict on w.left and w.right short of the exact test, and counts the pair in w.stats.
func (w *worker) filter(r *rule) verdict {
	a, b := &w.left, &w.right
	wrongDimensions := r.possible != nil && !r.possible(a.Dimension(), b.Dimension())
	if wrongDimensions || b.NumPaths() == 0 {
		w.stats.count(byBox)
		return no
	}
	if (a.useConvex || b.useConvex) && apart(a, b, r) {
		w.stats.count(byConvex)
		return no
	}
	// A geometry always has points outside one of a lower dimension. Crosses needs both sides to have such
	// points, and Raster.Probe may show that of only one.
	var known raster.Facts
	if a.Dimension() < b.Dimension() {
		known = raster.SecondOut
	} else if a.Dimension() > b.Dimension() {
		known = raster.FirstOut
	}
	wanted := (r.against | r.proof) &^ known
	v := r.judge(known | facts(a, b, wanted))
	if v == maybe && r.near && (beyond(a, b, r) || beyond(b, a, r)) {
		v = no
	}
	if v == maybe {
		w.stats.count(b.exactFilter())
	} else {
		w.stats.count(byRaster)
	}
	return v
}

// minCompareVertices is the size from which a geometry's raster tells more than its box and a few of its vertices.
const minCompareVertices = 256

// facts is the raster filter. It compares the rasters of two large geometries, and otherwise looks the smaller
// geometry up in the other's raster, as far as rasters exist. It may stop once it has the wanted facts.
func facts(a, b *object, wanted raster.Facts) raster.Facts {
	first, second := a.raster(), b.raster()
	switch {
	case b.isExcerpt(): // it is no whole shape
	case first != nil && second != nil && min(len(a.Vertices()), len(b.Vertices())) >= minCompareVertices:
		return raster.Compare(first, second, wanted)
	case second != nil && (first == nil || len(a.Vertices()) <= len(b.Vertices())):
		return b.probe(a, wanted)
	case first != nil:
		return a.probe(b, wanted.Swap()).Swap()
	}
	return raster.Unsure
}

// probe returns what the raster of o shows of the other object, as the first shape, and o, as the second.
func (o *object) probe(other *object, wanted raster.Facts) raster.Facts {
	if o.Dimension() != geom.Areas && wanted.Has(raster.Overlap) {
		wanted = raster.Unsure // no cell lies inside a line, so only the box can tell
	}
	return o.raster().Probe(&other.Shape, wanted)
}

// beyond reports whether the raster of b shows nothing within reach of a.
func beyond(a, b *object, r *rule) bool {
	if b.raster() == nil {
		return false
	}
	window := r.window(a.Box())
	return !r.wraps(window, b.Box()) && b.raster().Window(window) == bothOut
}

// apart reports whether convex approximations show that the objects are out of each other's reach.
func apart(a, b *object, r *rule) bool {
	if a.useConvex && b.useConvex && !r.near {
		return a.approximation().Disjoint(b.approximation())
	}
	if !b.useConvex {
		a, b = b, a
	}
	window := r.window(a.Box())
	return !r.wraps(window, b.Box()) && b.approximation().Misses(window)
}

// test is the exact test.
func (w *worker) test(r *rule) bool {
	a, b := &w.left, &w.right
	switch {
	case r.globe != nil:
		return r.globe.Within(&a.Shape, &b.Shape, r.reach)
	case r.near:
		return geom.WithinDistance(&a.Shape, &b.Shape, r.reach)
	case r.exact == nil:
		return intersects(a, b, &w.stats)
	}
	return w.splitter.Holds(&a.Shape, &b.Shape, r.exact)
}

// each loads one row after another into w.right and calls visit, until that returns false. It skips the rows
// that keep refuses; keep may be nil.
func (w *worker) each(l *Layer, rows []int, keep func(int) bool, visit func(row int) bool) error {
	for _, row := range rows {
		if keep != nil && !keep(row) {
			continue
		}
		if !w.passesRight || !w.passRight(l, row) {
			if err := w.right.load(l, row, w.stop); err != nil {
				return err
			}
		}
		if !visit(row) {
			break
		}
	}
	return nil
}
