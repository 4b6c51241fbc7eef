package wkt

import (
	"bytes"

	"github.com/polyq/polyq/internal/column"
)

// A kind is what a type name is read as. The curve types are read as the types of straight lines.
type kind uint8

const (
	unknownKind kind = iota
	pointKind
	multiPointKind
	lineKind
	arcsKind
	compoundKind
	multiLineKind
	polygonKind
	multiPolygonKind
	collectionKind
)

var forms = [...]column.Form{
	pointKind: column.Point, multiPointKind: column.MultiPoint,
	lineKind: column.LineString, arcsKind: column.LineString, compoundKind: column.LineString, multiLineKind: column.MultiLineString,
	polygonKind: column.Polygon, multiPolygonKind: column.MultiPolygon, collectionKind: column.Collection,
}

// FormOf returns the form of the type that b names, or 0.
func FormOf(b []byte) column.Form {
	var p Parser
	_, p.rest = SRID(b)
	k, _ := p.typeName()
	return forms[k]
}

// typeName reads a type's name, with any Z and M joined to it or after it. Those tell only what a third number is,
// since point reads as many as there are.
func (p *Parser) typeName() (kind, []byte) {
	name := p.word()
	switch {
	case p.acceptWord("Z"), p.acceptWord("ZM"):
		p.thirdIsM = false
	case p.acceptWord("M"):
		p.thirdIsM = true
	}
	var buffer [len("GEOMETRYCOLLECTIONZM")]byte
	if len(name) > len(buffer) {
		return unknownKind, name
	}
	for i, c := range name {
		buffer[i] = c &^ caseBit
	}
	base := bytes.TrimRight(buffer[:len(name)], "ZM")
	if joined := buffer[len(base):len(name)]; len(joined) > 0 {
		p.thirdIsM = string(joined) == "M"
	}
	switch string(base) {
	case "POINT":
		return pointKind, name
	case "MULTIPOINT":
		return multiPointKind, name
	case "LINESTRING", "LINEARRING":
		return lineKind, name
	case "CIRCULARSTRING":
		return arcsKind, name
	case "COMPOUNDCURVE":
		return compoundKind, name
	case "MULTILINESTRING", "MULTICURVE":
		return multiLineKind, name
	case "POLYGON", "CURVEPOLYGON", "TRIANGLE":
		return polygonKind, name
	case "MULTIPOLYGON", "MULTISURFACE", "POLYHEDRALSURFACE", "TIN":
		return multiPolygonKind, name
	case "GEOMETRYCOLLECTION", "GEOMCOLLECTION":
		return collectionKind, name
	}
	return unknownKind, name
}

// Starts reports whether b starts as WKT does, whether or not the rest of it is right. It tells
// "Point (1 2" from "Point (north end)".
func Starts(b []byte) bool {
	var p Parser
	_, p.rest = SRID(b)
	if k, _ := p.typeName(); k == unknownKind {
		return false
	}
	if p.acceptWord("EMPTY") {
		return len(p.rest) == 0
	}
	if !p.accept('(') {
		return false
	}
	if _, isNumber := p.number(); isNumber || p.accept('(') || p.acceptMissing() || p.acceptWord("EMPTY") {
		return true
	}
	member, _ := p.typeName()
	return member != unknownKind
}
