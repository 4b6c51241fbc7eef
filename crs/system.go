// Package crs names, compares and transforms coordinate systems, in pure Go.
//
// [Parse] reads a system, [NewTransformation] leads from one to another, and [Reproject] takes a geometry along.
// Coordinates are always east first: longitude before latitude, and easting before northing, whatever order the
// system's definition gives its axes. Only a southing that is defined to come before a westing does. Heights are not transformed.
//
// Codes, datums and the shifts between them come from the EPSG Geodetic Parameter Dataset, which is owned by the IOGP,
// and ESRI's codes from its Projection Engine Database Documentation.
package crs

import (
	"cmp"
	"fmt"

	"github.com/polyq/polyq/crs/internal/definition"
	"github.com/polyq/polyq/crs/internal/projection"
)

// A System is a horizontal coordinate system, which may also say what heights count from. The zero System is unknown.
// A System is safe for concurrent use.
type System struct {
	def  definition.System
	code func() int // def.Identify, which may search a table, done once; nil unless the system was parsed
}

// Parse reads a code of EPSG or ESRI in any of its spellings, well-known text (WKT) of the ESRI, OGC or ISO kind, PROJJSON,
// a PROJ string, or the .prj file of ArcInfo. Any other text gives a system that has only a name, and whose Unit is 0.
func Parse(text string) System { return parseOnce(text) }

// Compare reports whether the same coordinates mean the same place in two systems. It is not certain if one of them is
// not understood, or if they differ only in datums that may well agree within a few metres; same is then false.
func Compare(a, b System) (same, certain bool) {
	verdict := definition.Compare(a.def, b.def)
	return verdict == definition.Same, verdict != definition.Unknown
}

// String returns a short name for people, with the code if that is known.
func (s System) String() string {
	authority, code := s.horizontalCode()
	switch {
	case s.def.Obstacle != "":
		return fmt.Sprintf("%.80s (with %.120s)", s.def.Name, s.def.Obstacle)
	case code == 0:
		return fmt.Sprintf("%.80s", cmp.Or(s.def.Name, "unknown"))
	case s.def.Name == "":
		return fmt.Sprintf("%s:%d", authority, code)
	default:
		return fmt.Sprintf("%.80s (%s:%d)", s.def.Name, authority, code)
	}
}

// EPSG returns the code of the horizontal system, or 0 if none is known. A code that its definition contradicts does not count.
func (s System) EPSG() int {
	if s.code != nil {
		return s.code()
	}
	return s.def.Identify()
}

func (s System) horizontalCode() (authority string, code int) {
	if code := s.EPSG(); code != 0 {
		return "EPSG", code
	}
	return "ESRI", s.def.IdentifyESRI()
}

// ExactEPSG returns the code that may be stored in place of the definition, or 0. Of a system with heights it is that of
// the whole. A definition with a datum shift of its own has none, since a code would lose that.
func (s System) ExactEPSG() int {
	if s.def.Datum.HasOwnShift() {
		return 0
	}
	if whole := s.def.Whole(); whole.Code != 0 || s.HasHeights() && !s.def.Vertical.Ellipsoidal {
		return whole.Code
	}
	return s.EPSG()
}

// ExactCode is [System.ExactEPSG] for a format that takes ESRI's codes too. The authority is "EPSG" or "ESRI", or "" if
// there is no code.
func (s System) ExactCode() (authority string, code int) {
	if code := s.ExactEPSG(); code != 0 {
		return "EPSG", code
	}
	if code := s.def.IdentifyESRI(); code != 0 && !s.def.Datum.HasOwnShift() && !s.HasHeights() {
		return "ESRI", code
	}
	return "", 0
}

// HasHeights reports whether the system says what heights count from, as a compound or a 3D one does.
func (s System) HasHeights() bool { return s.def.HasHeights() }

// SameHeights reports whether a height means the same in two systems, or neither says what it means.
func SameHeights(a, b System) bool { return definition.SameHeights(a.def, b.def) }

// Horizontal returns the system without its heights.
func (s System) Horizontal() System { return System{def: s.def.Horizontal()} }

// Geographic reports whether coordinates are longitudes and latitudes.
func (s System) Geographic() bool { return s.def.Geographic }

// Mercator reports whether the system is Mercator's map of the world, on the ellipsoid or as web maps have it.
func (s System) Mercator() bool {
	method := s.def.Projection.Method
	return method == projection.MercatorA || method == projection.MercatorB || method == projection.WebMercator
}

// MapsTheWorld reports whether the projection is meant for the whole earth, as Mercator's, Robinson's and Equal Earth are.
func (s System) MapsTheWorld() bool { return projection.MapsTheWorld(s.def.Projection.Method) }

// Unit returns the size of the coordinates' unit: in radians if the system is geographic, and otherwise in metres.
// It returns 0 if the system is unknown.
func (s System) Unit() float64 {
	if !s.def.Known {
		return 0
	}
	return s.def.Unit.Size
}

// Ellipsoid returns the semi-major axis, in metres, and the flattening. It returns zeros if the system is unknown.
func (s System) Ellipsoid() (semiMajorAxis, flattening float64) {
	if !s.def.Known {
		return 0, 0
	}
	return s.def.Datum.SemiMajorAxis, s.def.Datum.Flattening()
}

// WKT returns WKT 1, as for a .prj file, or "" if there is no definition. That is ESRI's for a system that came with a
// code and no datum shift, the same text for any other that came as WKT 1, and otherwise in GDAL's dialect.
// Heights are added as ESRI writes them. WKT that is not understood is returned as it came.
func (s System) WKT() string { return s.def.WKT() }

// PROJJSON returns the system in PROJJSON, or "" if it is unknown.
func (s System) PROJJSON() string { return s.def.PROJJSON() }
