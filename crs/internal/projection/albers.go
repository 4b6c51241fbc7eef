package projection

import "math"

// albers is Albers' equal-area conic projection. The square of a parallel's radius is linear in the sine of its
// authalic latitude.
type albers struct {
	*ellipsoid
	cone
	equatorSquared, slope float64
}

// A pole is an arc, so the chords of a polygon that runs along it lie off the map. They may by so many metres.
const pastPole = 0.05

func newAlbers(e *ellipsoid, p Parameters) formulas {
	c := &albers{ellipsoid: e}
	r := e.authalicRadius()
	r1 := e.a * e.parallelRadius(p.Parallel1)
	sin1, _ := e.toAuthalic.auxiliary(p.Parallel1)
	c.constant = math.Sin(p.Parallel1)
	if math.Abs(p.Parallel1-p.Parallel2) > slack {
		r2 := e.a * e.parallelRadius(p.Parallel2)
		sin2, _ := e.toAuthalic.auxiliary(p.Parallel2)
		c.constant = (r1*r1 - r2*r2) / (2 * r * r * (sin2 - sin1))
	}
	if c.flat() {
		return nil
	}
	c.slope = 2 * r * r / c.constant
	c.equatorSquared = r1*r1/(c.constant*c.constant) + c.slope*sin1
	c.originRadius = c.radius(p.Latitude)
	return c
}

func (c *albers) radius(lat float64) float64 {
	sin, _ := c.toAuthalic.auxiliary(lat)
	return math.Copysign(math.Sqrt(max(0, c.equatorSquared-c.slope*sin)), c.constant)
}

func (c *albers) forward(lon, lat float64) (x, y float64) {
	return c.place(lon, c.radius(lat))
}

func (c *albers) inverse(x, y float64) (lon, lat float64) {
	lon, radius := c.locate(x, y)
	sin := (c.equatorSquared - radius*radius) / c.slope
	if math.Abs(sin) > 1-1e-14 { // at a pole but for rounding, or past it
		pole := math.Copysign(math.Pi/2, sin)
		if math.Abs(radius-c.radius(pole)) > pastPole {
			return outside()
		}
		return lon, pole
	}
	return lon, c.fromAuthalicSine(sin)
}
