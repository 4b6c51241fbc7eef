package geom_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/slant"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/crowds"
)

// keeper is a Cover with a place for an index of the edges.
type keeper struct {
	*geom.Shape
	kept slant.Kept
}

func (k *keeper) KeptEdges(bool) *slant.Kept { return &k.kept }

func TestPointsPayForAKeptIndex(t *testing.T) {
	t.Parallel()
	const n = 1000
	random := rand.New(rand.NewPCG(1, 1))
	var splitter geom.Splitter
	for _, kind := range crowds.Kinds() {
		plain := awkward.Shape(kind.Make(n, 0))
		cover := &keeper{Shape: plain}
		keeping := *plain
		keeping.Cover = cover
		vertices := plain.Vertices()
		somewhere := func() geom.Point { // a vertex, or half way between two
			p, q := vertices[random.IntN(len(vertices))], vertices[random.IntN(len(vertices))]
			if random.IntN(4) == 0 {
				return p
			}
			return geom.Point{X: (p.X + q.X) / 2, Y: (p.Y + q.Y) / 2}
		}
		if kind.Name == "comb" || kind.Name == "shuttle" {
			for i := 0; i < 20*n && cover.kept.Load() == nil; i++ {
				keeping.Locate(somewhere())
			}
			require.NotNil(t, cover.kept.Load(), kind.Name)
		}
		cover.kept.Charge(math.MaxInt32, math.MaxInt32, func() *slant.Edges { return slant.NewEdges(plain) })
		for range 40 {
			p := somewhere()
			require.Equal(t, plain.Locate(p), keeping.Locate(p), kind.Name)
			point := awkward.Shape(p.Orb())
			require.Equal(t, splitter.Relate(point, plain).Touches(), splitter.Holds(point, &keeping, geom.Matrix.Touches), kind.Name)
			require.Equal(t, geom.Distance(point, plain), geom.Distance(point, &keeping), kind.Name)
			dash := awkward.Shape(orb.LineString{{p.X + 0.125, p.Y}, {p.X + 0.126, p.Y}})
			require.Equal(t, geom.Distance(dash, plain), geom.Distance(dash, &keeping), kind.Name)
			square := awkward.Shape(p.Orb().Bound().Pad(0.125))
			require.Equal(t, splitter.Relate(square, plain), splitter.Relate(square, &keeping), kind.Name)
		}
	}
}
