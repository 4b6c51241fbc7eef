package cluster

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/processor"
)

// Prism fails a job with its first failed bundle, so these tests play a runner that retries.

func TestAnAbandonedBundleLeavesNothingBehind(t *testing.T) {
	var pairs []processor.Pair
	emit := func(p processor.Piece) { pairs = append(pairs, p.Pair) }
	sent := false
	rights := func(f *Feature) bool {
		*f, sent = Feature{Row: 7, Geometry: orb.Point{1, 1}}, !sent
		return sent
	}
	fn := &broadcastFn{Question: newQuestion(processor.Intersects, 0)}
	for range 2 {
		fn.StartBundle(t.Context(), rights, emit)
		require.NoError(t, fn.ProcessElement(t.Context(), Feature{Row: 3, Geometry: orb.Point{1, 1}}, rights, emit))
	}
	require.NoError(t, fn.FinishBundle(t.Context(), rights, emit))
	require.Equal(t, []processor.Pair{{Left: 3, Right: 7}}, pairs)
}

func TestThePlanDoesNotDependOnBundles(t *testing.T) {
	const n = 5 * sampleSize
	fn := &planFn{Partitions: 64}
	planIn := func(bundles int) plan {
		parts := make([]survey, bundles)
		for i, row := range rand.New(rand.NewPCG(uint64(bundles), 0)).Perm(n) {
			f := Feature{Row: row, Geometry: orb.Point{float64(row % 601), float64(row / 601)}}
			parts[i%bundles] = fn.MergeAccumulators(parts[i%bundles], surveyOf(f, false))
		}
		var all survey
		for _, part := range parts {
			all = fn.MergeAccumulators(all, part)
		}
		return fn.ExtractOutput(all)
	}
	want := planIn(1)
	require.Len(t, want.Ranges.Starts, 63)
	require.Equal(t, want, planIn(7))
}
