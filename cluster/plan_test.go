package cluster

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

func TestOnlyASmallRightSideIsBroadcast(t *testing.T) {
	line := Feature{Geometry: orb.LineString{{0, 0}, {1, 1}, {2, 0}}}
	for limit, want := range map[int]bool{0: false, 3: false, 4: true} {
		fn := &planFn{Broadcast: limit}
		require.Equal(t, want, fn.ExtractOutput(fn.MergeAccumulators(surveyOf(line, false), surveyOf(line, true))).Broadcast)
	}
}

// spread plans and routes two sides, and returns how many features and vertices each partition gets.
func spread(left, right []orb.Geometry, partitions int) (features, points []int) {
	var all survey
	planner := &planFn{Partitions: partitions}
	for side, geometries := range [][]orb.Geometry{left, right} {
		for row, g := range geometries {
			all = planner.MergeAccumulators(all, surveyOf(Feature{Row: row, Geometry: g}, side == 1))
		}
	}
	p := planner.ExtractOutput(all)
	features, points = make([]int, partitions), make([]int, partitions)
	for _, g := range slices.Concat(left, right) {
		new(routeFn).ProcessElement(Feature{Geometry: g}, p, func(partition int, f Feature) {
			features[partition]++
			points[partition] += inventory.Vertices(f.Geometry)
		}, nil)
	}
	return features, points
}

func total(loads []int) (sum float64) {
	for _, load := range loads {
		sum += float64(load)
	}
	return sum
}

func imbalance(loads []int) float64 { return float64(slices.Max(loads)*len(loads)) / total(loads) }

// TestBalance logs the table in docs/cluster.md.
func TestBalance(t *testing.T) {
	measure := func(t *testing.T, left, right []orb.Geometry) {
		featuresOnce, pointsOnce := spread(left, right, 1)
		for _, n := range []int{4, 16, 64, 256} {
			features, points := spread(left, right, n)
			t.Logf("| %d | %.2f | %.2f | %.2f | %.2f |", n,
				total(features)/total(featuresOnce), total(points)/total(pointsOnce), imbalance(features), imbalance(points))
			if n <= 64 {
				require.Less(t, imbalance(features), 2.0)
			}
		}
	}
	t.Run("towns and parcels", func(t *testing.T) {
		land := landscape.Landscape{Seed: 1}
		measure(t, land.Clustered(200_000), land.ParcelLayer(50_000))
	})
	for _, names := range [][2]string{{"parcels", "bands"}, {"counties", "land"}} {
		t.Run(names[0]+" and "+names[1], func(t *testing.T) {
			var sides [2][]orb.Geometry
			for i, name := range names {
				table, err := loaders.Read(testenv.Shared(t, "data", name+".shp"), loaders.SkipAttributes())
				require.NoError(t, err)
				sides[i] = table.Geometries
			}
			measure(t, sides[0], sides[1])
		})
	}
}
