package geom_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
)

func TestGeometriesComeBackAsAdded(t *testing.T) {
	geometries := []orb.Geometry{nil, orb.Polygon(nil), orb.LineString{{1, 1}, {1, 1}, {2, 2}}}
	for seed := range 200 {
		geometries = append(geometries, awkward.New(seed, 6).Geometry(12))
	}
	var store geom.Store
	for _, g := range geometries {
		require.NoError(t, store.Add(g))
	}
	for i, g := range geometries {
		require.Equal(t, g, store.Geometry(i))
	}
}

func TestAddRefusesAndLeavesTheStoreAlone(t *testing.T) {
	var store geom.Store
	for _, g := range []orb.Geometry{
		orb.Ring{{0, 0}, {1, math.Inf(-1)}, {math.NaN(), 1}, {0, 0}},
		orb.Collection{orb.Point{}, orb.LineString{{0, 0}, {1, math.NaN()}}},
	} {
		var flaw *geom.Flaw
		require.ErrorAs(t, store.Add(g), &flaw)
		assert.Equal(t, geom.NotFinite, flaw.Reason)
	}
	require.NoError(t, store.Add(orb.Point{1, 2}))
	assert.Equal(t, orb.Point{1, 2}, store.Geometry(0))
}

func TestFlawGivesReasonAndPlace(t *testing.T) {
	const shell = "(0 0, 8 0, 8 8, 0 8, 0 0)"
	for text, want := range map[string]string{
		"POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))":                                 "self-intersection at (1, 1)",
		"POLYGON ((0 0, 4 0, 6 0, 4 0, 4 4, 0 0))":                            "self-intersection at (6, 0)",
		"POLYGON ((0 0, 4 0, 4 4))":                                           "ring is not closed at (0, 0)",
		"POLYGON ((0 0, 4 0, 0 0))":                                           "too few distinct points at (0, 0)",
		"POLYGON ((0 0, 8 0, 8 8, 4 0, 0 8, 0 0))":                            "ring touches itself at (4, 0)",
		"POLYGON (" + shell + ", (9 9, 9 10, 10 9, 9 9))":                     "hole lies outside its shell at (9, 9)",
		"POLYGON (" + shell + ", (1 1, 7 1, 1 7, 1 1), (2 2, 3 2, 2 3, 2 2))": "hole lies in another hole at (2, 2)",
		"POLYGON (" + shell + ", (0 4, 4 2, 8 4, 0 4))":                       "interior is disconnected at (8, 4)",
		"MULTIPOLYGON ((" + shell + "), ((2 2, 3 2, 2 3, 2 2)))":              "polygon lies in another polygon at (2, 2)",
	} {
		assert.EqualError(t, awkward.Shape(conformance.WKT(text)).Flaw(), want, text)
	}
}

func TestNestFindsTheLeastRingAround(t *testing.T) {
	square := func(lo, hi float64) orb.Ring {
		return orb.Bound{Min: orb.Point{lo, lo}, Max: orb.Point{hi, hi}}.ToRing()
	}
	inscribed := orb.Ring{{0, 5}, {5, 10}, {10, 5}, {5, 0}, {0, 5}}
	corner := orb.Ring{{0, 0}, {2, 1}, {1, 2}, {0, 0}}
	assert.Equal(t, []int{2, -1, 4, -1, 1, 1}, geom.Nest([]orb.Ring{square(4, 6), square(0, 10), square(3, 7), nil, inscribed, corner}))
}

func TestSpatialOrderMakesGroupsThatHardlyOverlap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	// Neither a far outlier, nor a heap of equal boxes, nor an empty one may spoil the rest.
	boxes := append(slices.Repeat([]geom.Box{{}}, 100), geom.Point{X: -1e300}.Box(), geom.EmptyBox())
	for range 5000 {
		boxes = append(boxes, geom.Point{X: random.Float64(), Y: random.Float64()}.Box())
	}
	order := geom.SpatialOrder(boxes)
	require.NotContains(t, order, uint32(101))
	require.Len(t, slices.Compact(slices.Sorted(slices.Values(order))), len(boxes)-1)
	for _, size := range []int{8, 64, 512} {
		area, girth := 0.0, 0.0
		for group := range slices.Chunk(order, size) {
			cover := geom.EmptyBox()
			for _, i := range group {
				cover = cover.Union(boxes[i].Intersection(geom.Box{MaxX: 1, MaxY: 1}))
			}
			area, girth = area+cover.Area(), girth+cover.MaxX-cover.MinX+cover.MaxY-cover.MinY
		}
		require.Less(t, area, 1.05, "groups of %d", size)
		require.Less(t, girth, 2.5*math.Sqrt(5000/float64(size)), "groups of %d are about square", size)
	}
}
