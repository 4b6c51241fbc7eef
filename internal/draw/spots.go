package draw

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/resample"

	"github.com/polyq/polyq/internal/geom"
)

// An offer is a place for the centre of a label, and how good it is.
type offer struct {
	centre       orb.Point
	angle, merit float64
}

// spots returns the places where a part could have a label of some size, the best first.
func (f *frame) spots(p part, width, height float64) []spot {
	var offers []offer
	switch {
	case p.dimension == geom.Points:
		offers = beside(f.pixel(p.path[0]), width, height)
	case f.size(p.bound())*math.Sqrt2 < width:
		return nil
	case p.dimension == geom.Lines:
		offers = along(f.outline(p.path), width)
	default:
		offers = inside(f.polygon(p), width, height)
	}
	slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(b.merit, a.merit) })
	spots := make([]spot, len(offers))
	for i, o := range offers {
		spots[i] = spot{o.centre, width, height, o.angle}
	}
	return spots
}

// outline returns a line or a ring as it is drawn, in pixels.
func (f *frame) outline(path []orb.Point) []orb.Point {
	units := f.thin(nil, path, gap)
	pixels := make([]orb.Point, len(units))
	for i, u := range units {
		pixels[i] = orb.Point{float64(u.X) / grain, float64(u.Y) / grain}
	}
	return pixels
}

// polygon is outline for a polygon with its holes.
func (f *frame) polygon(p part) orb.Polygon {
	polygon := orb.Polygon{f.outline(p.path)}
	for _, hole := range p.holes {
		polygon = append(polygon, f.outline(hole))
	}
	return polygon
}

// beside offers eight places around a point. Those on the right come first, where a reader looks for them.
func beside(p orb.Point, width, height float64) []offer {
	const clearance = maxDotSize/2.0 + cellSize
	offers := make([]offer, 8)
	for i, side := range [8][2]float64{{1, 0}, {1, -0.6}, {1, 0.6}, {-1, 0}, {-1, -0.6}, {-1, 0.6}, {0, -1}, {0, 1}} {
		offers[i].centre = orb.Point{p[0] + side[0]*(width/2+clearance), p[1] + side[1]*(height/2+clearance)}
	}
	return offers
}

// along offers the stretches of a line that are about straight for the width of a label. The straighter and the nearer to
// the line's middle, the better.
func along(line orb.LineString, width float64) (offers []offer) {
	const steps = 4          // in a stretch
	const minStraight = 0.75 // its chord over its length
	length := planar.Length(line)
	if length < width {
		return nil
	}
	line = resample.Resample(line, planar.Distance, 1+int(steps*length/width))
	stretch := steps * length / float64(len(line)-1)
	for i := range len(line) - steps {
		from, to := line[i], line[i+steps]
		straight := planar.Distance(from, to) / stretch
		if straight < minStraight {
			continue
		}
		offCentre := math.Abs((float64(i)+steps/2)/float64(len(line)-1) - 0.5)
		centre := orb.Point{(from[0] + to[0] + 2*line[i+steps/2][0]) / 4, (from[1] + to[1] + 2*line[i+steps/2][1]) / 4}
		upright := math.Atan((to[1] - from[1]) / (to[0] - from[0]))
		offers = append(offers, offer{centre, upright, straight - offCentre/4})
	}
	return offers
}

// inside offers places at which a label lies wholly in a polygon. It looks along some level strips of the label's height.
// The further from the boundary and the nearer to the polygon's middle, the better.
func inside(polygon orb.Polygon, width, height float64) (offers []offer) {
	const strips = 15
	box := polygon.Bound()
	slack := box.Max[1] - box.Min[1] - height
	if slack < 0 {
		return nil
	}
	for i := range strips {
		y := box.Min[1] + height/2 + slack*(float64(i)+0.5)/strips
		for _, clear := range clearSpans(polygon, y-height/2, y+height/2) {
			centre := orb.Point{(clear.from + clear.to) / 2, y}
			if clear.to-clear.from >= width && planar.PolygonContains(polygon, centre) {
				merit := planar.DistanceFrom(polygon, centre) - planar.Distance(centre, box.Center())/8
				offers = append(offers, offer{centre: centre, merit: merit})
			}
		}
	}
	return offers
}

// An interval is a range of x.
type interval struct{ from, to float64 }

// clearSpans returns the gaps between the edges of a polygon within a level strip. Each is wholly inside or wholly outside.
func clearSpans(polygon orb.Polygon, top, bottom float64) (gaps []interval) {
	var blocked []interval
	for _, ring := range polygon {
		for i, a := range ring {
			b := ring[(i+1)%len(ring)]
			if max(a[1], b[1]) < top || min(a[1], b[1]) > bottom {
				continue
			}
			from, to := xWithin(a, b, top, bottom), xWithin(b, a, top, bottom)
			blocked = append(blocked, interval{min(from, to), max(from, to)})
		}
	}
	slices.SortFunc(blocked, func(a, b interval) int { return cmp.Compare(a.from, b.from) })
	reach := math.Inf(-1)
	for i, edge := range blocked {
		if i > 0 && edge.from > reach {
			gaps = append(gaps, interval{reach, edge.from})
		}
		reach = max(reach, edge.to)
	}
	return gaps
}

// xWithin returns the x at which the edge from a to b is first within a strip that it meets.
func xWithin(a, b orb.Point, top, bottom float64) float64 {
	y := max(top, min(bottom, a[1]))
	if y == a[1] {
		return a[0]
	}
	return a[0] + (b[0]-a[0])*(y-a[1])/(b[1]-a[1])
}
