package landscape

import "slices"

const (
	// blockCells is the side of a block, in cells of the lattice on which all borders run.
	blockCells = 32
	// narrowest is the least width of a plot, in cells.
	narrowest = 2
)

// node is a point of the lattice.
type node struct{ x, y int }

// plot is a parcel on the lattice of its block: a rectangle, perhaps with one corner cut out.
type plot struct {
	low, high node
	// appeal is a biased area. The plot with the most is divided next.
	appeal int
	// inner is the reflex corner of an L-shaped plot, or zero; cut is the corner that such a plot lacks.
	inner node
	cut   int
}

// divide cuts a block into count plots, reusing the given slice.
//
// It never runs out of plots to cut. An L and its cut-out together are no larger than two average
// plots, and any other plot is final only at 3 by 3 cells or less, which is below any average used.
func divide(plots []plot, count int, r random) []plot {
	plots = append(plots[:0], newPlot(node{}, node{blockCells, blockCells}, &r))
	for len(plots) < count {
		next := 0
		for i := range plots {
			if plots[i].appeal > plots[next].appeal {
				next = i
			}
		}
		p := plots[next]
		w, h := p.size()
		cut := p.split
		if min(w, h) > 2*narrowest && w*h*count <= 2*blockCells*blockCells && r.below(2) == 0 {
			cut = p.notch
		}
		a, b := cut(&r)
		plots[next] = a
		plots = append(plots, b)
	}
	return plots
}

func newPlot(low, high node, r *random) plot {
	p := plot{low: low, high: high}
	if w, h := p.size(); max(w, h) >= 2*narrowest {
		p.appeal = w * h * (2 + r.below(8))
	}
	return p
}

func (p plot) size() (w, h int) { return p.high.x - p.low.x, p.high.y - p.low.y }

// split cuts p in two, mostly across its length.
func (p plot) split(r *random) (plot, plot) {
	w, h := p.size()
	if h < 2*narrowest || w >= 2*narrowest && w*(3+r.below(5)) > h*5 {
		x := p.low.x + somewhereIn(w, r)
		return newPlot(p.low, node{x, p.high.y}, r), newPlot(node{x, p.low.y}, p.high, r)
	}
	y := p.low.y + somewhereIn(h, r)
	return newPlot(p.low, node{p.high.x, y}, r), newPlot(node{p.low.x, y}, p.high, r)
}

// notch cuts a corner out of p, and leaves an L that is divided no further.
func (p plot) notch(r *random) (plot, plot) {
	w, h := p.size()
	inner, cut := node{p.low.x + somewhereIn(w, r), p.low.y + somewhereIn(h, r)}, r.below(4)
	outer := p.box()[cut]
	low, high := node{min(inner.x, outer.x), min(inner.y, outer.y)}, node{max(inner.x, outer.x), max(inner.y, outer.y)}
	return plot{low: p.low, high: p.high, inner: inner, cut: cut}, newPlot(low, high, r)
}

func somewhereIn(length int, r *random) int {
	margin := max(narrowest, length/4)
	return margin + r.below(length-2*margin+1)
}

func (p plot) box() [4]node {
	return [4]node{p.low, {p.high.x, p.low.y}, p.high, {p.low.x, p.high.y}}
}

// corners returns the corners of p anticlockwise, in the given room.
func (p plot) corners(room *[6]node) []node {
	box := p.box()
	corners := room[:copy(room[:], box[:])]
	if p.inner == (node{}) {
		return corners
	}
	before, after := node{box[p.cut].x, p.inner.y}, node{p.inner.x, box[p.cut].y}
	if p.cut%2 == 1 {
		before, after = after, before
	}
	return slices.Replace(corners, p.cut, p.cut+1, before, p.inner, after)
}

// pegs is the set of a block's nodes at which some plot has a corner: a row of bits for each y.
type pegs [blockCells + 1]uint64

// add records the corners that fall in or on the block, of plots whose own block lies at the offset.
func (s *pegs) add(plots []plot, offset node) {
	var room [6]node
	for _, p := range plots {
		for _, c := range p.corners(&room) {
			if x, y := c.x+offset.x, c.y+offset.y; min(x, y) >= 0 && max(x, y) <= blockCells {
				s[y] |= 1 << x
			}
		}
	}
}

func (s *pegs) has(n node) bool { return s[n.y]>>n.x&1 == 1 }
