package geom_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
)

// reasonOf returns why some polygons are invalid, or "". It checks that the quick tests change nothing, by asking again
// beside so many far islands that only the full tests apply.
func reasonOf(t *testing.T, polygons orb.MultiPolygon) geom.Reason {
	t.Helper()
	withIslands := slices.Clone(polygons)
	for x := 100.0; x < 200; x += 2 {
		withIslands = append(withIslands, orb.Polygon{{{x, 0}, {x + 1, 0}, {x, 1}, {x, 0}}})
	}
	flaw, invalid := errors.AsType[*geom.Flaw](geom.Validate(polygons))
	require.Equal(t, geom.Validate(withIslands) != nil, invalid, polygons)
	if !invalid {
		return ""
	}
	return flaw.Reason
}

func TestOnlyASimpleRingPassesAsAStar(t *testing.T) {
	pentagram := orb.Ring{{0, 10}, {-6, -8}, {10, 3}, {-10, 3}, {6, -8}, {0, 10}} // it goes round its centre twice
	require.Equal(t, geom.SelfIntersection, reasonOf(t, orb.MultiPolygon{{pentagram}}))

	random := rand.New(rand.NewPCG(1, 2))
	seen := map[geom.Reason]bool{}
	for range 3000 {
		var ring orb.Ring
		for range 3 + random.IntN(5) {
			ring = append(ring, orb.Point{float64(random.IntN(5)), float64(random.IntN(5))})
		}
		seen[reasonOf(t, orb.MultiPolygon{{append(ring, ring[0])}})] = true
	}
	require.True(t, seen[""] && seen[geom.SelfIntersection] && seen[geom.RingTouchesItself], seen)
}

func TestOnlyRingsInTheirPlacesPassAsPlainlyNested(t *testing.T) {
	// Squares and diamonds by turns, each inside the one before and touching it, and one to their west.
	rings := []orb.Ring{
		{{-8, -8}, {8, -8}, {8, 8}, {-8, 8}, {-8, -8}},
		{{-8, 0}, {0, -7}, {7, 0}, {0, 7}, {-8, 0}},
		{{-3, -3}, {3, -3}, {3, 3}, {-3, 3}, {-3, -3}},
		{{0, -2}, {3, 0}, {0, 2}, {-2, 0}, {0, -2}},
		{{-12, 0}, {-10, 0}, {-10, 3}, {-12, 0}},
	}
	random := rand.New(rand.NewPCG(1, 2))
	seen := map[geom.Reason]bool{}
	for range 3000 {
		var polygons orb.MultiPolygon
		for _, i := range random.Perm(len(rings))[:2+random.IntN(4)] {
			if len(polygons) == 0 || random.IntN(2) == 0 {
				polygons = append(polygons, nil)
			}
			last := &polygons[len(polygons)-1]
			*last = append(*last, rings[i])
		}
		seen[reasonOf(t, polygons)] = true
	}
	require.True(t, seen[""] && seen[geom.NestedShells] && seen[geom.NestedHoles] && seen[geom.HoleOutsideShell], seen)
}
