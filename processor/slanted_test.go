package processor_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/testkit/crowds"
	"github.com/polyq/polyq/processor"
)

// stripRows returns strips that touch in pairs, and now and then a line or an empty row.
func stripRows(n int) (rows []orb.Geometry) {
	beside := crowds.Strips(n/2, 0.25)
	for i, strip := range crowds.Strips(n/2, 0) {
		switch i % 16 {
		case 3:
			rows = append(rows, strip, orb.LineString(strip[0][1:3]))
		case 5:
			rows = append(rows, strip, nil)
		default:
			rows = append(rows, strip, beside[i])
		}
	}
	return rows
}

// dotRows returns points, or small squares, on a lattice among n strips or the n teeth of a comb.
func dotRows(n int, side float64) (rows []orb.Geometry) {
	random := rand.New(rand.NewPCG(1, 1))
	for range n {
		y := float64(random.IntN(n / 2))
		at := orb.Point{y + float64(random.IntN(4*n))/8, y}
		if side == 0 {
			rows = append(rows, at)
		} else {
			rows = append(rows, orb.Bound{Min: at, Max: orb.Point{at[0] + side, at[1] + side}}.ToPolygon())
		}
	}
	return rows
}

// everyPair is a join by brute force.
func everyPair(left, right []orb.Geometry, p processor.Predicate, distance float64) (pairs []processor.Pair) {
	var splitter geom.Splitter
	others := shapesOf(right)
	for i, a := range shapesOf(left) {
		for j, b := range others {
			var match bool
			if p == processor.DWithin {
				match = geom.WithinDistance(a, b, distance)
			} else if geom.Intersects(a, b) {
				match = holds(p, splitter.Relate(a, b).String(), int(a.Dimension()), int(b.Dimension()))
			}
			if match {
				pairs = append(pairs, processor.Pair{Left: i, Right: j})
			}
		}
	}
	return pairs
}

func TestSlantingLayers(t *testing.T) {
	t.Parallel()
	const n = 300
	strips := stripRows(n)
	layer := layerOf(t, strips)
	guesses := collect(t, processor.ApproximateJoin(t.Context(), layer, layer, processor.Touches))
	collect(t, processor.Join(t.Context(), layer, layer, processor.Touches))
	require.Equal(t, guesses, collect(t, processor.ApproximateJoin(t.Context(), layer, layer, processor.Touches)))

	var stats processor.Stats
	collect(t, processor.Join(t.Context(), layer, layer, processor.Touches, processor.Record(&stats)))
	require.Less(t, stats.Candidates, int64(16*n))

	require.NoError(t, layer.Delete(10))
	require.NoError(t, layer.Update(20, strips[40]))
	strips[10], strips[20] = nil, strips[40]
	for _, left := range [][]orb.Geometry{strips[:n/3], dotRows(n, 0), dotRows(n, 0.125)} {
		for _, p := range []processor.Predicate{processor.Intersects, processor.Touches, processor.CoveredBy, processor.DWithin} {
			got := collect(t, processor.Join(t.Context(), layerOf(t, left), layer, p, reaching(p, 1)...))
			require.Equal(t, everyPair(left, strips, p, 1), got, p)
		}
	}
}

// nestedRows returns bands and lines that curve around each other, and now and then a collection or an empty row.
func nestedRows(n int, shift float64) (rows []orb.Geometry) {
	for i, band := range crowds.Bands(n, 5, shift) {
		switch i % 64 {
		case 3, 4, 20:
			rows = append(rows, orb.LineString(band[0]))
		case 5:
			rows = append(rows, nil)
		case 6:
			rows = append(rows, orb.Collection{band, orb.Point{}})
		default:
			rows = append(rows, band)
		}
	}
	return rows
}

// nearestOfAll is a join of the nearest by brute force.
func nearestOfAll(left, right []orb.Geometry, distance func(a, b *geom.Shape) float64) (pairs []processor.NearPair) {
	others := shapesOf(right)
	for i, a := range shapesOf(left) {
		best := processor.NearPair{Distance: math.Inf(1)}
		for j, b := range others {
			if d := distance(a, b); d < best.Distance {
				best = processor.NearPair{Pair: processor.Pair{Left: i, Right: j}, Distance: d}
			}
		}
		if a.NumPaths() > 0 {
			pairs = append(pairs, best)
		}
	}
	return pairs
}

func TestNestedLayers(t *testing.T) {
	t.Parallel()
	const n = 400
	rings := nestedRows(n, 0)
	layer := layerOf(t, rings)
	collect(t, processor.Join(t.Context(), layer, layer, processor.Touches))
	var stats processor.Stats
	collect(t, processor.Join(t.Context(), layer, layer, processor.Touches, processor.Record(&stats)))
	require.Less(t, stats.Candidates, int64(n*n/8))
	collect(t, processor.JoinNearest(t.Context(), layerOf(t, dotRows(n/2, 0)), layer, 1))
	stats = processor.Stats{}
	collect(t, processor.JoinNearest(t.Context(), layerOf(t, dotRows(n/2, 0)), layer, 1, processor.Record(&stats)))
	require.Less(t, stats.Candidates, int64(n*n/32))

	require.NoError(t, layer.Delete(10))
	require.NoError(t, layer.Update(20, rings[40]))
	rings[10], rings[20] = nil, rings[40]
	touching := nestedRows(n, 0.25)[:24]
	for _, left := range [][]orb.Geometry{touching, nestedRows(n, 0.5)[n-8:], dotRows(n/4, 0), dotRows(n/4, 0.125)} {
		for _, p := range []processor.Predicate{processor.Intersects, processor.Touches, processor.CoveredBy, processor.DWithin} {
			got := collect(t, processor.Join(t.Context(), layerOf(t, left), layer, p, reaching(p, 1)...))
			require.Equal(t, everyPair(left, rings, p, 1), got, p)
		}
		got := collect(t, processor.JoinNearest(t.Context(), layerOf(t, left), layer, 1))
		require.Equal(t, nearestOfAll(left, rings, geom.Distance), got)
	}
}

func TestNearestAmongRepeats(t *testing.T) {
	t.Parallel()
	const n, k = 600, 3
	var rows []orb.Geometry
	for i := range n {
		rows = append(rows, []orb.Geometry{
			orb.Point{40, 0},
			square(0, 80, 1),
			orb.LineString{{300, 100}, {200, 100}, {200 + float64(i), -1000}},
		}[i%3])
	}
	layer := layerOf(t, rows)
	dots := dotRows(n/2, 0)
	keep := processor.FilterRight(func(row int) bool { return row%7 != 3 })
	collect(t, processor.JoinNearest(t.Context(), layerOf(t, dots), layer, k, keep))

	require.NoError(t, layer.Delete(0))
	require.NoError(t, layer.Update(1, orb.Point{-1e4, 0}))
	rows[0], rows[1] = nil, orb.Point{-1e4, 0}
	var want []processor.NearPair
	others := shapesOf(rows)
	for i, dot := range shapesOf(dots) {
		var all []processor.NearPair
		for row, other := range others {
			if row%7 != 3 {
				all = append(all, processor.NearPair{Pair: processor.Pair{Left: i, Right: row}, Distance: geom.Distance(dot, other)})
			}
		}
		slices.SortStableFunc(all, func(p, q processor.NearPair) int { return cmp.Compare(p.Distance, q.Distance) })
		want = append(want, all[:k]...)
	}
	var stats processor.Stats
	require.Equal(t, want, collect(t, processor.JoinNearest(t.Context(), layerOf(t, dots), layer, k, keep, processor.Record(&stats))))
	require.Less(t, stats.Candidates, int64(len(dots)*n/8))
}

// inDegrees shrinks geometries, and moves them to a place.
func inDegrees(rows []orb.Geometry, to orb.Point) (moved []orb.Geometry) {
	for _, g := range rows {
		moved = append(moved, project.Geometry(orb.Clone(g), func(p orb.Point) orb.Point {
			return orb.Point{to[0] + p[0]/1024, to[1] + p[1]/1024}
		}))
	}
	return moved
}

func TestNearestOnTheGroundAmongStrips(t *testing.T) {
	t.Parallel()
	const n = 512
	wgs84 := ground.New(6378137, 1/298.257223563)
	onGround := processor.OnGround(wgs84)
	metres := func(a, b *geom.Shape) float64 { return wgs84.Distance(a, b, math.Inf(1)) }
	for _, at := range []orb.Point{{10, -0.25}, {179.5, 60}, {0, -89.75}} {
		for _, rows := range [][]orb.Geometry{stripRows(n), {crowds.Comb(n, 0)}} {
			rows = inDegrees(rows, at)
			dots := inDegrees(dotRows(n, 0), at)
			layer := layerOf(t, rows)
			collect(t, processor.JoinNearest(t.Context(), layerOf(t, dots), layer, 1, onGround))
			var stats processor.Stats
			collect(t, processor.JoinNearest(t.Context(), layerOf(t, dots), layer, 1, onGround, processor.Record(&stats)))
			require.Less(t, stats.Candidates, int64(32*n), at)

			dots = append(dots[:12], orb.Point{at[0] - 359.5, at[1] + 0.125}, orb.Point{at[0] + 1, at[1]})
			got := collect(t, processor.JoinNearest(t.Context(), layerOf(t, dots), layer, 1, onGround))
			require.Equal(t, nearestOfAll(dots, rows, metres), got, at)
		}
	}
}

// One geometry with crowded edges keeps an index of them, once enough small ones have been tested against it.
func TestManyAgainstACrowd(t *testing.T) {
	t.Parallel()
	const n = 1500
	for _, g := range []orb.Geometry{orb.MultiPolygon(crowds.Strips(n, 0)), crowds.Comb(n, 0)} {
		crowd := []orb.Geometry{g}
		layer := layerOf(t, crowd, processor.NoRaster(), processor.NoDecomposition())
		dots := dotRows(n, 0.125)
		for range 3 {
			collect(t, processor.Join(t.Context(), layerOf(t, dots), layer, processor.Touches))
		}
		dots = append(dots[:100], crowds.Strips(n, 0)[7].Bound().Pad(1))
		for _, p := range []processor.Predicate{processor.Intersects, processor.Touches, processor.Within, processor.DWithin} {
			got := collect(t, processor.Join(t.Context(), layerOf(t, dots), layer, p, reaching(p, 0.1)...))
			require.Equal(t, everyPair(dots, crowd, p, 0.1), got, p)
		}
	}
}

func TestPointsAgainstACrowdedLine(t *testing.T) {
	t.Parallel()
	const n = 600
	crowd := []orb.Geometry{orb.LineString(crowds.Comb(n, 0).(orb.Polygon)[0][:4*n])}
	layer := layerOf(t, crowd)
	dots := append(dotRows(n, 0), orb.Point{0, 0}, orb.Point{n - 0.75, 0})
	for _, p := range []processor.Predicate{processor.Intersects, processor.Touches, processor.Within} {
		want := everyPair(dots, crowd, p, 0)
		require.NotEmpty(t, want)
		for range 3 {
			require.Equal(t, want, collect(t, processor.Join(t.Context(), layerOf(t, dots), layer, p)), p)
		}
	}
	got := collect(t, processor.JoinNearest(t.Context(), layerOf(t, dots), layer, 1))
	require.Equal(t, nearestOfAll(dots, crowd, geom.Distance), got)
}

// BenchmarkGrowth shows that ten times the size takes not much over ten times as long.
func BenchmarkGrowth(b *testing.B) {
	for _, n := range []int{1000, 10000} {
		strips, points, squares := stripRows(n), dotRows(n, 0), dotRows(n, 0.125)
		for _, job := range []struct {
			name        string
			left, right []orb.Geometry
		}{
			{"strips-strips", strips, strips},
			{"strips-points", strips, points},
			{"points-strips", points, strips},
			{"rings-rings", nestedRows(n, 0), nestedRows(n, 0.5)},
			{"points-rings", points, nestedRows(n, 0)},
			{"points-line", points, []orb.Geometry{orb.LineString(crowds.Comb(n, 0).(orb.Polygon)[0])}},
			{"squares-comb", squares, []orb.Geometry{crowds.Comb(n, 0)}},
		} {
			b.Run(fmt.Sprintf("%s/%d", job.name, n), func(b *testing.B) {
				for b.Loop() {
					collect(b, processor.Join(b.Context(), layerOf(b, job.left), layerOf(b, job.right), processor.Touches))
				}
			})
		}
	}
}
