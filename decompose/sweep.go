package decompose

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/sweep"
)

// Triangles and trapezoids come from one plane sweep. A horizontal line moves up through the polygon, and
// the interior crosses it in regions, each between a left and a right edge. The interior lies to the left
// of every ring, so a left edge always falls, and a right edge rises.
//
// Regions change only at vertices, in one of these ways (# is the interior):
//
//	open    close   passLeft   passRight   split    merge
//	\##/     /\       \###      ###/       #\/#     ####
//	 \/     /##\      /###      ###\       ####     #/\#
//
// Textbooks call these start, end, regular, split and merge vertices.
// Where rings touch, several of them happen at one point.

// sweepHandler builds a decomposition from the events of the sweep. It keeps a state R for each region.
// v is the vertex of the event, and edges are named by their first vertex.
type sweepHandler[R any] interface {
	// open starts a region between two edges.
	open(v, left, right uint32) R

	// close ends a region whose edges meet at v.
	close(r R, v uint32)

	// passLeft and passRight replace one edge of a region by the next.
	passLeft(r R, v, newLeft uint32) R
	passRight(r R, v, newRight uint32) R

	// split divides a region into a left one, with the edge newRight, and a right one, with newLeft.
	split(r R, v, newRight, newLeft uint32) (R, R)

	// merge joins two neighbouring regions whose inner edges meet at v.
	merge(l, r R, v uint32) R
}

// sweepPolygon passes the events of a shape to h, from the bottom up. It returns ErrInvalid if it finds
// that the shape is not a valid polygon.
func sweepPolygon[R any](shape *geom.Shape, h sweepHandler[R]) error {
	if dim := shape.Dimension(); dim != geom.Areas && dim != geom.Nothing || shape.Members() != nil {
		return ErrInvalid
	}
	// The sweep names a segment by its position in segments, its id.
	segments := make([]geom.Segment, 0, len(shape.Vertices()))
	edges := make([]uint32, 0, len(shape.Vertices())) // the first vertex of each segment
	for first, ring := range shape.Paths() {
		if len(ring) < 4 {
			return ErrInvalid
		}
		for i := range len(ring) - 1 {
			segments = append(segments, shape.Edge(first+i))
			edges = append(edges, uint32(first+i))
		}
	}
	regions := make([]R, len(segments)) // by the id of the left edge
	falls := func(id int) bool { return !sweep.Rises(segments[id]) }

	// alternate reports whether some segments, from left to right, enter and leave the interior in turn.
	alternate := func(inside bool, ids []int) bool {
		for _, id := range ids {
			inside = !inside
			if inside != falls(id) {
				return false
			}
		}
		return true
	}
	ok := new(sweep.Line).Run(segments, func(e *sweep.Event) bool {
		below, above := e.Below, e.Above
		inside := e.Left >= 0 && falls(e.Left) // just left of the event
		paired := (len(below)+len(above))%2 == 0
		if !paired || !alternate(inside, below) || !alternate(inside, above) {
			return false
		}
		var v uint32 // a vertex at the event; there is none only where edges cross
		found := false
		for _, ids := range [][]int{below, above} {
			if i := slices.IndexFunc(ids, func(id int) bool { return segments[id].A == e.At }); i >= 0 {
				v = edges[ids[i]]
				found = true
			}
		}

		// Regions between two segments below end here.
		for i := 1; i < len(below); i++ {
			if falls(below[i-1]) {
				h.close(regions[below[i-1]], v)
			}
		}
		// The regions to the left and to the right of the event go on.
		switch {
		case len(below) > 0 && len(above) > 0:
			if inside {
				regions[e.Left] = h.passRight(regions[e.Left], v, edges[above[0]])
			}
			from, to := below[len(below)-1], above[len(above)-1]
			if falls(from) {
				regions[to] = h.passLeft(regions[from], v, edges[to])
			}
		case inside && len(above) > 0:
			last := above[len(above)-1]
			regions[e.Left], regions[last] = h.split(regions[e.Left], v, edges[above[0]], edges[last])
		case inside:
			regions[e.Left] = h.merge(regions[e.Left], regions[below[len(below)-1]], v)
		}
		// Regions between two segments above start here.
		for i := 1; i < len(above); i++ {
			if falls(above[i-1]) {
				regions[above[i-1]] = h.open(v, edges[above[i-1]], edges[above[i]])
			}
		}
		return found
	})
	if !ok {
		return ErrInvalid
	}
	return nil
}
