package processor

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geom"
)

func TestFootprintHoldsItsBoxesUntilTheyGo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	point := func() geom.Point {
		return geom.Point{X: float64(random.IntN(30) - 10), Y: float64(random.IntN(30) - 10)}
	}
	for _, extent := range []geom.Box{{MaxX: 10, MaxY: 10}, {MaxX: 10}, {}, geom.EmptyBox(), {MinX: -1e308, MaxX: 1e308, MaxY: 5e-324}} {
		f := newFootprint(summary{box: extent, rows: 9})
		var boxes []geom.Box
		for range 50 {
			boxes = append(boxes, point().Box().Grow(float64(random.IntN(3))))
			f.add(boxes[len(boxes)-1], 1)
		}
		for i, box := range boxes {
			for range 200 {
				p := point()
				for _, rest := range boxes[i:] {
					require.True(t, f.mayHold(p) || !rest.Covers(p.Box()))
				}
			}
			f.add(box, -1)
		}
		for range 200 {
			assert.False(t, f.mayHold(point()))
		}
	}
}
