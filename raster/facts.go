package raster

import (
	"math/bits"

	"github.com/polyq/polyq/internal/geom"
)

// This file holds the raster filter's three questions: how a raster's shape lies to a box (Window), to any shape
// (Probe), and to the shape of another raster (Compare). Each goes down the trie, and takes the 64 cells of
// a block at once, as masks. An inside or outside cell proves a fact about whatever meets it. A border cell
// proves less, so the search goes into its child, and where there is none the answer is Unsure.

// Facts are what the cells prove about a first and a second shape. A fact that is set is true. Unless
// Unsure is set, the paths of the shapes do not meet, and a fact that is not set is false.
type Facts uint8

// The facts.
const (
	Overlap   Facts = 1 << iota // the interiors share a point
	FirstOut                    // the first has a point outside the second
	SecondOut                   // the second has a point outside the first
	Unsure
)

// Swap returns the facts with the shapes the other way round.
func (f Facts) Swap() Facts { return f&(Overlap|Unsure) | (f&FirstOut)<<1 | (f&SecondOut)>>1 }

// Has reports whether all of the given facts are set.
func (f Facts) Has(all Facts) bool { return f&all == all }

// ifAny returns f if the mask has any cell, and otherwise no facts.
func ifAny(cells uint64, f Facts) Facts {
	if cells == 0 {
		return 0
	}
	return f
}

// Window returns the facts about a box, as the first shape, and the raster's.
func (r *Raster) Window(box geom.Box) Facts {
	var facts Facts
	if !r.box.Covers(box) {
		facts = FirstOut
		box = box.Intersection(r.box)
		if box.Empty() {
			return FirstOut | SecondOut
		}
	}
	w := window{r.cell(box.MinX), r.cell(box.MinY), r.cell(box.MaxX), r.cell(box.MaxY)}
	shift := (r.height() + blockBits) & 63 // x and y count root blocks
	for y := w.y0 >> shift; y <= w.y1>>shift; y++ {
		for x := w.x0 >> shift; x <= w.x1>>shift; x++ {
			n := &r.nodes[x-r.rootX+2*(y-r.rootY)]
			facts = r.scan(n, x, y, r.height(), &w, facts)
			if facts.Has(Unsure) {
				return facts
			}
		}
	}
	return facts | SecondOut // the window holds no border cell, so the shape's paths lie outside it
}

// window is a range of the finest cells, ends included.
type window struct{ x0, y0, x1, y1 int64 }

// scan adds the facts that the window shows in node n. That is the block (x, y), whose cells are shift levels
// above the finest. It stops, with Unsure, as soon as the window is known to hold a finest border cell.
func (r *Raster) scan(n *node, x, y int64, shift uint, w *window, facts Facts) Facts {
	shift &= 63
	x, y = x<<blockBits, y<<blockBits // now the block's lower left cell
	cells := columnRange(w.x0>>shift-x, w.x1>>shift-x) & rowRange(w.y0>>shift-y, w.y1>>shift-y)
	facts |= ifAny(cells&n.inside, Overlap)
	facts |= ifAny(cells&^(n.inside|n.border), FirstOut)
	border := cells & n.border
	straddles := facts.Has(Overlap | FirstOut) // the window is both in and out, so the boundary runs through it
	if straddles || (shift == 0 && border != 0) {
		return facts | Unsure
	}
	for ; border != 0 && !facts.Has(Unsure); border &= border - 1 {
		d := uint(bits.TrailingZeros64(border)) & 63
		facts = r.scan(r.child(n, d), x+columnOf[d], y+rowOf[d], shift-blockBits, w, facts)
	}
	return facts
}

// samples is the most vertices that Probe looks up.
const samples = 8

// vertexFacts is what one vertex of the first shape proves, by the class of its cell.
var vertexFacts = [...]Facts{Outside: FirstOut | Unsure, Inside: Overlap | Unsure, Border: Unsure}

// Probe returns the facts about any shape, as the first, and the raster's: from its box, and from some
// of its vertices. It may stop once it has all the wanted facts.
func (r *Raster) Probe(shape *geom.Shape, wanted Facts) Facts {
	if shape.Members() != nil {
		return Unsure
	}
	vertices := shape.Vertices()
	if len(vertices) == 0 {
		return SecondOut
	}
	facts := Unsure
	if wanted&(FirstOut|Unsure) == FirstOut {
		// Most shapes that reach outside do so at any vertex, and one is quicker to look up than the box.
		facts = vertexFacts[r.At(vertices[0])]
		if facts.Has(wanted) {
			return facts
		}
	}
	whole := r.Window(shape.Box())
	if !whole.Has(Unsure) {
		return whole
	}
	// Vertices can show only FirstOut and Overlap, and seldom the latter unless the box met an inside cell.
	wanted &= whole&Overlap | FirstOut
	step := len(vertices)/samples + 1
	for i := len(vertices) - 1; i > 0 && !facts.Has(wanted); i -= step {
		facts |= vertexFacts[r.At(vertices[i])]
	}
	return facts
}

// Compare returns the facts about the shapes of two rasters. It may stop once it has all the wanted facts.
func Compare(first, second *Raster, wanted Facts) Facts {
	if first.top > second.top {
		return Compare(second, first, wanted.Swap()).Swap()
	}
	c := comparison{first: first, second: second, wanted: wanted}
	if !first.box.Covers(second.box) {
		c.facts = SecondOut // otherwise the roots of the first take in all of the second
	}
	for i := range roots {
		if other, known := second.find(first.rootBlock(i)); known {
			c.compare(&first.nodes[i], &other, first.top)
		} else {
			c.facts |= Unsure
		}
	}
	return c.facts
}

// find returns the masks of a block that is no larger than a root, whether or not the trie has a node for it.
// They are not known if the block lies within one of the finest border cells.
func (r *Raster) find(at block) (n node, known bool) {
	up := uint(r.top - at.level) // the levels between n and the block
	x, y := at.x>>up-r.rootX, at.y>>up-r.rootY
	if uint64(x|y) > 1 { // either is not 0 or 1, so the block is beyond the roots
		return node{}, true
	}
	n = r.nodes[x+2*y]
	for level := r.top; level > at.level; level -= blockBits {
		up -= blockBits
		d := digit(at.x>>up, at.y>>up)
		if n.border>>d&1 == 0 {
			return node{inside: allIfSet(n.inside, d)}, true
		}
		if level == r.level {
			return node{}, false
		}
		n = *r.child(&n, d)
	}
	return n, true
}

// allIfSet returns a mask of all 64 cells if the given mask has cell d, and otherwise an empty one.
func allIfSet(mask uint64, d uint) uint64 { return -(mask >> d & 1) }

// comparison is a descent of two tries side by side.
type comparison struct {
	first, second *Raster
	facts, wanted Facts
}

// compare adds the facts that two nodes of the same block show, and goes into the cells that are border
// cells of both. Level is that of the block's cells.
func (c *comparison) compare(a, b *node, level int64) {
	// The cells that hold some point of each shape.
	someA, someB := a.border|a.inside, b.border|b.inside
	overlap := (a.inside & someB) | (b.inside & someA)
	firstOut := (someA &^ someB) | (a.inside &^ b.inside)
	secondOut := (someB &^ someA) | (b.inside &^ a.inside)
	c.facts |= ifAny(overlap, Overlap) | ifAny(firstOut, FirstOut) | ifAny(secondOut, SecondOut)

	for both := a.border & b.border; both != 0; both &= both - 1 {
		finest := level == c.first.level || level == c.second.level
		if finest || c.facts.Has(c.wanted) {
			c.facts |= Unsure
			return
		}
		d := uint(bits.TrailingZeros64(both))
		c.compare(c.first.child(a, d), c.second.child(b, d), level-blockBits)
	}
}
