package plop

import (
	"math"
	"slices"

	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/points"
)

// job splits a slice or merges two, a row at a time. While it runs the scale has both slices, and
// in the rows where they are one, both indexes lead to the same chain.
type job struct {
	axis, done int
	step       func(row int)
	finish     func()
}

// reorganise does the share of the work that falls to one insertion or deletion.
func (f *file) reorganise() {
	if f.idle > 0 {
		f.idle--
		return
	}
	if f.job == nil {
		if f.control(); f.job == nil {
			return
		}
	}
	j := f.job
	j.step(j.done)
	if j.done++; j.done == f.rows(j.axis) {
		f.job = nil
		j.finish()
	}
}

// cutFor returns the median of a slice. A slice whose keys are mostly equal is left to rest, since
// looking through it again would cost much and gain little.
func (f *file) cutFor(axis int, s *slice) (at float64, ok bool) {
	f.scratch = f.scratch[:0]
	for r := range f.recordsOf(axis, s) {
		f.scratch = append(f.scratch, f.layout.Coordinate(r.Box, axis))
	}
	at, below := page.Median(f.scratch)
	if 8*min(below, s.count-below) < s.count {
		s.rest = s.count/8 + 1
	}
	return at, below > 0
}

// split starts to move the keys from at upward out of the slice at a position, into a new slice
// with an index that is free.
func (f *file) split(axis, pos int, at float64, index int) {
	sc := &f.scales[axis]
	low := sc.slices[pos]
	high := &slice{index: index, was: low.index, rest: low.rest, region: low.region}
	sc.cuts, sc.slices = slices.Insert(sc.cuts, pos, at), slices.Insert(sc.slices, pos+1, high)

	step := func(row int) {
		from, to := f.chainAt(axis, row, low.index), f.chainAt(axis, row, index)
		f.tally(-1, from)
		*to = from.Split(axis, at, &f.layout, f.PageSize)
		f.tally(+1, from, to)
	}
	finish := func() {
		high.was = index
		f.survey(axis, low)
		f.survey(axis, high)
	}
	f.job = &job{axis: axis, step: step, finish: finish}
}

// evict wraps Layout.Evict, to keep the counts of the slices. An evicted record may come back as two
// halves, and the job waits for them: without them the slice would look due to contract.
func (f *file) evict(ask func(points.Record, int, float64) bool) func(points.Record, int, float64) bool {
	return func(r points.Record, axis int, at float64) bool {
		if !ask(r, axis, at) {
			return false
		}
		key := f.layout.Key(r.Box)
		p := f.placeOf(&key)
		for _, s := range p[:f.layout.Dims] {
			s.count--
		}
		f.idle += 2
		return true
	}
}

// survey works out the count and the region of a slice anew.
func (f *file) survey(axis int, s *slice) {
	s.count, s.region = 0, page.Nowhere()
	for r := range f.recordsOf(axis, s) {
		s.count++
		key := f.layout.Key(r.Box)
		page.Include(&s.region, &key, r.Box)
	}
	s.rest = min(s.rest, s.count/8)
}

// merge starts to merge the slices at pos and pos+1, and passes the index that this frees to then.
// If top is not nil, that slice moves to the freed index, and so frees its own.
func (f *file) merge(axis, pos int, top *slice, then func(free int)) {
	sc := &f.scales[axis]
	low, high := sc.slices[pos], sc.slices[pos+1]
	free := high.index
	if top != nil && top != high {
		top.index, free = free, top.index
	}
	high.index = low.index

	step := func(row int) {
		into, from := f.chainAt(axis, row, low.was), f.chainAt(axis, row, high.was)
		f.tally(-1, into, from)
		into.Absorb(from)
		f.tally(+1, into)
		moved := f.chainAt(axis, row, free)
		*from, *moved = *moved, page.Page{}
	}
	finish := func() {
		if top != nil {
			top.was = top.index
		}
		low.count += high.count
		page.Unite(&low.region, &high.region)
		sc.cuts, sc.slices = slices.Delete(sc.cuts, pos, pos+1), slices.Delete(sc.slices, pos+1, pos+2)
		then(free)
	}
	f.job = &job{axis: axis, step: step, finish: finish}
}

// pad adds a slice that no key falls in.
func (f *file) pad(axis, index int) {
	sc := &f.scales[axis]
	sc.cuts = append(sc.cuts, math.Inf(1))
	sc.slices = append(sc.slices, &slice{index: index, was: index, region: page.Nowhere()})
}
