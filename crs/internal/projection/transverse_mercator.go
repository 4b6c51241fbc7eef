package projection

import "math"

// transverseMercator is Krüger's form, to the sixth power of n. It projects the conformal sphere to ζ = ξ + iη,
// northing and easting in radians, and then adds a sine series in ζ that makes the central meridian true to scale.
type transverseMercator struct {
	*ellipsoid
	radius      float64 // of the circle as long as a meridian, times the scale
	origin      float64 // the northing of the origin from the equator
	alpha, beta series  // forward and back
}

// maxEta bounds the domain, at 68° of arc from the central meridian. Beyond it the series is off by over a millimetre,
// and soon by kilometres.
const maxEta = 1.64

func newTransverseMercator(e *ellipsoid, p Parameters) formulas {
	t := &transverseMercator{
		ellipsoid: e,
		radius:    p.Scale * e.rectifyingRadius,
		alpha: newSeries(e.n, [][]float64{
			{1. / 2, -2. / 3, 5. / 16, 41. / 180, -127. / 288, 7891. / 37800},
			{13. / 48, -3. / 5, 557. / 1440, 281. / 630, -1983433. / 1935360},
			{61. / 240, -103. / 140, 15061. / 26880, 167603. / 181440},
			{49561. / 161280, -179. / 168, 6601661. / 7257600},
			{34729. / 80640, -3418889. / 1995840},
			{212378941. / 319334400},
		}),
		beta: newSeries(e.n, [][]float64{
			{1. / 2, -2. / 3, 37. / 96, -1. / 360, -81. / 512, 96199. / 604800},
			{1. / 48, 1. / 15, -437. / 1440, 46. / 105, -1118711. / 3870720},
			{17. / 480, -37. / 840, -209. / 4480, 5569. / 90720},
			{4397. / 161280, -11. / 504, -830251. / 7257600},
			{4583. / 161280, -108847. / 3991680},
			{20648693. / 638668800},
		}),
	}
	_, t.origin = t.forward(0, p.Latitude)
	return t
}

func (t *transverseMercator) forward(lon, lat float64) (x, y float64) {
	sinLat, cosLat := t.toConformal.auxiliary(lat)
	sinLon, cosLon := math.Sincos(lon)
	along := cosLat * cosLon
	tanhEta := cosLat * sinLon
	xi := math.Atan2(sinLat, along)
	eta := math.Log((1+tanhEta)/(1-tanhEta)) / 2
	if math.Abs(eta) > maxEta {
		return outside()
	}
	coshSquared := 1 / (1 - tanhEta*tanhEta)
	sin2 := 2 * sinLat * along * coshSquared
	cos2 := (along*along - sinLat*sinLat) * coshSquared
	sinh2 := 2 * tanhEta * coshSquared
	cosh2 := 2*coshSquared - 1
	dXi, dEta := t.alpha.complexSum(sin2, cos2, sinh2, cosh2)
	return t.radius * (eta + dEta), t.radius*(xi+dXi) - t.origin
}

func (t *transverseMercator) inverse(x, y float64) (lon, lat float64) {
	xi := (y + t.origin) / t.radius
	eta := x / t.radius
	if math.Abs(xi) > math.Pi+slack || math.Abs(eta) > 1.1*maxEta { // the series moves η by less than a tenth
		return outside()
	}
	sin2, cos2 := math.Sincos(2 * xi)
	exp2 := math.Exp(2 * eta)
	dXi, dEta := t.beta.complexSum(sin2, cos2, (exp2-1/exp2)/2, (exp2+1/exp2)/2)
	if math.Abs(eta-dEta) > maxEta+slack {
		return outside()
	}
	sinXi, cosXi := math.Sincos(xi - dXi)
	tanhEta, sechEta := sphereLatitude(eta - dEta)
	along := cosXi * sechEta
	cosLat := math.Sqrt(tanhEta*tanhEta + along*along)
	return math.Atan2(tanhEta, along), t.fromConformal.geodetic(sinXi*sechEta, cosLat)
}

// complexSum returns the series at ξ + iη, given the sine and cosine of 2ξ and the hyperbolic ones of 2η.
func (s *series) complexSum(sin2, cos2, sinh2, cosh2 float64) (dXi, dEta float64) {
	twiceCos := complex(2*cos2*cosh2, -2*sin2*sinh2)
	var b1, b2 complex128
	for k := len(s) - 1; k >= 0; k-- {
		b1, b2 = complex(s[k], 0)-b2+twiceCos*b1, b1
	}
	sum := b1 * complex(sin2*cosh2, cos2*sinh2)
	return real(sum), imag(sum)
}
