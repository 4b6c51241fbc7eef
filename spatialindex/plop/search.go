package plop

import (
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex/internal/bestfirst"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/internal/rect"
	"github.com/polyq/polyq/spatialindex/points"
)

// A cell has no region of its own: its records lie where the regions of its slices meet.

type search struct {
	*file
	query *points.Query
	probe geom.Box

	candidates [axes][]*slice
	place      place
	last       *page.Page
	pages      int
}

func (f *file) Search(q *points.Query) (pages int) {
	s := search{file: f, query: q, probe: q.Probe()}
	low, high := q.Keys()
	var open [axes]int // the axes that have more than one slice
	count := 0
	for i := range f.layout.Dims {
		// The axis of the job comes last, so that two cells which share a chain come together.
		a := i
		if f.job != nil {
			a = (f.job.axis + 1 + i) % f.layout.Dims
		}
		sc := &f.scales[a]
		if s.place[a] = sc.slices[0]; len(sc.slices) == 1 {
			continue
		}
		first, last := page.Slot(sc.cuts, low[a]), page.Slot(sc.cuts, high[a])
		for first <= last && !rect.Meets(&sc.slices[first].region.Cover, s.probe) {
			first++
		}
		for first < last && !rect.Meets(&sc.slices[last].region.Cover, s.probe) {
			last--
		}
		if first > last {
			return 0
		}
		s.candidates[a], open[count] = sc.slices[first:last+1], a
		count++
	}
	s.scan(open[:count], page.Everywhere())
	return s.pages
}

// scan tries each slice of the first of some axes.
func (s *search) scan(open []int, within page.Region) {
	if len(open) == 0 {
		if chain := s.chain(&s.place); chain != s.last {
			s.last = chain
			s.pages += chain.Read(s.query, s.PageSize)
		}
		return
	}
	for _, slice := range s.candidates[open[0]] {
		if !rect.Meets(&slice.region.Cover, s.probe) {
			continue
		}
		if region := within; page.Narrow(&region, &slice.region) && s.query.Meets(&region.Low, &region.High) {
			s.place[open[0]] = slice
			s.scan(open[1:], region)
		}
	}
}

// block is the cells that have given slices on the first few axes.
type block struct {
	positions [axes]int32
	depth     int
}

func (f *file) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
	bestfirst.Search(block{}, func(q *bestfirst.Queue[block], b block) {
		var at place
		cover := rect.Plane()
		for a, pos := range b.positions[:b.depth] {
			at[a] = f.scales[a].slices[pos]
			cover = cover.Intersection(at[a].region.Cover)
		}
		if b.depth == f.layout.Dims {
			for _, r := range f.chain(&at).Records {
				if key := f.layout.Key(r.Box); f.job == nil || f.placeOf(&key) == at { // the chain may serve two cells
					q.AddID(r.ID, r.Box.Distance(p.Box()))
				}
			}
			return
		}
		inner := block{b.positions, b.depth + 1}
		for pos, s := range f.scales[b.depth].slices {
			if shared := cover.Intersection(s.region.Cover); !shared.Empty() {
				inner.positions[b.depth] = int32(pos)
				q.AddPart(inner, shared.Distance(p.Box()))
			}
		}
	}, visit)
}
