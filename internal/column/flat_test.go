package column_test

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
)

// some returns up to three elements, or none.
func some[S ~[]E, E any](r *rand.Rand, element func() E) S {
	s := make(S, r.IntN(4))
	for i := range s {
		s[i] = element()
	}
	return s
}

func randomGeometry(r *rand.Rand, depth int) orb.Geometry {
	point := func() orb.Point { return orb.Point{r.NormFloat64(), r.NormFloat64()} }
	line := func() orb.LineString { return some[orb.LineString](r, point) }
	polygon := func() orb.Polygon { return some[orb.Polygon](r, func() orb.Ring { return orb.Ring(line()) }) }
	switch r.IntN(6 + min(depth, 1)) {
	case 0:
		return point()
	case 1:
		return orb.MultiPoint(line())
	case 2:
		return line()
	case 3:
		return some[orb.MultiLineString](r, line)
	case 4:
		return polygon()
	case 5:
		return some[orb.MultiPolygon](r, polygon)
	}
	return some[orb.Collection](r, func() orb.Geometry { return randomGeometry(r, depth-1) })
}

func TestFlatAgainstOrb(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	var f column.Flat
	for range 1000 {
		g := randomGeometry(r, 3)
		f.Reset()
		require.NoError(t, f.AddOrb(g))
		require.Equal(t, g, f.Orb())
		require.Equal(t, g.GeoJSONType(), f.Form().String())

		var want, got orb.MultiPoint
		project.Geometry(g, func(p orb.Point) orb.Point {
			want = append(want, p)
			return p
		})
		for _, path := range f.Paths() {
			got = append(got, path...)
		}
		require.Equal(t, want, got)
		require.Equal(t, len(want) == 0, f.Dimension() == geom.Nothing)
		if _, mixed := g.(orb.Collection); !mixed && len(want) > 0 {
			require.Equal(t, []geom.Dimension{geom.Points, geom.Lines, geom.Areas}[g.Dimensions()], f.Dimension())
			require.Equal(t, geom.BoxAround(geom.AsPoints([]orb.Point{want.Bound().Min, want.Bound().Max})), f.Box())
		}
	}
}

func TestGeometriesThatStandForOthers(t *testing.T) {
	ring := orb.Ring{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}
	var g column.Geometries
	require.NoError(t, g.AppendOrb(ring))
	require.NoError(t, g.AppendOrb(ring.Bound()))
	require.ErrorIs(t, g.AppendOrb(orb.Collection{ring, &orb.Point{}}), misuse.Err)
	require.NoError(t, g.AppendOrb(orb.Collection{nil, orb.Point{1, 2}}))
	require.Equal(t, []orb.Geometry{orb.Polygon{ring}, orb.Polygon{ring}, nil, orb.Collection{orb.Point{1, 2}}}, g.Orb())
}

func TestPoints(t *testing.T) {
	var g column.Geometries
	require.NoError(t, g.AppendOrb(orb.Point{0, 0}))
	g.AppendPoints([]orb.Point{{1, 1}, {2, 2}})
	require.NoError(t, g.AppendOrb(orb.Point{3, 3}))
	points, ok := g.Points()
	require.True(t, ok)
	require.Equal(t, []orb.Point{{0, 0}, {1, 1}, {2, 2}, {3, 3}}, points)

	require.Error(t, g.Build(func(*column.Flat) error { return errors.New("unreadable") }))
	_, ok = g.Points()
	require.False(t, ok)
}

func TestDimensionGoesByTheRowsAndNotTheirBuffer(t *testing.T) {
	var all column.Geometries
	square := orb.Bound{Max: orb.Point{1, 1}}.ToPolygon()
	for _, g := range []orb.Geometry{nil, orb.Polygon{{}}, orb.Point{1, 2}, orb.Collection{orb.LineString{{0, 0}, {1, 1}}}, square} {
		require.NoError(t, all.AppendOrb(g))
	}
	for rows, want := range []geom.Dimension{geom.Nothing, geom.Nothing, geom.Nothing, geom.Points, geom.Lines, geom.Areas} {
		first := all.Slice(0, rows)
		require.Equal(t, want, first.Dimension(), "the first %d rows", rows)
	}
}
