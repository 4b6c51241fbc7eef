package reproject

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/seam"
)

// An Outline is the edge of a map of the world. Its sides are the two images of the seam, and are mostly curved.
type Outline struct {
	// These lead to the map and back, from degrees of latitude, and of longitude from the central meridian.
	Project   func(orb.Point) (orb.Point, error)
	Unproject func(orb.Point) orb.Point
}

var inDegrees = Space{Metres: 111e3, HalfTurn: 180}

// ringPath is path for a ring. Where a map's poles are points, an edge along one crosses the seam without a leap. A ring that
// does so at one pole is closed there like any that goes round it. One that reaches both needs those gaps marked.
func (r *Reprojector) ringPath(ring orb.Ring) []orb.Point {
	if r.To.Outline == nil || !r.From.geographic() {
		return r.path(ring)
	}
	if box := ring.Bound(); box.Top()-box.Bottom() < r.From.HalfTurn {
		return r.path(ring)
	}
	path := []orb.Point{r.image(ring[0])}
	for i, b := range ring[1:] {
		a := ring[i]
		if pole := r.image(a); a.Lat() == b.Lat() && r.From.atPole(a) && r.isPoint(a) {
			nearby := r.path([]orb.Point{{a.Lon(), 0.9 * a.Lat()}, {b.Lon(), 0.9 * b.Lat()}})
			if gap := slices.IndexFunc(nearby, seam.IsGap); gap >= 0 {
				aside := math.Copysign(tolerance/10/r.To.Metres, nearby[gap-1].X()-nearby[gap+1].X())
				path = append(path, orb.Point{pole.X() + aside, pole.Y()}, seam.Gap, orb.Point{pole.X() - aside, pole.Y()})
			}
		}
		path = append(path, r.path(ring[i : i+2])[1:]...)
	}
	return path
}

// isPoint reports whether a pole's image is one point.
func (r *Reprojector) isPoint(pole orb.Point) bool {
	return r.negligible(planar.Distance(r.image(orb.Point{0, pole.Lat()}), r.image(orb.Point{r.From.HalfTurn / 2, pole.Lat()})))
}

// cutAlongOutline is cut for a map with an outline, which the edges that close the pieces follow.
func (r *Reprojector) cutAlongOutline(polygon orb.Polygon, orientation orb.Orientation) orb.MultiPolygon {
	outline, err := r.To.Outline()
	if err != nil {
		r.fail(err)
		return nil
	}
	onMap := Reprojector{From: inDegrees, To: r.To, Point: outline.Project, Slack: r.Slack}
	latitudes := map[orb.Point]float64{} // of the points on the seam
	sides := map[orb.Point]float64{}     // their longitudes; a pole that is a point has none
	for _, ring := range polygon {
		for i, p := range ring {
			if !seam.IsGap(p) {
				continue
			}
			for _, end := range []orb.Point{ring[i-1], ring[i+1]} {
				place := outline.Unproject(end)
				latitudes[end], sides[end] = place.Lat(), math.Copysign(180, place.Lon())
			}
		}
	}
	alongPole := func() []orb.Point {
		lat := 90 * sideOfPole(polygon[0], orientation, func(p orb.Point) float64 { return outline.Unproject(p).Lon() })
		left, right := onMap.image(orb.Point{-180, lat}), onMap.image(orb.Point{180, lat})
		latitudes[left], latitudes[right] = lat, lat
		if left != right {
			sides[left], sides[right] = -180, 180
		}
		return []orb.Point{left, right}
	}
	shells, holes := seam.Cut(polygon, func(p orb.Point) float64 { return latitudes[p] }, alongPole)
	for i, shell := range shells {
		bent := orb.Ring{shell[0]}
		for j, b := range shell[1:] {
			a := shell[j]
			latA, aOnSeam := latitudes[a]
			latB, bOnSeam := latitudes[b]
			if side := math.Copysign(180, sides[a]+sides[b]); aOnSeam && bOnSeam && sides[a]+sides[b] != 0 {
				bent = onMap.appendBetween(bent, vertex{orb.Point{side, latA}, a}, vertex{orb.Point{side, latB}, b})
			}
			bent = append(bent, b)
		}
		shells[i] = bent
	}
	r.fail(onMap.err)
	return seam.WithHoles(r.withoutSlivers(shells), holes)
}
