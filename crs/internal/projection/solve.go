package projection

import "math"

// solve returns where a function that crosses a value once between low and high does so, by the Illinois form of the rule
// of false position. If it does not cross the value, the result is the end at which it comes nearer.
func solve(f func(float64) float64, want, low, high float64) float64 {
	kept, keptMiss := low, f(low)-want
	last, lastMiss := high, f(high)-want
	if keptMiss*lastMiss >= 0 && math.Abs(keptMiss) < math.Abs(lastMiss) {
		return low
	}
	for i := 0; i < 100 && keptMiss*lastMiss < 0; i++ {
		step := lastMiss * (last - kept) / (lastMiss - keptMiss)
		if math.Abs(step) < 1e-15 {
			break
		}
		miss := f(last-step) - want
		if miss*lastMiss < 0 {
			kept, keptMiss = last, lastMiss
		} else {
			keptMiss /= 2
		}
		last, lastMiss = last-step, miss
	}
	return last
}

// invert returns the point that forward takes to (x, y), by Newton's method from a first guess.
func invert(forward func(lon, lat float64) (x, y float64), x, y, lon, lat float64) (float64, float64) {
	const (
		nudge  = 1e-7 // radians, over which slopes are taken
		enough = 1e-6 // metres
	)
	for range 30 {
		x0, y0 := forward(lon, lat)
		dx, dy := x-x0, y-y0
		if math.Abs(dx)+math.Abs(dy) < enough {
			return lon, lat
		}
		eastX, eastY := forward(lon+nudge, lat)
		northX, northY := forward(lon, lat+nudge)
		eastX, eastY = eastX-x0, eastY-y0
		northX, northY = northX-x0, northY-y0
		scale := nudge / (eastX*northY - eastY*northX)
		lon += (dx*northY - dy*northX) * scale
		lat += (dy*eastX - dx*eastY) * scale
	}
	return outside()
}

// polynomial returns the sum of the powers of x, from the zeroth, each times its coefficient.
func polynomial[Number float64 | complex128](x Number, coefficients ...Number) (sum Number) {
	for i := len(coefficients) - 1; i >= 0; i-- {
		sum = sum*x + coefficients[i]
	}
	return sum
}
