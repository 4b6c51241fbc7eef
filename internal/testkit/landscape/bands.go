package landscape

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Band is one connected piece of the ground between two heights.
type Band struct {
	Polygon          orb.Polygon
	ElevMin, ElevMax int // in metres
}

// Bands returns polygons that tile the square, lowest first, from the terrain sampled on a grid with
// resolution cells along a side. Neighbours have the same vertices along the border that they share.
//
// A resolution of 100 gives some 13,000 vertices, and one of 1,300 about half a million.
func (l Landscape) Bands(resolution int) []Band {
	t, frame := l.terrain(resolution), frame(l.Bound())
	var bands []Band
	var floor []orb.LineString
	for elev := Lowest; elev < Highest; elev += Step {
		ceiling := t.trace(elev + Step)
		// Every border must have the band on its left.
		borders := floor
		for _, line := range ceiling {
			line = line.Clone()
			line.Reverse()
			borders = append(borders, line)
		}
		holdsCorner := int(t.heights[0])/(Step*ticks) == elev/Step
		for _, polygon := range nest(frame.rings(borders, holdsCorner)) {
			bands = append(bands, Band{polygon, elev, elev + Step})
		}
		floor = ceiling
	}
	return bands
}

// nest makes a polygon of each anticlockwise ring, and gives each clockwise one to the least shell
// that holds it. No two rings may touch.
func nest(rings []orb.Ring) []orb.Polygon {
	type shell struct {
		polygon orb.Polygon
		box     geom.Box
	}
	var shells []shell
	var holes []orb.Ring
	for _, ring := range rings {
		if anticlockwise(ring) {
			shells = append(shells, shell{orb.Polygon{ring}, geom.BoxOf(ring.Bound())})
		} else {
			holes = append(holes, ring)
		}
	}
	slices.SortStableFunc(shells, func(a, b shell) int { return cmp.Compare(a.box.Area(), b.box.Area()) })
	for _, hole := range holes {
		box := geom.BoxOf(hole.Bound())
		i := slices.IndexFunc(shells, func(s shell) bool {
			return s.box.Covers(box) && holds(s.polygon[0], geom.PointOf(hole[0]))
		})
		shells[i].polygon = append(shells[i].polygon, hole)
	}
	polygons := make([]orb.Polygon, len(shells))
	for i, s := range shells {
		polygons[i] = s.polygon
	}
	return polygons
}

// anticlockwise looks at the turn at the lowest vertex, which is convex.
func anticlockwise(ring orb.Ring) bool {
	n, low := len(ring)-1, 0
	at := func(i int) geom.Point { return geom.PointOf(ring[i%n]) }
	for i := range n {
		if at(i).Compare(at(low)) < 0 {
			low = i
		}
	}
	return geom.Orient(at(low+n-1), at(low), at(low+1)) == geom.Left
}

// holds reports whether p, which is not on the ring, lies inside it.
func holds(ring orb.Ring, p geom.Point) bool {
	inside := false
	for i := 1; i < len(ring); i++ {
		a, b := geom.PointOf(ring[i-1]), geom.PointOf(ring[i])
		if rising := b.Y > p.Y; (a.Y > p.Y) != rising && (geom.Orient(a, b, p) == geom.Left) == rising {
			inside = !inside
		}
	}
	return inside
}
