package processor

import (
	"cmp"
	"fmt"
	"iter"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/raster"
	"github.com/polyq/polyq/spatialindex"
)

// Window yields the rows that meet the rectangle, which may be infinite.
func (l *Layer) Window(window orb.Bound, options ...Option) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		if err := l.window(geom.BoxOf(window), apply(options), yield); err != nil {
			yield(NoRow, err)
		}
	}
}

// Near returns the rows whose bounding boxes meet the rectangle, in order. It is the box filter alone and reads no
// geometry, so it gives every row that [Layer.Window] does, and may give others.
func (l *Layer) Near(window orb.Bound) ([]int, error) {
	box := geom.BoxOf(window)
	if err := cmp.Or(l.check(), checkWindow(box)); err != nil {
		return nil, err
	}
	return searchInOrder(l.rows(), nil, spatialindex.Intersects, box)
}

func checkWindow(window geom.Box) error {
	if window.Empty() {
		return misuse.Errorf("the window %v does not run from its least corner to its greatest", window)
	}
	return nil
}

// Region yields the rows that meet g. Here and in the other queries, an invalid g is treated by the layer's
// [Policy], except that it is an error rather than skipped.
func (l *Layer) Region(g orb.Geometry, options ...Option) iter.Seq2[int, error] {
	return l.related(Intersects, g, options)
}

// Enclosure yields the rows that lie wholly in g, its boundary included: g encloses them.
func (l *Layer) Enclosure(g orb.Geometry, options ...Option) iter.Seq2[int, error] {
	return l.related(CoveredBy, g, options)
}

// Containment yields the rows that wholly hold g, their boundary included: they contain it.
func (l *Layer) Containment(g orb.Geometry, options ...Option) iter.Seq2[int, error] {
	return l.related(Covers, g, options)
}

func (l *Layer) related(p Predicate, g orb.Geometry, options []Option) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		found := func(row int, _ bool) bool { return yield(row, nil) }
		if err := l.query(p, g, apply(options), false, found); err != nil {
			yield(NoRow, err)
		}
	}
}

// Guess is a row that may answer a query.
type Guess struct {
	_ struct{} // so that fields can be added

	Row  int
	Sure bool // the row is proved to answer; otherwise it may or may not
}

// Approximate is a query that skips the exact test. It yields every row for
// which "row PREDICATE g" holds, and some for which it might. A point or a window is a g like any other.
func (l *Layer) Approximate(p Predicate, g orb.Geometry, options ...Option) iter.Seq2[Guess, error] {
	return func(yield func(Guess, error) bool) {
		found := func(row int, sure bool) bool { return yield(Guess{Row: row, Sure: sure}, nil) }
		if err := l.query(p, g, apply(options), true, found); err != nil {
			yield(Guess{Row: NoRow}, err)
		}
	}
}

// idleWorkers lets queries reuse the buffers of earlier ones.
var idleWorkers = sync.Pool{New: func() any { return new(worker) }}

func borrowWorker() *worker { return idleWorkers.Get().(*worker) }

func (w *worker) release() {
	w.left = object{}
	w.right = object{}
	w.stats = Stats{}
	idleWorkers.Put(w)
}

func queryError(err error) error { return fmt.Errorf("query geometry: %w", err) }

// setQuery checks a query geometry by the layer's policy, and makes it w.left.
func (w *worker) setQuery(l *Layer, g orb.Geometry) error {
	if err := l.check(); err != nil {
		return err
	}
	settings := &layerSettings{policy: l.policy, noRaster: l.noRaster, noDecomposition: l.noDecomposition}
	b, err := settings.policy.newBlock(g, 0)
	if err != nil {
		return queryError(err.Err)
	}
	w.left.view(settings, b, 0)
	return nil
}

// query yields the rows for which "row PREDICATE g" holds. It runs as a join of one left row, g, with the
// layer, and so by the converse predicate.
func (l *Layer) query(p Predicate, g orb.Geometry, s settings, approximate bool, yield func(row int, sure bool) bool) error {
	r, err := s.rule(p.converse(), optFilter)
	if err != nil {
		return err
	}
	w := borrowWorker()
	defer w.release()
	defer s.stats.Add(&w.stats)
	if err := w.setQuery(l, g); err != nil {
		return err
	}
	r.boxesOnly = approximate
	rows, err := w.candidates(l, &r)
	if err != nil {
		return err
	}
	return w.eachAgainstLeft(l, rows, s.filter, &r, func(row int) bool {
		v := w.judge(&r, approximate)
		if v == no {
			return true
		}
		w.stats.Results++
		return yield(row, v == yes)
	})
}

func (l *Layer) window(window geom.Box, s settings, yield func(int, error) bool) (err error) {
	if err := cmp.Or(l.check(), s.check(optFilter), checkWindow(window)); err != nil {
		return err
	}
	w := borrowWorker()
	defer w.release()
	defer s.stats.Add(&w.stats)
	w.rows, err = searchIn(window).candidates(l, w.rows)
	if err != nil {
		return err
	}
	return w.eachNear(l, w.rows, s.filter, &meeting, window, func(row int) bool {
		if !w.inWindow(window) {
			return true
		}
		w.stats.Results++
		return yield(row, nil)
	})
}

// inWindow reports whether w.right meets the window, by the first filter that can tell.
func (w *worker) inWindow(window geom.Box) bool {
	o := &w.right
	if window.Covers(o.Box()) {
		w.stats.count(byBox)
		return o.NumPaths() > 0
	}
	if o.useConvex && o.approximation().Misses(window.Intersection(o.Box())) {
		w.stats.count(byConvex)
		return false
	}
	if r := o.raster(); r == nil {
		o.chargeTest()
	} else if facts := r.Window(window); facts.Has(raster.Overlap) || !facts.Has(raster.Unsure) {
		w.stats.count(byRaster)
		return facts.Has(raster.Overlap)
	}
	return o.meets(window, &w.stats)
}
