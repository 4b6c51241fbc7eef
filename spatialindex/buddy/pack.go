package buddy

import (
	"math"

	"github.com/polyq/polyq/spatialindex/internal/kdtree"
)

// In a packed tree, several leaves of one directory page may share a data page. A shared page cannot be
// split by one cut, so it is unpacked when it fills up, and before its directory page splits.

// pack moves each data page of d that is less than half full into the nearest one with room for it.
func (t *tree) pack(d *kdtree.Dir) {
	packed := false
	for i := range d.Entries {
		count := len(d.Entries[i].Page.Records)
		if count == 0 || 2*count >= t.PageSize {
			continue
		}
		// Leave a sixteenth of the page free, or the next insertion would undo the work.
		limit := t.PageSize - t.PageSize/16 - count
		if host := nearest(d, i, limit); host >= 0 {
			t.Absorb(d, host, i)
			packed = true
		}
	}
	if packed {
		*d = *kdtree.Extract(d, d.Routes.Trie)
	}
}

// nearest returns the data page of at most limit records whose keys, with those of page i, have
// the smallest bounds, or -1.
func nearest(d *kdtree.Dir, i, limit int) int {
	best := -1
	least := math.Inf(1)
	for j := range d.Entries {
		a, b := &d.Entries[i], &d.Entries[j]
		if count := len(b.Page.Records); j == i || count == 0 || count > limit {
			continue
		}
		margin := 0.0
		for axis := range a.Low {
			margin += max(a.High[axis], b.High[axis]) - min(a.Low[axis], b.Low[axis])
		}
		if margin <= least {
			best, least = j, margin
		}
	}
	return best
}

// unpack gives each region that shares data page i a page of its own, and reports whether there
// were several.
func (t *tree) unpack(d *kdtree.Dir, i int) bool {
	trie := d.Routes.Trie
	var sharers []int
	for pos, entry := range trie.All() {
		if entry == i {
			sharers = append(sharers, pos)
		}
	}
	if len(sharers) == 1 {
		return false
	}
	records := d.Entries[i].Page.Records
	d.Entries[i] = kdtree.Entry{}
	d.Refit(i, t.Layout)
	for _, pos := range sharers[1:] {
		trie.SetEntry(pos, d.Append(kdtree.Entry{}, t.Layout))
	}
	for _, r := range records {
		key := t.Layout.Key(r.Box)
		j := trie.Entry(trie.Find(&key))
		d.Entries[j].Page.Add(r)
		d.Include(j, &key, r.Box)
	}
	return true
}
