package kdtree

import "github.com/polyq/polyq/spatialindex/points"

// Insert implements points.Store.
func (t *Tree) Insert(r points.Record) {
	key := t.Layout.Key(r.Box)
	t.Add(t.Descend(&key), &key, r)
}

// Add puts a record in the data page at the end of its path, and splits what that overfills. If the
// page is full, it must not be shared by several leaves.
func (t *Tree) Add(path Path, key *points.Key, r points.Record) {
	for k := len(path) - 1; k >= 0; k-- {
		grew := path[k].Dir.Include(path[k].Index(), key, r.Box)
		if !grew {
			break // so the regions above hold the record too
		}
	}
	last := path[len(path)-1]
	data := &last.Entry().Page
	data.Add(r)
	if !data.Overfull(t.PageSize) || !last.Dir.Splittable(last.Index(), t.PageSize, t.Layout) {
		return
	}
	parts := t.splitPage(last.Dir, last.Index(), t.cellOf(key))
	last.Dir.Routes.Replace(last.Pos, parts)
	if t.Layout.Evict != nil { // the split may have evicted records, which shrinks the regions above
		for k := len(path) - 2; k >= 0; k-- {
			path[k].Dir.Refit(path[k].Index(), t.Layout)
		}
	}
	t.SplitOverfull(path)
}

// splitPage cuts the data page of entry i until no part is splittable, and returns the parts' trie.
func (t *Tree) splitPage(d *Dir, i int, at Cell) Trie {
	if !d.Splittable(i, t.PageSize, t.Layout) {
		return Leaf(i)
	}
	cut := t.rules.CutPage(&d.Entries[i], at)
	highPage := d.Entries[i].Page.Split(int(cut.Axis), cut.At, t.Layout, t.PageSize)
	j := d.Append(Entry{Page: highPage}, t.Layout)
	d.Refit(i, t.Layout)
	if d.IsEmpty(i) || d.IsEmpty(j) {
		at.FailedCuts++
	} else {
		at.FailedCuts = 0
	}
	low := t.splitPage(d, i, at.side(cut, true))
	high := t.splitPage(d, j, at.side(cut, false))
	return Join(cut, low, high)
}
