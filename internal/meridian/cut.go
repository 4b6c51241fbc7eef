package meridian

// A geometry is drawn on a map that is one turn wide. Each edge that crosses the meridian gains a vertex on either side of
// that map, with a gap between them, and package seam makes pieces of the result. The vertices that were given keep every
// bit, and the new ones do not depend on an edge's direction, so borders stay shared.

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/seam"
)

// Follow is the [Redraw] that makes every edge straight. It fails with a [*Doubt] if one could go either way.
func (r Rule) Follow(given column.Flat, to *column.Flat) error {
	if !r.Bends(given) {
		return nil
	}
	d := drawing{Rule: r, rest: given, west: ground.West(given.Box(), r.HalfTurn)}
	d.east = d.west + 2*r.HalfTurn
	g := d.geometry()
	if d.err != nil || !d.changed {
		return d.err
	}
	d.drawn.Pad()
	return drape.AppendLike(to, g, d.drawn)
}

// A drawing is one geometry on its way onto the map.
type drawing struct {
	Rule
	rest       column.Flat // what is yet to be drawn
	west, east float64
	drawn      column.Flat // the paths so far, in pieces, with their heights and measures
	changed    bool
	err        error // the first
}

func (d *drawing) geometry() orb.Geometry {
	whole := d.rest
	part, path := nextPath(&d.rest)
	switch part.Form {
	case column.LineString:
		return geom.Simplest(d.line(path))
	case column.MultiLineString:
		var lines orb.MultiLineString
		for range part.Count {
			_, path := nextPath(&d.rest)
			lines = append(lines, d.line(path)...)
		}
		return lines
	case column.Polygon:
		return geom.Simplest(d.polygon(part.Count))
	case column.MultiPolygon:
		var polygons orb.MultiPolygon
		for range part.Count {
			polygon, _ := d.rest.Next()
			polygons = append(polygons, d.polygon(polygon.Count)...)
		}
		return polygons
	case column.Collection:
		members := make(orb.Collection, part.Count)
		for i := range members {
			members[i] = d.geometry()
		}
		return members
	}
	addPath(&d.drawn, part.Form, path)
	return whole.Orb()
}

func (d *drawing) line(given []vertex) (lines orb.MultiLineString) {
	for _, piece := range seam.Split(d.path(given, false)) {
		lines = append(lines, piece)
	}
	// A line that only ends on the meridian leaves a point on the other side.
	return without(lines, func(line orb.LineString) bool { return len(line) < 2 })
}

// polygon draws one of so many rings.
func (d *drawing) polygon(rings uint32) orb.MultiPolygon {
	polygon := make(orb.Polygon, rings)
	for i := range polygon {
		_, ring := nextPath(&d.rest)
		polygon[i] = d.path(ring, true)
		d.inCrossingShell = i < len(polygon)-1 && seam.HasGap(polygon[0])
	}
	if d.err != nil || !slices.ContainsFunc(polygon, seam.HasGap) {
		return orb.MultiPolygon{polygon}
	}
	if seam.HasGap(polygon[0]) {
		return d.mended(seam.WithHoles(d.cut(polygon)), rings > 1)
	}
	// The shell is as wide as the map, and a hole in it becomes a notch in either side.
	notched := polygon[:1:1]
	for _, hole := range polygon[1:] {
		pieces := []orb.Ring{hole}
		if seam.HasGap(hole) {
			pieces, _ = d.cut(orb.Polygon{hole})
		}
		notched = append(notched, pieces...)
	}
	return d.mended(orb.MultiPolygon{notched}, true)
}

// cut is seam.Cut, less the flat rings that a polygon leaves on the other side where it only touches the meridian.
func (d *drawing) cut(polygon orb.Polygon) (shells, holes []orb.Ring) {
	shells, holes = seam.Cut(polygon, nil, func() []orb.Point {
		pole := d.poleWithin(polygon[0])
		return []orb.Point{{d.west, pole}, {d.east, pole}}
	})
	return without(shells, func(ring orb.Ring) bool { return ring.Bound().Left() == ring.Bound().Right() }), holes
}

// without drops the unwanted pieces, but leaves the first if there is no other.
func without[Pieces ~[]Piece, Piece any](pieces Pieces, unwanted func(Piece) bool) Pieces {
	if kept := slices.DeleteFunc(slices.Clone(pieces), unwanted); len(kept) > 0 {
		return kept
	}
	return pieces[:1]
}

// poleWithin returns the latitude of the pole that a ring goes round: the one that leaves it the smaller area.
func (d *drawing) poleWithin(ring orb.Ring) float64 {
	var eastwards, northwards float64
	for _, piece := range seam.Split(ring) {
		for i := 1; i < len(piece); i++ {
			step := piece[i].Lon() - piece[i-1].Lon()
			eastwards += step
			northwards += step * math.Sin(midpoint(piece[i-1], piece[i]).Lat()/d.HalfTurn*math.Pi)
		}
	}
	return math.Copysign(d.HalfTurn/2, eastwards*northwards)
}

// mended repairs pieces that the cut itself has spoilt: where a ring runs along the meridian or a pole, or where a hole that
// touched its shell has become part of it. Any other fault was in the polygon as it was given, and is left to the layer's policy.
func (d *drawing) mended(pieces orb.MultiPolygon, hadHoles bool) orb.MultiPolygon {
	flaw, invalid := errors.AsType[*geom.Flaw](geom.Validate(pieces))
	if !invalid {
		return pieces
	}
	onRim := flaw.At.Lon() == d.west || flaw.At.Lon() == d.east || d.atPole(flaw.At)
	touches := flaw.Reason == geom.RingTouchesItself || flaw.Reason == geom.DisconnectedInterior
	if !onRim && (!touches || !hadHoles) {
		return pieces
	}
	switch repaired, _ := cut.Repair(pieces); repaired := repaired.(type) {
	case orb.Polygon:
		return orb.MultiPolygon{repaired}
	case orb.MultiPolygon:
		return repaired
	}
	return pieces
}

// path returns a line or a ring on the map, with a gap wherever it crosses the meridian.
func (d *drawing) path(given []vertex, ring bool) (points []orb.Point) {
	if ring {
		given = closed(given)
	}
	if d.Spherical {
		given = d.alongGreatCircles(given)
	}
	if ring { // again, since it may start at a pole, which it leaves and reaches on different meridians
		given = closed(given)
	}
	crossings, doubt := d.crossings(pointsOf(given))
	d.err = cmp.Or(d.err, doubt)

	var piece []vertex
	flush := func() {
		addPath(&d.drawn, column.LineString, piece)
		points = append(points, pointsOf(piece)...)
	}
	var previous vertex
	var previousTurns float64
	for i, v := range given {
		next, turns := d.ontoMap(v)
		eastwards := turns - previousTurns // how often the edge passes the east side of the map
		if _, crosses := slices.BinarySearch(crossings, i-1); crosses {
			eastwards += math.Round((given[i-1].Lon() - v.Lon()) / (2 * d.HalfTurn))
		}
		if i > 0 && eastwards != 0 {
			leaves, returns := d.overMeridian(previous, next, eastwards > 0)
			if leaves.Point != previous.Point {
				piece = append(piece, leaves)
			}
			flush()
			points = append(points, seam.Gap)
			piece = nil
			if returns.Point != next.Point {
				piece = append(piece, returns)
			}
			d.changed = true
		}
		piece = append(piece, next)
		previous, previousTurns = next, turns
	}
	flush()
	return points
}

func closed(ring []vertex) []vertex {
	if len(ring) > 0 && ring[0].Point != ring[len(ring)-1].Point {
		return append(ring, ring[0])
	}
	return ring
}

// ontoMap returns a vertex with its longitude on the map, and by how many turns that has moved it west.
func (d *drawing) ontoMap(v vertex) (_ vertex, turns float64) {
	const slack = 1e-9 // of a turn, by which a vertex on a side of the map may miss it
	turn := 2 * d.HalfTurn
	if v.Lon() < d.west-slack*turn || v.Lon() > d.east+slack*turn {
		turns = math.Floor((v.Lon() - d.west) / turn)
	}
	v.Point[0] = min(max(v.Lon()-turns*turn, d.west), d.east)
	return v, turns
}

// overMeridian returns where an edge leaves the map, and where it comes back.
func (d *drawing) overMeridian(from, to vertex, eastwards bool) (leaves, returns vertex) {
	if !eastwards {
		returns, leaves = d.overMeridian(to, from, true)
		return leaves, returns
	}
	before, after := d.east-from.Lon(), to.Lon()-d.west
	leaves = to
	if after > 0 {
		share := before / (before + after)
		leaves = between(from, to, share, orb.Point{d.east, from.Lat() + share*(to.Lat()-from.Lat())})
	}
	returns = leaves
	leaves.Point[0], returns.Point[0] = d.east, d.west
	return leaves, returns
}
