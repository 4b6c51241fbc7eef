package approx

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
)

func TestHoldsEveryPoint(t *testing.T) {
	r := seeded()
	for range 500 {
		points := awkward(r)()
		given := slices.Clone(points)
		for _, kind := range kinds {
			shape := New(kind, points)
			require.GreaterOrEqual(t, shape.area, 0.0)
			for _, p := range points {
				if !meetsRing(shape, []geom.Point{p}) || shape.Misses(p.Box()) {
					t.Fatalf("the %v of %v loses %v", kind, points, p)
				}
			}
		}
		require.Equal(t, given, points)
	}
}

func TestMissesIsNeverWrong(t *testing.T) {
	r := seeded()
	for range 1000 {
		cloud := awkward(r)
		points := cloud()
		for _, kind := range kinds {
			shape, other := New(kind, points), cloud()
			box := geom.BoxAround(other[:min(2, len(other))])
			corners := cornersOf(box)
			got, want := shape.Misses(box), !meetsRing(shape, corners[:])
			if got != want && (got || shape.form == polygonal) {
				t.Fatalf("the %v of %v misses %v: %t", kind, points, box, got)
			}
		}
	}
}

func TestDisjointIsNeverWrong(t *testing.T) {
	r := seeded()
	for range 4000 {
		cloud := awkward(r)
		p, q := cloud(), cloud()
		j, k := kinds[r.IntN(len(kinds))], kinds[r.IntN(len(kinds))]
		a, b := New(j, p), New(k, q)
		ring := b.polygon.ring
		if b.form == elliptical {
			ring = geom.ConvexHull(q)
		}
		got, want := a.Disjoint(b), !meetsRing(a, ring)
		if got != want && (got || a.form == polygonal && b.form == polygonal) {
			t.Fatalf("the %v of %v is disjoint from the %v of %v: %t", j, p, k, q, got)
		}
	}
}

// outline returns a polygon just inside a shape, or just outside it.
func outline(shape *Approximation, factor float64) []geom.Point {
	if shape.form == polygonal {
		return shape.polygon.ring
	}
	e, circle := shape.ellipse, regular(256)
	return generate(len(circle), func(i int) geom.Point {
		return add(e.centre, rotate(e.axis, scale(pt(e.a*circle[i].X, e.b*circle[i].Y), factor)))
	})
}

func TestRoundShapesSeeNarrowGaps(t *testing.T) {
	r := seeded()
	apart := 0
	for range 3000 {
		a, b := New(kinds[r.IntN(len(kinds))], blob(r, 9, 0.3)), New([]Kind{Circle, Ellipse}[r.IntN(2)], blob(r, 9, 0.3))
		inner, outer := New(Hull, outline(b, 0.9999)), New(Hull, outline(b, 1.0002))
		if New(Hull, outline(a, 1.0002)).Disjoint(outer) {
			require.True(t, a.Disjoint(b) && b.Disjoint(a))
			apart++
		} else if !New(Hull, outline(a, 0.9999)).Disjoint(inner) {
			require.False(t, a.Disjoint(b) || b.Disjoint(a))
		}
		if box := geom.BoxAround(blob(r, 2, 0)); outer.Misses(box) == inner.Misses(box) {
			require.Equal(t, outer.Misses(box), b.Misses(box))
		}
	}
	assert.Greater(t, apart, 500)
}

func TestOddInput(t *testing.T) {
	inf := math.Inf(1)
	plane := geom.Box{MinX: -inf, MinY: -inf, MaxX: inf, MaxY: inf}
	for _, kind := range append(kinds, 99) {
		shape, nothing := New(kind, regular(9)), New(kind, nil)
		everything := New(kind, []geom.Point{{}, pt(math.NaN(), 1), pt(inf, 2)})
		assert.True(t, nothing.Misses(plane) && nothing.Disjoint(everything) && shape.Disjoint(&Approximation{}))
		assert.False(t, everything.Misses(pt(5, 5).Box()) || everything.Disjoint(shape))
		assert.True(t, shape.Misses(geom.EmptyBox()) && everything.Misses(geom.EmptyBox()))
		assert.False(t, shape.Misses(plane) || shape.Misses(geom.Box{MinY: math.NaN()}))
		assert.True(t, shape.Misses(geom.Box{MinX: 1.05, MinY: 1.05, MaxX: inf, MaxY: inf}))
		assert.Equal(t, []float64{1, inf, inf}, []float64{nothing.Quality(0), shape.Quality(0), everything.Quality(1)})

		vast := New(kind, generate(9, func(i int) geom.Point { return scale(regular(9)[i], math.MaxFloat64) }))
		assert.Equal(t, inf, vast.area)
		assert.False(t, vast.Disjoint(shape))
	}
	assert.Equal(t, "5-corner Kind(99)", fmt.Sprint(FiveCorner, Kind(99)))
}

func TestFiltersAllocateNothing(t *testing.T) {
	r := seeded()
	for _, j := range kinds {
		for _, k := range kinds {
			a, b := New(j, regular(20)), New(k, append(blob(r, 9, 0.3), pt(0.9, 0.9)))
			assert.Zero(t, testing.AllocsPerRun(5, func() {
				a.Misses(b.box)
				a.Disjoint(b)
			}))
		}
	}
}

func BenchmarkNew(b *testing.B) {
	for _, n := range []int{12, 100, 100_000} {
		points := blob(seeded(), n, 0)
		for _, kind := range kinds {
			b.Run(fmt.Sprint(n, "/", kind), func(b *testing.B) {
				for b.Loop() {
					New(kind, points)
				}
			})
		}
	}
}

// BenchmarkFilter times only pairs whose boxes meet, as a join would pass them on.
func BenchmarkFilter(b *testing.B) {
	for _, kind := range kinds {
		r := seeded()
		var pairs [][2]*Approximation
		for len(pairs) < 1024 {
			if p, q := blob(r, 12, 0), blob(r, 12, 0); geom.BoxAround(p).Intersects(geom.BoxAround(q)) {
				pairs = append(pairs, [2]*Approximation{New(kind, p), New(kind, q)})
			}
		}
		b.Run(fmt.Sprint("Misses/", kind), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				pairs[i%1024][0].Misses(pairs[i%1024][1].box)
			}
		})
		b.Run(fmt.Sprint("Disjoint/", kind), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				pairs[i%1024][0].Disjoint(pairs[i%1024][1])
			}
		})
	}
}
