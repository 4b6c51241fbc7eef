package geom_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
)

func TestTheHullIsConvexAndHoldsEveryPoint(t *testing.T) {
	for seed := range 400 {
		source := awkward.New(seed, 2+seed%30)
		points := make([]geom.Point, 1+seed%50)
		for i := range points {
			points[i] = geom.PointOf(source.Point())
		}
		hull := geom.ConvexHull(points)
		require.Equal(t, geom.BoxAround(points), geom.BoxAround(hull))
		for i, from := range hull {
			to, next := hull[(i+1)%len(hull)], hull[(i+2)%len(hull)]
			require.Contains(t, points, from)
			require.True(t, len(hull) < 3 || geom.Orient(from, to, next) == geom.Left, points)
			require.False(t, slices.ContainsFunc(points, func(p geom.Point) bool { return geom.Orient(from, to, p) == geom.Right }), points)
		}
	}
}
