package kdtree

import (
	"github.com/polyq/polyq/spatialindex/internal/tree"
	"github.com/polyq/polyq/spatialindex/points"
)

// Delete implements points.Store.
func (t *Tree) Delete(r points.Record) bool {
	key := t.Layout.Key(r.Box)
	path := t.Descend(&key)
	if !path[len(path)-1].Entry().Page.Remove(r) {
		return false
	}
	for k := len(path) - 1; k >= 0; k-- {
		shrank := path[k].Dir.Exclude(path[k].Index(), &key, r.Box, t.Layout)
		if !shrank {
			break
		}
	}
	for k := len(path) - 1; k >= 0; k-- {
		changed := t.condense(path[k])
		if !changed && !path[k].Dir.IsEmpty(0) { // a page whose only entry is empty is left for its parent to drop
			break
		}
	}
	for len(t.Root.Entries) == 1 && t.Root.Entries[0].Child != nil {
		t.Root = t.Root.Entries[0].Child
	}
	return true
}

// condense merges an entry that has shrunk with its siblings, or drops it if it is empty. It
// reports whether the directory page changed.
func (t *Tree) condense(s Step) bool {
	d := s.Dir
	i := s.Index()
	changed := t.collapse(d, i)
	for {
		parent, sibling, ok := d.Routes.siblingLeaf(s.Pos)
		if !ok {
			break
		}
		siblingBelow := sibling < s.Pos
		if !t.merge(d, i, d.Routes.Entry(sibling), d.Routes.Trie[parent], siblingBelow) {
			break
		}
		d.Routes.Replace(parent, Leaf(i))
		s.Pos = parent
		changed = true
	}
	if d.IsEmpty(i) {
		if rest := d.Routes.Filter(func(j int) bool { return j != i }); rest != nil {
			d.Routes.Trie = rest
			changed = true
		}
	}
	if changed {
		*d = *Extract(d, d.Routes.Trie)
		t.rules.Changed(d)
	}
	return changed
}

// merge moves entry j into entry i, from the other side of a cut, and reports whether it did. Both must
// be data pages or both directory pages, and small enough together.
func (t *Tree) merge(d *Dir, i, j int, cut Cut, jBelow bool) bool {
	a, b := d.Entries[i].Child, d.Entries[j].Child
	switch {
	case a == nil && b == nil:
		records := len(d.Entries[i].Page.Records) + len(d.Entries[j].Page.Records)
		if i != j && !tree.ShouldMerge(records, t.PageSize) {
			return false
		}
		t.Absorb(d, i, j)
	case a != nil && b != nil && tree.ShouldMerge(a.Routes.Leaves()+b.Routes.Leaves(), t.PageSize):
		low := a.Routes.Trie
		high := adopt(a, b, b.Routes.Trie)
		if jBelow {
			low, high = high, low
		}
		a.Routes.Trie = Join(cut, low, high)
		t.rules.Changed(a)
		d.Refit(i, t.Layout)
	default:
		return false
	}
	return true
}

// Absorb moves the records and the leaves of data page j to data page i. Extract then drops entry j.
func (t *Tree) Absorb(d *Dir, i, j int) {
	if i == j {
		return
	}
	d.Entries[i].Page.Absorb(&d.Entries[j].Page)
	d.Refit(i, t.Layout)
	d.Refit(j, t.Layout)
	for pos, entry := range d.Routes.All() {
		if entry == j {
			d.Routes.SetEntry(pos, i)
		}
	}
}
