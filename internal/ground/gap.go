package ground

// A search for the nearest opens every box whose lower bound is under the best distance so far. A bound that is short by
// a fixed share of the distance takes in a fixed stretch of a river, however finely that is drawn, and so the search
// would grow with the layer. To grow as it does in the plane, a bound's error must be small beside the boxes themselves.
//
// There are three bounds, each dearer and closer than the one before. The first that is good enough is taken:
//
//  1. the distance in a plane, by the scales at the query (Ruler.Gap);
//  2. the arc over the straight line through the Earth (Ellipsoid.Gap);
//  3. from far away, that arc plus what a like one lacks of its geodesic (Ruler.lengthen).

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/slant"
)

// tolerance is the share of two boxes' size by which the bound between them may be short.
const tolerance = 1. / 8

// farAway is the metres from which an arc may lack over a millimetre of its geodesic.
const farAway = 40e3

// A Ruler gives many bounds from one box, or from its parts. It is for one goroutine.
type Ruler struct {
	ellipsoid Ellipsoid
	scales    slant.Point // the least in the box
	shrinkage float64     // the greatest share by which a scale changes in a metre
	spread    float64     // the greatest share by which one changes within the box
	anchor    anchor      // the zero value until a bound needs one
}

// An anchor is two points, and the metres by which their geodesic is longer than arcBelow of their chord.
type anchor struct {
	p, q         geom.Point
	metres, lack float64
}

// Ruler returns that for a box.
func (e Ellipsoid) Ruler(from geom.Box) Ruler {
	scales := e.leastScales(from)
	shrinkage := degree / scales.X // the radius of a parallel changes by no more than the way travelled
	return Ruler{ellipsoid: e, scales: scales, shrinkage: shrinkage, spread: (from.MaxY - from.MinY) * scales.Y * shrinkage}
}

// Gap returns a lower bound of the metres between two boxes, one of which lies in the ruler's. It takes less care over
// one that is beyond reach.
func (r *Ruler) Gap(a, b geom.Box, reach float64) float64 {
	if b.MaxX-a.MinX > 180 || a.MaxX-b.MinX > 180 { // the way round the other side may be shorter
		return r.gapByArc(a, b, reach)
	}
	east := (positive(a.MinX-b.MaxX) + positive(b.MinX-a.MaxX)) * r.scales.X
	north := (positive(a.MinY-b.MaxY) + positive(b.MinY-a.MaxY)) * r.scales.Y
	flat := math.Sqrt(east*east + north*north)
	loss := flat * r.shrinkage // of the scales at the far end of the path, and so twice that of the whole
	metres := flat*(1-loss/2) - slack
	if metres > reach || flat*(loss+r.spread) <= tolerance*(sides(a)+sides(b))*r.scales.X {
		return positive(metres)
	}
	return r.gapByArc(a, b, reach)
}

func (r *Ruler) gapByArc(a, b geom.Box, reach float64) float64 {
	return r.lengthen(r.ellipsoid.Gap(a, b), a, b, reach)
}

// lengthen takes arcBelow of the least chord between two things in some boxes, and returns a closer lower bound.
//
// What an arc lacks of its geodesic changes slowly from place to place. So one geodesic, the anchor, serves for all the
// boxes around its ends, and another is measured only when they have moved too far off for their size.
func (r *Ruler) lengthen(arc float64, a, b geom.Box, reach float64) float64 {
	if !(arc > farAway && arc <= reach) {
		return arc
	}
	if sides(a) > sides(b) {
		a, b = b, a
	}
	e := r.ellipsoid
	metresPerDegree := degree * e.greatestRadius()
	radii := (sides(a) + sides(b)) / 2 * metresPerDegree
	p, q := a.Centre(), b.Centre()
	offset := (taxicab(p, r.anchor.p) + taxicab(q, r.anchor.q)) * metresPerDegree
	rate := e.lackRate(r.anchor.metres + offset + radii)
	// Two points get no anchor of their own, since they are measured next anyway.
	if radii > 0 && (r.anchor.metres == 0 || offset > min(tolerance/min(rate, 1), 16)*radii) {
		r.anchor = e.anchor(p, q)
		offset = 0
		rate = e.lackRate(r.anchor.metres + radii)
	}
	byTriangle := r.anchor.metres - (offset + radii)
	return larger(arc+positive(r.anchor.lack-rate*(offset+radii)), byTriangle)
}

func (e Ellipsoid) anchor(p, q geom.Point) anchor {
	const accuracy = 1e-3 // of a geodesic, with room to spare
	metres := e.geodesic(p, q).metres - accuracy
	ends := canonical(geom.Segment{A: p, B: q}) // to the geodesic too, a point beyond a pole is on it
	chord := e.geocentric(ends.A.Orb()).minus(e.geocentric(ends.B.Orb())).length()
	return anchor{p, q, metres, metres - e.arcBelow(chord)}
}

// lackRate returns the most by which the lack of an arc of up to so many metres changes, as an end moves by a metre.
// Curvatures differ by 1.5 e2 at most, which gives that times the square of the tangent of half the arc's angle.
func (e Ellipsoid) lackRate(metres float64) float64 {
	const margin = 2
	half := metres / (math.Pi * e.b) // as a share of a right angle
	if half > 0.9 {
		return 100 // toward the antipode the rate grows without limit
	}
	tanAbove := math.Pi / 2 * half / (1 - half*half)
	return margin * 1.5 * e.e2 * tanAbove * tanAbove
}

func taxicab(p, q geom.Point) float64 { return math.Abs(p.X-q.X) + math.Abs(p.Y-q.Y) }

// leastScales returns lower bounds of the metres in a degree of longitude and of latitude, anywhere in a box.
func (e Ellipsoid) leastScales(b geom.Box) slant.Point {
	sinLowest := sinBelow(min(larger(larger(b.MinY, -b.MaxY), 0), 90) * degree)
	return slant.Point{X: degree * e.leastParallel(b), Y: degree * e.meridianBelow(sinLowest*sinLowest)}
}

// leastParallel returns a lower bound of the radii of a box's parallels.
func (e Ellipsoid) leastParallel(b geom.Box) float64 {
	cos := sinBelow(positive(90-larger(-b.MinY, b.MaxY)) * degree)
	x := e.e2 * (1 - cos*cos)
	return e.a * cos * (1 + x*(1./2+x*(3./8+x*(5./16))))
}

// meridianBelow returns a lower bound of the meridian's radius of curvature, given the square of the latitude's sine.
func (e Ellipsoid) meridianBelow(sin2 float64) float64 {
	x := e.e2 * sin2
	return e.leastRadius() * (1 + x*(3./2+x*(15./8+x*(35./16))))
}

// Gap returns a lower bound of the metres between two boxes.
func (e Ellipsoid) Gap(a, b geom.Box) float64 { return e.arcBelow(e.leastChord(a, b)) }

// leastChord returns a lower bound of the straight lines between two boxes. The square of such a line is that of the
// chord of a meridian between its latitudes, plus the product of the chords of the two parallels between its longitudes.
// Each is taken at its least.
func (e Ellipsoid) leastChord(a, b geom.Box) float64 {
	across := larger(a.MinX-b.MaxX, b.MinX-a.MaxX)
	if widths := (a.MaxX - a.MinX) + (b.MaxX - b.MinX); across+widths > 180 {
		centres := across + widths/2
		across = math.Abs(centres-360*math.Round(centres/360)) - widths/2
	}
	square := 0.0 // of half the line
	if across > 0 {
		sinHalf := sinBelow(across * (degree / 2))
		square = e.leastParallel(a) * e.leastParallel(b) * sinHalf * sinHalf
	}
	south := larger(-larger(-a.MaxY, -b.MaxY), -90)
	north := -larger(-larger(a.MinY, b.MinY), -90)
	if north > south {
		sinHalf, sinMiddle := sinBelow((north-south)*(degree/2)), sinBelow(math.Abs(north+south)*(degree/2))
		meanSin2 := sinMiddle*sinMiddle + (1-2*sinMiddle*sinMiddle)*sinHalf*sinHalf/3
		half := e.meridianBelow(meanSin2) * sinHalf
		square += half * half
	}
	return 2 * math.Sqrt(square)
}

// arcBelow and arcAbove bound the geodesic over a chord, by the arcs of the greatest and the least radius of curvature.
func (e Ellipsoid) arcBelow(chord float64) float64 {
	return positive(arcOver(chord, e.greatestRadius())*(1-1e-11) - slack)
}

func (e Ellipsoid) arcAbove(chord float64) float64 {
	if chord > 1.9*e.leastRadius() {
		return math.MaxFloat64
	}
	return arcOver(chord, e.leastRadius())*(1+1e-11) + 10*slack
}

func arcOver(chord, radius float64) float64 {
	sin := chord * (0.5 / radius)
	if sin > 0.1 {
		return 2 * radius * math.Asin(min(sin, 1))
	}
	x := sin * sin
	return chord * (1 + x*(1./6) + x*x*(3./40+x*(15./336)+x*x*(105./3456)))
}

// sides returns the width of a box plus its height.
func sides(b geom.Box) float64 { return (b.MaxX - b.MinX) + (b.MaxY - b.MinY) }

// positive is max(x, 0), without a branch to mispredict.
func positive(x float64) float64 { return (x + math.Abs(x)) / 2 }
