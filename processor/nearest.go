package processor

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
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

// nearest is a branch-and-bound search. It measures the rows in the order of their boxes' distance from p,
// which is a lower bound of their own, and stops at boxes that are further than the k-th best row so far.
func (l *Layer) nearest(p orb.Point, k int, s settings) (found []Neighbour, err error) {
	if err := l.check(); err != nil {
		return nil, err
	}
	if k < 0 {
		return nil, misuse.Errorf("k is %d; it must be 0 or more", k)
	}
	w := borrowWorker()
	defer w.release()
	defer s.stats.add(&w.stats)
	if err := cmp.Or(s.check(optFilter|optDistance), w.setQuery(l, p)); err != nil || k == 0 {
		return nil, err
	}
	limit := math.Inf(1)
	if s.has(optDistance) {
		limit = s.distance
	}
	// Sorting only when found reaches k or 2k rows keeps the cost for each row low.
	trim := func() {
		slices.SortFunc(found, Neighbour.compare)
		if len(found) >= k {
			found = found[:k]
			limit = found[k-1].Distance
		}
	}
	// The margin allows for rounding in the two distances.
	near := func(boxDistance float64) bool { return err == nil && boxDistance <= limit*(1+1e-12) }
	visit := func(row int) {
		err = w.each(l, []int{row}, s.filter, func(int) bool {
			if w.right.NumPaths() == 0 { // skipped or deleted since its box was noted
				return true
			}
			w.stats.count(byExact)
			if !s.has(optDistance) || geom.WithinDistance(&w.left.Shape, &w.right.Shape, s.distance) {
				found = append(found, Neighbour{Row: row, Distance: geom.Distance(&w.left.Shape, &w.right.Shape)})
			}
			if len(found) == k || len(found)/2 >= k {
				trim()
			}
			return true
		})
	}
	indexErr := l.byDistance(geom.PointOf(p), near, visit)
	trim()
	w.stats.Results = int64(len(found))
	return found, cmp.Or(err, indexErr)
}

// byDistance visits the rows whose boxes near accepts: the changed rows and then the original ones, each
// in order of distance.
func (l *Layer) byDistance(p geom.Point, near func(distance float64) bool, visit func(row int)) error {
	c := l.changes.Load()
	var visited map[int]bool
	if c != nil {
		visited = c.byDistance(p, near, visit)
	}
	// A row that changes only now is in no list of the changed ones, so it must be visited as an original.
	visitRest := func(row int) {
		if c == nil || !visited[row] && c.block(row) != deleted {
			visit(row)
		}
	}
	switch {
	case l.newIndex != nil: // every row is in c.index
	case l.saved != nil:
		return l.saved.nearest(p, near, visitRest)
	default:
		l.tree().Nearest(p, while(near, visitRest))
	}
	return nil
}

// byDistance is Layer.byDistance for the rows in c.index, and returns those that it has visited. A visit may
// call a filter, which may change the layer, so it must not hold the lock. The rows are therefore listed first,
// in ever longer lists until one goes far enough.
func (c *changes) byDistance(p geom.Point, near func(distance float64) bool, visit func(row int)) map[int]bool {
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
func (c *changes) nearestBoxes(p geom.Point, n int) []Neighbour {
	c.mu.RLock()
	defer c.mu.RUnlock()
	listed := make([]Neighbour, 0, min(n, c.index.Len()))
	c.index.Nearest(p, func(row int, distance float64) bool {
		listed = append(listed, Neighbour{Row: row, Distance: distance})
		return len(listed) < n
	})
	return listed
}

// while returns a callback for an index's Nearest, which visits rows until near refuses a distance.
func while(near func(distance float64) bool, visit func(row int)) func(int, float64) bool {
	return func(row int, distance float64) bool {
		if !near(distance) {
			return false
		}
		visit(row)
		return true
	}
}
