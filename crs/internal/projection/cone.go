package projection

import "math"

// A cone is what conic projections share. Parallels are arcs about the apex, and meridians are rays from it.
// Radii have the sign of the constant, which is negative if the apex is to the south.
type cone struct {
	constant     float64 // the angle between two meridians on the map, over that on the earth
	originRadius float64
}

// flat reports whether the cone has degenerated to a cylinder.
func (c cone) flat() bool { return !(math.Abs(c.constant) > slack) }

// place returns the point at a longitude on the parallel with a radius.
func (c cone) place(lon, radius float64) (x, y float64) {
	sin, cos := math.Sincos(c.constant * lon)
	return radius * sin, c.originRadius - radius*cos
}

// locate undoes place. The longitude is NaN in the gap where the cone was cut open.
func (c cone) locate(x, y float64) (lon, radius float64) {
	sign := math.Copysign(1, c.constant)
	y = c.originRadius - y
	radius = math.Sqrt(x*x + y*y)
	lon = math.Atan2(sign*x, sign*y) / c.constant
	const rounding = 1e-3 // metres
	if (math.Abs(lon)-math.Pi)*radius > rounding {
		lon = math.NaN()
	}
	return lon, sign * radius
}
