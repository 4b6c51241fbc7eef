package reproject

import (
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Only a polygon's rings are transformed. If they go round a point that has no image, such as the antipode of an
// azimuthal map, their images bound the rest of the earth instead: the polygon is turned inside out. The same befalls
// one that comes to hold both poles, since no ring is left to go round it. Any one point inside it tells.

const (
	// vast is a size, in metres, that a polygon exceeds in one system or the other if it is turned inside out.
	vast       = 1e6
	hemisphere = 2.55e14 // square metres
)

// checkInside fails unless a point inside a polygon is inside its image too.
func (r *Reprojector) checkInside(polygon orb.Polygon, image orb.MultiPolygon) {
	if r.err != nil || r.To.Metres == 0 {
		return
	}
	size := diagonal(image.Bound())
	if max(diagonal(polygon.Bound())*r.From.Metres, size*r.To.Metres) < vast {
		return
	}
	inside, ok := pointInside(polygon)
	if !ok {
		return
	}
	p := r.image(inside)
	if r.err != nil || planar.MultiPolygonContains(image, p) {
		return
	}
	// A thin polygon may miss the point by as much as its edges stray. But so may one that has become the whole map,
	// since all that is near an antipode is pressed against the rim.
	stray := 2 * max(tolerance/r.To.Metres, r.Slack*size)
	if planar.DistanceFrom(image, p) <= stray && planar.Area(image)*r.To.Metres*r.To.Metres < hemisphere {
		return
	}
	if r.To.geographic() {
		r.fail(errors.New("the polygon reaches from pole to pole, and cannot be closed in longitude and latitude; cut it at the equator"))
		return
	}
	r.fail(errors.New("the polygon goes round a place that is outside the domain of the map, such as its antipode"))
}

func diagonal(box orb.Bound) float64 { return planar.Distance(box.Min, box.Max) }

// pointInside returns the middle of the longest stretch that a polygon has of a level line. It reports false if there is none.
func pointInside(polygon orb.Polygon) (inside orb.Point, ok bool) {
	box := polygon.Bound()
	y := box.Bottom() + (box.Top()-box.Bottom())/math.Phi // clear of round numbers, where level edges lie
	var crossings []float64
	for _, ring := range polygon {
		for i, a := range ring {
			if b := ring[(i+1)%len(ring)]; (a[1] > y) != (b[1] > y) {
				crossings = append(crossings, a[0]+(b[0]-a[0])*(y-a[1])/(b[1]-a[1]))
			}
		}
	}
	slices.Sort(crossings)
	longest := 0.0
	for ends := range slices.Chunk(crossings, 2) {
		middle := orb.Point{(ends[0] + ends[1]) / 2, y}
		if ends[1]-ends[0] > longest && planar.PolygonContains(polygon, middle) { // not so in a hole that is astray
			inside, longest = middle, ends[1]-ends[0]
		}
	}
	return inside, longest > 0
}
