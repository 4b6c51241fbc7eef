package projection

import "math"

// mercator plots isometric latitude against longitude.
type mercator struct {
	*ellipsoid
	radius float64
}

func newMercatorA(e *ellipsoid, p Parameters) formulas {
	if p.Latitude != 0 {
		return nil
	}
	return &mercator{ellipsoid: e, radius: p.Scale * e.a}
}

func newMercatorB(e *ellipsoid, p Parameters) formulas {
	if atPole(p.Parallel1) {
		return nil
	}
	p.Scale = e.parallelRadius(p.Parallel1)
	return newMercatorA(e, p)
}

func (m *mercator) forward(lon, lat float64) (x, y float64) {
	if atPole(lat) {
		return outside()
	}
	return m.radius * lon, m.radius * m.isometric(lat)
}

// inverse takes maps that go on past their edge for up to half a turn, as those of the Pacific do.
func (m *mercator) inverse(x, y float64) (lon, lat float64) {
	lon = x / m.radius
	if math.Abs(lon) > 2*math.Pi+slack {
		return outside()
	}
	return lon, m.fromIsometric(y / m.radius)
}
