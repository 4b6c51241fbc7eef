// Package wkt reads and writes geometry as well-known text. Unlike orb's package, it reads Z and M,
// empty parts and an SRID.
package wkt

import (
	"bytes"
	"strconv"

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

	rest  []byte // the text not yet read
	depth int    // how many collections are open
	err   error  // the first error
	gaps  record.Gaps
	path  []orb.Point // a buffer for the latest list of points
	slab  record.Slab[orb.Point]
}

// SRID splits PostGIS's extended WKT, as in "SRID=4326;POINT(1 2)", into the SRID and the geometry. The
// SRID is 0 if b has no such prefix.
func SRID(b []byte) (srid int, rest []byte) {
	const prefix = "SRID="
	if len(b) < len(prefix) || b[len(prefix)-1] != '=' || !bytes.EqualFold(b[:len(prefix)], []byte(prefix)) {
		return 0, b
	}
	digits, rest, found := bytes.Cut(b[len(prefix):], []byte{';'})
	srid, err := strconv.Atoi(string(bytes.TrimSpace(digits)))
	if !found || err != nil {
		return 0, b
	}
	return max(srid, 0), rest // PostGIS once wrote -1 for none
}

// Parse reads the geometry that is the whole of b. It is nil, with a warning, if coordinates are missing.
func (p *Parser) Parse(b []byte) (orb.Geometry, error) {
	_, p.rest = SRID(bytes.TrimSpace(b))
	p.err = nil
	p.gaps = record.Gaps{}
	g := p.geometry()
	p.skipSpace()
	if len(p.rest) > 0 {
		p.unexpected("the end")
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.gaps.Settle(g, p.warn), nil
}

// geometry reads a type name and its lists. It drops the empty parts of a multi-geometry.
func (p *Parser) geometry() orb.Geometry {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > record.MaxDepth {
		p.fail(record.ErrTooDeep)
	}
	k, name := p.typeName()
	switch k {
	case pointKind:
		points := p.points()
		if len(points) > 1 {
			p.fail(record.Corrupt("a WKT POINT has %d positions", len(points)))
		}
		if len(points) == 0 {
			return orb.MultiPoint{} // orb has no empty point
		}
		return points[0]
	case multiPointKind:
		return p.multiPoint()
	case lineKind:
		return orb.LineString(p.slab.Clone(p.points()))
	case arcsKind:
		if p.enter() {
			p.fail(record.ErrArcs)
		}
		return orb.LineString{}
	case compoundKind:
		return record.JoinLines(p.lines())
	case multiLineKind:
		return p.lines()
	case polygonKind:
		return p.polygon()
	case multiPolygonKind:
		return p.multiPolygon()
	case collectionKind:
		return p.collection()
	}
	if len(name) == 0 {
		p.unexpected("a geometry type")
	}
	p.fail(record.Corrupt("%.20q is not a WKT geometry type", name))
	return nil
}

// member reads a member of a curve type that has a type name of its own. It must come to a T.
func member[T orb.Geometry](p *Parser) T {
	before := p.rest
	g, ok := p.geometry().(T)
	if !ok {
		p.fail(record.Corrupt("bad WKT: expected a %s at %.20q", g.GeoJSONType(), before))
	}
	return g
}

func (p *Parser) collection() orb.Collection {
	parts := orb.Collection{}
	for ok := p.enter(); ok; ok = p.more() {
		if g := p.geometry(); p.gaps.KeepMember() {
			parts = append(parts, g)
		}
	}
	return parts
}

// multiPoint reads both the standard ((1 2), (3 4)) and the common (1 2, 3 4).
func (p *Parser) multiPoint() orb.MultiPoint {
	points := orb.MultiPoint{}
	for ok := p.enter(); ok; ok = p.more() {
		if p.atList() {
			p.points()
		} else {
			p.path = append(p.path[:0], p.point())
		}
		if p.gaps.KeepMember() {
			points = append(points, p.path...)
		}
	}
	return points
}

// lines reads a list of lines, and drops those that are empty.
func (p *Parser) lines() orb.MultiLineString {
	lines := orb.MultiLineString{}
	for ok := p.enter(); ok; ok = p.more() {
		lines = append(lines, p.slab.Clone(p.line()))
	}
	return record.DropEmpty(lines)
}

func (p *Parser) multiPolygon() orb.MultiPolygon {
	polygons := orb.MultiPolygon{}
	for ok := p.enter(); ok; ok = p.more() {
		if p.atTypeName() {
			polygons = append(polygons, member[orb.Polygon](p))
		} else {
			polygons = append(polygons, p.polygon())
		}
	}
	return record.DropEmpty(polygons)
}

// polygon reads a list of rings, and closes any that is open.
func (p *Parser) polygon() orb.Polygon {
	rings := orb.Polygon{}
	for ok := p.enter(); ok; ok = p.more() {
		p.line()
		if record.Unclosed(p.path) && !p.gaps.Missing {
			p.path = append(p.path, p.path[0])
			p.warn(record.ClosedRing)
		}
		rings = append(rings, p.slab.Clone(p.path))
	}
	rings, err := record.DropEmptyRings(rings)
	p.fail(err)
	return rings
}

// line is points for a member that may also have a type name, such as COMPOUNDCURVE.
func (p *Parser) line() []orb.Point {
	if !p.atTypeName() {
		return p.points()
	}
	line := member[orb.LineString](p)
	p.path = append(p.path[:0], line...)
	return p.path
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
	if !record.Finite(point) {
		p.fail(record.ErrNotFinite)
	}
	if !okX || !okY {
		p.missingOrdinates(okX)
	}
	for range 2 {
		if _, ok := p.number(); ok || p.acceptMissing() {
			p.warn(record.DroppedZM)
		}
	}
	return point
}

// missingOrdinates reads the rest of x and y, where the next of them is not a number.
func (p *Parser) missingOrdinates(hasX bool) {
	ok := p.acceptMissing()
	if ok && !hasX {
		_, isNumber := p.number()
		ok = isNumber || p.acceptMissing()
	}
	if !ok {
		p.unexpected("a number")
	}
	p.gaps.Missing = true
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
