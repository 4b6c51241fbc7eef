package plop

import (
	"math"
	"slices"

	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/points"
)

// reorganisation splits a slice or merges two. It handles one row with each insertion or deletion, so
// that no single operation has to move a whole slice.
//
// While it runs, the scale lists both slices. In the rows where they are not yet split, or already
// merged, both lead to the same chain.
type reorganisation struct {
	axis     int
	rowsDone int
	step     func(row int) // moves the records of one row
	finish   func()        // runs after the last row
}

// reorganise does the share of the work that falls to one insertion or deletion.
func (f *file) reorganise() {
	if f.idle > 0 {
		f.idle--
		return
	}
	if f.reorg == nil {
		f.control()
		if f.reorg == nil {
			return
		}
	}
	r := f.reorg
	r.step(r.rowsDone)
	r.rowsDone++
	if r.rowsDone == f.rows(r.axis) {
		f.reorg = nil
		r.finish()
	}
}

// cutFor returns the median of a slice's keys, and reports whether a cut there separates any. A slice
// whose keys are mostly equal gets a cooldown, since scanning it again soon would cost much and gain little.
func (f *file) cutFor(axis int, s *slice) (at float64, ok bool) {
	f.scratch = f.scratch[:0]
	for r := range f.recordsOf(axis, s) {
		f.scratch = append(f.scratch, f.layout.Coordinate(r.Box, axis))
	}
	at, below := page.Median(f.scratch)
	if 8*min(below, s.count-below) < s.count {
		s.cooldown = s.count/8 + 1
	}
	return at, below > 0
}

// split starts to move the keys from at upward out of the slice at a position, into a new slice
// with an index that is free.
func (f *file) split(axis, pos int, at float64, index int) {
	sc := &f.scales[axis]
	low := sc.slices[pos]
	high := &slice{index: index, oldIndex: low.index, cooldown: low.cooldown, region: low.region}
	sc.cuts = slices.Insert(sc.cuts, pos, at)
	sc.slices = slices.Insert(sc.slices, pos+1, high)

	step := func(row int) {
		from, to := f.chainAt(axis, row, low.index), f.chainAt(axis, row, index)
		f.addToTotals(-1, from)
		*to = from.Split(axis, at, &f.layout, f.PageSize)
		f.addToTotals(+1, from, to)
	}
	finish := func() {
		high.oldIndex = index
		f.recount(axis, low)
		f.recount(axis, high)
	}
	f.reorg = &reorganisation{axis: axis, step: step, finish: finish}
}

// wrapEvict wraps Layout.Evict, to keep the counts of the slices. An evicted record may come back as two
// halves, and reorganising pauses for them: without them the slice would look due to contract.
func (f *file) wrapEvict(ask func(points.Record, int, float64) bool) func(points.Record, int, float64) bool {
	return func(r points.Record, axis int, at float64) bool {
		if !ask(r, axis, at) {
			return false
		}
		key := f.layout.Key(r.Box)
		p := f.slicesOf(&key)
		for _, s := range p[:f.layout.Dims] {
			s.count--
		}
		f.idle += 2
		return true
	}
}

// recount works out the count and the region of a slice anew.
func (f *file) recount(axis int, s *slice) {
	s.count = 0
	s.region = page.Nowhere()
	for r := range f.recordsOf(axis, s) {
		s.count++
		key := f.layout.Key(r.Box)
		page.Include(&s.region, &key, r.Box)
	}
	s.cooldown = min(s.cooldown, s.count/8)
}

// merge starts to merge the slices at pos and pos+1. When that is done, it calls then with the index that
// has become free. If top is not nil, that slice takes over the freed index, and so frees its own.
func (f *file) merge(axis, pos int, top *slice, then func(free int)) {
	sc := &f.scales[axis]
	low, high := sc.slices[pos], sc.slices[pos+1]
	free := high.index
	if top != nil && top != high {
		top.index, free = free, top.index
	}
	high.index = low.index

	step := func(row int) {
		into, from := f.chainAt(axis, row, low.oldIndex), f.chainAt(axis, row, high.oldIndex)
		f.addToTotals(-1, into, from)
		into.Absorb(from)
		f.addToTotals(+1, into)
		moved := f.chainAt(axis, row, free)
		// Move top's chain into the one just emptied. If top does not move, moved is from itself.
		*from = *moved
		*moved = page.Page{}
	}
	finish := func() {
		if top != nil {
			top.oldIndex = top.index
		}
		low.count += high.count
		page.Unite(&low.region, &high.region)
		sc.cuts = slices.Delete(sc.cuts, pos, pos+1)
		sc.slices = slices.Delete(sc.slices, pos+1, pos+2)
		then(free)
	}
	f.reorg = &reorganisation{axis: axis, step: step, finish: finish}
}

// addEmptySlice adds a slice beyond +Inf, which no key falls in. It uses up an index when no slice can
// be split.
func (f *file) addEmptySlice(axis, index int) {
	sc := &f.scales[axis]
	sc.cuts = append(sc.cuts, math.Inf(1))
	sc.slices = append(sc.slices, &slice{index: index, oldIndex: index, region: page.Nowhere()})
}
