package projection

// The variants of a method that differ from it only in their sphere, or in the way that they count x and y.

// onEquatorialSphere applies a sphere's formulas to the ellipsoid's latitudes, with its semi-major axis for the radius.
func onEquatorialSphere(method constructor) constructor {
	return func(e *ellipsoid, p Parameters) formulas { return method(newEllipsoid(e.a, 0), p) }
}

// onAuthalicSphere is onEquatorialSphere with the radius that gives the ellipsoid's area. As in PROJ, that is the
// start of a series, which is 0.2 mm too long.
func onAuthalicSphere(method constructor) constructor {
	return func(e *ellipsoid, p Parameters) formulas {
		return method(newEllipsoid(e.a*polynomial(e.e2, 1, -1./6, -17./360, -67./3024), 0), p)
	}
}

// turned gives westings if xSign is -1, and southings if ySign is.
func turned(method constructor, xSign, ySign float64) constructor {
	return func(e *ellipsoid, p Parameters) formulas {
		plain := method(e, p)
		if plain == nil {
			return nil
		}
		return &recounted{plain: plain, xSign: xSign, ySign: ySign}
	}
}

// recounted is a map with other axes.
type recounted struct {
	plain        formulas
	xSign, ySign float64
	origin       float64 // the plain y from which the new one counts
}

func (r *recounted) forward(lon, lat float64) (x, y float64) {
	x, y = r.plain.forward(lon, lat)
	return r.xSign * x, r.ySign * (y - r.origin)
}

func (r *recounted) inverse(x, y float64) (lon, lat float64) {
	return r.plain.inverse(r.xSign*x, r.ySign*y+r.origin)
}
