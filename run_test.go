package polyq_test

import (
	"context"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

func TestAnEarlyErrorLeavesAStreamEmpty(t *testing.T) {
	for _, format := range []loaders.Format{"csv", "geojson", "geojsonseq", "shapefile", "geopackage", "flatgeobuf", "geoparquet"} {
		var stream strings.Builder
		job := polyq.Join(hills(), farms(polyq.Invalid(polyq.Error)), polyq.Intersects)
		require.ErrorContains(t, job.Encode(t.Context(), &stream, polyq.As(format)), "row 1")
		require.Empty(t, stream.String(), format)
	}
}

func TestAnUnknownPolicyIsRefused(t *testing.T) {
	_, err := hills(polyq.Invalid("mend")).Count(t.Context())
	require.ErrorIs(t, err, polyq.ErrArgument)
}

func TestACancelledContextFailsEvenAnEmptyJob(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := polyq.FromGeometries(nil).Count(ctx)
	require.ErrorIs(t, err, context.Canceled)
}

func TestProgressEndsWithAllRowsOfTheInput(t *testing.T) {
	first := polyq.Where("name = 'a'")
	for name, job := range map[string]*polyq.Layer{
		"filter":  polyq.Filter(farms(), first),
		"nothing": polyq.Filter(farms(), polyq.Where("cows < 0")),
		"buffer":  polyq.Buffer(farms(), 1, first),
		"join":    polyq.Join(farms(), hills(), polyq.Intersects, polyq.OnLeft(first)),
	} {
		last := 0
		_, err := job.Count(t.Context(), polyq.Progress(func(done, total int) {
			require.Equal(t, 3, total, name)
			last = done
		}))
		require.NoError(t, err)
		require.Equal(t, 3, last, name)
	}
}

func TestGeodesicQueriesWithConditionsShareOneCopy(t *testing.T) {
	const rows = 5000
	text := "WKT,n\n" + strings.Repeat("\"LINESTRING (500000 0,500001 1)\",1\n", 2) + strings.Repeat("\"LINESTRING (510000 0,510001 1)\",2\n", rows)
	layer := fromText(text, polyq.AssumeCRS("EPSG:32633"))
	count(t, layer.Point(orb.Point{}))
	allocations := testing.AllocsPerRun(1, func() {
		require.Equal(t, 1, count(t, layer.Nearest(orb.Point{500000, 0}, 1, polyq.Where("n > 0"), polyq.Geodesic())))
	})
	require.Less(t, allocations, float64(rows))
}
