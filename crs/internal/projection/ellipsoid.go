package projection

import "math"

// The projections of an ellipsoid are those of a sphere, applied to an auxiliary latitude: the conformal one keeps
// angles, the authalic one areas, and the rectifying one lengths along a meridian. Each differs from the geodetic latitude
// by a sine series whose coefficients are power series in the third flattening n, so no direction needs iteration.

// maxFlattening keeps the terms that the series leave out below 0.1 mm.
const maxFlattening = 1.0 / 100

type ellipsoid struct {
	a  float64 // the semi-major axis
	e2 float64 // the square of the eccentricity
	n  float64 // the third flattening

	toConformal, fromConformal   series
	toAuthalic, fromAuthalic     series
	toRectifying, fromRectifying series
	rectifyingRadius             float64 // of the circle as long as a meridian
}

func newEllipsoid(a, f float64) *ellipsoid {
	n := f / (2 - f)
	return &ellipsoid{
		a: a, e2: f * (2 - f), n: n,
		toConformal: newSeries(n, [][]float64{
			{-2, 2. / 3, 4. / 3, -82. / 45, 32. / 45, 4642. / 4725},
			{5. / 3, -16. / 15, -13. / 9, 904. / 315, -1522. / 945},
			{-26. / 15, 34. / 21, 8. / 5, -12686. / 2835},
			{1237. / 630, -12. / 5, -24832. / 14175},
			{-734. / 315, 109598. / 31185},
			{444337. / 155925},
		}),
		fromConformal: newSeries(n, [][]float64{
			{2, -2. / 3, -2, 116. / 45, 26. / 45, -2854. / 675},
			{7. / 3, -8. / 5, -227. / 45, 2704. / 315, 2323. / 945},
			{56. / 15, -136. / 35, -1262. / 105, 73814. / 2835},
			{4279. / 630, -332. / 35, -399572. / 14175},
			{4174. / 315, -144838. / 6237},
			{601676. / 22275},
		}),
		toAuthalic: newSeries(n, [][]float64{
			{-4. / 3, -4. / 45, 88. / 315, 538. / 4725},
			{34. / 45, 8. / 105, -2482. / 14175},
			{-1532. / 2835, -898. / 14175},
			{6007. / 14175},
		}),
		fromAuthalic: newSeries(n, [][]float64{
			{4. / 3, 4. / 45, -16. / 35, -2582. / 14175},
			{46. / 45, 152. / 945, -11966. / 14175},
			{3044. / 2835, 3802. / 14175},
			{6059. / 4725},
		}),
		toRectifying:     newSeries(n, [][]float64{{-3. / 2, 0, 9. / 16}, {15. / 16, 0, -15. / 32}, {-35. / 48}, {315. / 512}}),
		fromRectifying:   newSeries(n, [][]float64{{3. / 2, 0, -27. / 32}, {21. / 16, 0, -55. / 32}, {151. / 96}, {1097. / 512}}),
		rectifyingRadius: a / (1 + n) * polynomial(n*n, 1, 1./4, 1./64, 1./256),
	}
}

// A series has the coefficients of sin 2x, sin 4x and so on.
type series [6]float64

// newSeries evaluates the coefficients. Row k has the factors of n^(k+1), n^(k+2) and so on.
func newSeries(n float64, rows [][]float64) series {
	var s series
	for k, factors := range rows {
		for i, factor := range factors {
			s[k] += factor * math.Pow(n, float64(k+i+1))
		}
	}
	return s
}

// sum returns the series at the angle with a sine and cosine, by Clenshaw's recurrence.
func (s *series) sum(sin, cos float64) float64 {
	twiceCos2 := 2 * (cos - sin) * (cos + sin)
	var b1, b2 float64
	for k := len(s) - 1; k >= 0; k-- {
		b1, b2 = s[k]-b2+twiceCos2*b1, b1
	}
	return b1 * 2 * sin * cos
}

// auxiliary returns the sine and cosine of a latitude plus the series at it. That is so small an angle that three
// terms give its own sine and cosine.
func (s *series) auxiliary(lat float64) (sin, cos float64) {
	sin, cos = math.Sincos(lat)
	d := s.sum(sin, cos)
	d2 := d * d
	sinD := d * (1 - d2*(1./6-d2*(1./120)))
	cosD := 1 - d2*(1./2-d2*(1./24))
	return sin*cosD + cos*sinD, cos*cosD - sin*sinD
}

// geodetic returns the auxiliary latitude with a sine and cosine, plus the series at it.
func (s *series) geodetic(sin, cos float64) float64 {
	return math.Atan2(sin, cos) + s.sum(sin, cos)
}

// isometric returns the isometric latitude: the northing on Mercator's projection, in semi-major axes. As π/2 is
// rounded, it is large but finite at a pole.
func (e *ellipsoid) isometric(lat float64) float64 {
	sin, cos := e.toConformal.auxiliary(lat)
	return math.Copysign(math.Log((1+math.Abs(sin))/math.Abs(cos)), sin)
}

// fromIsometric undoes isometric.
func (e *ellipsoid) fromIsometric(psi float64) float64 {
	return e.fromConformal.geodetic(sphereLatitude(psi))
}

// sphereLatitude returns the sine and cosine of the latitude on a sphere that has an isometric latitude.
func sphereLatitude(psi float64) (sin, cos float64) {
	t := math.Exp(-math.Abs(psi))
	scale := 1 / (1 + t*t)
	return math.Copysign((1-t*t)*scale, psi), 2 * t * scale
}

// fromAuthalicSine returns the latitude whose authalic one has a sine.
func (e *ellipsoid) fromAuthalicSine(sin float64) float64 {
	return e.fromAuthalic.geodetic(sin, math.Sqrt(max(0, (1-sin)*(1+sin))))
}

// meridianArc returns the distance of a parallel from the equator.
func (e *ellipsoid) meridianArc(lat float64) float64 {
	return e.rectifyingRadius * (lat + e.toRectifying.sum(math.Sincos(lat)))
}

// fromMeridianArc undoes meridianArc.
func (e *ellipsoid) fromMeridianArc(arc float64) float64 {
	rectifying := arc / e.rectifyingRadius
	return rectifying + e.fromRectifying.sum(math.Sincos(rectifying))
}

// curvatureRadii returns those across a meridian and along it.
func (e *ellipsoid) curvatureRadii(lat float64) (normal, meridional float64) {
	sin := math.Sin(lat)
	w2 := 1 - e.e2*sin*sin
	normal = e.a / math.Sqrt(w2)
	return normal, normal * (1 - e.e2) / w2
}

// parallelRadius returns the radius of a parallel, in semi-major axes.
func (e *ellipsoid) parallelRadius(lat float64) float64 {
	sin, cos := math.Sincos(lat)
	return cos / math.Sqrt(1-e.e2*sin*sin)
}

// authalicRadius returns the radius of the sphere with the same area.
func (e *ellipsoid) authalicRadius() float64 {
	if e.e2 == 0 {
		return e.a
	}
	eccentricity := math.Sqrt(e.e2)
	return e.a * math.Sqrt((1+(1-e.e2)*math.Atanh(eccentricity)/eccentricity)/2)
}
