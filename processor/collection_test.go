package processor_test

import (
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

// collectionRows returns rows that all have a polygon, so that their layer gets a point directory. Some are large
// enough for a raster or a decomposition.
func collectionRows(src *awkward.Source) (rows []orb.Geometry) {
	for range 4 {
		p := src.Point()
		rows = append(rows, src.Polygons(40), append(src.Collection(5), src.Polygons(40)))
		rows = append(rows, orb.Collection{disc(p[0], p[1], 3, 150), disc(p[0]+1, p[1], 3, 150), src.Point()})
	}
	return rows
}

// layersOf returns the rows as a new layer, as one from an index file, and as one that they were put into later.
func layersOf(t *testing.T, rows []orb.Geometry, options ...processor.Option) []*processor.Layer {
	t.Helper()
	layer := layerOf(t, rows, options...)
	restored, err := restore(save(t, layer), options...)
	require.NoError(t, err)
	changed := layerOf(t, []orb.Geometry{rows[0], rows[0]}, options...)
	require.NoError(t, changed.Update(1, rows[1]))
	for _, g := range rows[2:] {
		_, err := changed.Insert(g)
		require.NoError(t, err)
	}
	return []*processor.Layer{layer, restored, changed}
}

func TestCollectionsTakePartWhole(t *testing.T) {
	t.Parallel()
	for round := range testenv.Rounds(2) {
		src := awkward.New(8*round, 16)
		rows := collectionRows(src)
		others := []orb.Geometry{rows[0], rows[1]}
		var points []orb.Point
		for range 10 {
			others = append(others, src.Geometry(4), src.Collection(3))
		}
		for range 3000 {
			points = append(points, src.Point())
		}
		var options []processor.Option
		if round%2 == 1 {
			options = append(options, processor.Eager())
		}
		layers, other := layersOf(t, rows, options...), layerOf(t, others, options...)
		for i, p := range processor.Predicates() {
			layer, reach := layers[i%len(layers)], reaching(p, 1)
			want := everyPair(rows, others, p, 1)
			require.Equal(t, want, collect(t, processor.Join(t.Context(), layer, other, p, reach...)), p)
			require.Equal(t, everyPair(others, rows, p, 1), collect(t, processor.Join(t.Context(), other, layer, p, reach...)), p)

			var guessed []processor.Pair
			for _, guess := range collect(t, processor.ApproximateJoin(t.Context(), layer, other, p, reach...)) {
				guessed = append(guessed, guess.Pair)
				if guess.Sure {
					require.Contains(t, want, guess.Pair, p)
				}
			}
			require.Subset(t, guessed, want, p)
		}
		holders, shapes := pointPairs(rows, points), shapesOf(rows)
		for _, layer := range layers {
			require.Equal(t, holders, collect(t, layer.Points(t.Context(), points)))
			for range 4 {
				requireQueries(t, layer, shapes, src.Point(), src.Bound(3), src.Collection(3))
			}
		}
	}
}

func TestValidCollectionIsNoFlaw(t *testing.T) {
	site := orb.Collection{square(0, 0, 2), orb.Collection{square(1, 1, 2), orb.Point{9, 9}}}
	for _, policy := range processor.Policies() {
		for _, layer := range layersOf(t, []orb.Geometry{site, site, site}, processor.Invalid(policy)) {
			assert.Empty(t, layer.Flaws(), policy)
			assert.Equal(t, []int{0, 1, 2}, collect(t, layer.Point(orb.Point{9, 9})), policy)
			assert.Equal(t, site, must(layer.Geometry(2)), policy)
			assert.InDelta(t, 7, must(layer.Size(1)), 0, policy)
		}
	}

	layer := layerOf(t, []orb.Geometry{orb.Collection{spiked(0, 0), orb.Point{90, 90}}})
	assert.Len(t, layer.Flaws(), 1)
	assert.Equal(t, []int{0}, collect(t, layer.Point(orb.Point{90, 90})))
}

func TestSizesOfCollections(t *testing.T) {
	road := orb.LineString{{11, 1}, {18, 1}}
	sites := layerOf(t, []orb.Geometry{
		orb.Collection{square(0, 0, 0.5), square(0.25, 0, 0.5), orb.Point{5, 1}},
		orb.Collection{square(50, 50, 1), orb.Point{5, 1}, road},
	})
	zones := layerOf(t, []orb.Geometry{square(4, 0, 2), square(0, 0, 2), square(10, 0, 2), square(12, 0, 4)})
	overlap := func(left, right int, size float64) processor.Overlap {
		return processor.Overlap{Pair: processor.Pair{Left: left, Right: right}, Size: size, Dimension: geom.Areas}
	}
	all := []processor.Overlap{overlap(0, 0, 0), overlap(0, 1, 0.375), overlap(1, 0, 0), overlap(1, 2, 0), overlap(1, 3, 0)}
	assert.Equal(t, all, collect(t, processor.Measure(t.Context(), sites, zones)))
	assert.Equal(t, []processor.Overlap{all[1], all[4]}, collect(t, processor.Measure(t.Context(), sites, zones, processor.Largest())))

	rests := collect(t, processor.Overlay(t.Context(), sites, zones, overlay.Difference))
	require.Len(t, rests, 1)
	assert.Equal(t, orb.Collection{square(50, 50, 1), orb.LineString{{16, 1}, {18, 1}}}, rests[0].Geometry)
}
