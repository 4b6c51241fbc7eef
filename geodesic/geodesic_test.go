package geodesic_test

import (
	"errors"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geodesic"
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/overlay"
)

func box(west, south, east, north float64) orb.Polygon {
	return orb.Polygon{{{west, south}, {east, south}, {east, north}, {west, north}, {west, south}}}
}

// calls returns each function as one that gives a size of a geometry.
func calls() map[string]func(orb.Geometry) (float64, error) {
	return map[string]func(orb.Geometry) (float64, error){
		"Area":     geodesic.Area,
		"Length":   geodesic.Length,
		"Distance": func(g orb.Geometry) (float64, error) { return geodesic.Distance(orb.Point{0, 90}, g) },
		"Buffer": func(g orb.Geometry) (float64, error) {
			grown, err := geodesic.Buffer(g, 20_000)
			if err != nil {
				return 0, err
			}
			return geodesic.Area(grown)
		},
	}
}

func TestTheAreaOfTheEarth(t *testing.T) {
	area, err := geodesic.Area(box(-180, -90, 180, 90))
	require.NoError(t, err)
	assert.InEpsilon(t, 510_065_621.724e6, area, 1e-11)
}

func TestTheMeridianChangesNoSize(t *testing.T) {
	for name, size := range calls() {
		want, err := size(box(-1, 10, 2, 12))
		require.NoError(t, err)
		inTwo := orb.MultiPolygon{box(179, 10, 180, 12), box(-180, 10, -178, 12)}
		for _, across := range []orb.Geometry{box(179, 10, -178, 12), box(179, 10, 182, 12), inTwo} {
			got, err := size(across)
			require.NoError(t, err)
			assert.InEpsilon(t, want, got, 1e-5, name)
		}
	}
}

func TestOverlappingMembersCountOnce(t *testing.T) {
	want, err := geodesic.Area(box(0, 0, 3, 1))
	require.NoError(t, err)
	got, err := geodesic.Area(orb.Collection{box(0, 0, 2, 1), box(1, 0, 3, 1), orb.Point{9, 9}})
	require.NoError(t, err)
	assert.InEpsilon(t, want, got, 1e-12)
}

func TestACircle(t *testing.T) {
	for _, centre := range []orb.Point{{11, 48}, {180, -17}, {0, 90}} {
		area, err := calls()["Buffer"](centre)
		require.NoError(t, err)
		assert.InEpsilon(t, math.Pi*20_000*20_000, area, 1e-3, centre)
	}
}

func TestLengthAddsLinesAndRings(t *testing.T) {
	const degree = 111_319.4908 // along the equator
	south := box(-180, -90, 180, 0)
	length, err := geodesic.Length(orb.Collection{south, orb.LineString{{179, 0}, {-179, 0}}, orb.Point{5, 5}})
	require.NoError(t, err)
	assert.InEpsilon(t, 362*degree, length, 1e-9)
}

func TestEvenABufferOfNoDistanceChecksTheLatitudes(t *testing.T) {
	_, err := geodesic.Buffer(orb.Bound{Max: orb.Point{1, 91}}, 0)
	assert.ErrorContains(t, err, "beyond the pole")
}

func TestBadInputIsAnError(t *testing.T) {
	for name, size := range calls() {
		_, err := size(orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}})
		_, isFlaw := errors.AsType[*geom.Flaw](err)
		assert.True(t, isFlaw, name)
		_, err = size(orb.LineString{{math.NaN(), 0}, {1, 1}})
		assert.ErrorContains(t, err, "not finite", name)
		_, err = size(box(500_000, 0, 500_100, 100))
		assert.Error(t, err, name)
		_, err = size(orb.Point{48, 111})
		assert.ErrorContains(t, err, "longitude first", name)
		_, err = size(orb.LineString{{160, 0}, {-160, 0}})
		assert.ErrorContains(t, err, "either way", name)
		_, err = size((*orb.Polygon)(nil))
		assert.ErrorIs(t, err, overlay.ErrArgument, name)

		got, err := size(nil)
		require.NoError(t, err, name)
		assert.Equal(t, map[string]float64{"Distance": math.Inf(1)}[name], got, name)
	}
	for _, metres := range []float64{math.NaN(), math.Inf(1), 3e7} {
		_, err := geodesic.Buffer(orb.Point{}, metres)
		assert.ErrorIs(t, err, overlay.ErrArgument)
	}
}
