package cut

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A ring is repaired by the even-odd rule. By that rule alone a ring that goes round twice would enclose nothing,
// so it is first cut into loops wherever it comes back to a vertex, and a loop that it repeats is taken once.

// repairRing returns the area that a ring encloses.
func (c *Cutter) repairRing(ring orb.Ring) orb.MultiPolygon {
	var area parts
	shape := geom.ShapeOf(ring)
	if shape.Flaw() == nil {
		area.add(polygonsOf(shape))
		return area.polygons
	}
	c.arrangement.reset()
	seen := map[string]bool{}
	c.eachLoop(shape.Vertices(), func(loop []geom.Point) {
		if key := loopKey(loop); !seen[key] {
			seen[key] = true
			c.arrangement.add(loop, 0)
		}
	})
	c.arrangement.dropSharedEdges(eitherWay)
	if !c.cancelled() && c.node(noLimit) {
		area.add(c.fill(func(w winding) bool { return w[0]%2 != 0 }))
	}
	return area.polygons
}

// eachLoop cuts a closed ring into closed loops that pass no vertex twice. A loop is valid only during the call.
func (c *Cutter) eachLoop(ring []geom.Point, visit func(loop []geom.Point)) {
	var walk []geom.Point // the vertices that have been passed and are in no loop yet
	positions := map[geom.Point]int{}
	for _, p := range ring {
		if c.cancelled() {
			return
		}
		walk = append(walk, p)
		first, passed := positions[p]
		if !passed {
			positions[p] = len(walk) - 1
			continue
		}
		visit(walk[first:])
		for _, q := range walk[first+1 : len(walk)-1] {
			delete(positions, q)
		}
		walk = walk[:first+1]
	}
}

// loopKey returns a key that is equal for two loops if they turn at the same corners, wherever they start and
// whichever way they run.
func loopKey(loop []geom.Point) string {
	var corners []geom.Point
	for i, at := range loop[:len(loop)-1] {
		before := loop[len(loop)-2]
		if i > 0 {
			before = loop[i-1]
		}
		if geom.Orient(before, at, loop[i+1]) != geom.Straight {
			corners = append(corners, at)
		}
	}
	if len(corners) < 3 {
		return "" // it encloses nothing
	}
	lowest := slices.Index(corners, slices.MinFunc(corners, geom.Point.Compare))
	corners = slices.Concat(corners[lowest:], corners[:lowest])
	if corners[1].Compare(corners[len(corners)-1]) > 0 {
		slices.Reverse(corners[1:])
	}
	key := make([]byte, 0, 16*len(corners))
	for _, p := range corners {
		// Adding 0 turns −0 into 0.
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(p.X+0))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(p.Y+0))
	}
	return string(key)
}
