// Package kdtree is a k-d tree spread over directory pages. The k-d-B-tree, the buddy hash tree and
// the grid file are each such a tree, under Rules of their own.
//
// A cut divides space at one coordinate of one axis. Each directory page holds a small binary tree of
// cuts, its Trie, whose leaves name the page's entries. An entry is a data page or another directory
// page. So every key leads to exactly one data page, and the keys that lead to a leaf form a box, its cell.
//
// An insertion that overfills a data page replaces its leaf by a cut and two leaves (insert.go). That may
// overfill the directory page, which splits in turn, as in a B-tree (directory.go). A deletion merges
// sibling leaves that have become small (delete.go).
package kdtree

import (
	"slices"

	"github.com/polyq/polyq/spatialindex/internal/page"
	"github.com/polyq/polyq/spatialindex/internal/tree"
	"github.com/polyq/polyq/spatialindex/points"
)

type (
	// Dir is a directory page.
	Dir = tree.Node[Routes]

	// Entry is an entry of a Dir.
	Entry = tree.Entry[Routes]
)

// Routes lead from a key to an entry. Every entry has a leaf, and only a data page may have several.
type Routes struct {
	Trie

	// Lookup, unless nil, is a quicker way to the result of Trie.Find.
	Lookup interface{ Find(points.Key) (pos int) }
}

// Rules are what tells one method from another.
type Rules interface {
	// CutPage returns a cut for the overfull data page of an entry, whose keys are not all equal.
	// The cut may leave all keys on one side, but repeated calls must separate them in the end.
	CutPage(e *Entry, at Cell) Cut

	// Overfull reports whether a directory page must be split.
	Overfull(d *Dir, root bool) bool

	// CutDir returns a cut for an overfull directory page: the root of its trie, or one that has the
	// keys of some entry wholly on each side. If ok is false, a part of the page moves down a level
	// instead. Either way, CutDir must leave each entry with exactly one leaf.
	CutDir(d *Dir) (cut Cut, ok bool)

	// Collapses reports whether a directory page that has only one entry should be replaced by that entry.
	Collapses(d *Dir) bool

	// Changed is called for each directory page that is new, or has a new trie.
	Changed(d *Dir)
}

// Tree is a points.Store.
type Tree struct {
	tree.Tree[Routes]
	rules Rules
	path  Path // reused by Descend
}

// Init makes t an empty tree.
func (t *Tree) Init(layout points.Layout, pageSize int, rules Rules) {
	t.Tree = tree.New(layout, pageSize, Routes{Trie: Leaf(0)})
	t.rules = rules
	rules.Changed(t.Root)
}

// Path leads from the root to a data page.
type Path []Step

// Step is a leaf in the trie of a directory page.
type Step struct {
	Dir *Dir
	Pos int
}

// Index returns the position of the step's entry in its directory page.
func (s Step) Index() int { return s.Dir.Routes.Entry(s.Pos) }

// Entry returns the step's entry.
func (s Step) Entry() *Entry { return &s.Dir.Entries[s.Index()] }

// Descend returns the path of a key. The next call overwrites it, so searches, which run concurrently,
// must not call Descend.
func (t *Tree) Descend(key *points.Key) Path {
	path := t.path[:0]
	for d := t.Root; d != nil; {
		step := Step{Dir: d}
		if d.Routes.Lookup != nil {
			step.Pos = d.Routes.Lookup.Find(*key)
		} else {
			step.Pos = d.Routes.Find(key)
		}
		path = append(path, step)
		d = step.Entry().Child
	}
	t.path = path
	return path
}

// Cell is the part of the key space that leads to a data page, with what Rules need to know to cut it.
type Cell struct {
	// Low and High are its least and greatest key.
	Low, High points.Key

	// LastAxis is the axis of the cut that made the cell, or -1.
	LastAxis int

	// FailedCuts is the number of cuts in a row that have left all the page's keys on one side.
	FailedCuts int
}

// side returns the part of p on one side of a cut.
func (p Cell) side(c Cut, below bool) Cell {
	if below {
		p.High[c.Axis] = min(p.High[c.Axis], page.Below(c.At))
	} else {
		p.Low[c.Axis] = max(p.Low[c.Axis], c.At)
	}
	p.LastAxis = int(c.Axis)
	return p
}

// cellOf returns the cell that holds a key.
func (t *Tree) cellOf(key *points.Key) Cell {
	all := page.Everywhere()
	p := Cell{Low: all.Low, High: all.High, LastAxis: -1}
	for d := t.Root; d != nil; {
		trie := d.Routes.Trie
		pos := 0
		for ; !trie.IsLeaf(pos); pos = trie.Next(pos, key) {
			p = p.side(trie[pos], key[trie[pos].Axis] < trie[pos].At)
		}
		d = d.Entries[trie.Entry(pos)].Child
	}
	return p
}

// Cell implements points.Store.
func (t *Tree) Cell(key points.Key) (low, high points.Key) {
	p := t.cellOf(&key)
	return p.Low, p.High
}

// Extract returns a new directory page that has the given trie, and copies of the entries of d that
// the trie names. With d's own trie, it drops the entries that no leaf names any more.
func Extract(d *Dir, trie Trie) *Dir {
	part := &Dir{}
	part.Routes.Trie = adopt(part, d, trie)
	return part
}

// adopt copies to d the entries of another page that a trie names, and returns the trie for the copies.
func adopt(d, from *Dir, trie Trie) Trie {
	trie = slices.Clone(trie)
	d.Boxes = slices.Grow(d.Boxes, trie.Leaves())
	d.Entries = slices.Grow(d.Entries, trie.Leaves())
	copies := make([]int, len(from.Entries)) // 1 + the position of each entry's copy, or 0 if it has none yet
	for pos, i := range trie.All() {
		if copies[i] == 0 {
			copies[i] = d.Copy(from, i) + 1
		}
		trie.SetEntry(pos, copies[i]-1)
	}
	return trie
}
