package quadtree

import (
	"github.com/polyq/polyq/spatialindex/internal/dyadic"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/internal/tree"
	"github.com/polyq/polyq/spatialindex/points"
)

func (t *quadtree) Delete(r points.Record) bool {
	key := t.Layout.Key(r.Box)
	found, _ := t.delete(t.Root, &key, r)
	for len(t.Root.Entries) == 1 && t.Root.Entries[0].Child != nil {
		t.Root = t.Root.Entries[0].Child
	}
	if len(t.Root.Entries) == 0 {
		t.add(t.Root, entry{}, cell{level: dyadic.Everything})
	}
	return found
}

// delete reports whether the record was below n, and whether the region of an entry of n shrank.
func (t *quadtree) delete(n *node, key *points.Key, r points.Record) (found, shrank bool) {
	i, _ := locate(n, key, nil)
	child := n.Entries[i].Child
	if child == nil {
		found = n.Entries[i].Page.Remove(r)
		shrank = true // for Exclude to decide
	} else {
		found, shrank = t.delete(child, key, r)
	}
	if !found {
		return false, false
	}
	shrank = shrank && n.Exclude(i, key, r.Box, t.Layout)
	switch {
	case n.IsEmpty(i):
		splice(n, i, i+1, &node{})
	case child == nil:
		t.mergeCells(n, i)
	default:
		n.Routes[i] = child.Routes[0]
		t.mergeNodes(n, max(i-1, 0))
	}
	return true, shrank
}

// mergeCells makes one cell of the least square that holds cell i and another, if that square has
// few records.
func (t *quadtree) mergeCells(n *node, i int) {
	count := len(n.Entries[i].Page.Records)
	if len(n.Entries) == 1 || !tree.ShouldMerge(count+1, t.PageSize) {
		return
	}
	square := cell{n.Routes[i].anchor, dyadic.Everything}
	for _, j := range [...]int{i - 1, i + 1} {
		if 0 <= j && j < len(n.Routes) {
			square.level = min(square.level, n.Routes[j].separation(&square.anchor)+1)
		}
	}
	first, end := i, i+1
	for ; first > 0 && square.holds(&n.Routes[first-1].anchor); first-- {
		count += len(n.Entries[first-1].Page.Records)
	}
	for ; end < len(n.Routes) && square.holds(&n.Routes[end].anchor); end++ {
		count += len(n.Entries[end].Page.Records)
	}
	// A square that reaches an end of n may have more cells in the neighbouring page of the B⁺-tree.
	mayContinue := n != t.Root && (first == 0 || end == len(n.Routes))
	if mayContinue || !tree.ShouldMerge(count, t.PageSize) {
		return
	}
	var records page.Page
	for j := first; j < end; j++ {
		records.Absorb(&n.Entries[j].Page)
	}
	merged := &node{}
	t.add(merged, entry{Page: records}, square)
	splice(n, first, end, merged)
}

// mergeNodes makes one node of children i and i+1, if they have few entries.
func (t *quadtree) mergeNodes(n *node, i int) {
	if i+1 == len(n.Entries) {
		return
	}
	a, b := n.Entries[i].Child, n.Entries[i+1].Child
	if tree.ShouldMerge(len(a.Entries)+len(b.Entries), t.PageSize) {
		splice(a, len(a.Entries), len(a.Entries), b)
		splice(n, i+1, i+2, &node{})
		n.Refit(i, t.Layout)
	}
}
