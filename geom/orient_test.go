package geom_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geom"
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
