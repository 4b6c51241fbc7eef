package decompose

import (
	"slices"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/sweep"
)

// cutter is told what happens at vertex v to each stretch of the sweep line that lies in the interior.
// It keeps an R for each such region, which lies between a left and a right edge.
type cutter[R any] interface {
	open(v, left, right uint32) R
	close(r R, v uint32)
	passLeft(r R, v, newLeft uint32) R
	passRight(r R, v, newRight uint32) R
	split(r R, v, newRight, newLeft uint32) (R, R)
	merge(l, r R, v uint32) R
}

// cut sweeps over a shape. The interior lies left of each ring, and so right of each edge that falls.
func cut[R any](shape *geom.Shape, c cutter[R]) error {
	if dim := shape.Dimension(); dim != geom.Areas && dim != geom.Nothing {
		return ErrInvalid
	}
	segments, edges := make([]geom.Segment, 0, len(shape.Vertices())), make([]uint32, 0, len(shape.Vertices()))
	for first, ring := range shape.Paths() {
		if len(ring) < 4 {
			return ErrInvalid
		}
		for i := range len(ring) - 1 {
			segments, edges = append(segments, shape.Edge(first+i)), append(edges, uint32(first+i))
		}
	}
	regions := make([]R, len(segments)) // by left edge
	falls := func(id int) bool { return !sweep.Rises(segments[id]) }
	alternate := func(inside bool, ids []int) bool {
		for _, id := range ids {
			if inside = !inside; inside != falls(id) {
				return false
			}
		}
		return true
	}
	ok := new(sweep.Line).Run(segments, func(e *sweep.Event) bool {
		below, above := e.Below, e.Above
		inside := e.Left >= 0 && falls(e.Left)
		if !alternate(inside, below) || !alternate(inside, above) || (len(below)+len(above))%2 != 0 {
			return false
		}
		v, found := uint32(0), false
		for _, ids := range [][]int{below, above} {
			if i := slices.IndexFunc(ids, func(id int) bool { return segments[id].A == e.At }); i >= 0 {
				v, found = edges[ids[i]], true
			}
		}
		for i := 1; i < len(below); i++ {
			if falls(below[i-1]) {
				c.close(regions[below[i-1]], v)
			}
		}
		switch {
		case len(below) > 0 && len(above) > 0:
			if inside {
				regions[e.Left] = c.passRight(regions[e.Left], v, edges[above[0]])
			}
			if from, to := below[len(below)-1], above[len(above)-1]; falls(from) {
				regions[to] = c.passLeft(regions[from], v, edges[to])
			}
		case inside && len(above) > 0:
			last := above[len(above)-1]
			regions[e.Left], regions[last] = c.split(regions[e.Left], v, edges[above[0]], edges[last])
		case inside:
			regions[e.Left] = c.merge(regions[e.Left], regions[below[len(below)-1]], v)
		}
		for i := 1; i < len(above); i++ {
			if falls(above[i-1]) {
				regions[above[i-1]] = c.open(v, edges[above[i-1]], edges[above[i]])
			}
		}
		return found
	})
	if !ok {
		return ErrInvalid
	}
	return nil
}
