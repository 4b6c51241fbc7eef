package overlay

import (
	"math"
	"math/bits"

	"github.com/paulmach/orb"
)

// dropReverses removes pairs of edges of one operand that are each other's reverse, which changes no winding
// number. Of parcels that tile an area it leaves little but the outline. An edge waits for its reverse
// in a table that is small enough to be quick, and a pair that is missed does no harm.
func (a *arrangement) dropReverses() {
	type waiting struct {
		end     int32 // of the edge, in points; 0 for none
		operand uint8
	}
	size := min(bits.Len(uint(len(a.points)))+1, 18)
	table, gone := make([]waiting, 1<<size), make([]bool, len(a.points)) // by the edge's first point
	first, removed := 0, 0
	for path, end := range a.ends {
		for i := first; i < end-1; i++ {
			p, q := a.points[i], a.points[i+1]
			w := &table[(scramble(p)+scramble(q))>>(64-size)]
			if w.end > 0 && w.operand == a.operands[path] && a.points[w.end] == p && a.points[w.end-1] == q {
				gone[i], gone[w.end-1], removed, w.end = true, true, removed+2, 0
			} else {
				*w = waiting{int32(i + 1), a.operands[path]}
			}
		}
		gone[end-1], first = true, end
	}
	if removed == 0 {
		return
	}
	ends, operands, n, path := []int(nil), []uint8(nil), 0, 0
	for i, p := range a.points {
		if i == a.ends[path] {
			path++
		}
		starts, arrives := !gone[i], i > 0 && !gone[i-1]
		if starts || arrives {
			a.points[n], n = p, n+1
		}
		if arrives && !starts {
			ends, operands = append(ends, n), append(operands, a.operands[path])
		}
	}
	a.points, a.ends, a.operands = a.points[:n], ends, operands
}

func scramble(p orb.Point) uint64 {
	hi, lo := bits.Mul64(math.Float64bits(p[0])^0x9e3779b97f4a7c15, math.Float64bits(p[1])^0xc2b2ae3d27d4eb4f)
	return (hi ^ lo) * 0x9e3779b97f4a7c15
}
