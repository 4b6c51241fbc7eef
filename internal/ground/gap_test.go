package ground

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/slant"
)

// scatter draws places and steps of every size.
type scatter struct{ *rand.Rand }

func (s scatter) place() geom.Point {
	return geom.Point{X: 360*s.Float64() - 180, Y: min(max(184*s.Float64()-92, -90), 90)}
}

// near returns a point up to some random size from p, which is at most so many degrees.
func (s scatter) near(p geom.Point, most float64) geom.Point {
	size := most * math.Pow(1e-6, s.Float64()*s.Float64())
	step := func() float64 { return size * (2*s.Float64() - 1) * float64(min(s.IntN(5), 1)) }
	return geom.Point{X: p.X + step(), Y: min(max(p.Y+step(), -90), 90)}
}

// in returns a point of a box, most often on its sides.
func (s scatter) in(b geom.Box) geom.Point {
	share := func() float64 { return min(max(3*s.Float64()-1, 0), 1) }
	return geom.Point{X: b.MinX + share()*(b.MaxX-b.MinX), Y: b.MinY + share()*(b.MaxY-b.MinY)}
}

func TestNoGapExceedsADistance(t *testing.T) {
	s := scatter{rand.New(rand.NewPCG(2, 6))}
	for round := range 30_000 {
		e := []Ellipsoid{earth, earth, New(6371000, 0)}[round%3]
		p := s.place()
		q := s.near(p, 200)
		most := []float64{1e-5, 1e-3, 0.1, 20}[round%4]
		a, b := p.Box().Union(s.near(p, most).Box()), q.Box().Union(s.near(q, most).Box())
		ruler := e.Ruler(a)
		ruler.Gap(a, s.near(q, 50).Box(), math.Inf(1)) // which may leave an anchor there
		gap := max(e.Gap(a, b), ruler.Gap(a, b, math.Inf(1)), ruler.Gap(b, a, 0))
		for range 12 {
			if metres := e.geodesic(s.in(a), s.in(b)).metres; !(gap <= metres) {
				require.Failf(t, "the gap is too wide", "%v over %v: %v %v", gap, metres, a, b)
			}
		}
	}
}

func TestNoGapExceedsTheDistanceToWhatOvershootsAPole(t *testing.T) {
	beyond := geom.Box{MinX: 10, MinY: 90, MaxX: 10.1, MaxY: 90 + overshoot}
	for longitude := -180.0; longitude < 180; longitude += 30 {
		p := geom.Point{X: longitude, Y: 75}
		ruler := earth.Ruler(p.Box())
		require.LessOrEqual(t, ruler.Gap(p.Box(), beyond, math.Inf(1)), earth.geodesic(p, geom.Point{Y: 90}).metres, longitude)
	}
}

func TestNoSlantGapExceedsADistance(t *testing.T) {
	s := scatter{rand.New(rand.NewPCG(2, 9))}
	for round := range 20_000 {
		p := s.place()
		q := s.near(p, []float64{200, 1}[round%2])
		most := []float64{1e-5, 1e-3, 0.1, 1, 20}[round%5]
		own, other := []geom.Point{p, s.near(p, most)}, []geom.Point{q, s.near(q, most), s.near(q, most/100)}
		a, b := slant.Around(own), slant.Around(other)
		ruler := earth.Ruler(boxOf(&a))
		gap := ruler.SlantGap(&a, &b, math.Inf(1))
		for i := range 6 {
			require.LessOrEqual(t, gap, earth.geodesic(own[i%2], other[i%3]).metres, "%v %v", own, other)
		}
	}
}

// This is what makes a search grow as it does in the plane.
func TestGapsAreShortByLessThanTheBoxes(t *testing.T) {
	s := scatter{rand.New(rand.NewPCG(2, 7))}
	for range 5000 {
		p := geom.Point{X: 15, Y: 120*s.Float64() - 60}
		q := s.near(p, 20)
		degrees := math.Pow(1e-4, s.Float64()) / 100
		b := q.Box().Grow(degrees)
		ruler := earth.Ruler(p.Box())
		short := earth.geodesic(p, q).metres - ruler.Gap(p.Box(), b, math.Inf(1))
		require.Less(t, short, 3*degrees*111e3, "%v %v", p, b)
	}
}

// A search by boxes alone takes steps by the square root of the vertices, as it does in the plane.
func TestTheWorkForAFinelyDrawnLine(t *testing.T) {
	stepsFor := func(vertices int, from orb.Point) int {
		river := make(orb.LineString, vertices)
		for i := range river {
			share := float64(i) / float64(vertices)
			river[i] = orb.Point{10 + share/10, 50 + share/10}
		}
		s := edgeSearch{Ellipsoid: earth, least: math.Inf(1), reach: math.Inf(1)}
		s.run(shapeOf(t, from), shapeOf(t, river))
		s.settle()
		want := earth.Distance(shapeOf(t, from), shapeOf(t, orb.LineString{river[0], river[vertices-1]}), math.Inf(1))
		require.InDelta(t, want, s.least, 1e-4)
		return s.steps
	}
	for _, from := range []orb.Point{{10, 50.08}, {9, 50.45}} {
		require.Less(t, stepsFor(100_000, from), 15*stepsFor(1000, from), from)
	}
}

func TestChordsBracketTheDistance(t *testing.T) {
	s := scatter{rand.New(rand.NewPCG(2, 8))}
	for round := range 20_000 {
		p := s.place()
		q := s.near(p, []float64{200, 1, 0.01}[round%3])
		most := []float64{1e-5, 1e-3, 0.1, maxPiece}[round%4]
		e, f := canonical(geom.Segment{A: p, B: s.near(p, most)}), canonical(geom.Segment{A: q, B: s.near(q, most)})
		if span(e) < span(f) {
			e, f = f, e
		}
		if _, high := earth.bracket(e, f); high == 0 {
			continue
		}
		m := measurer{Ellipsoid: earth}
		metres := m.betweenPieces(e, f)
		low, high := earth.bracketByChords(e, f)
		require.True(t, low <= metres && metres <= high, "%v is not from %v to %v: %v %v", metres, low, high, e, f)
	}
}
