package projection

import "math"

// A local projection is defined by series that hold only near its origin. Its inverse is by iteration, and so undoes it
// exactly, which the published series for that do not.
type local struct {
	project  func(lon, lat float64) (x, y float64)
	radius   float64
	latitude float64 // of the origin
	latReach float64 // how far north and south of that the domain goes
}

// localReach is how far a domain goes from the origin, in longitude and in latitude. It holds all of New Zealand.
const localReach = 15 * degree

func newLocal(e *ellipsoid, p Parameters, project func(lon, lat float64) (x, y float64)) *local {
	return &local{project: project, radius: e.a, latitude: p.Latitude, latReach: localReach}
}

func (l *local) holds(lon, lat float64) bool {
	return math.Abs(lon) <= localReach+slack && math.Abs(lat-l.latitude) <= l.latReach+slack && math.Abs(lat) <= math.Pi/2+slack
}

func (l *local) forward(lon, lat float64) (x, y float64) {
	if !l.holds(lon, lat) {
		return outside()
	}
	return l.project(lon, lat)
}

func (l *local) inverse(x, y float64) (lon, lat float64) {
	lat = l.latitude + y/l.radius
	lon, lat = invert(l.project, x, y, x/(l.radius*math.Cos(lat)), lat)
	if !l.holds(lon, lat) {
		return outside()
	}
	return lon, lat
}

// newCassini returns the Cassini-Soldner projection, which is true to scale along the central meridian and at right angles to it.
func newCassini(e *ellipsoid, p Parameters) formulas {
	if e.e2 == 0 {
		return sphereCassini{radius: e.a, latitude: p.Latitude}
	}
	l := newLocal(e, p, cassini(e, p))
	l.latReach = math.Pi
	return l
}

func cassini(e *ellipsoid, p Parameters) func(lon, lat float64) (x, y float64) {
	origin := e.meridianArc(p.Latitude)
	return func(lon, lat float64) (x, y float64) {
		sin, cos := math.Sincos(lat)
		normal, _ := e.curvatureRadii(lat)
		along, across := lon*lon*cos*cos, lon*lon*sin*sin // Guidance Note 7-2 has A² and T A²
		c := e.e2 * cos * cos / (1 - e.e2)
		x = normal * lon * cos * (1 - across/6 - across*((8+8*c)*along-across)/120)
		y = e.meridianArc(lat) - origin + normal*lon*lon*sin*cos*(1./2+((5+6*c)*along-across)/24)
		return x, y
	}
}

// sphereCassini needs no series, and shows the whole sphere.
type sphereCassini struct{ radius, latitude float64 }

func (c sphereCassini) forward(lon, lat float64) (x, y float64) {
	east, north, up := aspect{cos: 1}.view(lon, math.Sin(lat), math.Cos(lat))
	return c.radius * math.Asin(east), c.radius * (math.Atan2(north, up) - c.latitude)
}

func (c sphereCassini) inverse(x, y float64) (lon, lat float64) {
	across, along := x/c.radius, y/c.radius+c.latitude
	if math.Abs(across) > math.Pi/2+slack || math.Abs(along) > math.Pi+slack {
		return outside()
	}
	lon, sin, cos := aspect{cos: 1}.point(math.Sin(across), math.Cos(across)*math.Sin(along), math.Cos(across)*math.Cos(along))
	return lon, math.Atan2(sin, cos)
}

// newHyperbolicCassini returns the form of Vanua Levu.
func newHyperbolicCassini(e *ellipsoid, p Parameters) formulas {
	plain := cassini(e, p)
	return newLocal(e, p, func(lon, lat float64) (x, y float64) {
		x, y = plain(lon, lat)
		normal, meridional := e.curvatureRadii(lat)
		return x, y - y*y*y/(6*normal*meridional)
	})
}

func newGuam(e *ellipsoid, p Parameters) formulas {
	origin := e.meridianArc(p.Latitude)
	return newLocal(e, p, func(lon, lat float64) (x, y float64) {
		x = e.a * e.parallelRadius(lat) * lon
		return x, e.meridianArc(lat) - origin + x*lon*math.Sin(lat)/2
	})
}

// newColombiaUrban returns a plane at the height of a town.
func newColombiaUrban(e *ellipsoid, p Parameters) formulas {
	normal, meridional := e.curvatureRadii(p.Latitude)
	bend := math.Tan(p.Latitude) / (2 * normal * meridional)
	return newLocal(e, p, func(lon, lat float64) (x, y float64) {
		east := e.a * e.parallelRadius(lat) * lon
		_, halfway := e.curvatureRadii((lat + p.Latitude) / 2)
		return (1 + p.Height/normal) * east, (1 + p.Height/halfway) * meridional * (lat - p.Latitude + bend*east*east)
	})
}

// newLambertNearConformal returns the Levant's cone, whose series for Lambert's was cut off after the cube.
func newLambertNearConformal(e *ellipsoid, p Parameters) formulas {
	normal, meridional := e.curvatureRadii(p.Latitude)
	c := cone{constant: math.Sin(p.Latitude), originRadius: p.Scale * normal / math.Tan(p.Latitude)}
	if c.flat() {
		return nil
	}
	origin := e.meridianArc(p.Latitude)
	return newLocal(e, p, func(lon, lat float64) (x, y float64) {
		arc := e.meridianArc(lat) - origin
		return c.place(lon, c.originRadius-p.Scale*(arc+arc*arc*arc/(6*normal*meridional)))
	})
}

// newNewZealand returns the New Zealand Map Grid: a complex polynomial of Mercator's map, fitted to the country's shape.
func newNewZealand(e *ellipsoid, p Parameters) formulas {
	if math.Abs(p.Latitude+41*degree) > slack {
		return nil
	}
	return newLocal(e, p, func(lon, lat float64) (x, y float64) {
		north := (lat - p.Latitude) / degree * 3600e-5
		isometric := polynomial(north, 0, 0.6399175073, -0.1358797613, 0.063294409, -0.02526853, 0.0117879,
			-0.0055161, 0.0026906, -0.001333, 0.00067, -0.00034)
		z := polynomial(complex(isometric, lon), 0, 0.7557853228, 0.249204646+0.003371507i, -0.001541739+0.04105856i,
			-0.10162907+0.01727609i, -0.26623489-0.36249218i, -0.6870983-1.1651967i)
		return e.a * imag(z), e.a * real(z)
	})
}

// newLaborde returns Madagascar's projection: the transverse Mercator of Gauss's sphere, with a cubic term that turns
// its line of true scale to an azimuth. As in PROJ, the transverse Mercator is a series up to the fifth power of
// longitude. EPSG's closed form is up to 15 mm from that.
func newLaborde(e *ellipsoid, p Parameters) formulas {
	if atPole(p.Latitude) {
		return nil
	}
	sphere := newGaussSphere(e, p.Latitude)
	centre := math.Atan(sphere.tanCentre)
	sin, cos := math.Sincos(2 * p.Azimuth)
	cubic := complex(1-cos, sin) / 12
	return newLocal(e, p, func(lon, lat float64) (x, y float64) {
		lon, sin, cos := sphere.toSphere(lon, lat)
		along, across := lon*lon*cos*cos, lon*lon*sin*sin
		east := lon * cos * (1 + (along-across)/6 + (5*along*along-18*along*across+across*across)/120)
		north := math.Atan2(sin, cos) - centre + lon*lon*sin*cos*(1./2+(5*along-across)/24)
		z := complex(north, east)
		z += cubic * z * z * z
		return p.Scale * sphere.radius * imag(z), p.Scale * sphere.radius * real(z)
	})
}
