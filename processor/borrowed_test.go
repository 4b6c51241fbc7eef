package processor_test

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// disc returns a regular polygon of n corners.
func disc(x, y, radius float64, n int) orb.Polygon {
	ring := make(orb.Ring, n, n+1)
	for i := range ring {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		ring[i] = orb.Point{x + radius*cos, y + radius*sin}
	}
	return orb.Polygon{append(ring, ring[0])}
}

// spiked returns a unit square with a long spike, which repair takes away.
func spiked(x, y float64) orb.Polygon {
	return orb.Polygon{{{x, y}, {x + 1, y}, {x + 50, y}, {x + 1, y}, {x + 1, y + 1}, {x, y + 1}, {x, y}}}
}

// flat returns a ring without area, of which repair leaves nothing.
func flat(x, y float64) orb.Polygon { return orb.Polygon{{{x, y}, {x + 1, y}, {x + 2, y}, {x, y}}} }

// flawedLayer has invalid rows of every kind, in blocks that load whole and in one that loads row by row.
func flawedLayer(src *awkward.Source) []orb.Geometry {
	geometries := make([]orb.Geometry, 200)
	for row := range geometries {
		p := src.Point()
		switch src.IntN(8) {
		case 0:
			geometries[row] = spiked(p[0], p[1])
		case 1:
			geometries[row] = flat(p[0]-20, p[1])
		case 2:
			geometries[row] = orb.Polygon{{p, {p[0] + 2, p[1] + 2}, {p[0] + 2, p[1]}, {p[0], p[1] + 2}, p}}
		case 3:
			geometries[row] = square(p[0], p[1], 1)
		case 4:
		default:
			geometries[row] = src.Geometry(4)
		}
	}
	geometries[70] = disc(-5, 8, 3, 20_000)
	geometries[71] = orb.Polygon{{{0, 0}, {3, 0}, {3, 3}}}
	geometries[72] = orb.Polygon{nil, square(2, 2, 2)[0]}
	geometries[73] = orb.LineString{{1, 1}, {1, 1}}
	geometries[199] = orb.Collection{orb.Point{1, 2}, square(5, 5, 1)}
	return geometries
}

// Each question goes to a new layer, which has checked next to nothing, and to an eager one, which has checked all.
func TestAnswersDoNotDependOnWhatIsChecked(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(4) {
		src := awkward.New(seed, 16)
		geometries := flawedLayer(src)
		policy := processor.Invalid([]processor.Policy{processor.Repair, processor.Skip}[seed/2%2])
		borrow := []processor.Option{nil, processor.Borrow()}[seed%2]
		fresh := func() *processor.Layer { return layerOf(t, geometries, policy, borrow) }
		want := layerOf(t, geometries, policy, processor.Eager(), processor.NoRaster(), processor.NoDecomposition())

		assert.Equal(t, want.Flaws(), fresh().Flaws())
		wantBound, _ := want.Bound()
		bound, _ := fresh().Bound()
		assert.Equal(t, wantBound, bound)
		layer := fresh()
		var checked []orb.Geometry
		for row := range geometries {
			flawed := slices.ContainsFunc(want.Flaws(), func(flaw *processor.RowError) bool { return flaw.Row == row })
			require.Equal(t, flawed, layer.Flawed(row))
			wantGeometry, _ := want.Geometry(row)
			g, err := layer.Geometry(row)
			require.NoError(t, err)
			require.Equal(t, wantGeometry, g)
			checked = append(checked, g)
		}

		p, region := src.Point(), square(2, 2, 10)
		assert.Equal(t, collect(t, want.Point(p)), collect(t, fresh().Point(p)))
		assert.Equal(t, collect(t, want.Window(region.Bound())), collect(t, fresh().Window(region.Bound())))
		assert.Equal(t, collect(t, want.Enclosure(region)), collect(t, fresh().Enclosure(region)))
		assert.Equal(t, collect(t, want.Enclosure(region)), collect(t, layer.Enclosure(region)))
		far := orb.Point{-20, 3}
		assert.Equal(t, collect(t, want.Nearest(far, 9)), collect(t, fresh().Nearest(far, 9)))
		checked[70] = nil // for speed
		other := layerOf(t, checked, processor.Invalid(processor.Trust))
		for _, p := range []processor.Predicate{processor.Within, processor.Contains, processor.Equals} {
			assert.Equal(t, collect(t, processor.Join(t.Context(), other, want, p)), collect(t, processor.Join(t.Context(), other, fresh(), p)), p)
			assert.Equal(t, collect(t, processor.Join(t.Context(), want, other, p)), collect(t, processor.Join(t.Context(), fresh(), other, p)), p)
		}
	}
}

func TestOnlyRowsThatAreReachedAreChecked(t *testing.T) {
	var geometries []orb.Geometry
	for row := range 640 {
		geometries = append(geometries, spiked(0, 2*float64(row)))
	}
	layer := layerOf(t, geometries)
	assert.Equal(t, []int{100}, collect(t, layer.Point(orb.Point{0.5, 200.5})))
	found, _ := layer.Checked()
	require.Len(t, found, 64)
	assert.Equal(t, 64, found[0].Row)
	assert.Len(t, layer.Flaws(), 640)
}

func TestDimensionIsThatOfTheRepairs(t *testing.T) {
	line := orb.LineString{{-5, -5}, {5, 5}}
	geometries := append(slices.Repeat([]orb.Geometry{line}, 100), flat(0, 0))
	assert.Equal(t, geom.Lines, layerOf(t, geometries).Dimension())
	assert.Equal(t, geom.Areas, layerOf(t, append(geometries, square(0, 0, 1))).Dimension())
	_, covers := layerOf(t, []orb.Geometry{flat(0, 0)}).Bound()
	assert.False(t, covers)
}

func TestGeometriesMayChangeAfterNew(t *testing.T) {
	for _, policy := range processor.Policies() {
		given := disc(0, 0, 1, 20_000)
		geometries := []orb.Geometry{given, square(0, 0, 1)}
		layer := layerOf(t, geometries, processor.Invalid(policy))
		clear(given[0])
		clear(geometries)
		assert.Equal(t, []int{0, 1}, collect(t, layer.Point(orb.Point{0.5, 0.5})))
	}
}

func TestNewFindsEveryCoordinateThatIsNotFinite(t *testing.T) {
	for vertex := range 12 {
		for i, bad := range []float64{math.NaN(), math.NaN(), math.Inf(1), math.Inf(-1)} {
			spoilt := disc(0, 0, 1, 11)
			spoilt[0][vertex][i%2] = bad
			for _, g := range []orb.Geometry{spoilt, orb.LineString(spoilt[0]), orb.MultiPoint(spoilt[0][:vertex+1])} {
				_, err := processor.New([]orb.Geometry{square(0, 0, 1), g}, processor.Invalid(processor.Trust), processor.Borrow())
				require.ErrorContains(t, err, "row 1: coordinate is not finite")
			}
		}
	}
}

func TestJoinByBoxesEqualsBruteForce(t *testing.T) {
	t.Parallel()
	large := []orb.Geometry{disc(10, 10, 9, 200), disc(25, 12, 10, 300), orb.LineString(disc(30, 30, 12, 50)[0])}
	var small []orb.Geometry
	for x := range 40 {
		for y := range 64 {
			small = append(small, square(float64(x)+float64(y%8)/8, float64(x%7*5)+float64(y/8)/8, 0.1))
		}
	}
	small[5] = nil
	for _, p := range []processor.Predicate{processor.Intersects, processor.Within, processor.CoveredBy} {
		left := layerOf(t, small, processor.Invalid(processor.Trust), processor.Borrow())
		right := layerOf(t, large, processor.Eager())
		assert.Equal(t, bruteJoin(small, large, p, 0), collect(t, processor.Join(t.Context(), left, right, p)))

		copied := layerOf(t, small, processor.Invalid(processor.Trust))
		options := []processor.Option{processor.KeepUnmatched(), processor.FilterLeft(func(row int) bool { return row%3 > 0 })}
		assert.Equal(t, collect(t, processor.Join(t.Context(), copied, right, p, options...)), collect(t, processor.Join(t.Context(), left, right, p, options...)))
	}
}

// An overlay reads the right rows of a large borrowed layer in passing, and loads those that it uses often.
func TestRightRowsReadInPassingGiveTheSamePieces(t *testing.T) {
	t.Parallel()
	var left, right []orb.Geometry
	for i := range 5000 {
		right = append(right, disc(float64(i%80), float64(i/80), 0.6, 100+i%50))
	}
	right[81] = spiked(1, 1)
	for i := range 300 {
		left = append(left, square(float64(i%20)/3, float64(i*i%170)/20, 1.5))
	}
	squares, copied := layerOf(t, left), layerOf(t, right)
	for _, mode := range []overlay.Mode{overlay.Intersection, overlay.Identity} {
		want := collect(t, processor.Overlay(t.Context(), squares, copied, mode))
		require.NotEmpty(t, want)
		assert.Equal(t, want, collect(t, processor.Overlay(t.Context(), squares, layerOf(t, right, processor.Borrow()), mode)), mode)
	}
}

// The left rows of a large borrowed layer are read in passing, and share one block and its raster's place.
func TestRowsReadInPassingGiveTheSameResults(t *testing.T) {
	t.Parallel()
	var left, right []orb.Geometry
	for i := range 1200 {
		left = append(left, disc(float64(i%40), float64(i/40), 0.3+float64(i%5)/10, 100+i%900))
	}
	left[7] = nil
	left[8] = orb.LineString{{0, 0}, {9, 9}}
	left[9] = disc(5, 5, 4, 5000)
	for i := range 3000 {
		right = append(right, square(float64(i%60)/7, float64(i/60)/7, 0.05))
	}
	left[10] = spiked(3, 3)
	left[400] = flat(1, 1)
	copied := layerOf(t, left)
	require.Len(t, copied.Flaws(), 2)
	squares := layerOf(t, right)
	checked := layerOf(t, left, processor.Borrow())
	assert.Equal(t, copied.Flaws(), checked.Flaws())
	assert.True(t, checked.Flawed(400))
	assert.False(t, checked.Flawed(800))
	for _, borrowed := range []*processor.Layer{checked, layerOf(t, left, processor.Borrow())} {
		for _, p := range []processor.Predicate{processor.Intersects, processor.Contains} {
			want := collect(t, processor.Join(t.Context(), copied, squares, p))
			require.NotEmpty(t, want)
			assert.Equal(t, want, collect(t, processor.Join(t.Context(), borrowed, squares, p)), p)
		}
		want := collect(t, processor.Overlay(t.Context(), copied, squares, overlay.Clip))
		assert.Equal(t, want, collect(t, processor.Overlay(t.Context(), borrowed, squares, overlay.Clip)))
		groups := [][]int{{0, 1, 7, 8, 10, 40, 400}, {1100, 1101, 9}, {7}}
		assert.Equal(t, collect(t, processor.Dissolve(t.Context(), copied, groups)), collect(t, processor.Dissolve(t.Context(), borrowed, groups)))
		tail := []orb.Point{{20, 3}, {3.5, 3.5}, {2, 1}} // on the spike, in its square, and on the flat ring
		assert.Equal(t, collect(t, copied.Points(t.Context(), tail)), collect(t, borrowed.Points(t.Context(), tail)))
		assert.Equal(t, copied.Flaws(), borrowed.Flaws())
	}
}
