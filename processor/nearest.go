package processor

import (
	"cmp"
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/spatialindex"
)

// Neighbour is a row near a point.
type Neighbour struct {
	_ struct{} // so that fields can be added

	Row      int
	Distance float64 // 0 if and only if the row holds the point
}

func (n Neighbour) compare(m Neighbour) int {
	return cmp.Or(cmp.Compare(n.Distance, m.Distance), n.Row-m.Row)
}

// Nearest yields the k rows nearest to p by true distance, the nearest first and equally near ones by
// row. The option [Distance] sets a limit.
func (l *Layer) Nearest(p orb.Point, k int, options ...Option) iter.Seq2[Neighbour, error] {
	return func(yield func(Neighbour, error) bool) {
		found, err := l.nearest(p, k, apply(options))
		if err != nil {
			yield(Neighbour{Row: NoRow}, err)
			return
		}
		for _, n := range found {
			if !yield(n, nil) {
				return
			}
		}
	}
}

func (l *Layer) nearest(p orb.Point, k int, s settings) (found []Neighbour, err error) {
	if err := l.check(); err != nil {
		return nil, err
	}
	if k < 0 {
		return nil, misuse.Errorf("k is %d; it must be 0 or more", k)
	}
	f, err := s.newFinder(l, k, optFilter)
	f.w = borrowWorker()
	defer f.w.release()
	defer s.stats.Add(&f.w.stats)
	if err := cmp.Or(err, f.w.setQuery(l, p)); err != nil || k == 0 {
		return nil, err
	}
	found, err = f.find(func() error {
		if c, changing := f.store.(*changingRows); changing {
			return f.allFrom(geom.PointOf(p), c)
		}
		return f.originals()
	})
	f.w.stats.Results = int64(len(found))
	return found, err
}

// allFrom is finder.all for a point, which can use the layer's own index of its changed rows.
func (f *finder) allFrom(p geom.Point, c *changingRows) error {
	if f.globe == nil {
		f.listed = c.byDistance(p, f.near, f.visit)
	} else {
		f.listed = f.changedOnGround(p, c)
	}
	if c.indexed {
		return nil
	}
	return f.originals()
}

// changedOnGround visits the rows of c.index that are near on the ground, and returns them. That index knows only distances
// in degrees. So the k rows that are nearest by those set a limit, and a window then gives all that may be within it.
func (f *finder) changedOnGround(p geom.Point, c *changingRows) map[int]bool {
	visited := map[int]bool{}
	for _, box := range c.nearestBoxes(p, f.k) {
		visited[box.Row] = true
		f.visit(box.Row)
	}
	for _, box := range f.boxesWithinLimit(c) {
		if !visited[box.Row] && f.near(box.Distance) {
			visited[box.Row] = true
			f.visit(box.Row)
		}
	}
	return visited
}

// boxesWithinLimit returns the rows of c.index whose boxes are near on the ground, with their gaps, the nearest first.
func (f *finder) boxesWithinLimit(c *changingRows) (boxes []Neighbour) {
	window := f.globe.Grow(f.box, f.limit)
	for _, shift := range append(ground.Shifts(window, c.cover()), 0) {
		for _, row := range c.amend(nil, spatialindex.Intersects, ground.Shifted(window, shift)) {
			box, _, err := c.measure(row)
			f.err = cmp.Or(f.err, err)
			if box.Empty() { // it has been deleted meanwhile
				continue
			}
			if gap, near := f.gap(box); near {
				boxes = append(boxes, Neighbour{Row: row, Distance: gap})
			}
		}
	}
	slices.SortFunc(boxes, Neighbour.compare)
	return boxes
}

// byDistance visits the rows of c.index whose boxes near accepts, the nearest first, and returns them. A visit may
// call a filter, which may change the layer, so it must not hold the lock. The rows are therefore listed first,
// in ever longer lists until one goes far enough.
func (c *changingRows) byDistance(p geom.Point, near func(distance float64) bool, visit func(row int)) map[int]bool {
	visited := map[int]bool{}
	for n := 8; ; n *= 4 {
		listed := c.nearestBoxes(p, n)
		for _, box := range listed {
			if !near(box.Distance) {
				return visited
			}
			if !visited[box.Row] {
				visited[box.Row] = true
				visit(box.Row)
			}
		}
		if len(listed) < n {
			return visited
		}
	}
}

// nearestBoxes returns up to n rows of c.index, with the distances of their boxes from p, the nearest first.
func (c *changingRows) nearestBoxes(p geom.Point, n int) []Neighbour {
	c.mu.RLock()
	defer c.mu.RUnlock()
	listed := make([]Neighbour, 0, min(n, c.index.Len()))
	c.index.Nearest(p, func(row int, distance float64) bool {
		listed = append(listed, Neighbour{Row: row, Distance: distance})
		return len(listed) < n
	})
	return listed
}
