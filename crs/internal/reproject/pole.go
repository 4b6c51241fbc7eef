package reproject

import (
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/internal/seam"
)

// In longitude and latitude a pole is a line, and the 180th meridian is two. On most other maps they are a point and one
// line. So a ring may have to lose the edges that run along them, or to gain such edges.

// hasTwins reports whether a point of a geographic source, on its way to a map, has other coordinates too.
func (r *Reprojector) hasTwins(p orb.Point) bool {
	half := r.From.HalfTurn
	return r.From.geographic() && !r.To.geographic() && (p.Lon() == -half || math.Abs(p.Lat()) == half/2)
}

// commonImage returns one image for all twins, if theirs differ only by rounding.
func (r *Reprojector) commonImage(p, image orb.Point) orb.Point {
	twin := orb.Point{r.From.HalfTurn, p.Lat()}
	if common, err := r.Point(twin); err == nil && r.negligible(planar.Distance(common, image)) {
		return common
	}
	return image
}

// closeSlits takes out of a ring the edges that it runs along and straight back, as Antarctica's does to the pole.
func (r *Reprojector) closeSlits(ring []orb.Point) []orb.Point {
	if len(ring) < 4 {
		return ring
	}
	kept := make([]orb.Point, 0, len(ring))
	for _, p := range ring {
		switch n := len(kept); {
		case n > 0 && kept[n-1] == p:
		case n > 1 && kept[n-2] == p:
			kept = kept[:n-1]
		default:
			kept = append(kept, p)
		}
	}
	for len(kept) > 3 && kept[1] == kept[len(kept)-2] { // the ring starts in the slit
		kept = kept[1 : len(kept)-1]
	}
	if len(kept) < 4 {
		return ring
	}
	return kept
}

// followPoles mends a path from a map to longitude and latitude where it touches a pole: it arrives on one meridian,
// runs along the pole, and leaves on another. For a ring, inside is positive if the polygon is to its left and negative
// if to its right, which settles which way it runs. For a line it is 0.
func (r *Reprojector) followPoles(path []orb.Point, inside orb.Orientation) []orb.Point {
	start := slices.IndexFunc(path, func(p orb.Point) bool { return !r.To.atPole(p) && !seam.IsGap(p) })
	if r.From.geographic() || start < 0 || !slices.ContainsFunc(path, r.To.atPole) {
		return path
	}
	if inside != 0 {
		path = slices.Concat(path[start:len(path)-1], path[:start+1])
	}
	var mended []orb.Point
	for i := 0; i < len(path); {
		if !r.To.atPole(path[i]) {
			mended = append(mended, path[i])
			i++
			continue
		}
		lat := math.Copysign(r.To.HalfTurn/2, path[i].Lat())
		for i < len(path) && (r.To.atPole(path[i]) || seam.IsGap(path[i])) {
			i++
		}
		for len(mended) > 0 && seam.IsGap(mended[len(mended)-1]) {
			mended = mended[:len(mended)-1]
		}
		switch {
		case len(mended) == 0:
			mended = append(mended, orb.Point{path[i].Lon(), lat})
		case i == len(path):
			mended = append(mended, orb.Point{mended[len(mended)-1].Lon(), lat})
		default:
			mended = append(mended, r.alongPole(mended[len(mended)-1].Lon(), path[i].Lon(), lat, inside)...)
		}
	}
	return mended
}

// alongPole returns the way from one longitude to another. With the polygon to its left, a ring runs west along the north
// pole and east along the south pole, through the seam if need be.
func (r *Reprojector) alongPole(from, to, lat float64, inside orb.Orientation) []orb.Point {
	eastwards := -float64(inside) * lat
	if (to-from)*eastwards >= 0 {
		return []orb.Point{{from, lat}, {to, lat}}
	}
	side := math.Copysign(r.To.HalfTurn, eastwards)
	return []orb.Point{{from, lat}, {side, lat}, seam.Gap, {-side, lat}, {to, lat}}
}

// enclosedPole returns a path along the pole that a shell goes round. The shell has gaps, and its orientation is the
// one that it had in the source.
func (r *Reprojector) enclosedPole(shell orb.Ring, orientation orb.Orientation) []orb.Point {
	if !r.To.geographic() {
		r.fail(errors.New("the polygon goes round a pole, and cannot be closed on this map"))
	}
	lat := r.To.HalfTurn / 2 * sideOfPole(shell, orientation, orb.Point.Lon)
	return []orb.Point{{-r.To.HalfTurn, lat}, {r.To.HalfTurn, lat}}
}

// sideOfPole returns 1 if the pole that a shell goes round is the north pole, and otherwise -1.
func sideOfPole(shell orb.Ring, orientation orb.Orientation, longitude func(orb.Point) float64) float64 {
	eastwards := 0.0
	for _, piece := range seam.Split(shell) {
		eastwards += longitude(piece[len(piece)-1]) - longitude(piece[0])
	}
	return math.Copysign(1, eastwards*float64(orientation))
}
