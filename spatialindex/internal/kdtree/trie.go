package kdtree

import (
	"iter"
	"slices"

	"github.com/polyq/polyq/spatialindex/points"
)

// Cut separates the keys below At on an axis from the rest. In a Trie it also serves as a leaf.
type Cut struct {
	At   float64
	Axis int8

	// Rank and Anchor are for the method's own use. Only the buddy hash tree sets them.
	Rank   int16
	link   int32 // see Trie; it lies here to keep the struct small
	Anchor *points.Key
}

// Trie is a binary tree of cuts whose leaves name entries, flattened in preorder: a cut, its low side,
// its high side. The link of a cut is the distance to its high side, and that of a leaf is its entry.
// Links are relative, so every subtree is a subslice, and is itself a Trie.
//
//	position  0      1       2      3       4
//	node      x < 5  leaf    y < 2  leaf    leaf
//	link      2      entry   2      entry   entry
type Trie []Cut

const leafAxis = -1

// Leaf returns the trie that sends every key to an entry.
func Leaf(entry int) Trie { return Trie{{Axis: leafAxis, link: int32(entry)}} }

// Join returns the trie that has a cut above two others.
func Join(c Cut, low, high Trie) Trie {
	c.link = int32(len(low) + 1)
	return slices.Concat(Trie{c}, low, high)
}

// IsLeaf reports whether there is a leaf at a position.
func (t Trie) IsLeaf(pos int) bool { return t[pos].Axis == leafAxis }

// Entry returns the entry of the leaf at a position.
func (t Trie) Entry(pos int) int { return int(t[pos].link) }

// SetEntry changes the entry of the leaf at a position.
func (t Trie) SetEntry(pos, entry int) { t[pos].link = int32(entry) }

// Leaves returns the number of leaves.
func (t Trie) Leaves() int { return (len(t) + 1) / 2 }

// All yields the position and the entry of each leaf.
func (t Trie) All() iter.Seq2[int, int] {
	return func(yield func(pos, entry int) bool) {
		for pos := range t {
			if t.IsLeaf(pos) && !yield(pos, t.Entry(pos)) {
				return
			}
		}
	}
}

// Lopsided reports whether one side of the first cut is a single leaf.
func (t Trie) Lopsided() bool { return t.IsLeaf(1) || t.IsLeaf(int(t[0].link)) }

// Sides returns the two subtrees of a trie that is not a leaf.
func (t Trie) Sides() (low, high Trie) { return t[1:t[0].link], t[t[0].link:] }

// Next returns the position that a key goes to from the cut at pos.
func (t Trie) Next(pos int, key *points.Key) int {
	c := &t[pos]
	step := int(c.link)
	if key[c.Axis&3] < c.At { // the & spares a bounds check: a key has four axes
		step = 1
	}
	return pos + step
}

// Find returns the position of the leaf of a key.
func (t Trie) Find(key *points.Key) (pos int) {
	for !t.IsLeaf(pos) {
		pos = t.Next(pos, key)
	}
	return pos
}

// Subtree returns the subtree at a position.
func (t Trie) Subtree(pos int) Trie {
	last := pos
	for !t.IsLeaf(last) {
		last += int(t[last].link)
	}
	return t[pos : last+1]
}

// Replace puts another trie in the place of the subtree at a position.
func (t *Trie) Replace(pos int, with Trie) {
	old := len(t.Subtree(pos))
	// Walk down to pos. Each cut that has it on its low side must move its link by the change in length.
	for i := 0; i < pos; {
		c := &(*t)[i]
		if pos >= i+int(c.link) {
			i += int(c.link)
		} else {
			c.link += int32(len(with) - old)
			i++
		}
	}
	*t = slices.Replace(*t, pos, pos+old, with...)
}

// siblingLeaf returns the positions of the parent and the sibling of the leaf at pos. It reports false
// if the leaf is the root, or if its sibling is not a leaf.
func (t Trie) siblingLeaf(pos int) (parent, other int, ok bool) {
	switch {
	case pos >= 1 && !t.IsLeaf(pos-1): // pos is a low side
		return pos - 1, pos + 1, t.IsLeaf(pos + 1)
	case pos >= 2 && !t.IsLeaf(pos-2): // pos is a high side, and the low side is a leaf
		return pos - 2, pos - 1, true
	}
	return 0, 0, false
}

// Filter returns t without the leaves of some entries, whose keys go to their neighbours instead.
// It is empty if no leaf is left.
func (t Trie) Filter(keep func(entry int) bool) Trie {
	if t.IsLeaf(0) {
		if keep(t.Entry(0)) {
			return t
		}
		return nil
	}
	low, high := t.Sides()
	low, high = low.Filter(keep), high.Filter(keep)
	switch {
	case low == nil:
		return high
	case high == nil:
		return low
	}
	return t.rejoin(low, high)
}

// rejoin puts the first cut of t above what is left of its sides.
func (t Trie) rejoin(low, high Trie) Trie {
	if 1+len(low)+len(high) == len(t) {
		return t
	}
	return Join(t[0], low, high)
}

// restrict returns the part of t that keys on one side of c can reach.
func (t Trie) restrict(c Cut, below bool) Trie {
	if t.IsLeaf(0) {
		return t
	}
	low, high := t.Sides()
	switch {
	case t[0].Axis == c.Axis && below && c.At <= t[0].At:
		return low.restrict(c, below)
	case t[0].Axis == c.Axis && !below && c.At >= t[0].At:
		return high.restrict(c, below)
	}
	return t.rejoin(low.restrict(c, below), high.restrict(c, below))
}
