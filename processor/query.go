package processor

import (
	"fmt"
	"iter"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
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
		if err := l.query(p, g, apply(options), false, func(row int, _ bool) bool { return yield(row, nil) }); err != nil {
			yield(NoRow, err)
		}
	}
}

// Guess is a row that may answer a query.
type Guess struct {
	_ struct{} // so that fields can be added

	Row  int
	Sure bool
}

// Approximate is a query that stops after the rasters. It yields every row for
// which "row PREDICATE g" holds, and some for which it might. A point or a window is a g like any other.
func (l *Layer) Approximate(p Predicate, g orb.Geometry, options ...Option) iter.Seq2[Guess, error] {
	return func(yield func(Guess, error) bool) {
		if err := l.query(p, g, apply(options), true, func(row int, sure bool) bool { return yield(Guess{Row: row, Sure: sure}, nil) }); err != nil {
			yield(Guess{Row: NoRow}, err)
		}
	}
}

var workers = sync.Pool{New: func() any { return new(worker) }}

func borrowWorker() *worker { return workers.Get().(*worker) }

func (w *worker) release() {
	w.left, w.right, w.stats = object{}, object{}, Stats{}
	workers.Put(w)
}

func queryError(err error) error { return fmt.Errorf("query geometry: %w", err) }

// probe makes a query geometry the left object.
func (w *worker) probe(l *Layer, g orb.Geometry) error {
	settings := &building{policy: l.policy, noRaster: l.noRaster, noDecomposition: l.noDecomposition}
	if settings.policy == Skip {
		settings.policy = Error
	}
	b, err := settings.policy.newBlock(g, 0)
	if err != nil {
		return queryError(err.Err)
	}
	w.left.view(settings, b, 0)
	return nil
}

func (l *Layer) query(p Predicate, g orb.Geometry, s settings, estimate bool, yield func(row int, sure bool) bool) error {
	r, err := s.rule(p.converse(), useFilter)
	if err != nil {
		return err
	}
	w := borrowWorker()
	defer w.release()
	defer s.stats.add(&w.stats)
	if err := w.probe(l, g); err != nil {
		return err
	}
	rows, err := w.candidates(l, &r)
	if err != nil {
		return err
	}
	return w.each(l, rows, s.filter, func(row int) bool {
		v := w.judge(&r, estimate)
		if v == no {
			return true
		}
		w.stats.Results++
		return yield(row, v == yes)
	})
}

func (l *Layer) window(window geom.Box, s settings, yield func(int, error) bool) (err error) {
	if err := s.check(useFilter); err != nil {
		return err
	}
	if window.Empty() {
		return misuse.Errorf("the window %v does not run from its least corner to its greatest", window)
	}
	w := borrowWorker()
	defer w.release()
	defer s.stats.add(&w.stats)
	if w.rows, err = l.search(w.rows[:0], spatialindex.Intersects, window); err != nil {
		return err
	}
	return w.each(l, w.rows, s.filter, func(row int) bool {
		if !w.inWindow(window) {
			return true
		}
		w.stats.Results++
		return yield(row, nil)
	})
}

// inWindow tells whether the right object meets the window.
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
	w.stats.count(byExact)
	return o.meets(window)
}
