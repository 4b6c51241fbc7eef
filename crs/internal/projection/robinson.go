package projection

import "math"

// Robinson gave his map as a table, with a row for every 5° of latitude, and no rule for the latitudes between. A cubic
// spline through the rows is within 3 m of PROJ's map. That is the same spline with its coefficients rounded, so that it
// leaps at each row, and has no exact inverse.

const robinsonSteps = 18

// A spline has the values of a column, and its second derivatives there.
type spline struct{ values, bends [robinsonSteps + 1]float64 }

func newRobinson(e *ellipsoid, _ Parameters) formulas {
	widths := spline{values: [...]float64{
		1, 0.9986, 0.9954, 0.99, 0.9822, 0.973, 0.96, 0.9427, 0.9216, 0.8962,
		0.8679, 0.835, 0.7986, 0.7597, 0.7186, 0.6732, 0.6213, 0.5722, 0.5322,
	}}
	heights := spline{values: [...]float64{
		0, 0.062, 0.124, 0.186, 0.248, 0.31, 0.372, 0.434, 0.4958, 0.5571,
		0.6176, 0.6769, 0.7346, 0.7903, 0.8435, 0.8936, 0.9394, 0.9761, 1,
	}}
	widths.fit(1)
	heights.fit(-1)
	return newPseudocylinder(e.a, func(lat float64) (width, y float64) { return 0.8487 * widths.at(lat), 1.3523 * heights.at(lat) }, nil)
}

// fit finds the bends. South of the equator the column goes on times a sign, and one cubic spans its last two steps.
func (s *spline) fit(sign float64) {
	const n = robinsonSteps
	v, b := &s.values, &s.bends
	b[n-1] = v[n-2] - 2*v[n-1] + v[n]
	for range 40 { // each sweep leaves a third of the error
		b[0] = (6*((1+sign)*v[1]-2*v[0]) - (1+sign)*b[1]) / 4
		for i := 1; i < n-1; i++ {
			b[i] = (6*(v[i-1]-2*v[i]+v[i+1]) - b[i-1] - b[i+1]) / 4
		}
	}
	b[n] = 2*b[n-1] - b[n-2]
}

func (s *spline) at(lat float64) float64 {
	steps := lat / (math.Pi / 2) * robinsonSteps
	i := max(0, min(int(steps), robinsonSteps-1))
	after := steps - float64(i)
	before := 1 - after
	sag := before * after * ((1+before)*s.bends[i] + (1+after)*s.bends[i+1]) / 6
	return before*s.values[i] + after*s.values[i+1] - sag
}
