package projection

import "math"

// equidistantConic spaces its parallels as they are on the ground.
type equidistantConic struct {
	*ellipsoid
	cone
	equatorRadius float64
}

func newEquidistantConic(e *ellipsoid, p Parameters) formulas {
	c := &equidistantConic{ellipsoid: e}
	r1 := e.a * e.parallelRadius(p.Parallel1)
	c.constant = math.Sin(p.Parallel1)
	if math.Abs(p.Parallel1-p.Parallel2) > slack {
		c.constant = (r1 - e.a*e.parallelRadius(p.Parallel2)) / (e.meridianArc(p.Parallel2) - e.meridianArc(p.Parallel1))
	}
	if c.flat() {
		return nil
	}
	c.equatorRadius = r1/c.constant + e.meridianArc(p.Parallel1)
	c.originRadius = c.equatorRadius - e.meridianArc(p.Latitude)
	return c
}

func (c *equidistantConic) forward(lon, lat float64) (x, y float64) {
	return c.place(lon, c.equatorRadius-c.meridianArc(lat))
}

func (c *equidistantConic) inverse(x, y float64) (lon, lat float64) {
	lon, radius := c.locate(x, y)
	return ontoMap(c, x, y, lon, c.fromMeridianArc(c.equatorRadius-radius))
}
