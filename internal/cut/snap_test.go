package cut

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

// No input is known to need the grid, so it is put to work directly, on lattices a few pixels wide too.
func TestSnappingLeavesNoCrossing(t *testing.T) {
	var c Cutter
	var contact geom.Contact
	for seed := range testenv.Rounds(400) {
		src, a := awkward.New(seed, 10+seed%50), &c.arrangement
		a.reset()
		for range 4 {
			a.addShape(awkward.Shape(src.Ring(6, 10+seed%50)))
		}
		a.index()
		c.snapToGrid()
		require.True(t, a.shape.OwnEdgePairs(func(i, j int) bool {
			return !a.shape.Edge(i).Meet(a.shape.Edge(j), &contact) || !contact.Crosses
		}), "seed %d", seed)
		require.Nil(t, awkward.Shape(c.fill(positive)).Flaw(), "seed %d", seed)
	}
}
