package kdtree

import "slices"

// Grown splits directory pages as need be, once the last one of a path has gained leaves.
func (t *Tree) Grown(path Path) {
	d, above := path[len(path)-1].Dir, path[:len(path)-1]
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
		parent.Dir.Routes.Replace(parent.Pos, t.splitDir(parent.Dir, parent.Index(), cut))
		d, above = parent.Dir, above[:len(above)-1]
	}
}

// cutDir returns the cut of a directory page, if the page is overfull and sinking does not cure it.
func (t *Tree) cutDir(d *Dir) (cut Cut, due bool) {
	for t.rules.Overfull(d, d == t.Root) {
		if cut, ok := t.rules.CutDir(d); ok {
			return cut, true
		}
		t.sink(d)
	}
	return Cut{}, false
}

// sink moves the largest subtree that has at most half the leaves of d to a page below d.
func (t *Tree) sink(d *Dir) {
	part, pos := d.Routes.Trie, 0
	for 2*part.Leaves() > d.Routes.Leaves()+1 {
		if low, high := part.Sides(); len(low) > len(high) {
			part, pos = low, pos+1
		} else {
			part, pos = high, pos+1+len(low)
		}
	}
	d.Routes.Replace(pos, t.fitDir(d, d.Append(Entry{Child: Extract(d, part)}, t.Layout)))
	*d = *Extract(d, d.Routes.Trie)
}

// fitDir splits the directory page of entry i until no part is overfull, and returns the parts' trie.
func (t *Tree) fitDir(parent *Dir, i int) Trie {
	d := parent.Entries[i].Child
	if cut, due := t.cutDir(d); due {
		return t.splitDir(parent, i, cut)
	}
	if !t.dissolve(parent, i) {
		t.rules.Changed(d)
	}
	return Leaf(i)
}

func (t *Tree) splitDir(parent *Dir, i int, cut Cut) Trie {
	low, high := t.divide(parent.Entries[i].Child, cut)
	parent.Entries[i].Child = low
	parent.Refit(i, t.Layout)
	j := parent.Append(Entry{Child: high}, t.Layout)
	return Join(cut, t.fitDir(parent, i), t.fitDir(parent, j))
}

// dissolve puts the only entry of the directory page of entry i in that page's place, if it may.
func (t *Tree) dissolve(parent *Dir, i int) bool {
	d := parent.Entries[i].Child
	if d == nil || len(d.Routes.Trie) > 1 || !t.rules.Dissolves(d) {
		return false
	}
	parent.Entries[i], parent.Covers[i] = d.Entries[0], d.Covers[0]
	return true
}

// divide returns the two sides of a directory page. The split is forced on the entries that both
// sides reach: each keeps its low part, and its high part becomes a new entry.
func (t *Tree) divide(d *Dir, cut Cut) (low, high *Dir) {
	lowTrie, highTrie := d.Routes.restrict(cut, true), slices.Clone(d.Routes.restrict(cut, false))
	reachedLow := make([]bool, len(d.Entries))
	for _, i := range lowTrie.All() {
		reachedLow[i] = true
	}
	dropped := make([]bool, 2*len(d.Entries))
	for pos, i := range highTrie.All() {
		if reachedLow[i] {
			j := t.divideEntry(d, i, cut)
			highTrie.SetEntry(pos, j)
			dropped[i], dropped[j] = d.Vacant(i), d.Vacant(j)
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
	switch e := &d.Entries[i]; {
	case e.High[cut.Axis] < cut.At:
	case e.Low[cut.Axis] >= cut.At:
		*e, high = high, *e
	case e.Child == nil:
		high.Page = e.Page.Split(int(cut.Axis), cut.At, t.Layout, t.PageSize)
	default:
		e.Child, high.Child = t.divide(e.Child, cut)
	}
	d.Refit(i, t.Layout)
	return d.Append(high, t.Layout)
}
