package polyq_test

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/overlay"
)

// snappedPiece is a feature of an overlay. A side on which it lies in no row is -1.
type snappedPiece struct {
	left, right int
	geometry    orb.Geometry
}

func snappedPieces(t *testing.T, result *polyq.Layer) (pieces []snappedPiece) {
	t.Helper()
	for f, err := range result.Features(t.Context()) {
		require.NoError(t, err)
		require.NoError(t, geom.Validate(f.Geometry))
		side := func(field string) int {
			if f.Value(field) == nil {
				return -1
			}
			return f.Int(field)
		}
		pieces = append(pieces, snappedPiece{side("left_id"), side("right_id"), f.Geometry})
	}
	return pieces
}

func snappedOverlay(t *testing.T, left, right []orb.Geometry, mode overlay.Mode, distance float64) []snappedPiece {
	t.Helper()
	return snappedPieces(t, polyq.Overlay(polyq.FromGeometries(left), polyq.FromGeometries(right), mode, polyq.Snap(distance)))
}

func TestASecondSurveyGivesTheFirstOnesPlots(t *testing.T) {
	for seed := range testenv.Rounds(40) {
		between := []int{0, 1, 4, 200} // the last makes rows that are sketched, and whose vertices are closer than the distance
		left := awkward.Surveyed(seed, 3, between[seed%3], 0.03, seed%5 > 0)
		right := awkward.Surveyed(seed+1, 3, between[seed/3%4], 0.01, seed%2 > 0)
		if seed%7 == 0 {
			left = awkward.Surveyed(seed, 3, 200, 0.01, true)
		}
		pieces := snappedOverlay(t, left, right, polyq.Identity, 0.2)
		require.Len(t, pieces, len(left), "seed %d", seed)
		for row, piece := range pieces {
			require.Equal(t, [2]int{row, row}, [2]int{piece.left, piece.right})
			require.InEpsilon(t, geom.ShapeOf(left[row]).Area(), geom.ShapeOf(piece.geometry).Area(), 1e-12, "seed %d", seed)
		}
		if seed%5 > 0 {
			require.Len(t, snappedOverlay(t, left, right, polyq.Union, 0.2), len(left), "seed %d", seed)
		}
	}
}

func TestSnappedPiecesAddUpToTheLeftRows(t *testing.T) {
	for seed := range testenv.Rounds(40) {
		left := awkward.Surveyed(seed, 3, seed%4, 0.4, seed%3 > 0)
		right := awkward.Surveyed(seed+1, 3, 3, 0.05, seed%2 > 0)
		for i, g := range right {
			right[i] = project.Geometry(g, func(p orb.Point) orb.Point { return orb.Point{p[0] + float64(seed%5), p[1] + 0.1*float64(seed%7)} })
		}
		sums := make([]float64, len(left))
		for _, piece := range snappedOverlay(t, left, right, polyq.Identity, 0.3) {
			sums[piece.left] += geom.ShapeOf(piece.geometry).Area()
		}
		for row, sum := range sums {
			require.InEpsilon(t, geom.ShapeOf(left[row]).Area(), sum, 1e-11, "seed %d", seed)
		}
	}
}

// Whatever is snapped, the left row stays where it is, and the right one changes only within the distance of its border.
func TestSnappingAwkwardGeometries(t *testing.T) {
	for seed := range testenv.Rounds(60) {
		source := awkward.New(seed, 8)
		left, right := source.Polygons(6), source.Polygons(6)
		distance := (left.Bound().Max[0] - left.Bound().Min[0]) * []float64{0, 1e-12, 0.02, 0.2}[seed%4]
		all := []orb.Geometry{left, right}
		for _, piece := range snappedOverlay(t, all[:1], all[1:], polyq.Identity, distance) {
			all = append(all, piece.geometry)
		}
		slack := awkward.Slack(all...)
		wrong := oracle.Area(func(in []bool) bool {
			return len(slices.DeleteFunc(slices.Clone(in[2:]), func(in bool) bool { return !in })) != map[bool]int{true: 1}[in[0]]
		}, all...)
		require.LessOrEqual(t, wrong, slack, "seed %d", seed)

		shared := 0.0
		for _, piece := range snappedOverlay(t, all[:1], all[1:2], polyq.Intersection, distance) {
			shared += geom.ShapeOf(piece.geometry).Area()
		}
		exact := oracle.Area(func(in []bool) bool { return in[0] && in[1] }, left, right)
		require.InDelta(t, exact, shared, slack+2*distance*geom.ShapeOf(right).Length(), "seed %d", seed)

		others := []orb.Geometry{source.Geometry(5), source.Collection(4), source.Geometry(5), source.Collection(4)}
		snappedOverlay(t, others[:2], others[2:], polyq.Union, distance) // whose pieces must be valid
	}
}

func plot(minX, minY, maxX, maxY float64) orb.Geometry {
	return orb.Bound{Min: orb.Point{minX, minY}, Max: orb.Point{maxX, maxY}}.ToPolygon()
}

func TestSnappingPrefersAVertexToAnEdge(t *testing.T) {
	points := []orb.Geometry{orb.Point{9.9, 10.01}, orb.Point{5, 10.125}, orb.Point{5, 10.3}, orb.LineString{{2, -0.1}, {7, 0.1}}}
	assert.Equal(t, []snappedPiece{{0, 0, orb.Point{10, 10}}, {0, 1, orb.Point{5, 10}}, {0, 3, orb.LineString{{2, 0}, {7, 0}}}},
		snappedOverlay(t, []orb.Geometry{plot(0, 0, 10, 10)}, points, polyq.Intersection, 0.2))
}

func TestSnappingKeepsNarrowRowsAndWideOverlaps(t *testing.T) {
	areas := func(right ...orb.Geometry) (areas []float64) {
		for _, piece := range snappedOverlay(t, []orb.Geometry{plot(0, 0, 10, 10)}, right, polyq.Intersection, 0.2) {
			areas = append(areas, geom.ShapeOf(piece.geometry).Area())
		}
		return areas
	}
	assert.InDeltaSlice(t, []float64{99, 1}, areas(plot(0, 0, 9.9, 10), plot(9.9, 0, 10, 10)), 1e-9)
	assert.InDeltaSlice(t, []float64{60, 60}, areas(plot(0, 0, 6, 10), plot(4, 0, 10, 10)), 1e-9)
}

func TestSnappingCountsEachMoveOnce(t *testing.T) {
	left := polyq.FromGeometries([]orb.Geometry{plot(0, 0, 10, 10), plot(10, 0, 20, 10)})
	right := polyq.FromGeometries([]orb.Geometry{plot(0, 0, 10.125, 10), plot(10.125, 0, 20, 10)})
	for _, result := range []*polyq.Layer{
		polyq.Overlay(left, right, polyq.Union, polyq.Snap(0.2)),
		polyq.Overlay(left, right, polyq.Intersection, polyq.Snap(0.2), polyq.Measure()),
	} {
		assert.Len(t, snappedPieces(t, result), 2)
		assert.Equal(t, 4, result.Stats().MovedVertices)
		assert.InDelta(t, 1.25, result.Stats().MovedArea, 1e-12)
	}
}

// At 60° N a degree of longitude is half as long as one of latitude: 1e-5 of them are 0.56 m and 1.11 m.
func TestTolerancesAreThoseOnTheGround(t *testing.T) {
	const step = 1e-5
	for _, system := range []polyq.Option{polyq.CRS("EPSG:4326"), polyq.CRS("EPSG:3857"), polyq.CRS("EPSG:32632")} {
		layer := func(plots ...orb.Geometry) *polyq.Layer {
			return polyq.FromGeometries(plots, polyq.AssumeCRS("EPSG:4326"), system)
		}
		home, east, north := plot(9, 60, 9.001, 60.001), plot(9.001+step, 60, 9.002, 60.001), plot(9, 60.001+step, 9.001, 60.002)
		borders := polyq.Overlay(layer(home), layer(east, north), polyq.Intersection, polyq.Snap(0.8*polyq.Metre), polyq.Dimension(polyq.Lines))
		pieces := snappedPieces(t, borders)
		require.Len(t, pieces, 1)
		assert.Equal(t, 0, pieces[0].right)

		cleaned := polyq.Clean(layer(home, east, north), polyq.Snap(0.8*polyq.Metre), polyq.Geodesic())
		_, err := cleaned.Count(t.Context())
		require.NoError(t, err)
		assert.Equal(t, 2, cleaned.Stats().MovedVertices)
		assert.InDelta(t, 0.558*111.4, cleaned.Stats().MovedArea, 0.2)

		slits := orb.Polygon{home.(orb.Polygon)[0], plot(9.0001, 60.0001, 9.0001+step, 60.0009).(orb.Polygon)[0], plot(9.0002, 60.0001, 9.0009, 60.0001+step).(orb.Polygon)[0]}
		gaps, err := polyq.Validate(layer(slits), polyq.Coverage(), polyq.Gaps(0.8*polyq.Metre)).Count(t.Context())
		require.NoError(t, err)
		assert.EqualValues(t, 1, gaps)
	}
}

func TestTolerancesThatMakeNoSenseAreRefused(t *testing.T) {
	layer := polyq.FromGeometries([]orb.Geometry{plot(0, 0, 1, 1)}, polyq.AssumeCRS("EPSG:4326"))
	for _, result := range []*polyq.Layer{
		polyq.Clean(layer, polyq.Snap(1)), polyq.Clean(layer, polyq.Gaps(-polyq.Metre)), polyq.Validate(layer, polyq.Gaps(polyq.Metre)),
		polyq.Overlay(layer, layer, polyq.Union, polyq.Snap(1)), polyq.Clean(layer, polyq.Planar(), polyq.Snap(math.NaN())),
	} {
		_, err := result.Count(t.Context())
		assert.ErrorIs(t, err, polyq.ErrArgument)
	}
}

func TestCleanKeepsEveryRow(t *testing.T) {
	clockwise := orb.Polygon{{{8, 9}, {9, 9}, {9, 8}, {9, 8}, {8, 9}}}
	line := orb.LineString{{0, 0}, {5, 5}}
	cleaned := polyq.Clean(polyq.FromGeometries([]orb.Geometry{plot(0, 0, 1, 1), plot(0, 0, 1, 1), line, clockwise, orb.Collection{plot(0, 0, 1, 1), line}}))
	var got []orb.Geometry
	for f, err := range cleaned.Features(t.Context()) {
		require.NoError(t, err)
		got = append(got, f.Geometry)
	}
	assert.Equal(t, []orb.Geometry{plot(0, 0, 1, 1), nil, line, clockwise, line}, got)
	require.Len(t, cleaned.Warnings(), 1)
	assert.Equal(t, 2, cleaned.Warnings()[0].Count)
}

// The ditch runs along the border of two rows of plots, far past each plot. Both its sides are within reach of that border.
func TestSnappingLosesNoLongNarrowRow(t *testing.T) {
	var plots []orb.Geometry
	for x := 0.0; x < 100; x += 10 {
		plots = append(plots, plot(x, -10, x+10, 0), plot(x, 0, x+10, 10))
	}
	for _, width := range []float64{0.125, 0.375} {
		for _, step := range []float64{100, 1, 0.25} {
			var ring orb.Ring
			for x := 0.0; x <= 100; x += step {
				ring = slices.Concat(orb.Ring{{x, width / 2}}, ring, orb.Ring{{x, -width / 2}})
			}
			area := 0.0
			for _, piece := range snappedOverlay(t, plots, []orb.Geometry{orb.Polygon{append(ring, ring[0])}}, polyq.Intersection, 0.2) {
				area += geom.ShapeOf(piece.geometry).Area()
			}
			assert.InDelta(t, 100*width, area, 1e-9, "%g wide, with a vertex every %g", width, step)
		}
	}
}
