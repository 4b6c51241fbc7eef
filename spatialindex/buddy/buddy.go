// Package buddy is Seeger's buddy hash tree: a tree whose regions come from halving space, and are
// no larger than their keys need. Empty space has no page, so skewed and correlated keys cost no
// more than uniform ones.
//
// The tree is not balanced. Every directory page has two entries or more, and splits without
// cutting any region below it.
//
// It is an engine part: most programs need only package polyq.
package buddy

import (
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/dyadic"
	"github.com/polyq/polyq/spatialindex/internal/kdtree"
	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/points"
)

// Options tune a tree. The zero value is the default.
type Options struct {
	_ struct{} // so that fields can be added

	// PageSize is the number of entries in a full page, at least 4. The default is 32.
	PageSize int

	// Packed lets regions that are less than half full share a data page with others nearby. It saves
	// memory on skewed keys, and costs time in insertions.
	Packed bool
}

// New returns an empty index of boxes, by points.Hybrid with no clipping. It is a spatialindex.Paged too.
func New() spatialindex.Dynamic { return points.Hybrid(Method(Options{}), 0) }

// Method returns the buddy hash tree as a point method.
func Method(o Options) points.Method {
	return func(layout points.Layout) points.Store {
		t := &tree{packed: o.Packed}
		t.Init(layout, o.PageSize, t)
		return t
	}
}

// tree implements kdtree.Rules. It is a compressed trie: of all the halvings of space, it keeps only
// those that separate some keys, and ranks fall from the root down (see dyadic.Cut.Rank).
//
// Each cut has an Anchor, some key in the region that the cut halves. A key is in that region if no
// halving of a higher Rank separates it from the Anchor. All the keys under a cut are in its region, so
// a new key outside it needs a new cut further up.
type tree struct {
	kdtree.Tree
	packed bool
}

func anchoredCut(c dyadic.Cut, anchor points.Key) kdtree.Cut {
	return kdtree.Cut{At: c.At, Axis: int8(c.Axis), Rank: int16(c.Rank()), Anchor: &anchor}
}

func (t *tree) Insert(r points.Record) {
	key := t.Layout.Key(r.Box)
	path := t.Descend(&key)
	if t.branch(path, &key, r) {
		return
	}
	last := path[len(path)-1]
	full := len(last.Entry().Page.Records) >= t.PageSize
	if t.packed && full && t.unpack(last.Dir, last.Index()) {
		// Unpacking, and then adding, may each change the path.
		t.Add(t.Descend(&key), &key, r)
		path = t.Descend(&key)
		t.pack(path[len(path)-1].Dir)
		return
	}
	t.Add(path, &key, r)
}

// branch handles a key that lies outside the region of the last cut on its path. It adds the halving
// that separates the key from that region, at the place that its rank calls for, with a new data page
// for the record on one side. It reports whether it did so.
func (t *tree) branch(path kdtree.Path, key *points.Key, r points.Record) bool {
	deepest := lastCut(path, key)
	if deepest == nil {
		return false
	}
	cut := dyadic.Separate(deepest.Anchor, key)
	if cut.Rank() <= int(deepest.Rank) {
		return false
	}
	for k, step := range path {
		d := step.Dir
		trie := d.Routes.Trie
		for pos := 0; !trie.IsLeaf(pos); pos = trie.Next(pos, key) {
			if int(trie[pos].Rank) > cut.Rank() {
				continue
			}
			own := page.Page{Records: []points.Record{r}}
			low := trie.Subtree(pos)
			high := kdtree.Leaf(d.Append(kdtree.Entry{Page: own}, t.Layout))
			if key[cut.Axis] < cut.At {
				low, high = high, low
			}
			d.Routes.Replace(pos, kdtree.Join(anchoredCut(cut, *key), low, high))
			t.SplitOverfull(path[:k+1])
			return true
		}
		d.Include(step.Index(), key, r.Box)
	}
	return false
}

// lastCut returns the last cut on the path of a key, or nil.
func lastCut(path kdtree.Path, key *points.Key) (last *kdtree.Cut) {
	for k := len(path) - 1; k >= 0 && last == nil; k-- {
		trie := path[k].Dir.Routes.Trie
		for pos := 0; !trie.IsLeaf(pos); pos = trie.Next(pos, key) {
			last = &trie[pos]
		}
	}
	return last
}

func (t *tree) CutPage(e *kdtree.Entry, _ kdtree.Cell) kdtree.Cut {
	return anchoredCut(dyadic.Separate(&e.Low, &e.High), e.Low)
}

func (t *tree) Overfull(d *kdtree.Dir, _ bool) bool { return d.Routes.Leaves() > t.PageSize }

// CutDir halves the region, unless that would part only one entry from the rest. On keys that make
// the tree a list, such splits would run up to the root at every insertion.
func (t *tree) CutDir(d *kdtree.Dir) (kdtree.Cut, bool) {
	for i := 0; len(d.Entries) < d.Routes.Leaves(); i++ {
		t.unpack(d, i)
	}
	return d.Routes.Trie[0], !d.Routes.Lopsided()
}

func (t *tree) Collapses(*kdtree.Dir) bool { return true }

func (t *tree) Changed(d *kdtree.Dir) {
	if t.packed {
		t.pack(d)
	}
}
