package plop

import (
	"iter"

	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/points"
)

type file struct {
	Options
	layout  points.Layout
	scales  [axes]scale
	history history
	chains  []page.Page // by address

	records, overflowPages int

	job     *job // the one reorganisation under way, if any
	idle    int  // the operations to go before reorganising goes on
	nextUp  choice
	scratch []float64
}

// scale has the slices of an axis in order of their keys, and the cuts between them.
type scale struct {
	cuts   []float64
	slices []*slice
}

type slice struct {
	// index goes into the addresses of the slice's cells. Those that the job has yet to reach use was.
	index, was int

	count int

	// rest is the number of insertions to wait for before trying to split the slice again.
	rest int

	// region holds the records. Deletions leave it as it is until the slice next splits.
	region page.Region
}

// place has a slice for each axis.
type place [axes]*slice

func (f *file) placeOf(key *points.Key) (p place) {
	for a := range f.layout.Dims {
		p[a] = f.scales[a].slices[page.Slot(f.scales[a].cuts, key[a])]
	}
	return p
}

func (f *file) chain(p *place) *page.Page {
	var c cell
	for a := range f.layout.Dims {
		c[a] = p[a].index
	}
	if j := f.job; j != nil && p[j.axis].was != c[j.axis] && f.row(c, j.axis) >= j.done {
		c[j.axis] = p[j.axis].was
	}
	return &f.chains[f.history.address(c)]
}

func (f *file) Insert(r points.Record) {
	key := f.layout.Key(r.Box)
	p := f.placeOf(&key)
	chain := f.chain(&p)
	f.tally(-1, chain)
	chain.Add(r)
	f.tally(+1, chain)
	for _, s := range p[:f.layout.Dims] {
		s.count++
		s.rest = max(s.rest-1, 0)
		page.Include(&s.region, &key, r.Box)
	}
	f.reorganise()
}

func (f *file) Delete(r points.Record) bool {
	key := f.layout.Key(r.Box)
	p := f.placeOf(&key)
	chain := f.chain(&p)
	f.tally(-1, chain)
	found := chain.Remove(r)
	f.tally(+1, chain)
	if !found {
		return false
	}
	for _, s := range p[:f.layout.Dims] {
		if s.count--; s.count == 0 && f.job == nil {
			s.region, s.rest = page.Nowhere(), 0
		}
	}
	f.reorganise()
	return true
}

// tally takes chains out of the totals before they change, and puts them back after.
func (f *file) tally(sign int, chains ...*page.Page) {
	for _, chain := range chains {
		f.records += sign * len(chain.Records)
		f.overflowPages += sign * (chain.Span(f.PageSize) - 1)
	}
}

func (f *file) Cell(key points.Key) (low, high points.Key) {
	all := page.Everywhere()
	low, high = all.Low, all.High
	for a := range f.layout.Dims {
		cuts := f.scales[a].cuts
		i := page.Slot(cuts, key[a])
		if i > 0 {
			low[a] = cuts[i-1]
		}
		if i < len(cuts) {
			high[a] = page.Below(cuts[i])
		}
	}
	return low, high
}

func (f *file) Usage() spatialindex.Usage {
	return spatialindex.Usage{
		Objects: f.records, Records: f.records,
		DataPages: len(f.chains) + f.overflowPages, PageSize: f.PageSize,
	}
}

// A row is the cells that differ only on one axis, so a slice of that axis has a cell in each row.

func (f *file) rows(axis int) int {
	rows := 1
	for a := range f.layout.Dims {
		if a != axis {
			rows *= len(f.scales[a].slices)
		}
	}
	return rows
}

// row returns the number of the row of a cell.
func (f *file) row(c cell, axis int) (row int) {
	for a := range f.layout.Dims {
		if a != axis {
			row = row*len(f.scales[a].slices) + c[a]
		}
	}
	return row
}

// chainAt returns the chain of the cell of a row that has the given index.
func (f *file) chainAt(axis, row, index int) *page.Page {
	var c cell
	c[axis] = index
	for a := f.layout.Dims - 1; a >= 0; a-- {
		if n := len(f.scales[a].slices); a != axis {
			row, c[a] = row/n, row%n
		}
	}
	return &f.chains[f.history.address(c)]
}

// recordsOf yields the records of a slice that no job is at work on.
func (f *file) recordsOf(axis int, s *slice) iter.Seq[points.Record] {
	return func(yield func(points.Record) bool) {
		for row := range f.rows(axis) {
			for _, r := range f.chainAt(axis, row, s.index).Records {
				if !yield(r) {
					return
				}
			}
		}
	}
}
