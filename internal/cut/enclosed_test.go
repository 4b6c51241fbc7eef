package cut

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

func TestEnclosedIsWhatAnArrangementFills(t *testing.T) {
	var c Cutter
	for seed := range testenv.Rounds(300) {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		side := []int{6, 40, 1 << 20}[seed%3] // on a small lattice, curves touch, and cross by threes
		curves := make([][]geom.Point, 1+random.IntN(3))
		for i := range curves {
			for range 3 + random.IntN(8) {
				curves[i] = append(curves[i], geom.Point{X: float64(random.IntN(side)), Y: float64(random.IntN(side))})
			}
			curves[i] = append(curves[i], curves[i][0])
		}
		got, ok := c.Enclosed(curves, false)
		require.True(t, ok)
		require.NoError(t, geom.Validate(got), "%v", curves)

		c.arrangement.reset()
		for _, curve := range curves {
			c.arrangement.add(curve, 0)
		}
		require.True(t, c.node(noLimit))
		require.InDelta(t, geom.ShapeOf(c.fill(positive)).Area(), geom.ShapeOf(got).Area(), 1e-12*float64(side)*float64(side), "%v", curves)
	}
}
