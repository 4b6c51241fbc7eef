package cut

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// The order of an invalid polygon's rings is not trusted. Each ring is repaired on its own, into patches, and a
// patch's parent is the least other patch that covers it. Patches without a parent are land, their children are
// holes, the children of those are islands, and so on. Where the roles that were given make sense, this agrees
// with them. They decide only what nesting cannot: a hole that crosses its shell is still a hole.

// patch is one valid polygon of a repaired ring.
type patch struct {
	*geom.Shape
	outer    orb.Ring
	ring     int // of the polygon that is being repaired
	children []*patch
}

// patches repairs each ring of a polygon. A patch that several rings give is listed once.
func (c *Cutter) patches(polygon orb.Polygon) (patches []*patch) {
	seen := map[string]bool{}
	for i, ring := range polygon {
		for _, part := range c.repairRing(ring) {
			shape := geom.ShapeOf(part)
			var key []byte
			for _, loop := range shape.Paths() {
				key = append(key, loopKey(loop)...)
			}
			if !seen[string(key)] {
				seen[string(key)] = true
				patches = append(patches, &patch{Shape: shape, outer: part[0], ring: i})
			}
		}
		if c.cancelled() {
			return nil
		}
	}
	return patches
}

// assemble returns valid shapes whose union the patches of a polygon stand for. It returns apart the strays:
// patches that were given as holes, but neither overlap the shell nor hold anything.
func (c *Cutter) assemble(patches []*patch) (pieces, strays []*geom.Shape) {
	if len(patches) == 0 {
		return nil, nil
	}
	roots := c.nest(patches)
	shellRing := c.shellRing(roots)
	var (
		shellParts    parts
		holes, others []*patch
	)
	for _, p := range roots {
		if p.ring == shellRing {
			shellParts.add(polygonsOf(p.Shape))
			holes = append(holes, p.children...)
		} else {
			others = append(others, p)
		}
	}
	shell := geom.ShapeOf(shellParts.geometry())
	for _, p := range others {
		switch {
		case c.cancelled():
			return nil, nil
		case c.pollingSplitter().Relate(shell, p.Shape)[geom.Interior][geom.Interior] != geom.Nothing:
			holes = append(holes, p)
		case len(p.children) == 0:
			strays = append(strays, p.Shape)
		default:
			pieces = c.appendLand(pieces, p.Shape, p.children)
		}
	}
	return c.appendLand(pieces, shell, holes), strays
}

// nest gives each patch to its parent, and returns those that have none.
func (c *Cutter) nest(patches []*patch) (roots []*patch) {
	outers := make([]orb.Ring, len(patches))
	for i, p := range patches {
		outers[i] = p.outer
	}
	parents := geom.Nest(outers)
	for i, p := range patches {
		// Nest takes it that rings do not cross, so its answer is checked.
		parent := parents[i]
		for parent >= 0 && !c.cancelled() && !c.pollingSplitter().Holds(p.Shape, patches[parent].Shape, geom.Matrix.CoveredBy) {
			parent = parents[parent]
		}
		if parent < 0 {
			roots = append(roots, p)
		} else {
			patches[parent].children = append(patches[parent].children, p)
		}
	}
	return roots
}

// shellRing returns the ring from which those that cross it are taken. That is the first, unless it lies for
// the most part in a larger one, and so is a hole that was listed first.
func (c *Cutter) shellRing(roots []*patch) int {
	first := roots[0]
	largest := slices.MaxFunc(roots, func(p, q *patch) int { return cmp.Compare(p.Area(), q.Area()) })
	if largest.ring != first.ring && (first.ring > 0 || c.Measure(first.Shape, largest.Shape) > first.Area()/2) {
		return largest.ring
	}
	return first.ring
}

// appendLand appends a shell less its holes, and likewise the islands in those.
func (c *Cutter) appendLand(pieces []*geom.Shape, shell *geom.Shape, holes []*patch) []*geom.Shape {
	if len(holes) == 0 || c.cancelled() {
		return append(pieces, shell)
	}
	shapes := make([]*geom.Shape, len(holes))
	for i, hole := range holes {
		shapes[i] = hole.Shape
		for _, island := range hole.children {
			pieces = c.appendLand(pieces, island.Shape, island.children)
		}
	}
	return append(pieces, geom.ShapeOf(c.Subtract(shell, shapes)))
}
