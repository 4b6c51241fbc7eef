package geom

import (
	"math/bits"
	"slices"
)

// SpatialOrder sorts boxes as a k-d tree would: it splits them in two along their longer axis, and then each
// part likewise, until a part fits in one node of a BoxTree. To make a split cheap, each box is reduced to
// one integer, a gridKey. A part that spans only a few cells of the grid gets a finer grid of its own, so
// clusters and far outliers do no harm. The order affects speed only, so estimates from samples are enough.

// SpatialOrder returns the positions of the boxes that are not empty, so ordered that neighbours in the
// result are neighbours in the plane. It splits the boxes by their centres as a k-d tree does, and always
// at a power of two, so the nodes of a [BoxTree] over them hardly overlap.
func SpatialOrder(boxes []Box) []uint32 {
	keys := make([]gridKey, 0, len(boxes))
	for i, b := range boxes {
		if !b.Empty() {
			keys = append(keys, gridKey(i))
		}
	}
	kdSort(keys, boxes)
	order := make([]uint32, len(keys))
	for i, s := range keys {
		order[i] = s.position()
	}
	return order
}

// gridKey is a box's centre on a grid, and the box's position. From the top, it has 16 bits of x, 16 of y
// and 32 of position. Shifted left by xAxis or yAxis, keys compare by that axis, and no two are equal.
type gridKey uint64

func (k gridKey) x() uint32        { return uint32(k >> 48) }
func (k gridKey) y() uint32        { return uint32(uint16(k >> 32)) }
func (k gridKey) position() uint32 { return uint32(k) }

const (
	xAxis = 0
	yAxis = 16
)

// kdSort puts the keys in k-d order. New keys all lie in cell (0, 0), so it begins by giving them a grid.
func kdSort(keys []gridKey, boxes []Box) {
	for len(keys) > fanout {
		width, height := spread(keys)
		if max(width, height) < 8 {
			regrid(keys, boxes)
			width, height = spread(keys)
		}
		half := 1 << (bits.Len(uint(len(keys)-1)) - 1) // the greatest power of two below the length
		longerAxis := xAxis + (yAxis-xAxis)*bit(height > width)
		quickselect(keys, half, longerAxis)
		kdSort(keys[:half], boxes)
		keys = keys[half:]
	}
}

// regrid puts the keys on a grid that just covers them, but for far outliers, which go on its edge.
func regrid(keys []gridKey, boxes []Box) {
	extent := EmptyBox()
	for _, s := range keys {
		if c := boxes[s.position()].Centre().Box(); !extent.Covers(c) { // seldom, after the first few
			extent = extent.Union(c)
		}
	}
	if core := middleHalf(keys, boxes); core.halfPerimeter() > 0 {
		extent = extent.Intersection(core.Grow(32 * core.halfPerimeter()))
	}
	const last = 1<<16 - 1
	// Coordinates are halved so that their differences cannot overflow.
	scale := last / max(extent.MaxX/2-extent.MinX/2, extent.MaxY/2-extent.MinY/2, underflow)
	cell := func(v, from float64) gridKey {
		v = (v/2 - from/2) * scale
		if v >= 0 && v < last {
			return gridKey(int32(v))
		}
		return last * gridKey(bit(v > 0)) // the nearer edge of the grid, or 0 for NaN
	}
	for i, s := range keys {
		c := boxes[s.position()].Centre()
		keys[i] = cell(c.X, extent.MinX)<<48 | cell(c.Y, extent.MinY)<<32 | gridKey(s.position())
	}
}

// middleHalf returns the box between the quartiles of a sample of the keys' centres.
func middleHalf(keys []gridKey, boxes []Box) Box {
	var xs, ys [16]float64
	for i := range xs {
		c := boxes[keys[i*len(keys)/len(xs)].position()].Centre()
		xs[i], ys[i] = c.X, c.Y
	}
	slices.Sort(xs[:])
	slices.Sort(ys[:])
	return Box{xs[4], ys[4], xs[11], ys[11]}
}

// spread estimates, from a sample, how many cells apart the keys lie.
func spread(keys []gridKey) (width, height uint32) {
	var minX, minY uint32 = 1 << 16, 1 << 16
	var maxX, maxY uint32
	step := len(keys)/16 + 1
	for i := 0; i < len(keys); i += step {
		x, y := keys[i].x(), keys[i].y()
		minX, minY = min(minX, x), min(minY, y)
		maxX, maxY = max(maxX, x), max(maxY, y)
	}
	return maxX - minX, maxY - minY
}

// quickselect moves the k keys that are least along an axis to the front. Its pivot is the median of three
// keys taken at random, and it partitions with no branch on the comparisons.
func quickselect(keys []gridKey, k int, axis uint) {
	axis &= 63 // spares the compiler's check for a shift of 64 or more
	seed := uint64(len(keys))
	for k > 0 && k < len(keys) {
		seed = seed*6364136223846793005 + 1442695040888963407 // Knuth's linear congruential generator
		a := keys[randomIndex(seed, 0, len(keys))] << axis
		b := keys[randomIndex(seed, 16, len(keys))] << axis
		c := keys[randomIndex(seed, 32, len(keys))] << axis
		pivot := max(min(a, b), min(max(a, b), c))
		less := 0 // keys[:less] are below the pivot
		for i, key := range keys {
			keys[i], keys[less] = keys[less], key
			less += int(bit(key<<axis < pivot))
		}
		if k < less {
			keys = keys[:less]
		} else {
			keys = keys[less:]
			k -= less
		}
	}
}

// randomIndex scales 32 bits of a random number to an index below n. The rotation chooses which bits.
func randomIndex(random uint64, rotation, n int) uint64 {
	fraction := bits.RotateLeft64(random, rotation) >> 32
	return fraction * uint64(n) >> 32
}
