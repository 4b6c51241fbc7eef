package projection

import (
	"math"
	"math/cmplx"
)

// krovak is the Czech and Slovak projection: a conformal cone on Gauss's sphere, whose axis is tilted away from the pole.
// A point of its plane is a complex number here, with the southing as its real part and the westing as the other.
type krovak struct {
	gaussSphere
	aspect // of the cone's axis
	cone
	equatorRadius float64    // of the great circle about that axis
	falseOrigin   complex128 // in the plane
	added         complex128 // x + iy, which Projection adds to a result though it has the false origin already
	modified      bool
	northwards    bool // x and y are easting and northing, and not southing and westing
}

// krovakTilt is 30°17′17.30311″. Some of EPSG's systems round it, which would move the map by 3 mm.
const krovakTilt = (30 + 17./60 + 17.30311/3600) * degree

func krovakWith(modified, northwards bool) constructor {
	return func(e *ellipsoid, p Parameters) formulas {
		k := &krovak{gaussSphere: newGaussSphere(e, p.Latitude), modified: modified, northwards: northwards}
		if math.Abs(p.Azimuth-krovakTilt) < 0.001/3600*degree {
			p.Azimuth = krovakTilt
		}
		k.cos, k.sin = math.Sincos(p.Azimuth)
		k.constant = math.Sin(p.Parallel1)
		if k.flat() || atPole(p.Latitude) || atPole(p.Parallel1) {
			return nil
		}
		tan := math.Tan(p.Parallel1)
		k.equatorRadius = p.Scale * k.radius / tan * math.Exp(k.constant*math.Asinh(tan))
		k.falseOrigin = complex(p.Northing, p.Easting)
		k.added = complex(p.Easting, p.Northing)
		return k
	}
}

// correction returns what the modified form takes off a point, to fit the old triangulation.
func (k *krovak) correction(z complex128) complex128 {
	if !k.modified {
		return 0
	}
	z -= 1089000 + 654000i
	cubic := polynomial(z, 0.2946529277e-1+0.2515965696e-1i, 0.1193845912e-6-0.4668270147e-6i,
		0.9233980362e-11+0.1523735715e-11i, 0.1696780024e-17+0.4408314235e-17i)
	return cubic + (-0.3689471323e-23-0.8331083518e-23i)*cmplx.Conj(z*z*z*z)
}

// orient leads between the plane and x + iy, either way.
func (k *krovak) orient(z complex128) complex128 {
	if k.northwards {
		return complex(-imag(z), -real(z))
	}
	return z
}

func (k *krovak) forward(lon, lat float64) (x, y float64) {
	east, north, up := k.view(k.toSphere(lon, lat))
	if atAntipode(up) {
		return outside()
	}
	radius := k.equatorRadius * math.Pow(math.Hypot(east, north)/(1+up), k.constant)
	x, y = k.place(math.Atan2(east, -north), radius)
	z := complex(-y, -x)
	z = k.orient(z-k.correction(z)+k.falseOrigin) - k.added
	return real(z), imag(z)
}

func (k *krovak) inverse(x, y float64) (lon, lat float64) {
	corrected := k.orient(complex(x, y)+k.added) - k.falseOrigin
	z := corrected
	for range 4 { // within 2,000 km, each round leaves under a thousandth of the error
		z = corrected + k.correction(z)
	}
	angle, radius := k.locate(-imag(z), -real(z))
	up, level := sphereLatitude(math.Log(k.equatorRadius/radius) / k.constant)
	sin, cos := math.Sincos(angle)
	return k.fromSphere(k.point(level*sin, -level*cos, up))
}
