package points_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/points"
)

// halves is about the least point method: a page for the keys left of zero, and one for the rest.
type halves struct {
	layout points.Layout
	pages  [2][]points.Record
}

func (h *halves) page(r points.Record) *[]points.Record {
	if h.layout.Key(r.Box)[0] < 0 {
		return &h.pages[0]
	}
	return &h.pages[1]
}

func (h *halves) Insert(r points.Record) { *h.page(r) = append(*h.page(r), r) }

func (h *halves) Delete(r points.Record) bool {
	i := slices.Index(*h.page(r), r)
	if i >= 0 {
		*h.page(r) = slices.Delete(*h.page(r), i, i+1)
	}
	return i >= 0
}

func (h *halves) Cell(key points.Key) (low, high points.Key) {
	inf := math.Inf(1)
	low, high = points.Key{-inf, -inf, -inf, -inf}, points.Key{inf, inf, inf, inf}
	if key[0] < 0 {
		high[0] = -math.SmallestNonzeroFloat64
	} else {
		low[0] = 0
	}
	return low, high
}

func (h *halves) Search(q *points.Query) (pages int) {
	for i, key := range []points.Key{{-1}, {+1}} {
		if low, high := h.Cell(key); q.Meets(&low, &high) {
			q.Read(h.pages[i])
			pages++
		}
	}
	return pages
}

func (h *halves) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
	all := slices.Concat(h.pages[:]...)
	slices.SortFunc(all, func(a, b points.Record) int {
		return cmp.Compare(a.Box.Distance(p.Box()), b.Box.Distance(p.Box()))
	})
	for _, r := range all {
		if !visit(r.ID, r.Box.Distance(p.Box())) {
			return
		}
	}
}

func (h *halves) Usage() spatialindex.Usage {
	left, right := len(h.pages[0]), len(h.pages[1])
	return spatialindex.Usage{Objects: left + right, Records: left + right, DataPages: 2, PageSize: max(left, right, 1)}
}

// A point method of your own works with every technique.
func ExampleStore() {
	method := func(l points.Layout) points.Store { return &halves{layout: l} }
	corner, clipping := points.Corner(method, points.Asymmetric), points.Clipping(method)

	for _, index := range []spatialindex.Paged{corner, clipping} {
		index.Insert(1, geom.Box{MinX: -3, MaxX: 2, MaxY: 1})
		index.Insert(2, geom.Box{MinX: 4, MaxX: 5, MaxY: 1})
		ids, _ := index.Select(nil, spatialindex.Intersects.Range(geom.Point{X: -1}.Box()))
		fmt.Println(ids, index.Usage().Records)
	}
	// Output:
	// [1] 2
	// [1] 3
}
