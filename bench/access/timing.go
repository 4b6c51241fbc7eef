package main

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"time"

	"github.com/tidwall/rtree"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/spatialindex"
)

// subject is what a timed index must do.
type subject interface {
	Insert(id int, box geom.Box)
	Delete(id int, box geom.Box) bool
	Search(ids []int, r spatialindex.Relation, query geom.Box) []int
}

// peer is tidwall/rtree. It answers only Intersects.
type peer struct{ tree rtree.RTreeG[int32] }

func ends(b geom.Box) (low, high [2]float64) {
	return [2]float64{b.MinX, b.MinY}, [2]float64{b.MaxX, b.MaxY}
}

func (p *peer) Insert(id int, box geom.Box) {
	low, high := ends(box)
	p.tree.Insert(low, high, int32(id))
}

func (p *peer) Delete(id int, box geom.Box) bool {
	before := p.tree.Len()
	low, high := ends(box)
	p.tree.Delete(low, high, int32(id))
	return p.tree.Len() < before
}

func (p *peer) Search(ids []int, _ spatialindex.Relation, query geom.Box) []int {
	low, high := ends(query)
	p.tree.Search(low, high, func(_, _ [2]float64, id int32) bool {
		ids = append(ids, int(id))
		return true
	})
	return ids
}

// workload is boxes to insert in order, and lists of windows to search for.
type workload struct {
	name    string
	boxes   []geom.Box
	queries [][]geom.Box
	deletes bool
}

// windows returns n squares of a side, each about the centre of some box.
func windows(boxes []geom.Box, n int, side float64) []geom.Box {
	r, queries := seeded(), make([]geom.Box, n)
	for i := range queries {
		queries[i] = boxes[r.IntN(len(boxes))].Centre().Box().Grow(side / 2)
	}
	return queries
}

// realBoxes returns the boxes of the layer that the flag names, or nil.
func realBoxes() (boxes []geom.Box) {
	layer, err := loaders.Read(*layerPath)
	if err != nil {
		fmt.Fprintln(os.Stderr, "leaving out the real layer:", err)
		return nil
	}
	for _, g := range layer.Geometries {
		if g != nil {
			boxes = append(boxes, geom.BoxOf(g.Bound()))
		}
	}
	return boxes
}

// timing has nanoseconds per operation, and bytes per box.
type timing struct {
	insert, delete, bytes float64
	search                []float64
}

// race times some indexes in turn for some rounds, and keeps the best of each figure. It exits if
// their answers differ.
func race(w workload, rounds int, entrants []func() subject) []timing {
	best := make([]timing, len(entrants))
	answers := -1
	for round := range rounds {
		for i, entrant := range entrants {
			t, sum := measure(w, entrant)
			if answers >= 0 && sum != answers {
				fmt.Fprintf(os.Stderr, "%s: entrant %d gives other answers\n", w.name, i)
				os.Exit(1)
			}
			if answers = sum; round > 0 {
				t.insert, t.delete = min(t.insert, best[i].insert), min(t.delete, best[i].delete)
				for k := range t.search {
					t.search[k] = min(t.search[k], best[i].search[k])
				}
			}
			best[i] = t
		}
	}
	return best
}

// measure runs a workload once, and returns the sum of the ids found.
func measure(w workload, entrant func() subject) (t timing, answers int) {
	before := heap()
	index := entrant()
	t.insert = each(w.boxes, index.Insert)
	t.bytes = math.Max(heap()-before, 0) / float64(len(w.boxes))
	var ids []int
	for _, queries := range w.queries {
		t.search = append(t.search, each(queries, func(_ int, query geom.Box) {
			ids = index.Search(ids[:0], spatialindex.Intersects, query)
			for _, id := range ids {
				answers += id
			}
		}))
	}
	if w.deletes {
		t.delete = each(w.boxes, func(id int, box geom.Box) { index.Delete(id, box) })
	}
	runtime.KeepAlive(index)
	return t, answers
}

func each(boxes []geom.Box, operation func(int, geom.Box)) float64 {
	start := time.Now()
	for i, b := range boxes {
		operation(i, b)
	}
	return float64(time.Since(start)) / float64(len(boxes))
}

func heap() float64 {
	runtime.GC()
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc)
}
