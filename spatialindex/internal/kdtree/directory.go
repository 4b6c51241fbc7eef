package kdtree

import "slices"

// An overfull directory page is split along a cut that the Rules choose. The cut moves up into the
// parent's trie, and a root that splits gets a new root above it. If the cut runs through the cell of
// an entry, that entry is split too, and so on down: the forced split of the k-d-B-tree. If the Rules
// find no good cut, a subtree of the page is pushed down into a new page, which unbalances the tree.

// SplitOverfull splits the overfull directory pages of a path, from the bottom up. Call it once the last
// of them has gained leaves.
func (t *Tree) SplitOverfull(path Path) {
	d := path[len(path)-1].Dir
	above := path[:len(path)-1]
	for {
		cut, due := t.cutDir(d)
		if !due {
			t.rules.Changed(d)
			return
		}
		if d == t.Root {
			t.Root = &Dir{Routes: Routes{Trie: Leaf(0)}}
			t.Root.Append(Entry{Child: d}, t.Layout)
			above = Path{{t.Root, 0}}
		}
		parent := above[len(above)-1]
		parts := t.splitDir(parent.Dir, parent.Index(), cut)
		parent.Dir.Routes.Replace(parent.Pos, parts)
		d = parent.Dir
		above = above[:len(above)-1]
	}
}

// cutDir returns the cut along which d must be split, if any. While d is overfull and the Rules offer
// no cut, it pushes parts of d down.
func (t *Tree) cutDir(d *Dir) (cut Cut, due bool) {
	for t.rules.Overfull(d, d == t.Root) {
		if cut, ok := t.rules.CutDir(d); ok {
			return cut, true
		}
		t.pushDown(d)
	}
	return Cut{}, false
}

// pushDown moves the largest subtree that has at most half the leaves of d to a page below d.
func (t *Tree) pushDown(d *Dir) {
	part := d.Routes.Trie
	pos := 0
	for 2*part.Leaves() > d.Routes.Leaves()+1 {
		low, high := part.Sides()
		if len(low) > len(high) {
			part = low
			pos++
		} else {
			part = high
			pos += 1 + len(low)
		}
	}
	i := d.Append(Entry{Child: Extract(d, part)}, t.Layout)
	d.Routes.Replace(pos, t.fitDir(d, i))
	*d = *Extract(d, d.Routes.Trie)
}

// fitDir splits the directory page of entry i until no part is overfull, and returns the parts' trie.
func (t *Tree) fitDir(parent *Dir, i int) Trie {
	d := parent.Entries[i].Child
	if cut, due := t.cutDir(d); due {
		return t.splitDir(parent, i, cut)
	}
	if !t.collapse(parent, i) {
		t.rules.Changed(d)
	}
	return Leaf(i)
}

// splitDir splits the directory page of entry i along a cut, and further if a side is still overfull.
// It returns the parts' trie.
func (t *Tree) splitDir(parent *Dir, i int, cut Cut) Trie {
	low, high := t.divide(parent.Entries[i].Child, cut)
	parent.Entries[i].Child = low
	parent.Refit(i, t.Layout)
	j := parent.Append(Entry{Child: high}, t.Layout)
	return Join(cut, t.fitDir(parent, i), t.fitDir(parent, j))
}

// collapse replaces the directory page of entry i by its only entry, if it has just one and the Rules
// allow it. It reports whether it did.
func (t *Tree) collapse(parent *Dir, i int) bool {
	d := parent.Entries[i].Child
	if d == nil || len(d.Routes.Trie) > 1 || !t.rules.Collapses(d) {
		return false
	}
	parent.Entries[i] = d.Entries[0]
	parent.Boxes[i] = d.Boxes[0]
	return true
}

// divide returns the two sides of a directory page. The split is forced on the entries that both
// sides reach: each keeps its low part, and its high part becomes a new entry.
func (t *Tree) divide(d *Dir, cut Cut) (low, high *Dir) {
	lowTrie := d.Routes.restrict(cut, true)
	highTrie := slices.Clone(d.Routes.restrict(cut, false))
	reachedLow := make([]bool, len(d.Entries))
	for _, i := range lowTrie.All() {
		reachedLow[i] = true
	}
	dropped := make([]bool, 2*len(d.Entries)) // the parts that a forced split leaves empty
	for pos, i := range highTrie.All() {
		if reachedLow[i] {
			j := t.divideEntry(d, i, cut)
			highTrie.SetEntry(pos, j)
			dropped[i], dropped[j] = d.IsEmpty(i), d.IsEmpty(j)
		}
	}
	side := func(trie Trie) *Dir {
		if rest := trie.Filter(func(i int) bool { return !dropped[i] }); rest != nil {
			trie = rest
		}
		return Extract(d, trie)
	}
	return side(lowTrie), side(highTrie)
}

// divideEntry leaves the keys below a cut in entry i, and returns a new entry that has the rest.
func (t *Tree) divideEntry(d *Dir, i int, cut Cut) int {
	var high Entry
	e := &d.Entries[i]
	switch {
	case e.High[cut.Axis] < cut.At: // all keys are below, so the new entry is empty
	case e.Low[cut.Axis] >= cut.At: // all keys move to the new entry
		*e, high = high, *e
	case e.Child == nil:
		high.Page = e.Page.Split(int(cut.Axis), cut.At, t.Layout, t.PageSize)
	default:
		e.Child, high.Child = t.divide(e.Child, cut)
	}
	d.Refit(i, t.Layout)
	return d.Append(high, t.Layout)
}
