package geom

import (
	"math/bits"
	"slices"
)

// SpatialOrder returns the positions of the boxes that are not empty, so ordered that neighbours in the
// result are neighbours in the plane. It halves the boxes by their centres, again and again, as a k-d tree
// does, and always at a power of two. So the nodes of a [BoxTree] over them hardly overlap.
func SpatialOrder(boxes []Box) []uint32 {
	sites := make([]site, 0, len(boxes))
	for i, b := range boxes {
		if !b.Empty() {
			sites = append(sites, site(i))
		}
	}
	halve(sites, boxes)
	order := make([]uint32, len(sites))
	for i, s := range sites {
		order[i] = uint32(s)
	}
	return order
}

// site is a box's centre on some grid, in 16 bits of x and 16 of y, and then the box's position.
// Shifted left by an axis, sites compare by that axis, and no two are equal.
type site uint64

const xAxis, yAxis = 0, 16

func halve(sites []site, boxes []Box) {
	for len(sites) > fanout {
		width, height := spread(sites)
		if max(width, height) < 8 { // a crowd gets a grid of its own, so clusters and far outliers do no harm
			place(sites, boxes)
			width, height = spread(sites)
		}
		half := 1 << (bits.Len(uint(len(sites)-1)) - 1)
		partAt(sites, half, xAxis+(yAxis-xAxis)*bit(height > width))
		halve(sites[:half], boxes)
		sites = sites[half:]
	}
}

// place puts the sites on a grid that just covers them, but for far outliers, which go on its edge.
func place(sites []site, boxes []Box) {
	extent := EmptyBox()
	for _, s := range sites {
		if c := boxes[uint32(s)].Centre().Box(); !extent.Covers(c) { // seldom, after the first few
			extent = extent.Union(c)
		}
	}
	if core := middleHalf(sites, boxes); core.girth() > 0 {
		extent = extent.Intersection(core.Grow(32 * core.girth()))
	}
	const last = 1<<16 - 1
	scale := last / max(extent.MaxX/2-extent.MinX/2, extent.MaxY/2-extent.MinY/2, underflow)
	cell := func(v, from float64) site {
		if v = (v/2 - from/2) * scale; v >= 0 && v < last {
			return site(int32(v))
		}
		return last * site(bit(v > 0))
	}
	for i, s := range sites {
		c := boxes[uint32(s)].Centre()
		sites[i] = cell(c.X, extent.MinX)<<48 | cell(c.Y, extent.MinY)<<32 | site(uint32(s))
	}
}

// middleHalf returns the box between the quartiles of a sample of the sites.
func middleHalf(sites []site, boxes []Box) Box {
	var xs, ys [16]float64
	for i := range xs {
		c := boxes[uint32(sites[i*len(sites)/len(xs)])].Centre()
		xs[i], ys[i] = c.X, c.Y
	}
	slices.Sort(xs[:])
	slices.Sort(ys[:])
	return Box{xs[4], ys[4], xs[11], ys[11]}
}

// spread returns the size of the box of some of the sites.
func spread(sites []site) (width, height uint32) {
	minX, minY, maxX, maxY := uint32(1<<16), uint32(1<<16), uint32(0), uint32(0)
	for i, step := 0, len(sites)/16+1; i < len(sites); i += step {
		x, y := uint32(sites[i]>>48), uint32(uint16(sites[i]>>32))
		minX, minY, maxX, maxY = min(minX, x), min(minY, y), max(maxX, x), max(maxY, y)
	}
	return maxX - minX, maxY - minY
}

// partAt moves the k sites that are least along an axis to the front. It is quickselect, with a pivot
// from three at random, and with no branch on the comparisons.
func partAt(sites []site, k int, axis uint) {
	axis &= 63
	for seed := uint64(len(sites)); k > 0 && k < len(sites); {
		seed = seed*6364136223846793005 + 1442695040888963407
		pick := func(turn int) site { return sites[bits.RotateLeft64(seed, turn)>>32*uint64(len(sites))>>32] << axis }
		a, b, c := pick(0), pick(16), pick(32)
		pivot, less := max(min(a, b), min(max(a, b), c)), 0
		for i, s := range sites {
			sites[i], sites[less] = sites[less], s
			less += int(bit(s<<axis < pivot))
		}
		if k < less {
			sites = sites[:less]
		} else {
			sites, k = sites[less:], k-less
		}
	}
}
