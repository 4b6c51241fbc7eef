package crs

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs/internal/definition"
	"github.com/polyq/polyq/crs/internal/projection"
	"github.com/polyq/polyq/crs/internal/reproject"
)

// Reproject returns a geometry with its points transformed by f, which leads between the two systems. It may be a
// [Transformation]'s Point, or the caller's own. The systems give only the units, and say which side is geographic.
// The geometry that is passed in is left as it is.
//
// An edge is straight in the coordinates of from. It is divided until its image is followed within 1 cm, or within a
// millionth of its length if to is unknown. The new points depend on its two ends alone, and not on their order, so a
// border that two polygons share stays shared.
//
// A line or polygon that comes to lie across the 180th meridian, or across the edge of a conic map or one of the world,
// is cut there into a multi form. Where the pole has a place, a polygon round it is closed along it. The result may
// be invalid, as where two rings come within 1 cm.
func Reproject(g orb.Geometry, from, to System, f Func) (orb.Geometry, error) {
	r := reproject.Reprojector{From: from.space(), To: to.space(), Point: f}
	return r.Geometry(g)
}

// ReprojectRoughly is [Reproject] for a picture. An edge may stray from its image by a ten-thousandth of its length, so
// even one between continents gains only some dozens of points. Borders stay shared, and are cut in the same places.
func ReprojectRoughly(g orb.Geometry, from, to System, f Func) (orb.Geometry, error) {
	r := reproject.Reprojector{From: from.space(), To: to.space(), Point: f, Slack: 1e-4}
	return r.Geometry(g)
}

func (s System) space() reproject.Space {
	unit := s.Unit()
	if projection.HasOutline(s.def.Projection.Method) {
		return reproject.Space{Metres: unit, Outline: s.outline}
	}
	if !s.Geographic() || unit == 0 {
		return reproject.Space{Metres: unit}
	}
	radius, _ := s.Ellipsoid()
	return reproject.Space{Metres: unit * radius, HalfTurn: math.Round(math.Pi/unit*1e12) / 1e12}
}

// outline returns that of a map of the world.
func (s System) outline() (reproject.Outline, error) {
	p, err := newPlane(s)
	if err != nil {
		return reproject.Outline{}, err
	}
	p.projection, p.meridian = p.projection.Centred(), 0
	unproject := func(point orb.Point) orb.Point {
		lon, lat, _ := p.toEllipsoid(point) // it is an image
		return orb.Point{lon / definition.Degree, lat / definition.Degree}
	}
	return reproject.Outline{Project: p.fromLonLat(s), Unproject: unproject}, nil
}
