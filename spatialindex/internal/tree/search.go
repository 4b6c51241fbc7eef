package tree

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/bestfirst"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/internal/rect"
	"github.com/polyq/polyq/spatialindex/points"
)

// Tree implements the read-only methods of a points.Store. Its root always has an entry.
type Tree[R any] struct {
	Root     *Node[R]
	Layout   *points.Layout
	PageSize int
}

// New returns a tree of one empty data page.
func New[R any](layout points.Layout, pageSize int, routes R) Tree[R] {
	root := &Node[R]{Routes: routes}
	root.Append(Entry[R]{}, &layout)
	return Tree[R]{root, &layout, page.Size(pageSize)}
}

// Search implements points.Store.
func (t *Tree[R]) Search(q *points.Query) (pages int) {
	return t.Root.search(q, q.Probe(), t.PageSize)
}

func (n *Node[R]) search(q *points.Query, probe geom.Box, pageSize int) (pages int) {
	// Where there is a probe, bounding boxes prune better than keys. A query of keys alone has the
	// whole plane as its probe.
	byKeys := probe.MinX < -math.MaxFloat64
	for base := 0; base < len(n.Boxes); base += rect.MaskBits {
		for hits := rect.MeetsMask(n.Boxes[base:], probe); hits != 0; hits = rect.DropLowest(hits) {
			e := &n.Entries[base+rect.Lowest(hits)]
			if byKeys && !q.Meets(&e.Low, &e.High) {
				continue
			}
			if e.Child != nil {
				pages += 1 + e.Child.search(q, probe, pageSize)
			} else {
				pages += e.Page.Read(q, pageSize)
			}
		}
	}
	return pages
}

// Nearest implements points.Store.
func (t *Tree[R]) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
	t.NearestBy(p.Box().Distance, visit)
}

// NearestBy is Nearest by any lower bound of the distance to all that a box holds.
func (t *Tree[R]) NearestBy(distance func(geom.Box) float64, visit func(id int, distance float64) bool) {
	bestfirst.Search(&Entry[R]{Child: t.Root}, func(q *bestfirst.Queue[*Entry[R]], e *Entry[R]) {
		page.Enqueue(q, &e.Page, distance)
		if n := e.Child; n != nil {
			for i, box := range n.Boxes {
				if !box.Empty() {
					q.AddPart(&n.Entries[i], distance(box))
				}
			}
		}
	}, visit)
}

// Usage implements points.Store.
func (t *Tree[R]) Usage() spatialindex.Usage {
	u := spatialindex.Usage{PageSize: t.PageSize}
	t.Root.count(&u)
	u.Objects = u.Records
	return u
}

func (n *Node[R]) count(u *spatialindex.Usage) {
	u.DirectoryPages++
	for i := range n.Entries {
		if e := &n.Entries[i]; e.Child != nil {
			e.Child.count(u)
		} else {
			u.DataPages += e.Page.PageCount(u.PageSize)
			u.Records += len(e.Page.Records)
		}
	}
}
