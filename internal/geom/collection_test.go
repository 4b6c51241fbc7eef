package geom_test

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

func TestCollectionsAgreeWithBruteForce(t *testing.T) {
	var splitter geom.Splitter
	for seed := range testenv.Rounds(24) {
		source := awkward.New(seed, 4)
		g, h := source.Collection(3), source.Geometry(3)
		if seed%3 == 0 {
			h = source.Collection(3)
		}
		a, b := awkward.Shape(g), awkward.Shape(h)
		require.Nil(t, a.Flaw(), "seed %d", seed)
		m := splitter.Relate(a, b)
		require.Equal(t, oracle.Relate(g, h), m.String(), "seed %d", seed)
		require.Equal(t, m.Intersects(), geom.Intersects(b, a), "seed %d", seed)
		require.Equal(t, m.Intersects(), geom.Distance(a, b) == 0, "seed %d", seed)

		locate := oracle.Locator(g)
		for range 8 {
			p := source.Point()
			require.EqualValues(t, locate(p), a.Locate(geom.PointOf(p)), "seed %d", seed)
		}
		area := oracle.Area(func(inside []bool) bool { return inside[0] }, g)
		box := a.Box()
		rounding := 1e-14 * (max(box.MaxX, -box.MinX) + max(box.MaxY, -box.MinY)) * a.Length()
		require.InDelta(t, area, a.Area(), rounding, "seed %d", seed)
	}
}

// A union with rounded crossings would fail this.
func TestCollectionCoversItsMembers(t *testing.T) {
	var splitter geom.Splitter
	for seed := range testenv.Rounds(100) {
		g := awkward.New(seed, 7).Collection(5)
		whole := awkward.Shape(g)
		require.True(t, splitter.Holds(whole, awkward.Shape(g), geom.Matrix.Equals), "seed %d", seed)
		for _, member := range g[:2] {
			require.True(t, splitter.Holds(whole, awkward.Shape(member), geom.Matrix.Covers), "seed %d", seed)
		}
	}
}

func TestCollectionIsTheUnionOfItsMembers(t *testing.T) {
	const (
		west = "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))"
		east = "POLYGON ((2 0, 4 0, 4 2, 2 2, 2 0))"
	)
	for _, c := range []struct{ members, other, want string }{
		{west + ", " + east, "POLYGON ((0 0, 4 0, 4 2, 0 2, 0 0))", "2FFF1FFF2"},
		{west + ", " + east, "POINT (2 1)", "0F2FF1FF2"},
		{west + ", " + east, "POINT (2 2)", "FF20F1FF2"},
		{west + ", " + east, "LINESTRING (2 0, 2 2)", "1F2F01FF2"},
		{west + ", LINESTRING (1 1, 3 1)", "POINT (1 1)", "0F2FF1FF2"},
		{west + ", LINESTRING (1 1, 3 1)", "POINT (2 1)", "FF20F1FF2"},
		{west + ", LINESTRING (1 1, 3 1)", "POINT (3 1)", "FF20F1FF2"},
		{west + ", LINESTRING (0 0, 2 0), POINT (2 2)", west, "2FFF1FFF2"},
		{west + ", POINT (3 1)", east, "0F2F11212"},
		{"LINESTRING (0 0, 1 0), LINESTRING (1 0, 2 0), POINT (2 0)", "LINESTRING (0 0, 2 0)", "1FFF0FFF2"},
	} {
		a := awkward.Shape(conformance.WKT("GEOMETRYCOLLECTION (" + c.members + ")"))
		got := new(geom.Splitter).Relate(a, awkward.Shape(conformance.WKT(c.other)))
		assert.Equal(t, c.want, got.String(), "%s with %s", c.members, c.other)
	}
}

func TestStoreGivesACollectionBack(t *testing.T) {
	line := orb.LineString{{0, 0}, {0, 0}, {1, 1}}
	var store geom.Store
	require.NoError(t, store.Add(orb.Collection{orb.Point{1, 2}, nil, orb.Collection{line, orb.Polygon{}}, orb.Collection{}}))
	assert.Equal(t, orb.Collection{orb.Point{1, 2}, orb.Collection{line}}, store.Geometry(0))

	store.Reset()
	require.NoError(t, store.Add(line))
	assert.Nil(t, store.View(0, new(geom.Shape)).Members())
}
