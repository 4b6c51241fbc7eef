package polyq_test

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
)

// bowties returns a layer with a bow tie at x = 0, 10, 20 and so on in each of 640 rows, and a line of so many
// vertices that sets the layer's extent.
func bowties(vertices int) *polyq.Layer {
	var geometries []orb.Geometry
	for x := 0.0; x < 6400; x += 10 {
		geometries = append(geometries, orb.Polygon{{{x, 0}, {x + 2, 2}, {x + 2, 0}, {x, 2}, {x, 0}}})
	}
	line := make(orb.LineString, vertices)
	for i := range line {
		line[i] = orb.Point{float64(i*100 - 10), float64(i*100 - 10)}
	}
	return polyq.FromGeometries(append(geometries, line))
}

func TestALargeSearchedLayerIsCheckedAsItIsReached(t *testing.T) {
	warning := func(l *polyq.Layer) string {
		require.Len(t, l.Warnings(), 1)
		return l.Warnings()[0].Message
	}
	point := polyq.FromGeometries([]orb.Geometry{orb.Point{0, 1}})
	small := bowties(1000)
	assert.Equal(t, 1, count(t, polyq.Join(point, small, polyq.Intersects)))
	assert.Contains(t, warning(small), "repaired 640 invalid features (row 0:")

	large := bowties(1_000_000)
	assert.Equal(t, 1, count(t, polyq.Join(point, large, polyq.Intersects)))
	assert.Contains(t, warning(large), "repaired 64 invalid features, counting only those that the job came near (row 0:")
	found := 0
	for f, err := range large.At(orb.Point{3000, 1}) {
		require.NoError(t, err)
		assert.IsType(t, orb.MultiPolygon{}, f.Geometry, "it is the repair")
		found++
	}
	assert.Equal(t, 1, found)
	assert.Contains(t, warning(large), "repaired 128 invalid features, counting only")

	info, err := large.Info(t.Context())
	require.NoError(t, err)
	assert.Equal(t, 640, info.Invalid)
	assert.Contains(t, warning(large), "repaired 640 invalid features (row 0:")
}
