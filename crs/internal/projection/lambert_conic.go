package projection

import "math"

// lambertConic is Lambert's conformal conic projection. A parallel's radius falls exponentially with its isometric
// latitude.
type lambertConic struct {
	*ellipsoid
	cone
	equatorRadius float64
	offset        float64 // the longitude that points straight down the map
}

func newLambertConic1SP(e *ellipsoid, p Parameters) formulas {
	p.Parallel1 = p.Latitude
	p.Parallel2 = p.Latitude
	return newLambertConic2SP(e, p)
}

// newLambertConic2SP also serves Michigan's variant, whose enlarged ellipsoid amounts to a scale.
func newLambertConic2SP(e *ellipsoid, p Parameters) formulas {
	l := &lambertConic{ellipsoid: e}
	m1 := e.parallelRadius(p.Parallel1)
	psi1 := e.isometric(p.Parallel1)
	l.constant = math.Sin(p.Parallel1)
	if math.Abs(p.Parallel1-p.Parallel2) > slack {
		l.constant = math.Log(m1/e.parallelRadius(p.Parallel2)) / (e.isometric(p.Parallel2) - psi1)
	}
	l.equatorRadius = p.Scale * e.a * m1 / l.constant * math.Exp(l.constant*psi1)
	l.originRadius = l.radius(p.Latitude)
	if l.flat() || !finite(l.originRadius) || p.Scale < 0 {
		return nil
	}
	return l
}

// newLambertConicBelgium returns the variant of 1972, which is turned about its apex.
func newLambertConicBelgium(e *ellipsoid, p Parameters) formulas {
	l, ok := newLambertConic2SP(e, p).(*lambertConic)
	if !ok {
		return nil
	}
	l.offset = 29.2985 / 3600 * degree / l.constant
	return l
}

func (l *lambertConic) radius(lat float64) float64 {
	switch {
	case !atPole(lat):
		return l.equatorRadius * math.Exp(-l.constant*l.isometric(lat))
	case lat*l.constant > 0:
		return 0
	}
	return math.NaN()
}

func (l *lambertConic) forward(lon, lat float64) (x, y float64) {
	return l.place(Wrap(lon-l.offset), l.radius(lat))
}

func (l *lambertConic) inverse(x, y float64) (lon, lat float64) {
	lon, radius := l.locate(x, y)
	return lon + l.offset, l.fromIsometric(math.Log(l.equatorRadius/radius) / l.constant)
}
