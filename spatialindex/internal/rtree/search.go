package rtree

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/bestfirst"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

func (t *tree) Search(ids []int, r spatialindex.Relation, query geom.Box) []int {
	if r == spatialindex.Intersects {
		ids, _ = t.root.search(ids, query, nil)
	} else {
		ids, _ = t.Select(ids, r.Range(query))
	}
	return ids
}

func (t *tree) Select(ids []int, r spatialindex.Range) ([]int, int) {
	return t.root.search(ids, r.Probe(), &r)
}

// search appends the ids of the boxes that meet probe and are in r, if there is one. It returns
// the number of pages read below n.
func (n *node) search(ids []int, probe geom.Box, r *spatialindex.Range) (_ []int, pages int) {
	for base := 0; base < len(n.boxes); base += rect.MaskBits {
		for hits := rect.MeetsMask(n.boxes[base:], probe); hits != 0; hits = rect.DropLowest(hits) {
			i := base + rect.Lowest(hits)
			if n.level > 0 {
				var below int
				ids, below = n.children[i].search(ids, probe, r)
				pages += 1 + below
			} else if r == nil || r.Holds(n.boxes[i]) {
				ids = append(ids, int(n.ids[i]))
			}
		}
	}
	return ids, pages
}

func (t *tree) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
	bestfirst.Search(t.root, func(q *bestfirst.Queue[*node], n *node) {
		for i, id := range n.ids {
			q.AddID(int(id), n.boxes[i].Distance(p.Box()))
		}
		for i, child := range n.children {
			q.AddPart(child, n.boxes[i].Distance(p.Box()))
		}
	}, visit)
}
