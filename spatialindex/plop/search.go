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
	query      *points.Query
	candidates [axes][]*slice
	place      place
	last       *page.Page
	pages      int
}

func (f *file) Search(q *points.Query) (pages int) {
	s := search{file: f, query: q}
	low, high := q.Keys()
	for a := range f.layout.Dims {
		sc := &f.scales[a]
		first, last := page.Slot(sc.cuts, low[a]), page.Slot(sc.cuts, high[a])
		for first <= last && !s.meets(&sc.slices[first].region) {
			first++
		}
		for first < last && !s.meets(&sc.slices[last].region) {
			last--
		}
		if first > last {
			return 0
		}
		s.candidates[a] = sc.slices[first : last+1]
	}
	s.scan(0, page.Everywhere())
	return s.pages
}

func (s *search) meets(r *page.Region) bool {
	return rect.Meets(&r.Cover, s.query.Probe()) && s.query.Meets(&r.Low, &r.High)
}

// scan tries each slice of one more axis. The axis of the job comes last, so that two cells which
// share a chain come one after the other.
func (s *search) scan(depth int, within page.Region) {
	if depth == s.layout.Dims {
		if chain := s.chain(&s.place); chain != s.last {
			s.last = chain
			s.pages += chain.Read(s.query, s.PageSize)
		}
		return
	}
	axis := depth
	if s.job != nil {
		axis = (s.job.axis + 1 + depth) % s.layout.Dims
	}
	for _, slice := range s.candidates[axis] {
		if region := within; page.Narrow(&region, &slice.region) && s.meets(&region) {
			s.place[axis] = slice
			s.scan(depth+1, region)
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
