package cut_test

import (
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
	"github.com/polyq/polyq/internal/testkit/oracle"
)

// part returns the members of g that have one dimension.
func part(g orb.Geometry, dim int) (members orb.Collection) {
	if all, ok := g.(orb.Collection); ok {
		for _, member := range all {
			members = append(members, part(member, dim)...)
		}
	} else if g != nil && g.Dimensions() == dim {
		members = orb.Collection{g}
	}
	return members
}

// near reports whether the vertices of a, and the middles of its edges, lie on b but for rounding.
func near(a, b *geom.Shape) bool {
	for _, line := range a.Paths() {
		for i, q := range line[1:] {
			for _, p := range []geom.Point{line[i], q, line[i].Box().Union(q.Box()).Centre()} {
				if !geom.WithinDistance(awkward.Shape(p.Orb()), b, 1e-9) {
					return false
				}
			}
		}
	}
	return true
}

func TestOverlayConformance(t *testing.T) {
	modes := map[string]cut.Mode{
		"intersection": cut.Intersection, "union": cut.Union, "difference": cut.Difference, "symdifference": cut.SymmetricDifference,
	}
	checked := 0
	for _, c := range conformance.Checks(t) {
		mode, ok := modes[strings.TrimSuffix(c.Op, "NG")]
		if !ok {
			continue
		}
		got, err := cut.Apply(mode, c.A, c.B)
		require.NoError(t, err, c.Name)
		want := conformance.WKT(c.Want)
		gotArea, wantArea := part(got, 2), part(want, 2)
		assert.Nil(t, awkward.Shape(gotArea).Flaw(), "%s: %s", c.Name, c.Op)
		assert.Less(t, oracle.Area(oracle.Rules[cut.SymmetricDifference], gotArea, wantArea), 1e-9, "%s: %s", c.Name, c.Op)
		if c.A.Dimensions() == 1 || c.B.Dimensions() == 1 {
			gotLines, wantLines := awkward.Shape(part(got, 1)), awkward.Shape(part(want, 1))
			assert.True(t, near(gotLines, wantLines) && near(wantLines, gotLines), "%s: %s", c.Name, c.Op)
		}
		checked++
	}
	assert.Greater(t, checked, 140)
}
