package cut_test

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

func shapeOf(text string) *geom.Shape { return awkward.Shape(conformance.WKT(text)) }

func texts[G orb.Geometry](geometries []G) (all []string) {
	for _, g := range geometries {
		all = append(all, wkt.MarshalString(g))
	}
	return all
}

func TestPolygonize(t *testing.T) {
	const square = "(0 0,9 0,9 9,0 9,0 0)"
	for name, c := range map[string]struct {
		lines string
		faces []string
	}{
		"no face":        {"(0 0,9 9),(0 9,9 0),(3 3,3 3)", nil},
		"loose ends":     {"(-1 0,5 0),(4 -1,4 4),(0 -1,0 4),(-1 3,5 3),(1 1,2 2)", []string{"POLYGON((0 0,4 0,4 3,0 3,0 0))"}},
		"a bowtie":       {"(0 0,4 4,4 0,0 4,0 0)", []string{"POLYGON((0 0,2 2,0 4,0 0))", "POLYGON((4 0,4 4,2 2,4 0))"}},
		"a turn back":    {"(0 0,0 4,4 0),(0 0,9 0,2 0)", []string{"POLYGON((0 0,2 0,4 0,0 4,0 0))"}},
		"a negative 0":   {"(0 0,4 0,0 4,-0 -0)", []string{"POLYGON((0 0,4 0,0 4,0 0))"}},
		"a ring, thrice": {square + "," + square + ",(9 9,9 0,0 0,0 9,9 9)", []string{"POLYGON(" + square + ")"}},
		"a cut edge": {square + ",(0 0,2 2),(2 2,4 2,2 4,2 2)",
			[]string{"POLYGON(" + square + ",(2 2,2 4,4 2,2 2))", "POLYGON((2 2,4 2,2 4,2 2))"}},
		"a hole that touches": {square + ",(0 0,4 2,2 4,0 0)",
			[]string{"POLYGON(" + square + ",(0 0,2 4,4 2,0 0))", "POLYGON((0 0,4 2,2 4,0 0))"}},
		"an island in a lake": {"(2 2,3 2,2 3,2 2),(1 1,8 1,1 8,1 1)," + square,
			[]string{"POLYGON(" + square + ",(1 1,1 8,8 1,1 1))", "POLYGON((1 1,8 1,1 8,1 1),(2 2,2 3,3 2,2 2))", "POLYGON((2 2,3 2,2 3,2 2))"}},
	} {
		lines := conformance.WKT("MULTILINESTRING(" + c.lines + ")")
		assert.Equal(t, c.faces, texts(new(cut.Cutter).Polygonize([]orb.Geometry{lines})), name)
	}
}

// Faces must be valid, must not overlap, and must fill the rings that were given. No line may pass through one.
func TestFacesTileWhatLinesEnclose(t *testing.T) {
	t.Parallel()
	var c cut.Cutter
	for seed := range testenv.Rounds(300) {
		src := awkward.New(seed, 5+seed%20)
		lines := src.Lines(7)
		given := orb.Collection{lines, src.Polygons(8), src.Polygons(4), src.Twin(lines), orb.Collection(src.Spikes(seed % 5))}
		box := geom.BoxOf(given.Bound())
		if box.Area() == 0 {
			continue
		}
		given = append(given, box.Orb())
		faces := c.Polygonize(given)
		total := 0.0
		for _, face := range faces {
			shape := requireValid(t, seed, face, given...)
			total += shape.Area()
		}
		require.InDelta(t, box.Area(), total, 8*awkward.Slack(given...), "seed %d", seed)

		var again []orb.Geometry
		for _, face := range slices.Backward(faces) {
			again = append(again, face)
		}
		require.Equal(t, texts(faces), texts(c.Polygonize(again)), "seed %d: the faces are not noded, or their order is not their own", seed)
	}
}

// Euler's formula counts the faces of n lines in general position that all cross: (n-1)(n-2)/2.
func TestTangentsEncloseAsManyFacesAsEulerSays(t *testing.T) {
	const n = 40
	var tangents []orb.Geometry
	for i := range n {
		sin, cos := math.Sincos(float64(i) * 3 / n)
		tangents = append(tangents, orb.LineString{{cos - 99*sin, sin + 99*cos}, {cos + 99*sin, sin - 99*cos}})
	}
	assert.Len(t, new(cut.Cutter).Polygonize(tangents), (n-1)*(n-2)/2)
}

func TestSplit(t *testing.T) {
	const square, ring = "POLYGON((0 0,4 0,4 4,0 4,0 0))", "POLYGON((0 0,9 0,9 9,0 9,0 0),(3 3,3 6,6 6,6 3,3 3))"
	for name, c := range map[string]struct {
		shape, blade string
		parts        []string
	}{
		"across":           {square, "LINESTRING(1 -1,1 5)", []string{"POLYGON((0 0,1 0,1 4,0 4,0 0))", "POLYGON((1 0,4 0,4 4,1 4,1 0))"}},
		"half way":         {square, "LINESTRING(1 -1,1 3)", nil},
		"along the border": {square, "LINESTRING(0 -1,0 3)", nil},
		"up to a hole":     {ring, "LINESTRING(4 -1,4 4)", nil},
		"within a hole":    {ring, "LINESTRING(4 3,4 6)", nil},
		"by a polygon": {square, "POLYGON((1 1,2 1,1 2,1 1))",
			[]string{"POLYGON((0 0,4 0,4 4,0 4,0 0),(1 1,1 2,2 1,1 1))", "POLYGON((1 1,2 1,1 2,1 1))"}},
		"a crossing":   {"LINESTRING(0 0,3 0,3 3)", "LINESTRING(1 -1,1 1)", []string{"LINESTRING(0 0,1 0)", "LINESTRING(1 0,3 0,3 3)"}},
		"at a vertex":  {"LINESTRING(0 0,3 0,3 3)", "POINT(3 0)", []string{"LINESTRING(0 0,3 0)", "LINESTRING(3 0,3 3)"}},
		"at its ends":  {"LINESTRING(0 0,3 0,3 3)", "LINESTRING(0 0,3 3)", nil},
		"side by side": {"LINESTRING(0 0,2 0,5 0)", "LINESTRING(1 0,3 0,4 0)", []string{"LINESTRING(0 0,1 0)", "LINESTRING(1 0,2 0,4 0)", "LINESTRING(4 0,5 0)"}},
		"points":       {"MULTIPOINT((0 0),(1 1))", "LINESTRING(0 0,3 3)", nil},
		"a collection": {"GEOMETRYCOLLECTION(POINT(9 9),LINESTRING(5 0,7 0)," + square + ")", "LINESTRING(6 -1,6 1)",
			[]string{square, "LINESTRING(5 0,6 0)", "LINESTRING(6 0,7 0)", "POINT(9 9)"}},
	} {
		assert.Equal(t, c.parts, texts(new(cut.Cutter).Split(shapeOf(c.shape), []*geom.Shape{shapeOf(c.blade)})), name)
	}
}

func TestPartsAddUpToTheirShape(t *testing.T) {
	t.Parallel()
	var c cut.Cutter
	divided := 0
	for seed := range testenv.Rounds(300) {
		src := awkward.New(seed, 5+seed%8)
		polygons, lines, blade := src.Polygons(6), src.Lines(5), src.Lines(6)
		blades := []*geom.Shape{awkward.Shape(blade), awkward.Shape(src.Twin(blade)), awkward.Shape(src.Geometry(4))}
		blades = slices.DeleteFunc(blades, func(s *geom.Shape) bool { return s.Flaw() != nil })
		slack := 8 * awkward.Slack(polygons, blade)

		parts := c.Split(awkward.Shape(polygons), blades)
		area := 0.0
		for _, part := range parts {
			shape := requireValid(t, seed, part, polygons, blade)
			area += shape.Area()
			require.InDelta(t, shape.Area(), c.Measure(shape, awkward.Shape(polygons)), slack, "seed %d", seed)
		}
		if parts != nil {
			divided++
			require.InDelta(t, awkward.Shape(polygons).Area(), area, slack, "seed %d", seed)
		}

		whole := awkward.Shape(lines)
		parts = c.Split(whole, blades)
		length := 0.0
		for _, part := range parts {
			length += requireValid(t, seed, part, lines, blade).Length()
		}
		if parts != nil {
			require.InDelta(t, whole.Length(), length, 64*awkward.Slack(lines)/whole.Length(), "seed %d", seed)
		}
	}
	assert.Greater(t, divided, 100)
}

// The highest dimension that two shapes share is in their DE-9IM, which the oracle finds in rationals.
func TestSharedDimensionsAgreeWithRationals(t *testing.T) {
	t.Parallel()
	var c cut.Cutter
	for seed := range testenv.Rounds(300) {
		src := awkward.New(seed, 4+seed%4)
		g, h := src.Geometry(3), src.Geometry(3)
		a, b := awkward.Shape(g), awkward.Shape(h)
		var shared [3]*geom.Shape
		for dim := geom.Points; dim <= geom.Areas; dim++ {
			shared[dim] = requireValid(t, seed, c.Shared(a, b, dim), g, h)
			require.Contains(t, []geom.Dimension{geom.Nothing, dim}, shared[dim].Dimension(), "seed %d", seed)
		}
		m := oracle.Relate(g, h)
		meets := string([]byte{m[0], m[1], m[3], m[4]})
		if meets == "FFFF" {
			require.Zero(t, shared[0].NumPaths()+shared[1].NumPaths()+shared[2].NumPaths(), "seed %d", seed)
		}
		onlyPoints := meets != "FFFF" && !slices.ContainsFunc([]byte(meets), func(d byte) bool { return d == '1' || d == '2' })
		if onlyPoints {
			require.NotZero(t, shared[geom.Points].NumPaths(), "seed %d", seed)
		}
		if a.Dimension() > geom.Points && b.Dimension() > geom.Points {
			require.Equal(t, c.Shared(a, b, geom.Points), c.Shared(b, a, geom.Points), "seed %d", seed)
		}
	}
}

// JTS and GEOS give all dimensions of an intersection at once.
func TestSharedConformance(t *testing.T) {
	checked := 0
	for _, c := range conformance.Checks(t) {
		if c.Op != "intersection" && c.Op != "intersectionNG" {
			continue
		}
		for dim := geom.Points; dim <= geom.Areas; dim++ {
			got := awkward.Shape(new(cut.Cutter).Shared(awkward.Shape(c.A), awkward.Shape(c.B), dim))
			want := awkward.Shape(part(conformance.WKT(c.Want), int(dim)))
			assert.True(t, near(got, want) && near(want, got), "%s: dimension %d", c.Name, dim)
		}
		checked++
	}
	assert.Greater(t, checked, 30)
}

func TestLinesShareCrossingsAndStretches(t *testing.T) {
	const both = "GEOMETRYCOLLECTION(LINESTRING(1 0,2 0),POINT(5 0))"
	river := shapeOf("LINESTRING(1 0,2 0,5 3,5 -1)")
	var c cut.Cutter
	assert.Equal(t, both, wkt.MarshalString(c.Intersect(shapeOf("LINESTRING(0 0,9 0)"), river)))
	collection := shapeOf("GEOMETRYCOLLECTION(LINESTRING(0 0,9 0),POINT(7 7))")
	assert.Equal(t, both, wkt.MarshalString(c.Intersect(collection, river)))
	assert.Equal(t, orb.Point{5, 0}, c.Shared(collection, river, geom.Points))
	assert.Equal(t, orb.LineString{{1, 0}, {2, 0}}, c.Shared(collection, river, geom.Lines))
}
