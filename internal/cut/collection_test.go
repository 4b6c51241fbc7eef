package cut_test

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

// lowerSamples returns the points of a collection on whole coordinates, and a point exactly on each edge of its
// lines, as far as they lie in no higher member.
func lowerSamples(g orb.Collection) (samples []orb.Point) {
	const share, exterior = 0.3203125, 2
	for dim, higher := range []orb.Collection{append(part(g, 1), part(g, 2)...), part(g, 2)} {
		locate := oracle.Locator(higher)
		for _, member := range part(g, dim) {
			for _, path := range awkward.Shape(member).Paths() {
				for i, q := range path[1:] {
					p := orb.Point{path[i].X + share*(q.X-path[i].X), path[i].Y + share*(q.Y-path[i].Y)}
					if locate(p) == exterior {
						samples = append(samples, p)
					}
				}
			}
		}
	}
	return samples
}

func TestOverlayOfCollections(t *testing.T) {
	const exterior = 2
	for round := range testenv.Rounds(12) {
		source := awkward.New(8*round, 5) // whole coordinates
		a, b := source.Collection(3), source.Collection(3)
		inA, inB := oracle.Locator(a), oracle.Locator(b)
		for mode, rule := range oracle.Rules {
			got, err := cut.Apply(mode, a, b)
			require.NoError(t, err)
			require.NoError(t, geom.Validate(got), "round %d, %s", round, mode)
			wrong := func(inside []bool) bool { return rule(inside) != inside[2] }
			require.Less(t, oracle.Area(wrong, part(a, 2), part(b, 2), part(got, 2)), 1e-9, "round %d, %s", round, mode)

			samples := lowerSamples(a)
			if mode == cut.Intersection {
				samples = append(samples, lowerSamples(b)...)
			}
			for _, p := range samples {
				want := rule([]bool{inA(p) != exterior, inB(p) != exterior})
				if !want && mode == cut.SymmetricDifference {
					continue // the rest of b may close over it
				}
				require.Equal(t, want, geom.WithinDistance(awkward.Shape(p), awkward.Shape(got), 1e-9), "round %d, %s at %v", round, mode, p)
			}
		}
	}
}

func TestAwkwardCollectionsGiveValidResults(t *testing.T) {
	for seed := range testenv.Rounds(200) {
		source := awkward.New(seed, 6)
		a, b := source.Collection(5), source.Collection(5)
		for mode := range oracle.Rules {
			got, err := cut.Apply(mode, a, b)
			require.NoError(t, err)
			require.NoError(t, geom.Validate(got), "seed %d, %s", seed, mode)
		}
		rest, err := cut.Apply(cut.Difference, a, a)
		require.NoError(t, err)
		require.Nil(t, rest, "seed %d", seed)
	}
}

func TestCollectionsAreCutWhole(t *testing.T) {
	const (
		square = "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))"
		site   = "GEOMETRYCOLLECTION (" + square + ", LINESTRING (1 1, 6 1), LINESTRING (3 1, 6 1), MULTIPOINT ((5 2), (5 2), (5 1)))"
		east   = "POLYGON ((4 0, 7 0, 7 3, 4 3, 4 0))"
	)
	for _, c := range []struct {
		mode              cut.Mode
		left, right, want string
	}{
		{cut.Intersection, site, east, "GEOMETRYCOLLECTION (LINESTRING (4 1, 6 1), POINT (5 2))"},
		{cut.Intersection, east, site, "GEOMETRYCOLLECTION (LINESTRING (4 1, 6 1), POINT (5 2))"},
		{cut.Difference, site, east, "GEOMETRYCOLLECTION (" + square + ", LINESTRING (2 1, 4 1))"},
		{cut.Difference, "LINESTRING (0 1, 7 1)", site, "LINESTRING (6 1, 7 1)"},
		{cut.Identity, site, east, "GEOMETRYCOLLECTION (" + square + ", LINESTRING (2 1, 6 1), POINT (5 2))"},
	} {
		got, err := cut.Apply(c.mode, conformance.WKT(c.left), conformance.WKT(c.right))
		require.NoError(t, err)
		assert.Equal(t, conformance.WKT(c.want), got, "%s of %s", c.mode, c.left)
	}
}

func TestRepairKeepsEveryMember(t *testing.T) {
	valid := conformance.WKT("GEOMETRYCOLLECTION (POINT (1 1), POLYGON ((0 0, 2 0, 2 2, 0 0)), POLYGON ((1 0, 3 0, 3 2, 1 0)))")
	got, err := cut.Repair(valid)
	require.NoError(t, err)
	assert.Equal(t, valid, got)

	got, err = cut.Repair(conformance.WKT(
		"GEOMETRYCOLLECTION (POINT (9 9), GEOMETRYCOLLECTION (LINESTRING (7 7, 7 7), POLYGON ((0 0, 2 0, 2 2))), POLYGON ((0 0, 1 1, 0 0)))"))
	require.NoError(t, err)
	assert.Equal(t, conformance.WKT("GEOMETRYCOLLECTION (POINT (9 9), GEOMETRYCOLLECTION (POINT (7 7), POLYGON ((0 0, 2 0, 2 2, 0 0))))"), got)
}
