package geom

import "slices"

// SpatialOrder returns the positions of the boxes that are not empty, sorted along a Hilbert curve
// through their centres, so that neighbours in the result are neighbours in the plane.
func SpatialOrder(boxes []Box) []uint32 {
	keys := make([]uint64, 0, len(boxes))
	for i, b := range boxes {
		if !b.Empty() {
			keys = append(keys, uint64(i))
		}
	}
	sortAlongCurve(keys, boxes)
	order := make([]uint32, len(keys))
	for i, key := range keys {
		order[i] = uint32(key)
	}
	return order
}

// sortAlongCurve sorts keys whose lower halves are positions in boxes. A crowd that falls in one cell
// of the curve gets a curve of its own, so clusters and far outliers do no harm.
func sortAlongCurve(keys []uint64, boxes []Box) {
	extent := EmptyBox()
	for _, key := range keys {
		if c := boxes[uint32(key)].Centre().Box(); !extent.Covers(c) { // seldom, after the first few
			extent = extent.Union(c)
		}
	}
	half := max(extent.MaxX/2-extent.MinX/2, extent.MaxY/2-extent.MinY/2)
	if !(half > underflow) {
		return
	}
	scale := (1<<16 - 1) / half
	for i, key := range keys {
		c := boxes[uint32(key)].Centre()
		x, y := uint32((c.X/2-extent.MinX/2)*scale), uint32((c.Y/2-extent.MinY/2)*scale)
		keys[i] = uint64(hilbert(x, y))<<32 | uint64(uint32(key))
	}
	sortByUpperHalf(keys)
	for lo, hi := 0, 1; lo < len(keys); lo, hi = hi, hi+1 {
		for hi < len(keys) && keys[hi]>>32 == keys[lo]>>32 {
			hi++
		}
		if hi-lo > fanout && hi-lo < len(keys) {
			sortAlongCurve(keys[lo:hi], boxes)
		}
	}
}

// sortByUpperHalf is a radix sort where that pays.
func sortByUpperHalf(keys []uint64) {
	if len(keys) < 256 {
		slices.Sort(keys)
		return
	}
	from, to := keys, make([]uint64, len(keys))
	for shift := 32; shift < 64; shift += 8 {
		var starts [257]int
		for _, key := range from {
			starts[int(uint8(key>>shift))+1]++
		}
		for digit := range 256 {
			starts[digit+1] += starts[digit]
		}
		for _, key := range from {
			digit := uint8(key >> shift)
			to[starts[digit]] = key
			starts[digit]++
		}
		from, to = to, from
	}
}

// hilbert returns the place of a cell on the Hilbert curve through a grid of 2¹⁶ by 2¹⁶.
func hilbert(x, y uint32) uint32 {
	var place, state uint32
	for shift := 12; shift >= 0; shift -= 4 {
		step := uint32(hilbertSteps[state<<8|x>>shift&15<<4|y>>shift&15])
		place, state = place<<8|step&255, step>>8
	}
	return place
}

// hilbertSteps maps a state and four bits each of x and y to the next state and eight bits of the
// place. A state says whether the curve is transposed (bit 0) and turned about (bit 1).
var hilbertSteps = func() (steps [4 << 8]uint16) {
	for i := range steps {
		state, place := i>>8, 0
		for b := 3; b >= 0; b-- {
			x, y := i>>(4+b)&1^state>>1, i>>b&1^state>>1
			if state&1 != 0 {
				x, y = y, x
			}
			place = place<<2 | (3*x ^ y)
			if y == 0 {
				state ^= 1 | x<<1
			}
		}
		steps[i] = uint16(state<<8 | place)
	}
	return steps
}()
