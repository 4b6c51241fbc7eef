package processor

import (
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/raster"
)

// worker is the memory that one goroutine needs to put a left object to the rows of a layer.
type worker struct {
	left, right object
	rows        []int
	ahead       [][]int
	hits        []raster.Hit
	points      []geom.Point
	splitter    geom.Splitter
	cutter      overlay.Cutter
	neighbours  []object
	stats       Stats
}

// candidates returns the rows of l that the boxes leave for the left object.
func (w *worker) candidates(l *Layer, r *rule) (rows []int, err error) {
	w.rows, err = l.search(w.rows[:0], r.boxes, r.window(w.left.Box()))
	return w.rows, err
}

// judge tells whether a predicate holds between the left and the right object. An estimate stops after
// the rasters, and builds them first, so that its answers do not depend on what came before.
func (w *worker) judge(r *rule, estimate bool) verdict {
	if estimate {
		w.left.buildRaster()
		w.right.buildRaster()
	}
	if v := w.filter(r); v != maybe || estimate {
		return v
	}
	w.chargeTest()
	return sure(w.test(r))
}

// chargeTest charges the object whose raster would help the more.
func (w *worker) chargeTest() {
	if len(w.left.Vertices()) > len(w.right.Vertices()) {
		w.left.chargeTest()
	} else {
		w.right.chargeTest()
	}
}

// filter counts the pair to the layer that decides it.
func (w *worker) filter(r *rule) verdict {
	a, b := &w.left, &w.right
	if r.possible != nil && !r.possible(a.Dimension(), b.Dimension()) || b.NumPaths() == 0 {
		w.stats.count(byBox)
		return no
	}
	if (a.useConvex || b.useConvex) && apart(a, b, r) {
		w.stats.count(byConvex)
		return no
	}
	var known raster.Facts // of the two that a crossing needs, a probe can show only one
	if a.Dimension() < b.Dimension() {
		known = raster.SecondOut
	} else if a.Dimension() > b.Dimension() {
		known = raster.FirstOut
	}
	v := r.judge(known | facts(a, b, (r.against|r.proof)&^known))
	if v == maybe && r.near && (beyond(a, b, r) || beyond(b, a, r)) {
		v = no
	}
	if v == maybe {
		w.stats.count(byExact)
	} else {
		w.stats.count(byRaster)
	}
	return v
}

// The box and the vertices of a geometry with fewer than this tell more than its coarse raster.
const compareFrom = 256

// facts returns what the rasters that exist show. They may stop once they have shown what is wanted.
func facts(a, b *object, wanted raster.Facts) raster.Facts {
	switch first, second := a.raster(), b.raster(); {
	case first != nil && second != nil && min(len(a.Vertices()), len(b.Vertices())) >= compareFrom:
		return raster.Compare(first, second, wanted)
	case second != nil && (first == nil || len(a.Vertices()) <= len(b.Vertices())):
		return b.probe(a, wanted)
	case first != nil:
		return a.probe(b, wanted.Swap()).Swap()
	}
	return raster.Unsure
}

func (o *object) probe(other *object, wanted raster.Facts) raster.Facts {
	if o.Dimension() != geom.Areas && wanted.Has(raster.Overlap) {
		wanted = raster.Unsure // no cell lies inside a line, so only the box can tell
	}
	return o.raster().Probe(&other.Shape, wanted)
}

// beyond reports whether the raster of b shows nothing within reach of a.
func beyond(a, b *object, r *rule) bool {
	return b.raster() != nil && b.raster().Window(r.window(a.Box())) == bothOut
}

// apart reports whether convex approximations show that the objects are out of each other's reach.
func apart(a, b *object, r *rule) bool {
	if a.useConvex && b.useConvex && !r.near {
		return a.approximation().Disjoint(b.approximation())
	}
	if !b.useConvex {
		a, b = b, a
	}
	return b.approximation().Misses(r.window(a.Box()))
}

// test is the exact test.
func (w *worker) test(r *rule) bool {
	a, b := &w.left, &w.right
	switch {
	case r.near:
		return geom.WithinDistance(&a.Shape, &b.Shape, r.reach)
	case r.exact == nil:
		return geom.Intersects(&a.Shape, &b.Shape)
	}
	return w.splitter.Holds(&a.Shape, &b.Shape, r.exact)
}

// each makes each of the rows that keep accepts the right object, and calls visit until it returns false.
func (w *worker) each(l *Layer, rows []int, keep func(int) bool, visit func(row int) bool) error {
	for _, row := range rows {
		if keep != nil && !keep(row) {
			continue
		}
		if err := l.load(row, &w.right); err != nil || !visit(row) {
			return err
		}
	}
	return nil
}
