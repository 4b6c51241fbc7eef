package component_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/component"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

// divide returns a test of a query that asks the components both as they are built and as they are read back.
func divide(t *testing.T, shape *geom.Shape, c float64) func(q component.Query) bool {
	t.Helper()
	polygon, err := component.Divide(shape, c)
	require.NoError(t, err)
	var decoded []*component.Component
	for _, part := range polygon.Components {
		read, ok := component.Decode(part.Encode())
		require.True(t, ok)
		require.Equal(t, part.Box(), read.Box())
		decoded = append(decoded, read)
	}
	return func(q component.Query) bool {
		met := false
		for _, part := range decoded {
			met = met || part.Box().Intersects(q.Box) && part.Meets(&q)
		}
		require.Equal(t, met, polygon.Meets(&q))
		return met
	}
}

func TestComponentsAnswerLikeTheEdgeIndex(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(300) {
		src := awkward.New(seed, 8<<(seed%3))
		shape := awkward.Shape(src.Polygons(4 + seed%70))
		meets := divide(t, shape, []float64{0, 1, 3}[src.IntN(3)])
		for range 60 {
			p := geom.PointOf(src.Point())
			require.Equal(t, shape.Covers(p), meets(component.Query{Box: p.Box()}), "seed %d: %v", seed, p)
			window := geom.BoxOf(src.Bound(3))
			require.Equal(t, shape.Meets(window), meets(component.Query{Box: window}), "seed %d: %v", seed, window)
			other := awkward.Shape(src.Geometry(4))
			require.Equal(t, geom.Intersects(shape, other), meets(component.Query{Box: other.Box(), Shape: other}), "seed %d", seed)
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
				require.Greater(t, component.Overlap(shape), 10.0)
			}
			meets := divide(t, shape, 1)
			for range 8 + n/10 {
				edge := shape.Edge(random.IntN(len(shape.Vertices()) - 1))
				p := edge.Box().Centre() // on the edge, or a rounding away from it
				require.True(t, meets(component.Query{Box: edge.A.Box()}))
				require.Equal(t, shape.Covers(p), meets(component.Query{Box: p.Box()}), "%v", p)
				line := awkward.Shape(orb.LineString{p.Orb(), {p.X + scale*random.Float64()/1000, p.Y}})
				require.Equal(t, geom.Intersects(shape, line), meets(component.Query{Box: line.Box(), Shape: line}), "%v", p)
			}
			everything := geom.Box{MinX: math.Inf(-1), MinY: math.Inf(-1), MaxX: math.Inf(1), MaxY: math.Inf(1)}
			require.True(t, meets(component.Query{Box: everything}))
		}
	}
}

func TestAShapeMeetsAPolygonThatItSurrounds(t *testing.T) {
	meets := divide(t, awkward.Shape(landscape.Star(100)), 1)
	shell := orb.Bound{}.Pad(3).ToRing()
	solid := awkward.Shape(orb.Polygon{shell})
	require.True(t, meets(component.Query{Box: solid.Box(), Shape: solid}))
	hollow := awkward.Shape(orb.Polygon{shell, orb.Bound{}.Pad(2).ToRing()})
	require.False(t, meets(component.Query{Box: hollow.Box(), Shape: hollow}))
}

func TestDecodeRefusesMalformedBlocks(t *testing.T) {
	polygon, err := component.Divide(awkward.Shape(landscape.Star(20)), 1)
	require.NoError(t, err)
	data := polygon.Components[0].Encode()
	data[len(data)-1] = 0xff // a position beyond the vertices
	for _, bad := range [][]byte{nil, data[:4], data[:len(data)-1], data} {
		_, ok := component.Decode(bad)
		require.False(t, ok)
	}
}
