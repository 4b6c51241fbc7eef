package shp

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/loaders/internal/record"
)

var droppedRing = record.Note{Kind: record.WarnGeometry, Message: "dropped a ring without area"}

// polygons sorts the rings of a record into shells and their holes. It returns nil if none has area.
func (d *decoder) polygons(parts []orb.Ring) orb.Geometry {
	rings := parts[:0]
	for _, ring := range parts {
		if collinear(ring) {
			d.warn(droppedRing)
			continue
		}
		if record.Open(ring) {
			d.warn(record.ClosedRing)
			ring = append(ring, ring[0])
		}
		rings = append(rings, ring)
	}
	switch len(rings) {
	case 0:
		return nil
	case 1:
		return orb.Polygon(d.ringSlab.Clone(rings))
	}
	shells := findShells(rings)
	var polygons orb.MultiPolygon
	places := make([]int, len(rings))
	for i, ring := range rings {
		if shells[i] == i {
			places[i], polygons = len(polygons), append(polygons, d.ringSlab.Clone([]orb.Ring{ring}))
		}
	}
	for i, ring := range rings {
		if place := places[shells[i]]; shells[i] != i {
			polygons[place] = append(polygons[place], ring)
		}
	}
	if len(polygons) == 1 {
		return polygons[0]
	}
	return polygons
}

// collinear is not a test for a signed area of zero, which a bow tie has too.
func collinear(ring orb.Ring) bool {
	a := geom.PointOf(ring[0])
	b := a
	for _, p := range ring[1:] {
		if c := geom.PointOf(p); b == a {
			b = c
		} else if geom.Orient(a, b, c) != geom.Straight {
			return false
		}
	}
	return true
}

// findShells returns for each ring the shell that it belongs to: itself, unless it is a hole.
//
// A hole is a ring that lies in a shell and turns the other way. So a ring that nothing holds is a
// shell whichever way it turns, and shells that overlap stay shells, for repair to unite.
func findShells(rings []orb.Ring) []int {
	shells := make([]int, len(rings))
	winding := make([]float64, len(rings))
	for i, ring := range rings {
		shells[i], winding[i] = i, record.Winding(ring)
	}
	anticlockwise := func(w float64) bool { return w > 0 }
	if !slices.ContainsFunc(winding, anticlockwise) {
		return shells
	}
	if shell := mainland(rings, winding); shell >= 0 {
		for i, w := range winding {
			if anticlockwise(w) {
				shells[i] = shell
			}
		}
		return shells
	}
	parents := geom.Nest(rings)
	adoptStrays(rings, winding, parents)

	settled := make([]bool, len(rings))
	var settle func(i int) int
	settle = func(i int) int {
		if !settled[i] && parents[i] >= 0 {
			settled[i] = true
			if shell := settle(parents[i]); shells[shell] == shell && anticlockwise(winding[shell]) != anticlockwise(winding[i]) {
				shells[i] = shell
			}
		}
		return shells[i]
	}
	for i := range rings {
		settle(i)
	}
	return shells
}

// mainland settles the usual case without building an index. It returns the largest clockwise ring
// if every anticlockwise ring is smaller, starts inside it, and starts in the box of no other
// clockwise ring, of which there are few. Otherwise it returns -1.
func mainland(rings []orb.Ring, winding []float64) int {
	const maxIslands = 16
	shell := slices.Index(winding, slices.Min(winding))
	if shell < 0 { // the areas overflowed
		return -1
	}
	var probes []geom.Point
	var islands []orb.Bound
	for i, ring := range rings {
		switch {
		case winding[i] >= -winding[shell] || len(islands) > maxIslands:
			return -1
		case winding[i] > 0:
			probes = append(probes, geom.PointOf(ring[0]))
		case i != shell:
			islands = append(islands, ring.Bound())
		}
	}
	for _, island := range islands {
		if slices.ContainsFunc(probes, func(p geom.Point) bool { return island.Contains(p.Orb()) }) {
			return -1
		}
	}
	if !encloses(rings[shell], probes) {
		return -1
	}
	return shell
}

// adoptStrays finds parents for holes that stick out of their shells: each anticlockwise ring that
// nothing holds goes to the least larger clockwise ring that has one of its vertices inside.
// Only invalid polygons gain by it, so the work is capped at a multiple of the record's size.
func adoptStrays(rings []orb.Ring, winding []float64, parents []int) {
	var strays, hosts []int
	budget := 1 << 20
	for i, ring := range rings {
		budget += 32 * len(ring)
		if winding[i] < 0 {
			hosts = append(hosts, i)
		} else if parents[i] < 0 {
			strays = append(strays, i)
		}
	}
	if len(strays) == 0 {
		return
	}
	slices.SortStableFunc(hosts, func(a, b int) int { return cmp.Compare(winding[b], winding[a]) })
	bounds := make([]orb.Bound, len(rings))
	for i, ring := range rings {
		bounds[i] = ring.Bound()
	}
	const samples = 8
	for _, stray := range strays {
		for _, host := range hosts {
			if budget--; budget < 0 {
				return
			}
			if math.Abs(winding[host]) <= winding[stray] || !bounds[host].Intersects(bounds[stray]) {
				continue
			}
			budget -= samples * len(rings[host])
			for k := 0; k < samples && parents[stray] < 0; k++ {
				if encloses(rings[host], []geom.Point{geom.PointOf(rings[stray][k*len(rings[stray])/samples])}) {
					parents[stray] = host
				}
			}
			if parents[stray] >= 0 {
				break
			}
		}
	}
}
