package projection

import "math"

// pastEdge is the metres by which a point may lie outside a map of the world, and is then taken to be on its edge.
// Programs round the outline, and do not all interpolate Robinson's table alike.
const pastEdge = 10

// A pseudocylinder is a map of the world whose parallels are level lines, each divided evenly by the meridians. Its
// functions are for the northern hemisphere, which the southern one mirrors, and count lengths in radii.
//
// Most such maps are defined for a sphere only. As in PROJ, they take the ellipsoid's latitudes and semi-major axis.
type pseudocylinder struct {
	radius   float64
	parallel parallelFunc
	latitude func(y float64) float64 // undoes parallel
	top      float64                 // the y of the pole
}

// A parallelFunc returns the length of a radian of longitude on a parallel, and its distance from the equator.
type parallelFunc func(lat float64) (width, y float64)

// newPseudocylinder takes nil for a latitude that has no closed form.
func newPseudocylinder(radius float64, parallel parallelFunc, latitude func(y float64) float64) formulas {
	if latitude == nil {
		height := func(lat float64) float64 {
			_, y := parallel(lat)
			return y
		}
		latitude = func(y float64) float64 { return solve(height, y, 0, math.Pi/2) }
	}
	_, top := parallel(math.Pi / 2)
	return &pseudocylinder{radius: radius, parallel: parallel, latitude: latitude, top: top}
}

func (c *pseudocylinder) forward(lon, lat float64) (x, y float64) {
	width, y := c.parallel(math.Abs(lat))
	return c.radius * width * lon, math.Copysign(c.radius*y, lat)
}

func (c *pseudocylinder) inverse(x, y float64) (lon, lat float64) {
	across, up := math.Abs(x)/c.radius, math.Abs(y)/c.radius
	margin := pastEdge / c.radius
	lat, width := c.parallelAt(up)
	if across < math.Pi*width && up <= c.top+margin {
		return math.Copysign(across/width, x), math.Copysign(lat, y)
	}
	// Near a pole the outline is almost level, so a point just above it is far from the end of its own parallel.
	_, wider := c.parallelAt(max(up-margin, 0))
	if !(across <= math.Pi*wider+margin && up <= c.top+margin) {
		return outside()
	}
	return math.Copysign(math.Pi, x), math.Copysign(lat, y)
}

func (c *pseudocylinder) parallelAt(y float64) (lat, width float64) {
	lat = math.Pi / 2
	if y < c.top*(1-1e-14) { // not at the pole but for rounding
		lat = c.latitude(y)
	}
	width, _ = c.parallel(lat)
	return lat, width
}

// Cylinders.

func newEquidistantCylindrical(e *ellipsoid, p Parameters) formulas {
	if atPole(p.Parallel1) {
		return nil
	}
	width := e.parallelRadius(p.Parallel1)
	return newPseudocylinder(e.a,
		func(lat float64) (float64, float64) { return width, e.meridianArc(lat) / e.a },
		func(y float64) float64 { return e.fromMeridianArc(y * e.a) })
}

func newCylindricalEqualArea(e *ellipsoid, p Parameters) formulas {
	if atPole(p.Parallel1) {
		return nil
	}
	radius := e.authalicRadius()
	width := e.a * e.parallelRadius(p.Parallel1) / radius
	parallel := func(lat float64) (float64, float64) {
		sin, _ := e.toAuthalic.auxiliary(lat)
		return width, sin / width
	}
	return newPseudocylinder(radius, parallel, func(y float64) float64 { return e.fromAuthalicSine(y * width) })
}

func newMiller(e *ellipsoid, _ Parameters) formulas {
	return newPseudocylinder(e.a,
		func(lat float64) (float64, float64) { return 1, math.Asinh(math.Tan(0.8*lat)) / 0.8 },
		func(y float64) float64 { return math.Atan(math.Sinh(0.8*y)) / 0.8 })
}

func newGall(e *ellipsoid, _ Parameters) formulas {
	const width = math.Sqrt2 / 2
	return newPseudocylinder(e.a,
		func(lat float64) (float64, float64) { return width, (1 + width) * math.Tan(lat/2) },
		func(y float64) float64 { return 2 * math.Atan(y/(1+width)) })
}

// Equal-area maps.

func newSinusoidal(e *ellipsoid, _ Parameters) formulas {
	return newPseudocylinder(e.a,
		func(lat float64) (float64, float64) { return e.parallelRadius(lat), e.meridianArc(lat) / e.a },
		func(y float64) float64 { return e.fromMeridianArc(y * e.a) })
}

func newEqualEarth(e *ellipsoid, _ Parameters) formulas {
	const a1, a2, a3, a4 = 1.340264, -0.081106, 0.000893, 0.003796
	sin60 := math.Sqrt(3) / 2
	height := func(theta float64) float64 { return theta * polynomial(theta*theta, a1, a2, 0, a3, a4) }
	parallel := func(lat float64) (width, y float64) {
		sin, _ := e.toAuthalic.auxiliary(lat)
		theta := math.Asin(sin60 * sin)
		slope := polynomial(theta*theta, a1, 3*a2, 0, 7*a3, 9*a4)
		return math.Cos(theta) / (sin60 * slope), height(theta)
	}
	latitude := func(y float64) float64 { return e.fromAuthalicSine(math.Sin(solve(height, y, 0, math.Pi/3)) / sin60) }
	return newPseudocylinder(e.authalicRadius(), parallel, latitude)
}

// polarCap returns the share of a sphere's hemisphere that lies beyond a latitude. Mollweide's and Eckert's fourth map
// count their angle from the pole to match, since the usual equations lose most of their digits there.
func polarCap(lat float64) float64 {
	sin := math.Sin(math.Pi/4 - lat/2)
	return 2 * sin * sin
}

// fromPolarCap undoes polarCap.
func fromPolarCap(share float64) float64 { return math.Pi/2 - 2*math.Asin(math.Sqrt(share/2)) }

func newMollweide(e *ellipsoid, _ Parameters) formulas {
	share := func(angle float64) float64 { return (2*angle - math.Sin(2*angle)) / math.Pi }
	parallel := func(lat float64) (width, y float64) {
		want := polarCap(lat)
		least := math.Cbrt(0.75 * math.Pi * want)
		sin, cos := math.Sincos(solve(share, want, least, 1.2*least))
		return 2 * math.Sqrt2 / math.Pi * sin, math.Sqrt2 * cos
	}
	return newPseudocylinder(e.a, parallel, func(y float64) float64 { return fromPolarCap(share(math.Acos(y / math.Sqrt2))) })
}

func newEckertII(e *ellipsoid, _ Parameters) formulas {
	top := math.Sqrt(2 * math.Pi / 3)
	parallel := func(lat float64) (width, y float64) {
		root := math.Sqrt(4 - 3*math.Sin(lat))
		return top / math.Pi * root, top * (2 - root)
	}
	return newPseudocylinder(e.a, parallel, func(y float64) float64 { return math.Asin(y / top * (4 - y/top) / 3) })
}

func newEckertIV(e *ellipsoid, _ Parameters) formulas {
	const hemisphere = 2 + math.Pi/2
	top := math.Sqrt(2 * math.Pi / hemisphere)
	share := func(angle float64) float64 {
		sinHalf := math.Sin(angle / 2)
		return (angle - math.Sin(2*angle)/2 + 4*sinHalf*sinHalf) / hemisphere
	}
	parallel := func(lat float64) (width, y float64) {
		want := polarCap(lat)
		most := math.Sqrt(hemisphere * want)
		sin, cos := math.Sincos(solve(share, want, 0.8*most, most))
		return top / math.Pi * (1 + sin), top * cos
	}
	return newPseudocylinder(e.a, parallel, func(y float64) float64 { return fromPolarCap(share(math.Acos(y / top))) })
}

func newEckertVI(e *ellipsoid, _ Parameters) formulas {
	scale := 1 / math.Sqrt(2+math.Pi)
	sine := func(theta float64) float64 { return (theta + math.Sin(theta)) / (1 + math.Pi/2) }
	parallel := func(lat float64) (width, y float64) {
		theta := solve(sine, math.Sin(lat), 0, math.Pi/2)
		return scale * (1 + math.Cos(theta)), 2 * scale * theta
	}
	return newPseudocylinder(e.a, parallel, func(y float64) float64 { return math.Asin(sine(y / (2 * scale))) })
}

// Compromises.

// evenlySpaced is for Eckert's maps with odd numbers. A parallel is as long as the pole, plus a bulge times that.
func evenlySpaced(poleWidth float64, bulge func(lat float64) float64) constructor {
	return func(e *ellipsoid, _ Parameters) formulas {
		return newPseudocylinder(e.a,
			func(lat float64) (float64, float64) { return poleWidth * (1 + bulge(lat)), 2 * poleWidth * lat },
			func(y float64) float64 { return y / (2 * poleWidth) })
	}
}

func straightBulge(lat float64) float64 { return 1 - lat/(math.Pi/2) }

func roundBulge(lat float64) float64 { return math.Sqrt(max(0, 1-lat*lat/(math.Pi*math.Pi/4))) }

func newNaturalEarth(e *ellipsoid, _ Parameters) formulas {
	return newPseudocylinder(e.a, func(lat float64) (width, y float64) {
		width = polynomial(lat*lat, 0.8707, -0.131979, -0.013791, 0, 0, 0.003971, -0.001529)
		return width, lat * polynomial(lat*lat, 1.007226, 0.015085, 0, -0.044475, 0.028874, -0.005916)
	}, nil)
}

func newNaturalEarthII(e *ellipsoid, _ Parameters) formulas {
	return newPseudocylinder(e.a, func(lat float64) (width, y float64) {
		width = polynomial(lat*lat, 0.84719, -0.13063, 0, 0, 0, 0, -0.04515, 0.05494, -0.02326, 0.00331)
		return width, lat * polynomial(lat*lat, 1.01183, 0, 0, 0, -0.02625, 0.01926, -0.00396)
	}, nil)
}
