package draw

import (
	"fmt"
	"image"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
)

func componentPanel(g orb.Geometry, shape *geom.Shape, balanced *decompose.Balanced) panel {
	var boxes []geom.Box
	var pieces [][]orb.Ring
	for box, rings := range balanced.Components() {
		boxes, pieces = append(boxes, box), append(pieces, rings)
	}
	note := counted(len(boxes), "component", "components") + ", " + builtWhere(shape)
	return panel{"3. Balanced components", note, func(p *page, f *frame) {
		var fills, outlines [len(muted)]path
		var scratch []image.Point
		for i, tint := range tints(boxes) {
			// Pieces are snapped but not thinned: those too flat to see vanish, and the rest still tile.
			for _, ring := range pieces[i] {
				scratch = f.thin(scratch[:0], ring, 0)
				fills[tint].ring(scratch, false)
			}
			fills[tint].next()
			scratch = f.thin(scratch[:0], boxes[i].Orb().ToRing(), 0)
			outlines[tint].ring(scratch, false)
		}
		for tint, c := range muted {
			p.path(&fills[tint], fmt.Sprintf(`fill="%s"`, c))
		}
		silhouette(p, f, g, 0)
		for tint, c := range muted {
			p.path(&outlines[tint], fmt.Sprintf(`fill="none" stroke="%s" stroke-width="2.5"`, c.line()))
		}
	}}
}

// builtWhere says where a polygon gets the components that are drawn.
func builtWhere(shape *geom.Shape) string {
	switch {
	case decompose.Slanting(shape):
		return "built on demand"
	case decompose.Huge(shape):
		return "built in an index file"
	}
	return "not worth building"
}

// tints gives each box the place in the palette that the fewest of its neighbours have.
func tints(boxes []geom.Box) []int {
	tree := geom.NewBoxTree(len(boxes), func(i int) geom.Box { return boxes[i] })
	chosen := make([]int, len(boxes))
	for i, box := range boxes {
		var used [len(muted)]int
		tree.Search(box, func(j int) bool {
			if j < i {
				used[chosen[j]]++
			}
			return j < i
		})
		// Starting further along each time spreads the palette over boxes that have no neighbours.
		fewest, tint := slices.Min(used[:]), i%len(muted)
		for used[tint] != fewest {
			tint = (tint + 1) % len(muted)
		}
		chosen[i] = tint
	}
	return chosen
}
