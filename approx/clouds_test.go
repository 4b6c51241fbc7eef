package approx

import (
	"math"
	"math/rand/v2"

	"github.com/polyq/polyq/internal/geom"
)

var kinds = []Kind{Hull, RotatedBox, Circle, Ellipse, FourCorner, FiveCorner}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func pt(x, y float64) geom.Point { return geom.Point{X: x, Y: y} }

func polar(angle float64) geom.Point { return pt(math.Cos(angle), math.Sin(angle)) }

func generate(n int, point func(i int) geom.Point) []geom.Point {
	points := make([]geom.Point, n)
	for i := range points {
		points[i] = point(i)
	}
	return points
}

func regular(n int) []geom.Point {
	return generate(n, func(i int) geom.Point { return polar(2 * math.Pi * float64(i) / float64(n)) })
}

// blob returns n points near an ellipse of any slant, somewhere near the origin.
func blob(r *rand.Rand, n int, roughness float64) []geom.Point {
	centre, axis, width := pt(3*r.Float64(), 3*r.Float64()), polar(7*r.Float64()), 0.05+r.Float64()
	return generate(n, func(int) geom.Point {
		p := scale(polar(2*math.Pi*r.Float64()), 1-roughness*r.Float64())
		return add(centre, rotate(axis, pt(p.X, p.Y*width)))
	})
}

// awkward returns a source of degenerate clouds that all lie at one place and scale, so that they
// often touch each other.
func awkward(r *rand.Rand) func() []geom.Point {
	places := []float64{0, 1, 1e7, -1e7, 1e-9, 1e-95, 1e95, 1e-310, 1e300}
	place := places[r.IntN(len(places))]
	ulp := math.Nextafter(math.Abs(place), math.Inf(1)) - math.Abs(place)
	size := ulp * [...]float64{1, 1, 16, 0x1p26, 0x1p52}[r.IntN(5)]
	if place == 0 {
		size = 1
	}
	grid := func() geom.Point { return pt(float64(r.IntN(7)), float64(r.IntN(7))) }
	return func() []geom.Point {
		n, from, step := 1+r.IntN(12), grid(), sub(grid(), pt(3, 3))
		var points []geom.Point
		switch r.IntN(6) {
		case 0:
			points = generate(1+n/3, func(int) geom.Point { return grid() })
		case 1: // in line
			points = generate(n, func(int) geom.Point { return add(from, scale(step, float64(r.IntN(3)))) })
		case 2: // in line but for rounding
			points = generate(n, func(int) geom.Point { return add(from, scale(step, r.Float64())) })
		case 3: // a sliver
			width := math.Pow(10, -16*r.Float64())
			points = generate(n, func(int) geom.Point { return add(from, rotate(step, pt(r.Float64(), width*r.Float64()))) })
		case 4: // on a circle
			points = regular(n * n)
		default:
			points = blob(r, 2*n, 0.3)
		}
		return generate(len(points), func(i int) geom.Point { return add(pt(place, place), scale(points[i], size)) })
	}
}
