package rect

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
)

func TestBranchFreeTestsAgreeWithThePlainOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	randomBox := func() geom.Box { // on a small grid, so that sides often coincide
		x, y := float64(random.IntN(6)), float64(random.IntN(6))
		return geom.Box{MinX: x, MinY: y, MaxX: x + float64(random.IntN(4)), MaxY: y + float64(random.IntN(4))}
	}
	for count := range 2 * MaskBits {
		window := randomBox()
		boxes := make([]geom.Box, count)
		var want, got []int
		for i := range boxes {
			boxes[i] = randomBox()
			require.Equal(t, boxes[i].Intersects(window), Meets(&boxes[i], window))
			require.Equal(t, boxes[i].Covers(window), Covers(&boxes[i], window))
			if i < MaskBits && boxes[i].Intersects(window) {
				want = append(want, i)
			}
		}
		for hits := MeetsMask(boxes, window); hits != 0; hits = DropLowest(hits) {
			got = append(got, Lowest(hits))
		}
		require.Equal(t, want, got)
	}
}
