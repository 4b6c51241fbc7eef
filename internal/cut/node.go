package cut

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// Node returns finite paths, none of them empty, as lines that do not cross: each has a vertex where it did. They may
// still touch or overlap between vertices. Path i of the shape is path i of those given. The shape is valid until the
// cutter's next call, and is nil if the work is cancelled.
func (c *Cutter) Node(paths [][]geom.Point) *geom.Shape {
	a := &c.arrangement
	a.reset()
	vertices := 0
	for _, path := range paths {
		vertices += len(path)
	}
	a.points = slices.Grow(a.points, vertices)
	for _, path := range paths {
		a.add(path, 0)
	}
	if !c.node(noLimit) {
		return nil
	}
	return &a.shape
}
