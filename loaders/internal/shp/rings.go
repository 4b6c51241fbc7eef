package shp

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A polygon record is a flat list of rings. The format says that shells are clockwise and holes
// anticlockwise, but not which hole is in which shell, and real files break the rule. So this file
// works out from the rings' positions what contains what.
//
// Throughout, winding[i] is twice the signed area of rings[i]: negative if it is clockwise.

var droppedRing = record.Note{Kind: record.WarnGeometry, Message: "dropped a ring without area"}

// polygons sorts the rings of a record into shells and their holes, and appends those that have area. The rings lie
// in order in the room beyond the buffer's vertices.
func (d *decoder) polygons(to *column.Flat, parts []orb.Ring) {
	rings := parts[:0]
	moves := false // whether a ring may have to go to a later place than it has
	for i, ring := range parts {
		if collinear(ring) {
			d.warn(droppedRing)
			continue
		}
		if record.Unclosed(ring) {
			d.warn(record.ClosedRing)
			ring = append(ring, ring[0])
			moves = true
		}
		d.spans[len(rings)] = d.spans[i]
		rings = append(rings, ring)
	}
	shells := []int{0}
	if len(rings) != 1 {
		shells = findShells(rings)
	}
	// In the order of WKB, each shell comes before its holes. A record may have any other.
	d.next = slices.Grow(d.next[:0], len(shells))
	for range shells {
		d.next = append(d.next, noRing)
	}
	shellCount := 0
	for i, shell := range slices.Backward(shells) {
		if shell == i {
			shellCount++
			continue
		}
		moves = moves || shell > i || shells[i-1] != shell
		d.next[i] = d.next[shell]
		d.next[shell] = i
	}
	if moves { // to append one ring would overwrite another
		copies := slices.Concat(rings...)
		for i, ring := range rings {
			rings[i], copies = copies[:len(ring)], copies[len(ring):]
		}
	}
	to.Parts = slices.Grow(to.Parts, 1+shellCount+len(rings))
	if shellCount > 1 {
		to.Parts = append(to.Parts, column.Part{Form: column.MultiPolygon, Count: uint32(shellCount)})
	}
	for i, shell := range shells {
		if shell != i {
			continue
		}
		polygon := len(to.Parts)
		to.Parts = append(to.Parts, column.Part{Form: column.Polygon})
		for ring := shell; ring != noRing; ring = d.next[ring] {
			to.Parts[polygon].Count++
			d.addPath(to, column.Ring, rings[ring], d.spans[ring])
		}
	}
}

const noRing = -1

// collinear reports whether all the vertices are on one line. A signed area of zero would not show
// that, since a bow tie can have one too.
func collinear(ring orb.Ring) bool {
	a := geom.PointOf(ring[0])
	b := a
	for _, p := range ring[1:] {
		c := geom.PointOf(p)
		if b == a { // still looking for a second distinct vertex
			b = c
		} else if geom.Orient(a, b, c) != geom.Straight {
			return false
		}
	}
	return true
}

// findShells returns for each ring the shell that it belongs to: itself, unless it is a hole.
//
// A hole is a ring that lies in a shell. So a ring that nothing holds is a shell whichever way it turns. Shells that
// overlap stay shells, for repair to unite, but one that is wholly within another would add nothing, and is a hole.
func findShells(rings []orb.Ring) []int {
	shells := make([]int, len(rings))
	winding := make([]float64, len(rings))
	for i, ring := range rings {
		shells[i] = i
		winding[i] = record.TwiceSignedArea(ring)
	}
	if slices.ContainsFunc(rings, mayCrossMeridian) {
		if believed := shellsAcrossMeridian(rings, winding); believed != nil {
			return believed
		}
	}
	anticlockwise := func(w float64) bool { return w > 0 }
	keepsRule := !slices.ContainsFunc(winding, anticlockwise) || placeHoles(rings, winding, shells)
	if keepsRule && !hasShellOnLand(rings, winding) {
		return shells
	}
	for i := range shells {
		shells[i] = i
	}
	parents := geom.Nest(rings)
	placeOrphanHoles(rings, winding, parents)
	within := withinParents(rings, winding, parents)

	// Whether a ring is a hole depends on the rings around it, so those are resolved first.
	visited := make([]bool, len(rings))
	var resolve func(i int) int
	resolve = func(i int) int {
		if visited[i] || parents[i] < 0 {
			return shells[i]
		}
		visited[i] = true
		outer := resolve(parents[i])
		isShell := shells[outer] == outer
		opposite := anticlockwise(winding[outer]) != anticlockwise(winding[i])
		if isShell && (opposite || outer == parents[i] && within[i]) {
			shells[i] = outer
		}
		return shells[i]
	}
	for i := range rings {
		resolve(i)
	}
	return shells
}

// placeOrphanHoles finds parents for holes that stick out of their shells. Each anticlockwise ring
// without a parent goes to the smallest clockwise ring that is larger than it and contains one of
// a sample of its vertices. Only invalid polygons gain by this, so the work is capped at a multiple
// of the record's size.
func placeOrphanHoles(rings []orb.Ring, winding []float64, parents []int) {
	var orphans, shells []int
	budget := 1 << 20
	for i, ring := range rings {
		budget += 32 * len(ring)
		if winding[i] < 0 {
			shells = append(shells, i)
		} else if parents[i] < 0 {
			orphans = append(orphans, i)
		}
	}
	if len(orphans) == 0 {
		return
	}
	smallestFirst := func(a, b int) int { return cmp.Compare(winding[b], winding[a]) }
	slices.SortStableFunc(shells, smallestFirst)
	bounds := make([]orb.Bound, len(rings))
	for i, ring := range rings {
		bounds[i] = ring.Bound()
	}
	const samples = 8
	for _, orphan := range orphans {
		for _, shell := range shells {
			budget--
			if budget < 0 {
				return
			}
			tooSmall := math.Abs(winding[shell]) <= winding[orphan]
			if tooSmall || !bounds[shell].Intersects(bounds[orphan]) {
				continue
			}
			budget -= samples * len(rings[shell])
			for k := 0; k < samples && parents[orphan] < 0; k++ {
				vertex := rings[orphan][k*len(rings[orphan])/samples]
				if contains(rings[shell], vertex) {
					parents[orphan] = shell
				}
			}
			if parents[orphan] >= 0 {
				break
			}
		}
	}
}
