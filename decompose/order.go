package decompose

import "github.com/polyq/polyq/internal/geom"

// Pieces differ greatly in size: slivers that cross a continent lie between the scraps of its shores. Ordered by
// their centres they would mix, and each sliver would stretch the box of its group. So a box is taken as a point in
// four dimensions, its four sides, and those points are split again and again along their widest dimension, as in a
// k-d tree. Neighbours in that order agree in place and in size.

// item is a box to be ordered.
type item struct {
	sides [4]float32 // from the corner of the polygon's box, in units of its longer side
	index uint32
}

// fanout is that of a geom.BoxTree. Splits fall between its nodes.
const fanout = 8

// groupOrder orders boxes so that each stretch of size, and each run within that, is compact.
func groupOrder(boxes []geom.Box, whole geom.Box, size int) []item {
	scale := 1 / max(whole.MaxX-whole.MinX, whole.MaxY-whole.MinY)
	items := make([]item, len(boxes))
	for i, b := range boxes {
		items[i].index = uint32(i)
		items[i].sides = [4]float32{
			float32((b.MinX - whole.MinX) * scale), float32((b.MinY - whole.MinY) * scale),
			float32((b.MaxX - whole.MinX) * scale), float32((b.MaxY - whole.MinY) * scale),
		}
	}
	split(items, size)
	for first := 0; first < len(items); first += size {
		split(items[first:min(first+size, len(items))], runLength)
	}
	return items
}

// split orders the items down to groups of size.
func split(items []item, size int) {
	if len(items) <= size {
		return
	}
	node := size // the items below a child of the least node that takes them all
	for node*fanout < len(items) {
		node *= fanout
	}
	children := (len(items) + node - 1) / node
	middle := children / 2 * node
	selectNth(items, middle, widest(items))
	split(items[:middle], size)
	split(items[middle:], size)
}

// widest returns the side in which a sample of the items varies most.
func widest(items []item) int {
	const samples = 24
	var sum, squares [4]float64
	count := 0.0
	for i := 0; i < len(items); i += len(items)/samples + 1 {
		for side := range sum {
			d := float64(items[i].sides[side] - items[0].sides[side])
			sum[side] += d
			squares[side] += d * d
		}
		count++
	}
	best := 0
	for side := range sum {
		squares[side] -= sum[side] * sum[side] / count
		if squares[side] > squares[best] {
			best = side
		}
	}
	return best
}

// selectNth moves the n items that are least in one side to the front. It is Hoare's quickselect. Its pivots come from
// a fixed pseudo-random sequence, so that no regular shape is slow and the result is always the same.
func selectNth(items []item, n, side int) {
	side &= 3 // spares the bounds checks
	low, high := 0, len(items)-1
	for seed := uint64(len(items)); low < high; {
		seed = seed*6364136223846793005 + 1442695040888963407
		pivot := items[low+int(seed>>33)%(high-low+1)].sides[side]
		i, j := low, high
		for i <= j {
			for items[i].sides[side] < pivot {
				i++
			}
			for items[j].sides[side] > pivot {
				j--
			}
			if i <= j {
				items[i], items[j] = items[j], items[i]
				i++
				j--
			}
		}
		switch {
		case n <= j:
			high = j
		case n >= i:
			low = i
		default:
			return
		}
	}
}
