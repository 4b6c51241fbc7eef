package approx

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// relativeError is 32 times the relative error of one rounding. No bound in this package has to absorb
// more than 16 roundings, with or without fused multiply-add.
const relativeError = 0x1p-48

func add(p, q geom.Point) geom.Point { return geom.Point{X: p.X + q.X, Y: p.Y + q.Y} }

func sub(p, q geom.Point) geom.Point { return geom.Point{X: p.X - q.X, Y: p.Y - q.Y} }

func scale(p geom.Point, s float64) geom.Point { return geom.Point{X: p.X * s, Y: p.Y * s} }

func dot(p, q geom.Point) float64 { return p.X*q.X + p.Y*q.Y }

func cross(p, q geom.Point) float64 { return p.X*q.Y - p.Y*q.X }

// taxicab returns |x| + |y|, which bounds the terms of a product with a unit vector.
func taxicab(p geom.Point) float64 { return math.Abs(p.X) + math.Abs(p.Y) }

// unit returns p scaled to a length within a few roundings of 1. Dividing by the greater coordinate
// first keeps that true of subnormal vectors.
func unit(p geom.Point) geom.Point {
	most := max(math.Abs(p.X), math.Abs(p.Y))
	p = geom.Point{X: p.X / most, Y: p.Y / most}
	return scale(p, 1/math.Sqrt(dot(p, p)))
}

// along returns the coordinates of p in a rotated system: X along a unit axis, and Y to the left of it.
func along(axis, p geom.Point) geom.Point { return geom.Point{X: dot(axis, p), Y: cross(axis, p)} }

// rotate is the inverse of along.
func rotate(axis, p geom.Point) geom.Point {
	return geom.Point{X: axis.X*p.X - axis.Y*p.Y, Y: axis.Y*p.X + axis.X*p.Y}
}

// cornersOf returns the corners of a box, anticlockwise from the least.
func cornersOf(b geom.Box) [4]geom.Point {
	return [4]geom.Point{{X: b.MinX, Y: b.MinY}, {X: b.MaxX, Y: b.MinY}, {X: b.MaxX, Y: b.MaxY}, {X: b.MinX, Y: b.MaxY}}
}
