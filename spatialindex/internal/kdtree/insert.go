package kdtree

import "github.com/polyq/polyq/spatialindex/points"

// Insert implements points.Store.
func (t *Tree) Insert(r points.Record) { t.Add(t.Descend(&r.Key), &r) }

// Add puts a record in the data page at the end of its path. If that page is full, it must have
// only one leaf.
func (t *Tree) Add(path Path, r *points.Record) {
	for _, step := range path {
		step.Dir.Include(step.Index(), r)
	}
	last := path[len(path)-1]
	data := &last.Entry().Page
	data.Add(r)
	if !data.Overfull(t.PageSize) || !last.Dir.Splittable(last.Index(), t.PageSize) {
		return
	}
	last.Dir.Routes.Replace(last.Pos, t.splitPage(last.Dir, last.Index(), t.place(&r.Key)))
	if t.Layout.Divide != nil { // which has rewritten records
		for k := len(path) - 2; k >= 0; k-- {
			path[k].Dir.Refit(path[k].Index())
		}
	}
	t.Grown(path)
}

// splitPage cuts the data page of entry i until no part is splittable, and returns the parts' trie.
func (t *Tree) splitPage(d *Dir, i int, at Place) Trie {
	if !d.Splittable(i, t.PageSize) {
		return Leaf(i)
	}
	cut := t.rules.CutPage(&d.Entries[i], at)
	j := d.Append(Entry{Page: d.Entries[i].Page.Split(int(cut.Axis), cut.At, &t.Layout, t.PageSize)})
	d.Refit(i)
	if at.Futile++; !d.Vacant(i) && !d.Vacant(j) {
		at.Futile = 0
	}
	return Join(cut, t.splitPage(d, i, at.side(cut, true)), t.splitPage(d, j, at.side(cut, false)))
}
