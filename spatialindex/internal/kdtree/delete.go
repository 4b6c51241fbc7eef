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
	for k := len(path) - 1; k >= 0 && path[k].Dir.Exclude(path[k].Index(), &key, r.Box, t.Layout); {
		k--
	}
	for k := len(path) - 1; k >= 0 && (t.settle(path[k]) || path[k].Dir.Vacant(0)); {
		k--
	}
	for len(t.Root.Entries) == 1 && t.Root.Entries[0].Child != nil {
		t.Root = t.Root.Entries[0].Child
	}
	return true
}

// settle merges an entry that has shrunk with its neighbours, or drops it if it is vacant. It
// reports whether the directory page changed.
func (t *Tree) settle(s Step) bool {
	d, i := s.Dir, s.Index()
	changed := t.dissolve(d, i)
	for {
		parent, other, ok := d.Routes.twin(s.Pos)
		if !ok || !t.merge(d, i, d.Routes.Entry(other), d.Routes.Trie[parent], other < s.Pos) {
			break
		}
		d.Routes.Replace(parent, Leaf(i))
		s.Pos, changed = parent, true
	}
	if d.Vacant(i) {
		if rest := d.Routes.Filter(func(j int) bool { return j != i }); rest != nil {
			d.Routes.Trie, changed = rest, true
		}
	}
	if changed {
		*d = *Extract(d, d.Routes.Trie)
		t.rules.Changed(d)
	}
	return changed
}

// merge moves entry j into entry i, from the other side of a cut, if they are alike and small.
func (t *Tree) merge(d *Dir, i, j int, cut Cut, jBelow bool) bool {
	a, b := d.Entries[i].Child, d.Entries[j].Child
	switch {
	case a == nil && b == nil:
		if i != j && !tree.Merges(len(d.Entries[i].Page.Records)+len(d.Entries[j].Page.Records), t.PageSize) {
			return false
		}
		t.Absorb(d, i, j)
	case a != nil && b != nil && tree.Merges(a.Routes.Leaves()+b.Routes.Leaves(), t.PageSize):
		low, high := a.Routes.Trie, adopt(a, b, b.Routes.Trie)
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
