package ground

// The direct geodesic problem asks where a geodesic arrives, given its start, azimuth and length. Read as polar
// coordinates, azimuth and length are the azimuthal equidistant map around the start. The solution is Vincenty's
// (1975), which is good to a fraction of a millimetre at any length. Within some tens of kilometres, where most points of
// a buffer are, Legendre's series to the fourth order is as good, and needs no sine.

import (
	"math"

	"github.com/paulmach/orb"
)

// MajorAxis returns the equatorial radius, in metres.
func (e Ellipsoid) MajorAxis() float64 { return e.a }

// Azimuthal is the azimuthal equidistant map around a point, in metres to the east and north.
type Azimuthal struct {
	ellipsoid   Ellipsoid
	centre      orb.Point
	origin      vector
	east, north vector
	sinU, cosU  float64 // of the centre's reduced latitude

	// For the series: the tangent and the cosine of the centre's latitude, the radius of curvature across its meridian,
	// and η², by which that exceeds the radius along it.
	tan, cos, normal, eta2 float64
}

// seriesReach is the angle, grown by the convergence of the meridians, within which the series is good to 0.2 mm.
const seriesReach = 0.01

// estimateReach is the angle within which estimate is good to a micrometre. It is 2 km on the Earth.
const estimateReach = 3e-4

// Azimuthal returns the map around a point. At a pole, north is the way that the point's meridian runs on.
func (e Ellipsoid) Azimuthal(centre orb.Point) *Azimuthal {
	centre[1] = max(-90, min(centre[1], 90))
	sinLon, cosLon := math.Sincos(centre.Lon() * degree)
	sin, cos := math.Sincos(centre.Lat() * degree)
	norm := math.Hypot((1-e.f)*sin, cos)
	return &Azimuthal{
		ellipsoid: e,
		centre:    centre,
		origin:    e.geocentric(centre),
		east:      vector{-sinLon, cosLon, 0},
		north:     vector{-sin * cosLon, -sin * sinLon, cos},
		sinU:      (1 - e.f) * sin / norm,
		cosU:      cos / norm,
		tan:       sin / cos,
		cos:       cos,
		normal:    e.a / math.Sqrt(1-e.e2*sin*sin),
		eta2:      e.e2 / (1 - e.e2) * cos * cos,
	}
}

// Centre returns the longitude and latitude of the map's origin.
func (m *Azimuthal) Centre() orb.Point { return m.centre }

// Chord returns the metres from the centre to a point, straight through the Earth.
func (m *Azimuthal) Chord(p orb.Point) float64 {
	return m.ellipsoid.geocentric(p).minus(m.origin).length()
}

// Project returns where a point is on the map. It is for points within a few hundred kilometres of the centre.
func (m *Azimuthal) Project(p orb.Point) orb.Point {
	guess := m.estimate(p)
	if near := estimateReach * m.ellipsoid.a; guess[0]*guess[0]+guess[1]*guess[1] <= near*near {
		return guess
	}
	again := m.estimate(m.Unproject(guess)) // it is off by as much as the guess is
	return orb.Point{2*guess[0] - again[0], 2*guess[1] - again[1]}
}

// estimate is Project by way of the tangent plane, with the chord bent as on a sphere.
func (m *Azimuthal) estimate(p orb.Point) orb.Point {
	chord := m.ellipsoid.geocentric(p).minus(m.origin)
	stretch := 1 + chord.dot(chord)/(6*m.ellipsoid.a*m.ellipsoid.a)
	return orb.Point{stretch * chord.dot(m.east), stretch * chord.dot(m.north)}
}

// Unproject returns the longitude and latitude of a point of the map. The longitude is within about 180° of the centre's.
func (m *Azimuthal) Unproject(p orb.Point) orb.Point {
	east, north := p[0]/m.normal, p[1]/m.normal
	if limit := seriesReach / (1 + math.Abs(m.tan)); east*east+north*north <= limit*limit {
		return m.bySeries(east, north)
	}
	return m.byVincenty(p)
}

// bySeries is Unproject for a point that is v radians to the east and u to the north.
func (m *Azimuthal) bySeries(v, u float64) orb.Point {
	t, eta2 := m.tan, m.eta2
	t2, u2, v2 := t*t, u*u, v*v
	k := 1 + 3*t2 + eta2

	up := u - t*(v2+3*eta2*u2)/2
	up -= u * ((k-9*eta2*t2)*v2/6 + eta2*(1-t2)*u2/2)
	up += t * ((k-9*eta2*t2)*v2*v2/24 - (4+6*t2-13*eta2-9*eta2*t2)*u2*v2/12 + eta2*u2*u2/2)

	across := 1 + t*u + (k*u2-t2*v2)/3 + t*u*((k+1)*u2-k*v2)/3
	return orb.Point{m.centre.Lon() + v*across/(m.cos*degree), m.centre.Lat() + (1+eta2)*up/degree}
}

func (m *Azimuthal) byVincenty(p orb.Point) orb.Point {
	length := math.Hypot(p[0], p[1])
	e := m.ellipsoid
	sinAzimuth, cosAzimuth := p[0]/length, p[1]/length

	// The geodesic is a great circle of the auxiliary sphere. It crosses the equator at the azimuth α, the arc σ₁
	// before the centre.
	sinAlpha := m.cosU * sinAzimuth
	cos2Alpha := 1 - sinAlpha*sinAlpha
	twoSigma1 := 2 * math.Atan2(m.sinU, m.cosU*cosAzimuth)
	u2 := cos2Alpha * e.e2 / (1 - e.e2)
	a := 1 + u2/16384*(4096+u2*(-768+u2*(320-175*u2)))
	b := u2 / 1024 * (256 + u2*(-128+u2*(74-47*u2)))

	// Each round gains nearly three digits of the arc σ.
	spherical := length / (e.b * a)
	sigma := spherical
	var sin, cos, cosMid float64
	for range 8 {
		sin, cos = math.Sincos(sigma)
		cosMid = math.Cos(twoSigma1 + sigma)
		inner := cos*(2*cosMid*cosMid-1) - b/6*cosMid*(4*sin*sin-3)*(4*cosMid*cosMid-3)
		next := spherical + b*sin*(cosMid+b/4*inner)
		if math.Abs(next-sigma) < 1e-14 {
			break
		}
		sigma = next
	}

	northward := m.cosU*cos*cosAzimuth - m.sinU*sin
	latitude := math.Atan2(m.sinU*cos+m.cosU*sin*cosAzimuth, (1-e.f)*math.Hypot(sinAlpha, northward))
	lambda := math.Atan2(sin*sinAzimuth, m.cosU*cos-m.sinU*sin*cosAzimuth)
	c := e.f / 16 * cos2Alpha * (4 + e.f*(4-3*cos2Alpha))
	lambda -= (1 - c) * e.f * sinAlpha * (sigma + c*sin*(cosMid+c*cos*(2*cosMid*cosMid-1)))
	return orb.Point{m.centre.Lon() + lambda/degree, latitude / degree}
}
