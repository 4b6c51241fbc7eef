package processor

import (
	"cmp"
	"iter"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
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

// A boxSearch calls visit for the rows of an index, by the distances of their boxes, until that returns false.
type boxSearch func(visit func(row int, distance float64) bool)

// anyDistance is an index that can be searched by other distances than those in the plane, as the default one can.
type anyDistance interface {
	NearestBy(distance func(geom.Box) float64, visit func(row int, distance float64) bool)
}

// allFrom is finder.all for a point, which can use the layer's own index of its changed rows.
func (f *finder) allFrom(p geom.Point, c *changingRows) error {
	search := func(visit func(int, float64) bool) { c.index.Nearest(p, visit) }
	if f.globe != nil {
		index, ok := c.index.(anyDistance)
		if !ok {
			return f.all(changedRowsOf(c))
		}
		gap := func(b geom.Box) float64 { return f.ruler.Gap(f.box, b, f.limit) }
		search = func(visit func(int, float64) bool) { index.NearestBy(gap, visit) }
	}
	f.listed = c.byDistance(search, f.near, f.visit)
	if c.indexed {
		return nil
	}
	return f.originals()
}

// byDistance visits the rows of c.index whose boxes near accepts, the nearest first, and returns them. A visit may
// call a filter, which may change the layer, so it must not hold the lock. The rows are therefore listed first,
// in ever longer lists until one goes far enough.
func (c *changingRows) byDistance(search boxSearch, near func(distance float64) bool, visit func(row int)) map[int]bool {
	visited := map[int]bool{}
	for n := 8; ; n *= 4 {
		listed := c.nearestBoxes(search, n)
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

// nearestBoxes returns up to n rows of c.index, with the distances of their boxes, the nearest first.
func (c *changingRows) nearestBoxes(search boxSearch, n int) []Neighbour {
	c.mu.RLock()
	defer c.mu.RUnlock()
	listed := make([]Neighbour, 0, min(n, c.index.Len()))
	search(func(row int, distance float64) bool {
		listed = append(listed, Neighbour{Row: row, Distance: distance})
		return len(listed) < n
	})
	return listed
}
