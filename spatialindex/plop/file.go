package plop

import (
	"iter"

	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/points"
)

// file is a grid of cells, each with a chain: a primary page and its overflow pages.
//
// A scale divides each axis into slices, and a cell is where one slice of each axis meets. A key finds
// its slices by binary search, and their indexes give the address of its chain (address.go). Slices are
// split and merged (reorganise.go) when the control function says so (control.go).
type file struct {
	Options
	layout  points.Layout
	scales  [axes]scale
	history history
	chains  []page.Page // by address

	records, overflowPages int

	reorg    *reorganisation // the one under way, if any
	idle     int             // the number of insertions and deletions to let pass before reorganising goes on
	nextAxis axisChoice
	scratch  []float64
}

// scale has the slices of an axis in order of their keys, and the cuts between them.
type scale struct {
	cuts   []float64
	slices []*slice
}

// slice is the part of space between two neighbouring cuts of one axis.
type slice struct {
	// index goes into the addresses of the slice's cells. During a reorganisation, the cells that it has
	// yet to reach use oldIndex. At other times the two are equal.
	index, oldIndex int

	count int // of records

	// cooldown is the number of insertions to wait for before trying to split the slice again.
	cooldown int

	// region holds the records. Deletions leave it as it is until the slice next splits.
	region page.Region
}

// cellSlices names a cell by its slice on each axis.
type cellSlices [axes]*slice

func (f *file) slicesOf(key *points.Key) (p cellSlices) {
	for a := range f.layout.Dims {
		p[a] = f.scales[a].slices[page.IntervalOf(f.scales[a].cuts, key[a])]
	}
	return p
}

// chain returns the chain that holds the records of a cell, even in the middle of a reorganisation.
func (f *file) chain(p *cellSlices) *page.Page {
	var c cell
	for a := range f.layout.Dims {
		c[a] = p[a].index
	}
	if r := f.reorg; r != nil {
		oldIndex := p[r.axis].oldIndex
		moving := oldIndex != c[r.axis]
		if moving && f.row(c, r.axis) >= r.rowsDone {
			c[r.axis] = oldIndex
		}
	}
	return &f.chains[f.history.address(c)]
}

func (f *file) Insert(r points.Record) {
	key := f.layout.Key(r.Box)
	p := f.slicesOf(&key)
	chain := f.chain(&p)
	f.addToTotals(-1, chain)
	chain.Add(r)
	f.addToTotals(+1, chain)
	for _, s := range p[:f.layout.Dims] {
		s.count++
		s.cooldown = max(s.cooldown-1, 0)
		page.Include(&s.region, &key, r.Box)
	}
	f.reorganise()
}

func (f *file) Delete(r points.Record) bool {
	key := f.layout.Key(r.Box)
	p := f.slicesOf(&key)
	chain := f.chain(&p)
	f.addToTotals(-1, chain)
	found := chain.Remove(r)
	f.addToTotals(+1, chain)
	if !found {
		return false
	}
	for _, s := range p[:f.layout.Dims] {
		s.count--
		if s.count == 0 && f.reorg == nil {
			s.region = page.Nowhere()
			s.cooldown = 0
		}
	}
	f.reorganise()
	return true
}

// addToTotals adds the records and overflow pages of some chains to the file's totals, times sign. Call
// it with -1 before the chains change, and with +1 after.
func (f *file) addToTotals(sign int, chains ...*page.Page) {
	for _, chain := range chains {
		f.records += sign * len(chain.Records)
		f.overflowPages += sign * (chain.PageCount(f.PageSize) - 1)
	}
}

func (f *file) Cell(key points.Key) (low, high points.Key) {
	all := page.Everywhere()
	low, high = all.Low, all.High
	for a := range f.layout.Dims {
		cuts := f.scales[a].cuts
		i := page.IntervalOf(cuts, key[a])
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

// rows returns the number of rows along an axis. A row is the cells that differ only on that axis, so
// each slice of the axis has one cell in each row.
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
		if a != axis {
			n := len(f.scales[a].slices)
			c[a] = row % n
			row /= n
		}
	}
	return &f.chains[f.history.address(c)]
}

// recordsOf yields the records of a slice, which must not be in the middle of a reorganisation.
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
