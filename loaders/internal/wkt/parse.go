// Package wkt reads and writes geometry as well-known text. Unlike orb's package, it reads Z and M,
// empty parts and an SRID.
package wkt

import (
	"bytes"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// Well-known text (OGC Simple Features) is a type name, an optional Z, M or ZM, and then nested lists:
//
//	POLYGON Z ((0 0 5, 4 0 5, 0 3 5, 0 0 5), EMPTY)
//
// A list is the word EMPTY, or elements in parentheses with commas between them. The parser descends
// recursively, and reads each list like this:
//
//	for ok := p.enter(); ok; ok = p.more() {
//		// read one element
//	}
//
// Its methods return no errors. The first error stays in p.err and the rest of the text is dropped, so
// every loop ends, and Parse checks p.err once.

// A Parser reads one geometry after another, and shares allocations between them.
type Parser struct {
	Warn func(record.Note) // may be nil

	rest  []byte      // the text not yet read
	depth int         // how many collections are open
	err   error       // the first error
	path  []orb.Point // a buffer for the latest list of points
	slab  record.Slab[orb.Point]
}

// SRID splits PostGIS's extended WKT, as in "SRID=4326;POINT(1 2)", into the SRID and the geometry. srid
// is nil if b has no such prefix.
func SRID(b []byte) (srid, rest []byte) {
	after, ok := bytes.CutPrefix(b, []byte("SRID="))
	if !ok {
		return nil, b
	}
	srid, rest, ok = bytes.Cut(after, []byte{';'})
	if !ok {
		return nil, b
	}
	return srid, rest
}

// Parse reads the geometry that is the whole of b.
func (p *Parser) Parse(b []byte) (orb.Geometry, error) {
	_, p.rest = SRID(bytes.TrimSpace(b))
	p.err = nil
	g := p.geometry()
	p.skipSpace()
	if len(p.rest) > 0 {
		p.unexpected("the end")
	}
	if p.err != nil {
		return nil, p.err
	}
	return g, nil
}

// geometry reads a type name and its lists. It drops the empty parts of a multi-geometry.
func (p *Parser) geometry() orb.Geometry {
	name := p.word()
	// Z and M may be joined to the name or follow it. Either way they are ignored: point reads as many
	// ordinates as there are.
	kind := strings.TrimRight(strings.ToUpper(string(name)), "ZM")
	_ = p.acceptWord("Z") || p.acceptWord("M") || p.acceptWord("ZM")
	switch kind {
	case "POINT":
		points := p.points()
		if len(points) > 1 {
			p.fail(record.Corrupt("a WKT POINT has %d positions", len(points)))
		}
		if len(points) == 0 {
			return orb.MultiPoint{} // orb has no empty point
		}
		return points[0]
	case "MULTIPOINT":
		return p.multiPoint()
	case "LINESTRING":
		return orb.LineString(p.slab.Clone(p.points()))
	case "MULTILINESTRING":
		lines := orb.MultiLineString{}
		for ok := p.enter(); ok; ok = p.more() {
			if line := p.points(); len(line) > 0 {
				lines = append(lines, p.slab.Clone(line))
			}
		}
		return lines
	case "POLYGON":
		return p.polygon()
	case "MULTIPOLYGON":
		polygons := orb.MultiPolygon{}
		for ok := p.enter(); ok; ok = p.more() {
			if polygon := p.polygon(); len(polygon) > 0 {
				polygons = append(polygons, polygon)
			}
		}
		return polygons
	case "GEOMETRYCOLLECTION":
		return p.collection()
	case "CIRCULARSTRING", "COMPOUNDCURVE", "CURVEPOLYGON", "MULTICURVE", "MULTISURFACE":
		p.fail(record.Unsupported("%s has curves; make them lines with ogr2ogr -nlt CONVERT_TO_LINEAR", kind))
	case "":
		p.unexpected("a geometry type")
	default:
		p.fail(record.Corrupt("%.20q is not a WKT geometry type", name))
	}
	return nil
}

func (p *Parser) collection() orb.Collection {
	p.depth++
	if p.depth > record.MaxDepth {
		p.fail(record.ErrTooDeep)
	}
	parts := orb.Collection{}
	for ok := p.enter(); ok; ok = p.more() {
		parts = append(parts, p.geometry())
	}
	p.depth--
	return parts
}

// multiPoint reads both the standard ((1 2), (3 4)) and the common (1 2, 3 4).
func (p *Parser) multiPoint() orb.MultiPoint {
	points := orb.MultiPoint{}
	for ok := p.enter(); ok; ok = p.more() {
		if p.atList() {
			points = append(points, p.points()...)
		} else {
			points = append(points, p.point())
		}
	}
	return points
}

// polygon reads a list of rings, and closes any that is open.
func (p *Parser) polygon() orb.Polygon {
	rings := orb.Polygon{}
	for ok := p.enter(); ok; ok = p.more() {
		p.points()
		if record.Unclosed(p.path) {
			p.path = append(p.path, p.path[0])
			p.warn(record.ClosedRing)
		}
		rings = append(rings, p.slab.Clone(p.path))
	}
	rings, err := record.DropEmptyRings(rings)
	p.fail(err)
	return rings
}

// points reads a list of points into p.path and returns that. The next call overwrites it.
func (p *Parser) points() []orb.Point {
	p.path = p.path[:0]
	for ok := p.enter(); ok; ok = p.more() {
		p.path = append(p.path, p.point())
	}
	return p.path
}

// point reads x and y, and skips any Z and M.
func (p *Parser) point() orb.Point {
	x, okX := p.number()
	y, okY := p.number()
	point := orb.Point{x, y}
	nonFiniteWord := !okY && (p.acceptWord("NaN") || p.acceptWord("Inf"))
	if nonFiniteWord || !record.Finite(point) {
		p.fail(record.ErrNotFinite)
	}
	if !okX || !okY {
		p.unexpected("a number")
	}
	for range 2 {
		if _, ok := p.number(); ok || p.acceptWord("NaN") {
			p.warn(record.DroppedZM)
		}
	}
	return point
}

// number reads a number if one comes next. White space, a comma, a closing parenthesis or the end must
// follow it, so that 1.2.3 is not read as two numbers.
func (p *Parser) number() (float64, bool) {
	p.skipSpace()
	x, n := text.Float(p.rest)
	if n == 0 {
		return 0, false
	}
	if n < len(p.rest) && !endsNumber(p.rest[n]) {
		return 0, false
	}
	p.rest = p.rest[n:]
	return x, true
}

func endsNumber(c byte) bool { return c <= ' ' || c == ',' || c == ')' }
