package overlay_test

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/overlay"
)

// Calls share their working memory, so this also checks that no result lies in it.
func TestBuffersCoverTheirGeometryAndOutliveLaterCalls(t *testing.T) {
	var results, copies []orb.Geometry
	for seed := range 60 {
		source := awkward.New(seed, 12)
		g := []orb.Geometry{source.Geometry(6), source.Point(), source.Bound(4)}[seed%3]
		if geom.Validate(g) != nil || g == nil {
			continue
		}
		given := orb.Clone(g)
		grown, err := overlay.Buffer(g, 1e-3*(1+g.Bound().Max.X()*g.Bound().Max.X()))
		require.NoError(t, err)
		require.Equal(t, given, g)
		covers, err := geom.Covers(grown, g)
		require.NoError(t, err)
		require.Equal(t, grown != nil, covers, g)
		results, copies = append(results, grown), append(copies, orb.Clone(grown))
	}
	require.Greater(t, len(results), 30)
	require.Equal(t, copies, results)
}
