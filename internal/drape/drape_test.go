package drape_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/overlay"
)

// route returns a line whose measures are the distances along it, and whose heights are those of a plane.
func route(line orb.LineString) (f column.Flat) {
	f.AddPath(column.LineString, line...)
	length := 0.0
	for i, p := range line {
		length += planar.Distance(line[max(i-1, 0)], p)
		f.SetZM(i, plane(p), length)
	}
	return f
}

func plane(p orb.Point) float64 { return 2*p[0] - p[1] }

// Walks on a small grid cross and retrace themselves all the time.
func TestPiecesOfARouteKeepTheirPlaceAlongIt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		const east, north = 5e5, 6e6
		var line orb.LineString
		for len(line) < 12 {
			if p := (orb.Point{east + float64(random.IntN(4)), north + float64(random.IntN(4))}); len(line) == 0 || p != line[len(line)-1] {
				line = append(line, p)
			}
		}
		zone := orb.Polygon{{{east - 1, north - 1}, {east + 5, north + random.Float64()}, {east + random.Float64(), north + 5}, {east - 1, north - 1}}}
		pieces, err := overlay.Apply(overlay.Intersection, line, zone)
		require.NoError(t, err)
		var got column.Flat
		require.NoError(t, drape.OverLines(route(line)).Append(&got, pieces))
		for len(got.Parts) > 0 {
			_, path := got.NextPath()
			for i, p := range path.XY {
				require.InDelta(t, plane(p), path.Z[i], 1e-7)
				if i > 0 {
					require.InDelta(t, planar.Distance(path.XY[i-1], p), path.M[i]-path.M[i-1], 1e-7, line)
				}
			}
		}
	}
}

func BenchmarkLongLine(b *testing.B) {
	line := make(orb.LineString, 100_000)
	for i := range line {
		line[i] = orb.Point{float64(i), 50 * math.Sin(float64(i))}
	}
	original := route(line)
	for b.Loop() {
		source := drape.OverLines(original)
		var pieces column.Flat
		for i := 0; i+5 < len(line); i += 10 {
			require.NoError(b, source.Append(&pieces, line[i:i+5]))
		}
	}
}

// So it is with the corners at a pole of a polygon that is cut at the meridian, and with a vertex that snapping has moved.
func TestAVertexOnNoEdgeTakesTheHeightOfTheNearest(t *testing.T) {
	var got column.Flat
	require.NoError(t, drape.AppendLike(&got, orb.LineString{{0, 0}, {1, -5}, {9, 9}}, route(orb.LineString{{0, 0}, {4, 0}})))
	require.Equal(t, []float64{0, 2, 8}, got.Z)
}
