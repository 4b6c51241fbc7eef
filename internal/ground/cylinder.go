package ground

// On a cylindrical map, such as Mercator, longitude is proportional to x and latitude depends on y alone. The area of a
// ring is then an integral along it of zoneArea, as in lonlat.go, and that is one smooth function of y. Over a band of
// the map a polynomial stands in for the function, so that few points are taken back to the ellipsoid.

import (
	"cmp"
	"math"

	"github.com/paulmach/orb"
)

// bandMetres is how far a band reaches north and south of its middle, on the map. Areas are then good to about 1e-10.
const bandMetres = 20e3

// AsCylinder returns a surface that measures the same areas more quickly. The map must be cylindrical, and upright.
func (p Projected) AsCylinder() Projected {
	step := 1e6 / p.Unit
	from, err := p.Inverse(orb.Point{0, 0})
	to, otherErr := p.Inverse(orb.Point{step, 0})
	if err == nil && otherErr == nil && from.Lat() == to.Lat() {
		p.radiansPerUnit = math.Remainder(to.Lon()-from.Lon(), 360) * degree / step
	}
	return p
}

func (p Projected) areaOnCylinder(ring []orb.Point) (float64, error) {
	if len(ring) < 2 {
		return 0, nil
	}
	b := band{surface: &p, reach: bandMetres / p.Unit}
	b.moveTo(ring[0])
	base := b.terms[0] // measuring from a vertex's parallel keeps the terms small
	area := 0.0
	westmost, eastmost := ring[0], ring[0]
	for i, to := range ring[1:] {
		from := ring[i]
		steps := int(min(math.Abs(to[1]-from[1])/b.reach, 1e4)) + 1
		sum := 0.0
		for step := range steps {
			nodes := nodesOf(from[1], to[1], step, steps)
			if math.Abs(nodes[1]-b.middle) > b.reach {
				b.moveTo(orb.Point{from[0], nodes[1]})
			}
			sum += b.terms[0] - base + weights[0]*(b.rise(nodes[0])+b.rise(nodes[2])) + weights[1]*b.rise(nodes[1])
		}
		area += (to[0] - from[0]) * sum / float64(steps)
		if to[0] < westmost[0] {
			westmost = to
		}
		if to[0] > eastmost[0] {
			eastmost = to
		}
	}
	_, westErr := p.Inverse(westmost) // they may be off the map
	_, eastErr := p.Inverse(eastmost)
	return math.Abs(area * p.radiansPerUnit), cmp.Or(b.err, westErr, eastErr)
}

// A band is the polynomial of the fourth degree that gives zoneArea near one y.
type band struct {
	surface       *Projected
	middle, reach float64
	terms         [5]float64 // by powers of the distance from the middle
	err           error
}

// moveTo fits the polynomial to five evenly spaced parallels, of which the middle one passes through a point.
func (b *band) moveTo(at orb.Point) {
	h := b.reach / 2
	var f [5]float64
	for i := range f {
		lonLat, err := b.surface.Inverse(orb.Point{at[0], at[1] + float64(i-2)*h})
		b.err = cmp.Or(b.err, err)
		f[i] = b.surface.Ellipsoid.zoneArea(math.Sin(lonLat.Lat() * degree))
	}
	odd1, odd2 := f[3]-f[1], f[4]-f[0]
	even1, even2 := (f[3]-f[2])+(f[1]-f[2]), (f[4]-f[2])+(f[0]-f[2])
	b.middle = at[1]
	b.terms = [5]float64{
		f[2],
		(8*odd1 - odd2) / (12 * h),
		(16*even1 - even2) / (24 * h * h),
		(odd2 - 2*odd1) / (12 * h * h * h),
		(even2 - 4*even1) / (24 * h * h * h * h),
	}
}

// rise returns zoneArea at a y, less that at the middle.
func (b *band) rise(y float64) float64 {
	d := y - b.middle
	return d * (b.terms[1] + d*(b.terms[2]+d*(b.terms[3]+d*b.terms[4])))
}
