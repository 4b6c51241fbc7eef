// Package boxsets makes the sets of boxes that the access methods are tested and timed on.
package boxsets

import (
	"math"
	"math/rand/v2"

	"github.com/polyq/polyq/internal/geom"
)

// Set is a kind of input.
type Set struct {
	Name string

	// box returns the box at fraction t of the way through a set whose boxes would tile the unit
	// square if they had the given side.
	box func(r *rand.Rand, t, side float64) geom.Box
}

// Boxes returns n boxes in the order in which to insert them. They depend only on n.
func (s Set) Boxes(n int) []geom.Box {
	r := rand.New(rand.NewPCG(1, uint64(n)))
	boxes := make([]geom.Box, n)
	for i := range boxes {
		boxes[i] = s.box(r, float64(i)/float64(n), 1/math.Sqrt(float64(n)))
	}
	return boxes
}

// Uniform is small boxes all over the unit square.
var Uniform = Set{"uniform", func(r *rand.Rand, _, side float64) geom.Box {
	return small(r, r.Float64(), r.Float64(), side)
}}

// All is Uniform and the sets that are hard for some method.
var All = []Set{
	Uniform,
	{"clustered", func(r *rand.Rand, _, side float64) geom.Box {
		town := float64(r.IntN(20) + 1)
		size := 0.002 * town
		return small(r, math.Sin(town*7)+size*r.NormFloat64(), math.Cos(town*3)+size*r.NormFloat64(), side*size*4)
	}},
	{"sorted", func(r *rand.Rand, t, side float64) geom.Box { return small(r, 1e6+t, r.Float64(), side) }},
	{"diagonal", func(r *rand.Rand, t, side float64) geom.Box { return small(r, t, t, side*side) }},
	{"line", func(_ *rand.Rand, t, side float64) geom.Box { return box(-t, 3, side*side, 0) }},
	{"spiral", func(r *rand.Rand, t, side float64) geom.Box {
		sin, cos := math.Sincos(t / side)
		return small(r, t*cos, t*sin, side)
	}},
	{"identical", func(*rand.Rand, float64, float64) geom.Box { return box(1, 2, 3, 4) }},
	{"half identical", func(r *rand.Rand, _, side float64) geom.Box {
		if r.IntN(2) == 0 {
			return box(0.5, 0.5, side, side)
		}
		return small(r, 0.5+r.NormFloat64()*side, 0.5+r.NormFloat64()*side, side*side)
	}},
	{"lattice", func(r *rand.Rand, _, _ float64) geom.Box {
		whole := func(n int) float64 { return float64(r.IntN(n)) }
		return box(-(whole(9) - 4), whole(9)-4, whole(3), whole(3)) // with negative zeros
	}},
	{"one huge", func(r *rand.Rand, t, side float64) geom.Box {
		if t <= 0.25 && 0.25 < t+side*side {
			return box(-1e9, -1e9, 3e9, 3e9)
		}
		return small(r, r.Float64(), r.Float64(), side)
	}},
	{"long and thin", func(r *rand.Rand, _, side float64) geom.Box {
		if r.IntN(2) == 0 {
			return box(r.Float64()/2, r.Float64(), r.Float64(), side/10)
		}
		return box(r.Float64(), r.Float64()/2, side/10, r.Float64())
	}},
	{"nested", func(_ *rand.Rand, t, _ float64) geom.Box { return box(-t, -t, 2*t, 2*t) }},
	{"every magnitude", func(r *rand.Rand, _, _ float64) geom.Box {
		x, y := anyNumber(r), anyNumber(r)
		if r.IntN(8) == 0 {
			return geom.Point{X: x, Y: y}.Box().Union(geom.Point{X: anyNumber(r), Y: anyNumber(r)}.Box())
		}
		return geom.Point{X: x, Y: y}.Box().Union(geom.Point{X: x * 0.9, Y: y * 0.9}.Box())
	}},
	{"tiny", func(r *rand.Rand, _, side float64) geom.Box { return scaled(r, side, 0x1p-1060) }},
	{"vast", func(r *rand.Rand, _, side float64) geom.Box { return scaled(r, side, 0x1p1023) }},
}

func box(x, y, width, height float64) geom.Box {
	return geom.Box{MinX: x, MinY: y, MaxX: x + width, MaxY: y + height}
}

func small(r *rand.Rand, x, y, side float64) geom.Box {
	return box(x, y, side*r.Float64(), side*r.Float64())
}

func scaled(r *rand.Rand, side, by float64) geom.Box {
	b := small(r, 1.9*r.Float64()-1, 1.9*r.Float64()-1, side/2)
	return geom.Box{MinX: b.MinX * by, MinY: b.MinY * by, MaxX: b.MaxX * by, MaxY: b.MaxY * by}
}

func anyNumber(r *rand.Rand) float64 {
	sign := float64(2*r.IntN(2) - 1)
	if r.IntN(20) == 0 {
		return sign * [...]float64{0, math.SmallestNonzeroFloat64, math.MaxFloat64}[r.IntN(3)]
	}
	return sign * math.Ldexp(r.Float64(), r.IntN(2098)-1074)
}
