package tree

import (
	"math"
	"math/bits"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/bestfirst"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/internal/rect"
	"github.com/polyq/polyq/spatialindex/points"
)

// Tree has the part of a points.Store that only reads. Its root always has an entry.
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
	byKeys := probe.MinX < -math.MaxFloat64 // a least cover prunes better than keys, given a probe
	for base := 0; base < len(n.Covers); base += 64 {
		for hits := rect.Meeting(n.Covers[base:], probe); hits != 0; hits &= hits - 1 {
			e := &n.Entries[base+bits.TrailingZeros64(hits)]
			switch {
			case byKeys && !q.Meets(&e.Low, &e.High):
			case e.Child != nil:
				pages += 1 + e.Child.search(q, probe, pageSize)
			default:
				pages += e.Page.Read(q, pageSize)
			}
		}
	}
	return pages
}

// Nearest implements points.Store.
func (t *Tree[R]) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
	bestfirst.Search(&Entry[R]{Child: t.Root}, func(q *bestfirst.Queue[*Entry[R]], e *Entry[R]) {
		page.Enqueue(q, &e.Page, p)
		if n := e.Child; n != nil {
			for i, cover := range n.Covers {
				q.AddPart(&n.Entries[i], cover.Distance(p.Box()))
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
			u.DataPages += e.Page.Span(u.PageSize)
			u.Records += len(e.Page.Records)
		}
	}
}
