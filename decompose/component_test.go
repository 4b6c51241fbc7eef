package decompose_test

import (
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

// query is a window, or else a shape with its box.
type query struct {
	Box   geom.Box
	Shape *geom.Shape
}

// divide returns a test of a query that asks the components of both kinds, and an excerpt from those that are read back.
func divide(t *testing.T, shape *geom.Shape, c float64) func(q query) bool {
	t.Helper()
	excerptIn := saved(t, shape)
	trapezoids, err := decompose.Balance(shape, decompose.OfTrapezoids, c)
	require.NoError(t, err)
	triangles, err := decompose.Balance(shape, decompose.OfTriangles, c)
	require.NoError(t, err)
	return func(q query) bool {
		ask := func(b *decompose.Balanced) bool {
			if q.Shape != nil {
				return b.Intersects(q.Shape)
			}
			return b.Meets(q.Box)
		}
		met := ask(trapezoids)
		require.Equal(t, met, ask(triangles))
		if q.Box.Intersects(shape.Box()) && !q.Box.Covers(shape.Box()) {
			excerpt := excerptIn(q.Box)
			if q.Shape != nil {
				require.Equal(t, met, geom.Intersects(q.Shape, excerpt))
			} else {
				require.Equal(t, met, excerpt.Meets(q.Box))
			}
		}
		return met
	}
}

// saved encodes the components of a polygon and reads them back. It returns a function that makes excerpts of them.
func saved(t *testing.T, shape *geom.Shape) func(window geom.Box) *geom.Shape {
	t.Helper()
	encoded := decompose.Encode(shape)
	return func(window geom.Box) *geom.Shape {
		var near []*decompose.Decoded
		for _, c := range encoded {
			if c.Box.Intersects(window) {
				decoded, ok := decompose.Decode(c.Pieces, c.Chains)
				require.True(t, ok)
				near = append(near, decoded)
			}
		}
		return decompose.Excerpt(near, shape.Box(), window)
	}
}

func TestAnExcerptGivesTheBitsOfTheWholePolygon(t *testing.T) {
	t.Parallel()
	var splitter geom.Splitter
	var cutter cut.Cutter
	results := func(a, b *geom.Shape) []any {
		others := []*geom.Shape{b}
		return []any{
			splitter.Relate(a, b), splitter.Holds(a, b, geom.Matrix.Within), splitter.Holds(a, b, geom.Matrix.Touches),
			cutter.Intersect(a, b), cutter.Measure(a, b), cutter.Subtract(a, others), cutter.Clip(a, others),
		}
	}
	for seed := range testenv.Rounds(100) {
		src := awkward.New(seed, 8<<(seed%3))
		shape := awkward.Shape(src.Polygons(4 + seed%70))
		excerptIn := saved(t, shape)
		for range 40 {
			other := awkward.Shape(src.Geometry(4))
			if window := other.Box(); other.Members() == nil && window.Intersects(shape.Box()) && !window.Covers(shape.Box()) {
				excerpt := excerptIn(window)
				require.Equal(t, shape.Covers(other.Vertices()[0]), excerpt.Covers(other.Vertices()[0]), "seed %d", seed)
				whole, near := results(other, shape), results(other, excerpt)
				require.Equal(t, whole, near, "seed %d", seed)
			}
		}
	}
}

func TestComponentsAnswerLikeTheEdgeIndex(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(200) {
		src := awkward.New(seed, 8<<(seed%3))
		shape := awkward.Shape(src.Polygons(4 + seed%70))
		meets := divide(t, shape, []float64{0, 1, 3}[src.IntN(3)])
		for range 60 {
			p := geom.PointOf(src.Point())
			require.Equal(t, shape.Covers(p), meets(query{Box: p.Box()}), "seed %d: %v", seed, p)
			window := geom.BoxOf(src.Bound(3))
			require.Equal(t, shape.Meets(window), meets(query{Box: window}), "seed %d: %v", seed, window)
			other := awkward.Shape(src.Geometry(4))
			require.Equal(t, geom.Intersects(shape, other), meets(query{Box: other.Box(), Shape: other}), "seed %d", seed)
		}
	}
}

func TestSlantingEdgesAtEveryScale(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 1))
	for _, scale := range []float64{1, 0x1p-1040, 1e-300, 1e150, 1e308} {
		n := 24 // extreme coordinates take rationals, which are slow
		if scale == 1 {
			n = 2000
		}
		for _, polygon := range []orb.Polygon{landscape.Star(n), landscape.Comb(n)} {
			for i, p := range polygon[0] {
				polygon[0][i] = orb.Point{p[0] * scale, p[1] * scale}
			}
			shape := awkward.Shape(polygon)
			if scale == 1 {
				require.Greater(t, decompose.Overlap(shape), 10.0)
			}
			meets := divide(t, shape, 1)
			for range 8 + n/10 {
				edge := shape.Edge(random.IntN(len(shape.Vertices()) - 1))
				p := edge.Box().Centre() // on the edge, or a rounding away from it
				require.True(t, meets(query{Box: edge.A.Box()}))
				require.Equal(t, shape.Covers(p), meets(query{Box: p.Box()}), "%v", p)
				line := awkward.Shape(orb.LineString{p.Orb(), {p.X + scale*random.Float64()/1000, p.Y}})
				require.Equal(t, geom.Intersects(shape, line), meets(query{Box: line.Box(), Shape: line}), "%v", p)
			}
			everything := geom.WholePlane()
			require.True(t, meets(query{Box: everything}))
		}
	}
}

func TestAShapeMeetsAPolygonThatItSurrounds(t *testing.T) {
	meets := divide(t, awkward.Shape(landscape.Star(100)), 1)
	shell := orb.Bound{}.Pad(3).ToRing()
	solid := awkward.Shape(orb.Polygon{shell})
	require.True(t, meets(query{Box: solid.Box(), Shape: solid}))
	hollow := awkward.Shape(orb.Polygon{shell, orb.Bound{}.Pad(2).ToRing()})
	require.False(t, meets(query{Box: hollow.Box(), Shape: hollow}))
}

func TestDecodeRefusesMalformedBlocks(t *testing.T) {
	encoded := decompose.Encode(awkward.Shape(landscape.Star(20)))[0]
	for _, bad := range [][]byte{{0, 0}, {0, 0, 100}, {100, 0, 1}} {
		_, ok := decompose.Decode(encoded.Pieces, bad)
		require.False(t, ok)
	}
	data := encoded.Pieces
	data[len(data)-1] = 0xff // a position beyond the vertices
	for _, bad := range [][]byte{nil, data[:4], data[:len(data)-1], data} {
		_, ok := decompose.Decode(bad, encoded.Chains)
		require.False(t, ok)
	}
}
