package clean_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/clean"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

func cleaned(t *testing.T, given []orb.Geometry, o clean.Options) ([]orb.Geometry, clean.Result) {
	t.Helper()
	o.Workers = max(o.Workers, 1)
	result, err := clean.Clean(t.Context(), given, o)
	require.NoError(t, err)
	rows := slices.Clone(given)
	for i, row := range result.Rows {
		rows[row] = result.Geometries[i]
	}
	return rows, result
}

func faultsOf(t *testing.T, rows []orb.Geometry, gaps float64) []clean.Fault {
	t.Helper()
	faults, err := clean.Faults(t.Context(), rows, clean.Options{Gaps: gaps, Workers: 1})
	require.NoError(t, err)
	return faults
}

func overlap(a, b orb.Geometry) bool {
	return a != nil && b != nil && a.Bound().Intersects(b.Bound()) && oracle.Relate(a, b)[0] != 'F'
}

// mustBeSettled holds the cleaning of some rows to all that is true whatever the options, and returns its rows.
func mustBeSettled(t *testing.T, given []orb.Geometry, o clean.Options) []orb.Geometry {
	t.Helper()
	rows, _ := cleaned(t, given, o)
	for i, a := range rows {
		require.NoError(t, geom.Validate(a), "%v", given)
		for j, b := range rows {
			require.False(t, i < j && geom.ShapeOf(a).Box().Intersects(geom.ShapeOf(b).Box()) && !apart(a, b), "%d and %d overlap: %v", i, j, given)
			require.False(t, i != j && hasVertexOnEdge(a, b), "%d has a vertex that %d lacks: %v", i, j, given)
		}
	}
	require.Empty(t, faultsOf(t, rows, o.Gaps), "%v", given)
	_, again := cleaned(t, rows, o)
	require.Equal(t, clean.Result{}, again, "%v", given)
	o.Workers = 3
	inParallel, _ := cleaned(t, given, o)
	require.Equal(t, rows, inParallel)
	return rows
}

func apart(a, b orb.Geometry) bool {
	return new(geom.Splitter).Relate(geom.ShapeOf(a), geom.ShapeOf(b))[geom.Interior][geom.Interior] == geom.Nothing
}

func hasVertexOnEdge(a, b orb.Geometry) bool {
	other := geom.ShapeOf(b)
	for _, p := range geom.ShapeOf(a).Vertices() {
		for _, ring := range other.Paths() {
			for i, to := range ring[1:] {
				if (geom.Segment{A: ring[i], B: to}).Covers(p) && !slices.Contains(other.Vertices(), p) {
					return true
				}
			}
		}
	}
	return false
}

func awkwardRows(seed int) (rows []orb.Geometry) {
	source := awkward.New(seed, 8)
	for len(rows) < 2+seed%4 {
		var g orb.Geometry = source.Polygons(6)
		if len(rows) > 0 && source.IntN(4) == 0 {
			g = source.Twin(rows[0])
		}
		if awkward.Valid(g) {
			rows = append(rows, g)
		}
	}
	return rows
}

func TestCleaningKeepsAllLandAndMovesOnlyOverlaps(t *testing.T) {
	for seed := range testenv.Rounds(20) {
		given := awkwardRows(seed)
		rows := mustBeSettled(t, given, clean.Options{})
		n := len(given)
		wrong := oracle.Area(func(in []bool) bool {
			for row := range n {
				if in[n+row] && !in[row] {
					return true
				}
			}
			return slices.Contains(in[:n], true) != slices.Contains(in[n:], true)
		}, slices.Concat(given, rows)...)
		require.LessOrEqual(t, wrong, awkward.Slack(given...), "seed %d", seed)
	}
}

func TestAwkwardRowsSettleWithAnyOptions(t *testing.T) {
	for seed := range testenv.Rounds(200) {
		given := awkwardRows(seed)
		box := geom.ShapeOf(orb.Collection(given)).Box()
		step := (box.MaxX - box.MinX) / 8
		mustBeSettled(t, given, clean.Options{Gaps: step * float64(seed%3), Snap: step * []float64{0, 1e-9, 0.01, 0.3, 1.5}[seed%5]})
	}
}

func TestFaultsNameJustTheRowsThatOverlap(t *testing.T) {
	for seed := range testenv.Rounds(30) {
		rows := awkwardRows(seed)
		faults := faultsOf(t, rows, 0)
		for i := range rows {
			for j := range i {
				listed := slices.ContainsFunc(faults, func(f clean.Fault) bool { return slices.Contains(f.Rows, i) && slices.Contains(f.Rows, j) })
				require.Equal(t, overlap(rows[i], rows[j]), listed, "seed %d, rows %d and %d", seed, j, i)
			}
		}
	}
}

func TestSeparateSurveysOfPlotsBecomeOneCoverage(t *testing.T) {
	const n, maxError = 4, 0.03
	for seed := range testenv.Rounds(20) {
		given := awkward.Surveyed(seed, n, seed%4, maxError, false)
		for i, plot := range awkward.Surveyed(seed, n, 2, maxError, false) {
			if i%3 == 0 { // so that vertices face edges too
				given[i] = plot
			}
		}
		for _, o := range []clean.Options{{Gaps: 0.5}, {Snap: 0.2}, {Snap: 0.02, Gaps: 0.5}} {
			rows := mustBeSettled(t, given, o)
			for _, g := range rows {
				assert.InDelta(t, 100, geom.ShapeOf(g).Area(), 40*3*maxError)
			}
			assert.Empty(t, faultsOf(t, rows, 5), "seed %d, %+v", seed, o)
		}
	}
}

func TestRowsFarFromAFaultAreNotChanged(t *testing.T) {
	const n = 6
	for seed := range testenv.Rounds(10) {
		given := awkward.Surveyed(seed, n, 30, 0.03, true) // its vertices are closer than the distance of snapping
		o := clean.Options{Snap: 0.5, Gaps: 0.5}
		_, result := cleaned(t, given, o)
		require.Equal(t, clean.Result{}, result)

		given[0] = awkward.Surveyed(seed+1, n, 3, 0.03, true)[0]
		_, result = cleaned(t, given, o)
		assert.NotEmpty(t, result.Rows)
		assert.Subset(t, []int{0, 1, n, n + 1}, result.Rows)
	}
}

func box(minX, minY, maxX, maxY float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{minX, minY}, Max: orb.Point{maxX, maxY}}.ToPolygon()
}

// The brute force fills cells: a face is the cells that touch along sides, and that the same boxes cover.
func TestAFaultGoesToTheLongestBorder(t *testing.T) {
	const side = 12
	type cell [2]int
	centre := func(c cell) orb.Point { return orb.Point{float64(c[0]) + 0.5, float64(c[1]) + 0.5} }
	checked := 0
	for seed := range testenv.Rounds(150) {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		var given []orb.Geometry
		for range 9 {
			x, y := float64(random.IntN(side-5)), float64(random.IntN(side-5))
			given = append(given, box(x, y, x+1+float64(random.IntN(5)), y+1+float64(random.IntN(5))))
		}
		rows := mustBeSettled(t, given, clean.Options{Gaps: side})
		cover := func(layer []orb.Geometry, c cell) (rows []int) {
			for row, g := range layer {
				if geom.ShapeOf(g).Covers(geom.PointOf(centre(c))) {
					rows = append(rows, row)
				}
			}
			return rows
		}
		seen := map[cell]bool{}
		for i := range side * side {
			start := cell{i % side, i / side}
			own := cover(given, start)
			if seen[start] || len(own) == 1 {
				continue
			}
			seen[start] = true
			lengths, enclosed := make([]int, len(given)), true
			for face := []cell{start}; len(face) > 0; face = face[1:] {
				x, y := face[0][0], face[0][1]
				for _, next := range []cell{{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}} {
					switch other := cover(given, next); {
					case len(own) == 0 && (min(next[0], next[1]) < 0 || max(next[0], next[1]) >= side):
						enclosed = false
					case slices.Equal(own, other) && !seen[next]:
						seen[next] = true
						face = append(face, next)
					case len(own) == 0 && len(other) > 0: // overlaps are settled before gaps
						lengths[cover(rows, next)[0]]++
					case len(other) == 1 && slices.Contains(own, other[0]):
						lengths[other[0]]++
					}
				}
			}
			if longest := slices.Max(lengths); !enclosed {
				require.Empty(t, cover(rows, start))
			} else if longest > 0 {
				require.Equal(t, []int{slices.Index(lengths, longest)}, cover(rows, start), "seed %d, cell %v", seed, start)
				checked++
			}
		}
	}
	assert.Greater(t, checked, 500)
}

func areasOf(rows []orb.Geometry) (areas []float64) {
	for _, g := range rows {
		areas = append(areas, geom.ShapeOf(g).Area())
	}
	return areas
}

func TestWhatChangesHands(t *testing.T) {
	crackedLake := orb.Polygon{box(0, 0, 100, 10)[0], {{1, 1}, {1, 2}, {2, 2}, {2, 1.01}, {99, 1.01}, {99, 1}, {1, 1}}}
	for name, c := range map[string]struct {
		given    []orb.Geometry
		options  clean.Options
		areas    []float64
		vertices int
		area     float64
	}{
		"a duplicate":      {[]orb.Geometry{box(0, 0, 2, 2), box(0, 0, 2, 2)}, clean.Options{}, []float64{4, 0}, 4, 4},
		"a row in another": {[]orb.Geometry{box(1, 1, 2, 2), box(0, 0, 3, 3)}, clean.Options{}, []float64{0, 9}, 4, 1},
		"a collection":     {[]orb.Geometry{orb.Collection{box(0, 0, 2, 2), box(1, 0, 3, 2)}, nil, orb.Point{1, 1}}, clean.Options{}, []float64{6, 0, 0}, 0, 0},
		"a narrow hole":    {[]orb.Geometry{orb.Polygon{box(0, 0, 4, 4)[0], box(1, 1, 3, 1.25)[0]}}, clean.Options{Gaps: 0.3}, []float64{16}, 4, 0.5},
		"a wider hole":     {[]orb.Geometry{orb.Polygon{box(0, 0, 4, 4)[0], box(1, 1, 3, 1.25)[0]}}, clean.Options{Gaps: 0.2}, []float64{15.5}, 0, 0},
		"a cracked lake":   {[]orb.Geometry{crackedLake}, clean.Options{Gaps: 0.9}, []float64{998.03}, 0, 0},
		"an open gap":      {[]orb.Geometry{box(0, 0, 2, 2), box(2.25, 0, 4, 2)}, clean.Options{Gaps: 1}, []float64{4, 3.5}, 0, 0},
		"that, snapped":    {[]orb.Geometry{box(0, 0, 2, 2), box(2.25, 0, 4, 2)}, clean.Options{Snap: 0.3}, []float64{4, 4}, 2, 0.5},
		"a tiny row":       {[]orb.Geometry{box(0, 0, 2, 2), box(2, 2, 2.1, 2.1)}, clean.Options{Snap: 0.3}, []float64{4, 0.01}, 0, 0},
	} {
		t.Run(name, func(t *testing.T) {
			rows, result := cleaned(t, c.given, c.options)
			assert.InDeltaSlice(t, c.areas, areasOf(rows), 1e-9, fmt.Sprint(rows))
			assert.Equal(t, c.vertices, result.Vertices)
			assert.InDelta(t, c.area, result.Area, 1e-9)
		})
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	given, o := awkward.Surveyed(1, 4, 2, 0.03, false), clean.Options{Snap: 0.1, Gaps: 1, Workers: 2}
	_, err := clean.Clean(ctx, given, o)
	require.ErrorIs(t, err, context.Canceled)
	_, err = clean.Faults(ctx, given, o)
	require.ErrorIs(t, err, context.Canceled)
}

// Were each copy arranged, this would take many minutes.
func TestThousandsOfCopies(t *testing.T) {
	const n = 20000
	given := append(slices.Repeat([]orb.Geometry{box(0, 0, 4, 4)}, n), box(3, 1, 8, 2))
	given[n/2] = orb.Polygon{{{4, 4}, {4, 0}, {0, 0}, {0, 4}, {4, 4}}}
	rows, result := cleaned(t, given, clean.Options{Snap: 0.1})
	assert.Equal(t, slices.Concat([]float64{15}, make([]float64, n-1), []float64{5}), areasOf(rows))
	assert.InDelta(t, 16, result.Area, 1e-9)

	all := make([]int, n+1)
	for row := range all {
		all[row] = row
	}
	faults := faultsOf(t, given, 0)
	require.Len(t, faults, 2)
	assert.Equal(t, all[:n], faults[0].Rows)
	assert.Equal(t, all, faults[1].Rows)
}
