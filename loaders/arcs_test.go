package loaders_test

import (
	"encoding/hex"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

func cells(geometries ...string) files {
	return files{"a.csv": "wkt\n\"" + strings.Join(geometries, "\"\n\"") + "\"\n"}
}

func circularString(points ...orb.Point) string {
	var listed []string
	for _, p := range points {
		listed = append(listed, fmt.Sprint(p[0], " ", p[1]))
	}
	return "CIRCULARSTRING (" + strings.Join(listed, ", ") + ")"
}

// Arcs are made from a centre and a radius, which the reader is not told.
func TestArcsAreFollowedWithinTheTolerance(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		length, start := 10+1000*random.Float64(), 7*random.Float64()
		sweep := 6.2 * math.Pow(10, -6*random.Float64()*random.Float64()) // down to a radius of 100,000 km
		radius := length / sweep
		centre := orb.Point{5e5 - radius*math.Cos(start), 7e6 - radius*math.Sin(start)}
		at := func(share float64) orb.Point {
			return orb.Point{centre[0] + radius*math.Cos(start+share*sweep), centre[1] + radius*math.Sin(start+share*sweep)}
		}
		p, q, r := at(0), at(0.05+0.9*random.Float64()), at(1)
		binary := hex.EncodeToString([]byte("\x00" + big(8, 3, p, q, r)))
		got := cells(circularString(p, q, r), circularString(r, q, p), binary).mustRead(t, "a.csv").Geometries
		line, back := got[0].(orb.LineString), got[1].(orb.LineString)
		back.Reverse()
		require.Equal(t, line, back, "neighbours must get the same vertices")
		require.Equal(t, line, got[2])
		require.Equal(t, []orb.Point{p, r}, []orb.Point{line[0], line[len(line)-1]})
		require.Contains(t, line, q)
		require.LessOrEqual(t, len(line), 283)
		require.InEpsilon(t, length, planar.Length(line), 3e-5)
		for i, v := range line[1:] {
			middle := orb.Point{(v[0] + line[i][0]) / 2, (v[1] + line[i][1]) / 2}
			require.InDelta(t, radius, planar.Distance(centre, v), 1e-6)
			require.InDelta(t, radius, planar.Distance(centre, middle), 1e-5*length+1e-6)
		}
	}
}

func TestEveryCurveTypeHasArcs(t *testing.T) {
	const circle, half = "CIRCULARSTRING (0 0, 2 0, 0 0)", "COMPOUNDCURVE (CIRCULARSTRING (0 0, 1 1, 2 0), (2 0, 0 0))"
	for cell, want := range map[string]struct {
		form         string
		area, length float64
	}{
		circle:                        {"LineString", 0, 2 * math.Pi},
		half:                          {"LineString", 0, math.Pi + 2},
		"CURVEPOLYGON (" + half + ")": {"Polygon", math.Pi / 2, math.Pi + 2},
		"CIRCULARSTRING (0 0, 1 1, 2 0, 3 -1, 4 0)":                      {"LineString", 0, 2 * math.Pi},
		"CURVEPOLYGON ((-1 -2, 3 -2, 3 2, -1 2, -1 -2), " + circle + ")": {"Polygon", 16 - math.Pi, 16 + 2*math.Pi},
		"MULTICURVE ((0 0, 0 1), " + half + ")":                          {"MultiLineString", 0, math.Pi + 3},
		"MULTISURFACE (CURVEPOLYGON (" + circle + "))":                   {"MultiPolygon", math.Pi, 2 * math.Pi},
		"GEOMETRYCOLLECTION (POINT (5 5), " + circle + ")":               {"GeometryCollection", 0, 2 * math.Pi},
	} {
		table := cells(cell).readBothWays(t, "a.csv")
		g := table.Geometries[0]
		assert.Equal(t, want.form, g.GeoJSONType(), cell)
		assert.InDelta(t, want.area, planar.Area(g), 3e-4, cell)
		assert.InDelta(t, want.length, planar.Length(g), 2e-4, cell)
		require.Len(t, table.Warnings, 1, cell)
		assert.Contains(t, messages(table.Warnings), "circular arcs")
	}
}

func TestACircleIsTheSameFromEitherSide(t *testing.T) {
	p, q := orb.Point{0.1, 0.7}, orb.Point{2.3, -1.9}
	got := cells(circularString(p, q, p), circularString(q, p, q)).mustRead(t, "a.csv").Geometries
	assert.Equal(t, orb.CCW, orb.Ring(got[0].(orb.LineString)).Orientation())
	assert.ElementsMatch(t, got[0].(orb.LineString)[1:], got[1].(orb.LineString)[1:])
}

func TestArcsOnALineAreStraight(t *testing.T) {
	for _, line := range []orb.LineString{
		{{0, 0}, {1, 1}, {3, 3}}, {{0, 0}, {3, 3}, {1, 1}}, {{0.1, 0.3}, {0.7, 2.1}, {0.2, 0.6}},
		{{0, 0}, {0, 0}, {1, 2}}, {{0, 0}, {1, 2}, {1, 2}}, {{1, 2}, {1, 2}, {1, 2}}, {{0, 0}, {1000, 1e-9}, {2000, 0}},
	} {
		assert.Equal(t, []orb.Geometry{line}, cells(circularString(line...)).mustRead(t, "a.csv").Geometries)
	}
}

func TestHeightsAndMeasuresAlongArcs(t *testing.T) {
	table := cells("POINT (0 0)", "COMPOUNDCURVE ZM ((2 0 0 0, 1 0 0 0), CIRCULARSTRING ZM (1 0 0 0, 0 1 90 1, -1 0 0 2))",
		"CIRCULARSTRING ZM (-1 0 0 2, 0 1 90 1, 1 0 0 0)").mustRead(t, "a.csv")
	line, values := table.Geometries[1].(orb.LineString), table.ZM[1]
	for i, p := range line {
		degrees := math.Atan2(p[1], p[0]) * 180 / math.Pi
		assert.InDelta(t, 90-math.Abs(degrees-90), values.Z[i], 1e-9)
		assert.InDelta(t, degrees/90, values.M[i], 1e-9)
	}
	slices.Reverse(table.ZM[2].Z)
	assert.Equal(t, values.Z[1:], table.ZM[2].Z)
}

func TestBadArcs(t *testing.T) {
	_, err := cells("CIRCULARSTRING (0 0, 1 1, 2 0, 3 3)").read("a.csv")
	requireFault(t, err, loaders.ErrCorrupt, "a.csv", 0, "odd number")
	_, err = cells("CIRCULARSTRING (1.7e308 -8e307, 1.7e308 8e307, 1.7e308 -8e307)").read("a.csv")
	requireFault(t, err, loaders.ErrCorrupt, "a.csv", 0, "infinite")
	_, err = cells("CIRCULARSTRING (0 0" + strings.Repeat(",2 0,0 0", 100_000) + ")").read("a.csv")
	requireFault(t, err, loaders.ErrLimit, "a.csv", 0, "4000000 vertices")
	assert.Equal(t, []orb.Geometry{nil}, cells("CIRCULARSTRING (0 0, NaN 1, 2 0)").mustRead(t, "a.csv").Geometries)
}
