// Package kdtree is a binary tree of cuts, spread over directory pages. The k-d-B-tree, the buddy
// hash tree and the grid file are each such a tree, under Rules of their own.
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

	// Lookup, unless nil, stands in for Trie.Find.
	Lookup interface{ Find(points.Key) (pos int) }
}

// Rules are what tells one method from another.
type Rules interface {
	// CutPage returns a cut for the overfull data page of an entry, whose keys are not all equal.
	// Sooner or later it must be one that parts them.
	CutPage(e *Entry, at Place) Cut

	// Overfull reports whether a directory page must be split.
	Overfull(d *Dir, root bool) bool

	// CutDir returns a cut for an overfull directory page: the first of its trie, or one that has the
	// keys of some entry wholly on each side. If it has none, a part of the page moves down a level.
	// Either way it leaves each entry with one leaf.
	CutDir(d *Dir) (cut Cut, ok bool)

	// Dissolves reports whether a directory page of one entry should leave that entry to its parent.
	Dissolves(d *Dir) bool

	// Changed is told of each directory page that is new, or has a new trie.
	Changed(d *Dir)
}

// Tree is a points.Store.
type Tree struct {
	tree.Tree[Routes]
	rules Rules
	path  Path
}

// Init makes t an empty tree.
func (t *Tree) Init(layout points.Layout, pageSize int, rules Rules) {
	t.Tree, t.rules = tree.New(layout, pageSize, Routes{Trie: Leaf(0)}), rules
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

// Descend returns the path of a key. It is good until the next call, and is not for readers.
func (t *Tree) Descend(key *points.Key) Path {
	path := t.path[:0]
	for d := t.Root; d != nil; {
		step := Step{Dir: d}
		if d.Routes.Lookup != nil {
			step.Pos = d.Routes.Lookup.Find(*key)
		} else {
			step.Pos = d.Routes.Find(key)
		}
		path, d = append(path, step), step.Entry().Child
	}
	t.path = path
	return path
}

// Place is where a data page lies.
type Place struct {
	// Low and High are the ends of its cell.
	Low, High points.Key

	// LastAxis is that of the cut that made the cell, or -1.
	LastAxis int

	// Futile is the number of cuts in a row that have failed to part its keys.
	Futile int
}

// side returns the part of p on one side of a cut.
func (p Place) side(c Cut, below bool) Place {
	if below {
		p.High[c.Axis] = min(p.High[c.Axis], page.Below(c.At))
	} else {
		p.Low[c.Axis] = max(p.Low[c.Axis], c.At)
	}
	p.LastAxis = int(c.Axis)
	return p
}

func (t *Tree) place(key *points.Key) Place {
	all := page.Everywhere()
	p := Place{Low: all.Low, High: all.High, LastAxis: -1}
	for d := t.Root; d != nil; {
		trie, pos := d.Routes.Trie, 0
		for ; !trie.IsLeaf(pos); pos = trie.Next(pos, key) {
			p = p.side(trie[pos], key[trie[pos].Axis] < trie[pos].At)
		}
		d = d.Entries[trie.Entry(pos)].Child
	}
	return p
}

// Cell implements points.Store.
func (t *Tree) Cell(key points.Key) (low, high points.Key) {
	p := t.place(&key)
	return p.Low, p.High
}

// Extract returns a new directory page with a trie over some of the entries of d.
func Extract(d *Dir, trie Trie) *Dir {
	part := &Dir{}
	part.Routes.Trie = adopt(part, d, trie)
	return part
}

// adopt copies to d the entries of another page that a trie names, and returns the trie for the copies.
func adopt(d, from *Dir, trie Trie) Trie {
	trie = slices.Clone(trie)
	d.Covers, d.Entries = slices.Grow(d.Covers, trie.Leaves()), slices.Grow(d.Entries, trie.Leaves())
	copies := make([]int, len(from.Entries)) // from 1
	for pos, i := range trie.All() {
		if copies[i] == 0 {
			copies[i] = d.Copy(from, i) + 1
		}
		trie.SetEntry(pos, copies[i]-1)
	}
	return trie
}
