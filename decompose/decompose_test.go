package decompose_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

var kinds = []decompose.Kind{decompose.OfTrapezoids, decompose.OfTriangles}

func ringOf(shape *geom.Shape, part []uint32) (ring orb.Ring) {
	for _, v := range part {
		ring = append(ring, shape.Vertices()[v].Orb())
	}
	return append(ring, ring[0])
}

// requireTiling checks exactly that each point of the polygon lies in one part, and no other point in any.
func requireTiling(t *testing.T, seed int, polygon orb.Geometry, parts [][]uint32) {
	t.Helper()
	shape, all := awkward.Shape(polygon), []orb.Geometry{polygon}
	for _, part := range parts {
		all = append(all, ringOf(shape, part))
	}
	require.Zero(t, oracle.Area(func(inside []bool) bool {
		count := 0
		for _, in := range inside[1:] {
			if in {
				count++
			}
		}
		return count > 1 || inside[0] != (count == 1)
	}, all...), "seed %d", seed)
}

func TestTrianglesAndConvexPartsTile(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(120) {
		polygon := awkward.New(seed, 4+seed%5).Polygons(9)
		shape := awkward.Shape(polygon)
		triangles, err := decompose.Triangles(shape)
		require.NoError(t, err, "seed %d", seed)
		var parts [][]uint32
		for _, triangle := range triangles {
			r := ringOf(shape, triangle[:])
			require.Equal(t, 1, oracle.Orient(r[0], r[1], r[2]), "seed %d", seed)
			parts = append(parts, triangle[:])
		}
		requireTiling(t, seed, polygon, parts)

		parts, err = decompose.Convex(shape)
		require.NoError(t, err)
		requireTiling(t, seed, polygon, parts)
		for _, part := range parts {
			r := ringOf(shape, part)
			for i := range part {
				require.GreaterOrEqual(t, oracle.Orient(r[i], r[i+1], r[(i+2)%len(part)]), 0, "seed %d", seed)
			}
		}
	}
}

func TestConvexLeavesAConvexPolygonWhole(t *testing.T) {
	parts, err := decompose.Convex(awkward.Shape(orb.Ring{{0, 0}, {2, 0}, {4, 0}, {5, 2}, {3, 5}, {0, 4}, {0, 0}}))
	require.NoError(t, err)
	require.Len(t, parts, 1)
}

func TestBalancedComponents(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(160) {
		src := awkward.New(seed, 8<<(seed%3))
		polygon := src.Polygons(4 + seed%70)
		shape := awkward.Shape(polygon)
		slack := 0x1p-48 * shape.Length() * max(-shape.Box().MinX, shape.Box().MaxX) // for rounded corners
		for _, kind := range kinds {
			c := []float64{1, 2, 0.7}[src.IntN(3)]
			b, err := decompose.Balance(shape, kind, c)
			require.NoError(t, err, "seed %d", seed)

			least, small, area := c*math.Sqrt(float64(len(shape.Vertices())-shape.NumPaths())), 0, 0.0
			for _, pieces := range b.Components() {
				require.LessOrEqual(t, float64(len(pieces)+2), 2*least+1, "seed %d", seed)
				if float64(len(pieces)+2) < least {
					small++
				}
				for _, piece := range pieces {
					area += awkward.Shape(piece).Area()
				}
			}
			require.LessOrEqual(t, small, len(polygon), "seed %d: one remainder a part", seed)
			require.InDelta(t, shape.Area(), area, slack+1e-12*area, "seed %d", seed)

			for range 100 {
				p, window := geom.PointOf(src.Point()), geom.BoxOf(src.Bound(3))
				require.Equal(t, shape.Covers(p), b.Covers(p), "seed %d: %v", seed, p)
				require.Equal(t, shape.Meets(window), b.Meets(window), "seed %d: %v", seed, window)
			}
		}
	}
}

func TestMixedPiecesFillThePolygon(t *testing.T) {
	for seed := 0; seed < 400; seed += 8 {
		shape := awkward.Shape(awkward.New(seed, 12).Polygons(20))
		rectangles, triangles, err := decompose.Mixed(shape)
		require.NoError(t, err)
		area := 0.0
		for _, r := range rectangles {
			require.True(t, r.Area() < 1e-9 || shape.Covers(r.Centre()), "seed %d", seed)
			area += r.Area()
		}
		for _, c := range triangles {
			area += awkward.Shape(orb.Ring{c[0].Orb(), c[1].Orb(), c[2].Orb()}).Area()
		}
		require.InEpsilon(t, shape.Area(), area, 1e-12, "seed %d", seed)
	}
}

func TestInvalidPolygonsGiveAnErrorOrAnAnswer(t *testing.T) {
	refused := 0
	for seed := range testenv.Rounds(2000) {
		src := awkward.New(seed, 5)
		ring := src.Ring(3+seed%9, 5)
		src.Shuffle(len(ring), func(i, j int) { ring[i], ring[j] = ring[j], ring[i] })
		shape := awkward.Shape(orb.Polygon{ring, src.Ring(3, 3)})
		if _, err := decompose.Balance(shape, kinds[seed/8%2], 1); err != nil {
			require.ErrorIs(t, err, decompose.ErrInvalid)
			require.NotNil(t, shape.Flaw())
			refused++
		}
	}
	require.Positive(t, refused)
}
