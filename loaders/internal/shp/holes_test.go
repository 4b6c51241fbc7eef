package shp

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders/internal/record"
)

// Shells are nested diamonds and squares. Holes are small triangles that start on whole coordinates,
// and so often on a shell.
func TestPlaceHolesAgreesWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 9))
	for range 60 {
		rings := []orb.Ring{{{-50, -50}, {-50, 50}, {50, 50}, {50, -50}, {-50, -50}}}
		for _, most := range []int{4, 16, 40} {
			r := float64(most - random.IntN(2))
			if random.IntN(2) == 0 {
				rings = append(rings, orb.Ring{{-r, 0}, {0, r}, {r, 0}, {0, -r}, {-r, 0}})
			} else {
				rings = append(rings, orb.Ring{{-r, -r}, {-r, r}, {r, r}, {r, -r}, {-r, -r}})
			}
		}
		want := []int{0, 1, 2, 3}
		for range 1 + random.IntN(1500) {
			x := float64(random.IntN(91) - 45)
			y := float64(random.IntN(91) - 45)
			hole := orb.Ring{{x, y}, {x + 0.25, y + 0.0625}, {x + 0.25, y + 0.125}, {x, y}}
			shell := 0
			for s := 3; s > 0; s-- {
				if planar.RingContains(rings[s], hole[1]) {
					shell = s
				}
			}
			rings = append(rings, hole)
			want = append(want, shell)
		}
		shells := make([]int, len(rings))
		winding := make([]float64, len(rings))
		for i, ring := range rings {
			shells[i] = i
			winding[i] = record.TwiceSignedArea(ring)
		}
		require.True(t, placeHoles(rings, winding, shells))
		require.Equal(t, want, shells)
	}
}
