package ground

// An edge that is straight on a map is a gentle curve on the ground. It is cut into steps, and each step is taken
// for the parabola through its ends and its middle, which leaves an error of the fourth order in its length.
//
// Areas are measured on the authalic sphere, onto which the ellipsoid maps with every area kept. Points are
// vectors there, so neither the 180th meridian nor a pole is a special case.

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Projected is a [Surface] whose coordinates are those of a map.
type Projected struct {
	Ellipsoid Ellipsoid
	Unit      float64                            // metres in a unit of the map
	Inverse   func(orb.Point) (orb.Point, error) // to longitude and latitude

	radiansPerUnit float64 // of longitude along x; 0 unless it comes from AsCylinder
}

const (
	stepMetres = 20e3
	// A ring with a longer perimeter on the map may enclose more than a hemisphere.
	longPerimeter = 10e6
	hemisphere    = 2.55e14 // square metres
	// nearlyNothing is a share of the earth that the errors along such a ring stay under.
	nearlyNothing = 1e-7
)

// RingArea is that of [Surface].
func (p Projected) RingArea(ring []orb.Point) (float64, error) {
	if p.radiansPerUnit != 0 {
		return p.areaOnCylinder(ring)
	}
	long := planar.Length(orb.LineString(ring))*p.Unit > longPerimeter
	var apex vector
	if long { // no vertex may be opposite the apex, so it is clear of poles and round numbers
		apex = p.Ellipsoid.authalic(orb.Point{10 * math.E, 10 * math.Pi})
	}
	angle := 0.0 // the solid angle, which is positive if the ring is anticlockwise
	err := p.eachStep(ring, p.Ellipsoid.authalic, func(from, middle, to vector) {
		if apex == (vector{}) {
			apex = middle
		}
		angle += solidAngle(apex, from, to) + solidAngle(from, middle, to)*4/3 // Archimedes' area of a parabola
	})
	if long {
		// The sum is known only up to whole spheres. The map tells on which side the inside is.
		angle *= float64(orb.Ring(ring).Orientation())
		angle -= 4 * math.Pi * math.Floor(angle/(4*math.Pi)+nearlyNothing)
		if math.Abs(angle) < 4*math.Pi*nearlyNothing && math.Abs(planar.Area(orb.Ring(ring)))*p.Unit*p.Unit > hemisphere {
			angle += 4 * math.Pi // the ring is the outline of a map of the world
		}
	}
	return math.Abs(angle) * p.Ellipsoid.zoneArea(1), err
}

// PathLength is that of [Surface].
func (p Projected) PathLength(path []orb.Point) (float64, error) {
	length := 0.0
	err := p.eachStep(path, p.Ellipsoid.geocentric, func(from, middle, to vector) {
		chord := to.minus(from).length()
		halves := middle.minus(from).length() + to.minus(middle).length()
		length += halves + (halves-chord)/3 // Huygens' length of an arc
	})
	return length, err
}

// eachStep calls visit with the ends and the middle of each step along a path, as vectors.
func (p Projected) eachStep(path []orb.Point, vectorOf func(orb.Point) vector, visit func(from, middle, to vector)) (err error) {
	if len(path) < 2 {
		return nil
	}
	at := func(a, b orb.Point, t float64) vector {
		lonLat, failed := p.Inverse(orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])})
		if err == nil {
			err = failed
		}
		return vectorOf(lonLat)
	}
	from := at(path[0], path[0], 0)
	for i := 1; i < len(path) && err == nil; i++ {
		a, b := path[i-1], path[i]
		steps := min(math.Ceil(planar.Distance(a, b)*p.Unit/stepMetres), 1e4)
		for step := 1.0; step <= steps; step++ {
			to := at(a, b, step/steps)
			visit(from, at(a, b, (step-0.5)/steps), to)
			from = to
		}
	}
	return err
}

// Distortion returns by what fraction the map misstates areas at a point, and lengths in the worst direction.
func (p Projected) Distortion(at orb.Point) (area, length float64, err error) {
	major, minor, err := p.axes(at)
	if err != nil {
		return 0, 0, err
	}
	return math.Abs(1/(major*minor) - 1), max(math.Abs(1/major-1), math.Abs(1/minor-1)), nil
}

// axes returns the most and the least metres on the ground in a metre of the map, at a point.
func (p Projected) axes(at orb.Point) (major, minor float64, err error) {
	const metres = 10.0
	var corners [3]vector
	for i, offset := range []orb.Point{{0, 0}, {metres, 0}, {0, metres}} {
		lonLat, err := p.Inverse(orb.Point{at[0] + offset[0]/p.Unit, at[1] + offset[1]/p.Unit})
		if err != nil {
			return 0, 0, err
		}
		corners[i] = p.Ellipsoid.geocentric(lonLat)
	}
	// A circle on the map is an ellipse on the ground. Its semi-axes follow from their product and their squares' sum.
	east, north := corners[1].minus(corners[0]), corners[2].minus(corners[0])
	product := east.cross(north).length() / (metres * metres)
	squares := (east.dot(east) + north.dot(north)) / (metres * metres)
	sum, difference := math.Sqrt(squares+2*product), math.Sqrt(max(squares-2*product, 0))
	return (sum + difference) / 2, (sum - difference) / 2, nil
}
