package kdtree

import "github.com/polyq/polyq/spatialindex/points"

// Insert implements points.Store.
func (t *Tree) Insert(r points.Record) {
	key := t.Layout.Key(r.Box)
	t.Add(t.Descend(&key), &key, r)
}

// Add puts a record in the data page at the end of its path. If that page is full, it must have
// only one leaf.
func (t *Tree) Add(path Path, key *points.Key, r points.Record) {
	for k := len(path) - 1; k >= 0 && path[k].Dir.Include(path[k].Index(), key, r.Box); {
		k--
	}
	last := path[len(path)-1]
	data := &last.Entry().Page
	data.Add(r)
	if !data.Overfull(t.PageSize) || !last.Dir.Splittable(last.Index(), t.PageSize, t.Layout) {
		return
	}
	last.Dir.Routes.Replace(last.Pos, t.splitPage(last.Dir, last.Index(), t.place(key)))
	if t.Layout.Evict != nil { // which has taken records away
		for k := len(path) - 2; k >= 0; k-- {
			path[k].Dir.Refit(path[k].Index(), t.Layout)
		}
	}
	t.Grown(path)
}

// splitPage cuts the data page of entry i until no part is splittable, and returns the parts' trie.
func (t *Tree) splitPage(d *Dir, i int, at Place) Trie {
	if !d.Splittable(i, t.PageSize, t.Layout) {
		return Leaf(i)
	}
	cut := t.rules.CutPage(&d.Entries[i], at)
	j := d.Append(Entry{Page: d.Entries[i].Page.Split(int(cut.Axis), cut.At, t.Layout, t.PageSize)}, t.Layout)
	d.Refit(i, t.Layout)
	if at.Futile++; !d.Vacant(i) && !d.Vacant(j) {
		at.Futile = 0
	}
	return Join(cut, t.splitPage(d, i, at.side(cut, true)), t.splitPage(d, j, at.side(cut, false)))
}
