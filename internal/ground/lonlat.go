package ground

// Along an edge that is straight in longitude and latitude, length is an integral of the radii of curvature.
// By Green's theorem, the area of a ring is the sum over its edges of the area between the edge and a parallel,
// which is an integral of zoneArea. Both integrands are smooth, so three-point Gauss–Legendre quadrature over
// steps of a degree or less is as good as the doubles.

import (
	"math"

	"github.com/paulmach/orb"
)

// Surface measures paths that are given in some coordinates.
type Surface interface {
	// RingArea returns the square metres that a closed ring encloses, whichever way it turns.
	RingArea(ring []orb.Point) (float64, error)
	// PathLength returns the metres along a line.
	PathLength(path []orb.Point) (float64, error)
}

// RingArea is that of [Surface], in longitude and latitude.
func (e Ellipsoid) RingArea(ring []orb.Point) (float64, error) {
	if err := checkLatitudes(ring); err != nil || len(ring) == 0 {
		return 0, err
	}
	base := e.zoneArea(math.Sin(ring[0].Lat() * degree)) // measuring from a vertex's parallel keeps the terms small
	aboveBase := func(latitude float64) float64 { return e.zoneArea(math.Sin(latitude)) - base }
	area := 0.0
	for i, to := range ring[1:] {
		from := ring[i]
		steps := math.Abs(to.Lat() - from.Lat())
		area += (to.Lon() - from.Lon()) * degree * meanOver(from.Lat(), to.Lat(), steps, aboveBase)
	}
	return math.Abs(area), nil
}

// PathLength is that of [Surface], in longitude and latitude.
func (e Ellipsoid) PathLength(path []orb.Point) (float64, error) {
	if err := checkLatitudes(path); err != nil {
		return 0, err
	}
	length := 0.0
	for i := 1; i < len(path); i++ {
		from, to := path[i-1], path[i]
		across, up := to.Lon()-from.Lon(), to.Lat()-from.Lat()
		steps := min(max(math.Abs(across), math.Abs(up)), 360)
		length += degree * meanOver(from.Lat(), to.Lat(), steps, func(latitude float64) float64 {
			east, north := e.radii(latitude)
			return math.Sqrt(east*east*across*across + north*north*up*up)
		})
	}
	return length, nil
}

// meanOver returns the mean of a function of latitude, which takes radians, between two latitudes in degrees.
func meanOver(from, to, leastSteps float64, f func(latitude float64) float64) float64 {
	const node = 0.3872983346207417 // √15 / 10: the outer nodes' distance from the middle of a step of length 1
	steps := int(leastSteps) + 1
	step := (to - from) * degree / float64(steps)
	sum := 0.0
	for i := range steps {
		middle := from*degree + (float64(i)+0.5)*step
		sum += 8*f(middle) + 5*(f(middle-node*step)+f(middle+node*step))
	}
	return sum / float64(18*steps)
}
