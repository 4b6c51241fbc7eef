package geom_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

// scaled returns a point of the source, now and then so large or small that products overflow or underflow.
func scaled(src *awkward.Source, seed int) geom.Point {
	p, exponent := src.Point(), []int{0, 0, 0, 990, -540, -1040, 190}[seed%7]
	return geom.Point{X: math.Ldexp(p[0], exponent), Y: math.Ldexp(p[1], exponent)}
}

func TestOrientEqualsRationalsAndKeepsItsLaws(t *testing.T) {
	for seed := range testenv.Rounds(112) {
		src := awkward.New(seed, 4)
		for range 100 {
			a, b, c := scaled(src, seed), scaled(src, seed), scaled(src, seed)
			turn := geom.Orient(a, b, c)
			require.EqualValues(t, oracle.Orient(a.Orb(), b.Orb(), c.Orb()), turn, "%v %v %v", a, b, c)
			require.Equal(t, turn, geom.Orient(b, c, a))
			require.Equal(t, -turn, geom.Orient(b, a, c))
			require.Equal(t, geom.Straight, geom.Orient(a, a, c))
		}
	}
}

func TestCrossingIsTheNearestDouble(t *testing.T) {
	for seed := range testenv.Rounds(112) {
		src := awkward.New(seed, 5)
		for range 100 {
			s := geom.Segment{A: scaled(src, seed), B: scaled(src, seed)}
			u := geom.Segment{A: scaled(src, seed), B: scaled(src, seed)}
			want, crosses := oracle.Crossing(s.A.Orb(), s.B.Orb(), u.A.Orb(), u.B.Orb())
			var contact geom.Contact
			require.Equal(t, crosses, s.Meet(u, &contact) && contact.Crosses, "%v %v", s, u)
			if crosses {
				require.Equal(t, geom.PointOf(want), s.Crossing(u), "%v %v", s, u)
				require.Equal(t, geom.PointOf(want), u.Crossing(s), "%v %v", s, u)
			}
		}
	}
}

// On a map, edges are short beside their coordinates. The quick stage then decides nearly all, and must know when not to.
func TestCrossingOfShortEdgesIsTheNearestDouble(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for i := range testenv.Rounds(12_000) {
		length := math.Ldexp(1, -i%12)
		spread := math.Ldexp(1, -i%7*6) // of the two directions
		centre := geom.Point{X: 8 * random.NormFloat64(), Y: 8 * random.NormFloat64()}
		angle := 2 * math.Pi * random.Float64()
		through := func(angle float64) geom.Segment {
			sin, cos := math.Sincos(angle)
			at := func(d float64) geom.Point { return geom.Point{X: centre.X + d*cos, Y: centre.Y + d*sin} }
			return geom.Segment{A: at(-length * random.Float64()), B: at(length * random.Float64())}
		}
		s, u := through(angle), through(angle+spread*random.NormFloat64())
		if want, crosses := oracle.Crossing(s.A.Orb(), s.B.Orb(), u.A.Orb(), u.B.Orb()); crosses {
			require.Equal(t, geom.PointOf(want), s.Crossing(u), "%v %v", s, u)
		}
	}
}

func TestEdgesAlongMissesNoneThatAllButLieOnTheSegment(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	met := 0
	for i := range testenv.Rounds(300) {
		scale := []float64{1, 1e-170, 1e160}[i%3]
		point := func() geom.Point { return geom.Point{X: scale * random.NormFloat64(), Y: scale * random.NormFloat64()} }
		s := geom.Segment{A: point(), B: point()}
		line := make(orb.LineString, 2+i)
		for k := range line { // rounding puts these on either side
			fraction := 1.2*float64(k)/float64(len(line)) - 0.1
			line[k] = orb.Point{s.A.X + fraction*(s.B.X-s.A.X), s.A.Y + fraction*(s.B.Y-s.A.Y)}
		}
		shape := awkward.Shape(line)
		visited := map[int]bool{}
		shape.EdgesAlong(s, func(edge int) bool {
			visited[edge] = true
			return true
		})
		for edge := range len(line) - 1 {
			if s.Meet(shape.Edge(edge), new(geom.Contact)) {
				require.True(t, visited[edge], "%v misses %v", s, shape.Edge(edge))
				met++
			}
		}
	}
	require.Positive(t, met)
}
