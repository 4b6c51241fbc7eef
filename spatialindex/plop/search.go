package plop

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex/internal/bestfirst"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/internal/rect"
	"github.com/polyq/polyq/spatialindex/points"
)

// A cell has no region of its own: its records lie in the intersection of the regions of its slices.
// So a search picks a slice on one axis after another, and backs out as soon as the intersection of
// those picked can hold no answer.

type search struct {
	*file
	query *points.Query
	probe geom.Box

	candidates [axes][]*slice // the slices of each axis that may hold an answer
	picked     cellSlices
	last       *page.Page // the chain read last, which the next cell may share
	pages      int
}

func (f *file) Search(q *points.Query) (pages int) {
	s := search{file: f, query: q, probe: q.Probe()}
	low, high := q.Keys()
	var open [axes]int // the axes that have more than one slice
	count := 0
	for i := range f.layout.Dims {
		// The axis being reorganised comes last, so that two cells which share a chain are visited in a row.
		a := i
		if f.reorg != nil {
			a = (f.reorg.axis + 1 + i) % f.layout.Dims
		}
		sc := &f.scales[a]
		s.picked[a] = sc.slices[0]
		if len(sc.slices) == 1 {
			continue
		}
		first, last := page.IntervalOf(sc.cuts, low[a]), page.IntervalOf(sc.cuts, high[a])
		for first <= last && !rect.Meets(&sc.slices[first].region.Bounds, s.probe) {
			first++
		}
		for first < last && !rect.Meets(&sc.slices[last].region.Bounds, s.probe) {
			last--
		}
		if first > last {
			return 0
		}
		s.candidates[a] = sc.slices[first : last+1]
		open[count] = a
		count++
	}
	s.scan(open[:count], page.Everywhere())
	return s.pages
}

// scan picks each candidate slice of axis open[0] in turn, and recurses on the other open axes. With
// none left, it reads the cell. within is the intersection of the regions picked so far.
func (s *search) scan(open []int, within page.Region) {
	if len(open) == 0 {
		if chain := s.chain(&s.picked); chain != s.last {
			s.last = chain
			s.pages += chain.Read(s.query, s.PageSize)
		}
		return
	}
	for _, slice := range s.candidates[open[0]] {
		if !rect.Meets(&slice.region.Bounds, s.probe) {
			continue
		}
		region := within
		if page.Narrow(&region, &slice.region) && s.query.Meets(&region.Low, &region.High) {
			s.picked[open[0]] = slice
			s.scan(open[1:], region)
		}
	}
}

// block is the cells that share their slices on the first depth axes. Nearest treats blocks as the nodes
// of a tree, with one level for each axis.
type block struct {
	positions [axes]int32
	depth     int
}

func (f *file) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
	bestfirst.Search(block{}, func(q *bestfirst.Queue[block], b block) {
		var at cellSlices
		bounds := rect.Plane()
		for a, pos := range b.positions[:b.depth] {
			at[a] = f.scales[a].slices[pos]
			bounds = bounds.Intersection(at[a].region.Bounds)
		}
		if b.depth == f.layout.Dims {
			for _, r := range f.chain(&at).Records {
				// During a reorganisation the chain may also hold the records of another cell.
				key := f.layout.Key(r.Box)
				if f.reorg == nil || f.slicesOf(&key) == at {
					q.AddID(r.ID, r.Box.Distance(p.Box()))
				}
			}
			return
		}
		inner := block{b.positions, b.depth + 1}
		for pos, s := range f.scales[b.depth].slices {
			if shared := bounds.Intersection(s.region.Bounds); !shared.Empty() {
				inner.positions[b.depth] = int32(pos)
				q.AddPart(inner, shared.Distance(p.Box()))
			}
		}
	}, visit)
}
