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
	origin := newParallel(ring[0].Lat()) // measuring from a vertex's parallel keeps the terms small
	base := e.zoneArea(origin.sin)
	area := 0.0
	for i, to := range ring[1:] {
		from := ring[i]
		steps := int(math.Abs(to.Lat()-from.Lat())) + 1
		sum := 0.0
		for step := range steps {
			for n, latitude := range nodesOf(from.Lat(), to.Lat(), step, steps) {
				sin, _ := origin.sincos(latitude)
				sum += weights[n] * (e.zoneArea(sin) - base)
			}
		}
		area += (to.Lon() - from.Lon()) * degree * sum / float64(steps)
	}
	return math.Abs(area), nil
}

// PathLength is that of [Surface], in longitude and latitude.
func (e Ellipsoid) PathLength(path []orb.Point) (float64, error) {
	if err := checkLatitudes(path); err != nil || len(path) == 0 {
		return 0, err
	}
	origin := newParallel(path[0].Lat())
	length := 0.0
	for i, to := range path[1:] {
		from := path[i]
		across, up := to.Lon()-from.Lon(), to.Lat()-from.Lat()
		steps := int(min(max(math.Abs(across), math.Abs(up)), 360)) + 1
		sum := 0.0
		for step := range steps {
			for n, latitude := range nodesOf(from.Lat(), to.Lat(), step, steps) {
				east, north := e.radiiAt(origin.sincos(latitude))
				sum += weights[n] * math.Sqrt(east*east*across*across+north*north*up*up)
			}
		}
		length += degree * sum / float64(steps)
	}
	return length, nil
}

// weights are those of the three nodes of a step.
var weights = [3]float64{5. / 18, 8. / 18, 5. / 18}

// nodesOf returns the latitudes at which to sample one of some equal steps between two.
func nodesOf(from, to float64, step, steps int) [3]float64 {
	const node = 0.3872983346207417 // √15 / 10: the outer nodes' distance from the middle of a step of length 1
	length := (to - from) / float64(steps)
	middle := from + (float64(step)+0.5)*length
	return [3]float64{middle - node*length, middle, middle + node*length}
}

// A parallel gives the sines and cosines of the latitudes that a path passes, from those of one near them.
type parallel struct{ latitude, sin, cos float64 }

func newParallel(latitude float64) parallel {
	sin, cos := math.Sincos(latitude * degree)
	return parallel{latitude, sin, cos}
}

// sincos returns those of a latitude in degrees. The parallel moves there if it is too far for a short series.
func (p *parallel) sincos(latitude float64) (sin, cos float64) {
	const reach = 0.01 // radians: the next term is under 1e-17
	d := (latitude - p.latitude) * degree
	if math.Abs(d) > reach {
		*p = newParallel(latitude)
		return p.sin, p.cos
	}
	d2 := d * d
	sinD := d * (1 - d2*(1./6-d2*(1./120)))
	versineD := d2 * (1./2 - d2*(1./24-d2*(1./720)))
	return p.sin + (p.cos*sinD - p.sin*versineD), p.cos - (p.sin*sinD + p.cos*versineD)
}
