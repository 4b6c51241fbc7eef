// Package crs tells what a coordinate system is from its definition, and whether two are the same.
// It transforms nothing.
//
// One system has many definitions: an EPSG code in several spellings, and well-known text (WKT) in
// the dialects of ESRI, the OGC and ISO. [Parse] reduces each to what fixes a coordinate's place on
// the earth: datum, ellipsoid, unit, projection method and parameters. [Compare] compares those.
package crs

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// WGS84 is the EPSG code of longitude and latitude on WGS 84.
const WGS84 = 4326

const degree = math.Pi / 180 // in radians, as WKT gives angular units

// A System is what could be learnt from a definition. Fields that could not be are zero.
type System struct {
	Name       string
	Code       int // EPSG
	Geographic bool
	WKT        string // for a .prj file

	known             bool    // whether the rest is filled in
	datum             string  // the canonical name
	semiMajorAxis     float64 // of the ellipsoid, in metres
	inverseFlattening float64
	primeMeridian     float64
	unit              float64            // of coordinates, in metres or radians
	method            string             // the canonical name of the projection's
	parameters        map[string]float64 // of the projection, by canonical name
}

var (
	epsgName  = regexp.MustCompile(`(?i)^(?:urn:(?:x-)?ogc:def:crs:|https?://[^ ]*/|\+init=)?epsg(?:\.xml#|[:/](?:[\d.]*[:/])?)(\d{1,6})/?$`)
	crs84Name = regexp.MustCompile(`(?i)(?:^|[:/])(?:crs:?84h?|wgs ?84)$`)
	// A compound system names its horizontal part first: EPSG:4326+5773, or a URN of two URNs.
	compoundName = regexp.MustCompile(`(?i)^(?:urn:ogc:def:crs,crs:([^,]+),.+|(epsg:\d+)\+(?:epsg:)?\d+)$`)
	// Web Mercator went by other numbers before it had its own.
	aliases = map[int]int{900913: 3857, 3785: 3857, 102100: 3857, 102113: 3857}
)

// Parse reads an EPSG code in any of its spellings, or WKT of the ESRI, OGC or ISO kind.
func Parse(definition string) System {
	definition = strings.TrimSpace(definition)
	if m := compoundName.FindStringSubmatch(definition); m != nil {
		definition = m[1] + m[2] // only one of the two groups matches
	}
	if m := epsgName.FindStringSubmatch(definition); m != nil {
		code, _ := strconv.Atoi(m[1])
		return fromCode(code)
	}
	if crs84Name.MatchString(definition) {
		return fromCode(WGS84)
	}
	s := fromWKT(definition)
	if s.Code != 0 {
		// The table's spelling is the one that others are most likely to share.
		if listed := fromCode(s.Code); listed.known {
			listed.Name = s.Name
			return listed
		}
	}
	return s
}

// Identify returns the system's EPSG code, or 0. Where the definition gives none, as ESRI's never
// do, it takes the code of that name, provided that it defines the same system.
func (s System) Identify() int {
	if s.Code != 0 || !s.known {
		return s.Code
	}
	if Compare(s, fromCode(WGS84)) == Same {
		return WGS84
	}
	if code := codeOf(s.Name); code != 0 && Compare(s, fromCode(code)) == Same {
		return code
	}
	return 0
}

func fromCode(code int) System {
	wkt, code := wktOf(cmp.Or(aliases[code], code))
	s := fromWKT(wkt)
	s.Code = code
	return s
}

// fromWKT reads the horizontal system in a definition. Text that is not WKT becomes the name.
func fromWKT(definition string) System {
	tree := parseWKT(definition)
	if tree == nil {
		return System{Name: definition}
	}
	s := System{Name: tree.text(0), WKT: definition}
	root := tree.find("PROJCS", "PROJCRS", "PROJECTEDCRS", "GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS")
	if root == nil {
		return s
	}
	// The ISO WKT of 2015 has one keyword for degrees and for X, Y and Z from the earth's centre.
	geodetic := strings.HasPrefix(root.keyword, "GEOD")
	ellipsoidal := strings.EqualFold(root.child("CS").text(0), "ellipsoidal")
	if geodetic && !ellipsoidal {
		return s
	}
	s.Name = root.text(0)
	s.Geographic = strings.HasPrefix(root.keyword, "GEO")
	id := root.child("AUTHORITY", "ID")
	if id == nil && tree.keyword == "COMPOUNDCRS" { // ISO WKT gives an ID to the whole, not to its parts
		id = tree.child("ID")
	}
	if strings.EqualFold(id.text(0), "EPSG") {
		s.Code, _ = strconv.Atoi(id.text(1))
		s.Code = max(s.Code, 0)
	}
	ellipsoid := root.find("SPHEROID", "ELLIPSOID")
	s.semiMajorAxis = ellipsoid.number(1) * cmp.Or(unitOf(ellipsoid), 1)
	s.inverseFlattening = ellipsoid.number(2)
	s.datum = datumName(root.find("DATUM", "ENSEMBLE").text(0))
	s.primeMeridian = root.find("PRIMEM").number(1)
	s.unit = cmp.Or(unitOf(root), unitOf(root.child("AXIS")))
	s.known = s.semiMajorAxis > 0 && s.unit > 0
	if !s.Geographic {
		projection := cmp.Or(root.child("CONVERSION"), root) // only ISO WKT has a node for it
		angleUnit := cmp.Or(unitOf(root.child("GEOGCS")), degree)
		s.readProjection(projection, angleUnit)
	}
	return s
}

// unitOf returns the size of a node's unit in metres or radians, or 0 if it names none.
func unitOf(n *node) float64 { return n.child("UNIT", "LENGTHUNIT", "ANGLEUNIT").number(1) }

// readProjection brings lengths to metres and angles to degrees. An angle that names no unit is in
// angleUnit, as in the grads of the French systems.
func (s *System) readProjection(n *node, angleUnit float64) {
	s.method = methodName(n.child("PROJECTION", "METHOD").text(0), s.Name)
	s.parameters = map[string]float64{}
	for _, p := range n.children {
		if p.keyword != "PARAMETER" {
			continue
		}
		name := parameterName(p.text(0))
		value := p.number(1)
		switch {
		case name == "easting" || name == "northing":
			value *= cmp.Or(unitOf(p), s.unit)
		case p.child("ANGLEUNIT") != nil, slices.Contains(angleParameters, name):
			value *= cmp.Or(unitOf(p), angleUnit) / degree
		}
		s.parameters[name] = value
	}
	// The order of two standard parallels means nothing.
	if second, ok := s.parameters["parallel2"]; ok {
		first := s.parameters["parallel1"]
		s.parameters["parallel1"], s.parameters["parallel2"] = min(first, second), max(first, second)
	}
}
