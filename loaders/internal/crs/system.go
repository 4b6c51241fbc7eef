// Package crs tells what a coordinate system is from its definition, and whether two are the same.
// It transforms nothing.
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

const degree = math.Pi / 180

// A System is what could be learnt from a definition. What could not is zero.
type System struct {
	Name       string
	Code       int // EPSG
	Geographic bool
	WKT        string // for a .prj file

	known            bool // whether the rest is filled in
	datum            string
	axis, flattening float64 // of the ellipsoid; the flattening is inverse
	meridian, unit   float64
	method           string
	parameters       map[string]float64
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
		definition = m[1] + m[2]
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

func fromWKT(definition string) System {
	tree := parseTree(definition)
	if tree == nil {
		return System{Name: definition}
	}
	s := System{Name: tree.text(0), WKT: definition}
	root := tree.find("PROJCS", "PROJCRS", "PROJECTEDCRS", "GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS")
	if root == nil {
		return s
	}
	// The ISO WKT of 2015 has one keyword for degrees and for X, Y and Z from the earth's centre.
	if strings.HasPrefix(root.keyword, "GEOD") && !strings.EqualFold(root.child("CS").text(0), "ellipsoidal") {
		return s
	}
	s.Name, s.Geographic = root.text(0), strings.HasPrefix(root.keyword, "GEO")
	id := root.child("AUTHORITY", "ID")
	if id == nil && tree.keyword == "COMPOUNDCRS" { // whose parts go without
		id = tree.child("ID")
	}
	if strings.EqualFold(id.text(0), "EPSG") {
		s.Code, _ = strconv.Atoi(id.text(1))
		s.Code = max(s.Code, 0)
	}
	ellipsoid := root.find("SPHEROID", "ELLIPSOID")
	s.axis, s.flattening = ellipsoid.number(1)*cmp.Or(unitOf(ellipsoid), 1), ellipsoid.number(2)
	s.datum = datumName(root.find("DATUM", "ENSEMBLE").text(0))
	s.meridian = root.find("PRIMEM").number(1)
	s.unit = cmp.Or(unitOf(root), unitOf(root.child("AXIS")))
	s.known = s.axis > 0 && s.unit > 0
	if !s.Geographic {
		s.readProjection(cmp.Or(root.child("CONVERSION"), root), cmp.Or(unitOf(root.child("GEOGCS")), degree))
	}
	return s
}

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
		role, value := roleOf(p.text(0)), p.number(1)
		switch {
		case role == "easting" || role == "northing":
			value *= cmp.Or(unitOf(p), s.unit)
		case p.child("ANGLEUNIT") != nil, slices.Contains(angleRoles, role):
			value *= cmp.Or(unitOf(p), angleUnit) / degree
		}
		s.parameters[role] = value
	}
	// The order of two standard parallels means nothing.
	if second, ok := s.parameters["parallel2"]; ok {
		first := s.parameters["parallel1"]
		s.parameters["parallel1"], s.parameters["parallel2"] = min(first, second), max(first, second)
	}
}
