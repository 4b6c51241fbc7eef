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
	Distance float64 // 0 just if the row holds the point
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
	if k < 0 {
		return nil, misuse.Errorf("k is %d; it must be 0 or more", k)
	}
	w := borrowWorker()
	defer w.release()
	defer s.stats.add(&w.stats)
	if err := cmp.Or(s.check(useFilter|useDistance), w.probe(l, p)); err != nil || k == 0 {
		return nil, err
	}
	limit := math.Inf(1)
	if s.has(useDistance) {
		limit = s.distance
	}
	// Found is cut back to the best k whenever it doubles, which gives the limit for the rest.
	trim := func() {
		slices.SortFunc(found, Neighbour.compare)
		if len(found) >= k {
			found, limit = found[:k], found[k-1].Distance
		}
	}
	near := func(boxDistance float64) bool { return err == nil && boxDistance <= limit*(1+1e-12) }
	visit := func(row int) {
		err = w.each(l, []int{row}, s.filter, func(int) bool {
			w.stats.count(byExact)
			if !s.has(useDistance) || geom.WithinDistance(&w.left.Shape, &w.right.Shape, s.distance) {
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

// byDistance visits the rows whose boxes are near enough, in each index the nearest first.
func (l *Layer) byDistance(p geom.Point, near func(distance float64) bool, visit func(row int)) error {
	c := l.changes.Load()
	if c != nil {
		c.mu.RLock()
		defer c.mu.RUnlock()
		c.index.Nearest(p, while(near, visit))
	}
	visitUnchanged := func(row int) {
		if c == nil || c.block(row) == nil {
			visit(row)
		}
	}
	switch {
	case l.method != nil:
	case l.image != nil:
		return l.image.nearest(p, near, visitUnchanged)
	default:
		l.tree().Nearest(p, while(near, visitUnchanged))
	}
	return nil
}

func while(near func(distance float64) bool, visit func(row int)) func(int, float64) bool {
	return func(row int, distance float64) bool {
		if !near(distance) {
			return false
		}
		visit(row)
		return true
	}
}
