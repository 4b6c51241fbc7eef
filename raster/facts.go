package raster

import (
	"math/bits"

	"github.com/polyq/polyq/geom"
)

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
func (f Facts) Swap() Facts { return f&(Overlap|Unsure) | f&FirstOut<<1 | f&SecondOut>>1 }

// Has reports whether all of the given facts are set.
func (f Facts) Has(all Facts) bool { return f&all == all }

func when(cells uint64, f Facts) Facts {
	if cells == 0 {
		return 0
	}
	return f
}

// Window returns the facts about a box, as the first shape, and the raster's.
func (r *Raster) Window(box geom.Box) Facts {
	var facts Facts
	if !r.box.Covers(box) {
		if box, facts = box.Intersection(r.box), FirstOut; box.Empty() {
			return FirstOut | SecondOut
		}
	}
	w := window{r.cell(box.MinX), r.cell(box.MinY), r.cell(box.MaxX), r.cell(box.MaxY)}
	shift := (r.height() + blockBits) & 63
	for y := w.y0 >> shift; y <= w.y1>>shift; y++ {
		for x := w.x0 >> shift; x <= w.x1>>shift; x++ {
			n := &r.nodes[x-r.rootX+2*(y-r.rootY)]
			if facts = r.scan(n, x, y, r.height(), &w, facts); facts.Has(Unsure) {
				return facts
			}
		}
	}
	return facts | SecondOut
}

// window is a range of the finest cells, ends included.
type window struct{ x0, y0, x1, y1 int64 }

// scan stops as soon as the window is known to hold a border cell.
func (r *Raster) scan(n *node, x, y int64, shift uint, w *window, facts Facts) Facts {
	shift &= 63
	x, y = x<<blockBits, y<<blockBits
	cells := columnsFrom[max(w.x0>>shift-x, 0)] &^ columnsFrom[min(w.x1>>shift-x+1, blockSide)] &
		rowsFrom[max(w.y0>>shift-y, 0)] &^ rowsFrom[min(w.y1>>shift-y+1, blockSide)]
	facts |= when(cells&n.inside, Overlap) | when(cells&^(n.inside|n.border), FirstOut)
	cells &= n.border
	if facts.Has(Overlap|FirstOut) || shift == 0 && cells != 0 {
		return facts | Unsure
	}
	for ; cells != 0 && !facts.Has(Unsure); cells &= cells - 1 {
		d := uint(bits.TrailingZeros64(cells)) & 63
		facts = r.scan(&r.nodes[n.first+rank(n.border, d)], x+columnOf[d], y+rowOf[d], shift-blockBits, w, facts)
	}
	return facts
}

// samples is the most vertices that Probe looks up.
const samples = 8

var vertexFacts = [...]Facts{Outside: FirstOut | Unsure, Inside: Overlap | Unsure, Border: Unsure}

// Probe returns the facts about any shape, as the first, and the raster's: from its box, and from some
// of its vertices. It may stop once it has all the wanted facts.
func (r *Raster) Probe(shape *geom.Shape, wanted Facts) Facts {
	vertices := shape.Vertices()
	if len(vertices) == 0 {
		return SecondOut
	}
	facts := Unsure
	if wanted&(FirstOut|Unsure) == FirstOut { // of most shapes, any vertex shows that
		if facts = vertexFacts[r.At(vertices[0])]; facts.Has(wanted) {
			return facts
		}
	}
	whole := r.Window(shape.Box())
	if !whole.Has(Unsure) {
		return whole
	}
	// Vertices show no more than these, and seldom an overlap unless the box came upon an inside cell.
	wanted &= whole&Overlap | FirstOut
	for step, i := len(vertices)/samples+1, len(vertices)-1; i > 0 && !facts.Has(wanted); i -= step {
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
			c.merge(&first.nodes[i], &other, first.top)
		} else {
			c.facts |= Unsure
		}
	}
	return c.facts
}

// find returns the cells of a block no larger than a root, unless it lies in one of the finest border cells.
func (r *Raster) find(at block) (n node, known bool) {
	up := uint(r.top - at.level)
	x, y := at.x>>up-r.rootX, at.y>>up-r.rootY
	if uint64(x|y) > 1 {
		return node{}, true
	}
	n = r.nodes[x+2*y]
	for level := r.top; level > at.level; level -= blockBits {
		up -= blockBits
		d := digit(at.x>>up, at.y>>up)
		if n.border>>d&1 == 0 {
			return node{inside: -(n.inside >> d & 1)}, true
		}
		if level == r.level {
			return node{}, false
		}
		n = r.nodes[n.first+rank(n.border, d)]
	}
	return n, true
}

type comparison struct {
	first, second *Raster
	facts, wanted Facts
}

func (c *comparison) merge(a, b *node, level int64) {
	inA, inB := a.border|a.inside, b.border|b.inside
	c.facts |= when(a.inside&inB|b.inside&inA, Overlap) |
		when(inA&^inB|a.inside&^b.inside, FirstOut) | when(inB&^inA|b.inside&^a.inside, SecondOut)
	for both := a.border & b.border; both != 0; both &= both - 1 {
		if level == c.first.level || level == c.second.level || c.facts.Has(c.wanted) {
			c.facts |= Unsure
			return
		}
		d := uint(bits.TrailingZeros64(both))
		c.merge(&c.first.nodes[a.first+rank(a.border, d)], &c.second.nodes[b.first+rank(b.border, d)], level-blockBits)
	}
}
