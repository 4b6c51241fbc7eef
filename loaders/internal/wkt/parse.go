// Package wkt reads and writes geometry as well-known text. Unlike orb's package, it reads Z and M,
// empty parts and an SRID.
package wkt

import (
	"bytes"
	"math"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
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
// every loop ends, and Append checks p.err once.

// A Parser reads one geometry after another.
type Parser struct {
	Warn func(record.Note) // may be nil

	to    record.Builder
	rest  []byte // the text not yet read
	depth int    // how many collections are open
	err   error  // the first error

	thirdIsM bool // the type in hand, or one around it, is marked M, so that a position's third number is no height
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

// Append appends the geometry that is the whole of b, as Geometries.Build asks. It appends nothing, and warns, if
// coordinates are missing.
func (p *Parser) Append(to *column.Flat, b []byte) error {
	*p = Parser{Warn: p.Warn, to: record.Builder{Flat: to, Warn: p.Warn}}
	_, p.rest = SRID(bytes.TrimSpace(b))
	start := p.to.Mark()
	p.geometry()
	p.skipSpace()
	if len(p.rest) > 0 {
		p.unexpected("the end")
	}
	if p.err == nil {
		p.to.Finish(start)
	}
	return p.err
}

// geometry reads a type name and its lists, and returns its form. It drops the empty parts of a multi-geometry.
func (p *Parser) geometry() column.Form {
	p.depth++
	outer := p.thirdIsM
	defer func() {
		p.depth--
		p.thirdIsM = outer
	}()
	if p.depth > record.MaxDepth {
		p.fail(record.ErrTooDeep)
	}
	k, name := p.typeName()
	whole := p.to.Open(forms[k])
	switch k {
	case pointKind:
		p.points()
		if count := len(p.to.XY) - whole.Vertex; count > 1 {
			p.fail(record.Corrupt("a WKT POINT has %d positions", count))
		}
		p.to.EndPath(whole)
	case multiPointKind:
		p.multiPoint(whole)
	case lineKind:
		p.points()
		p.to.EndPath(whole)
	case arcsKind:
		p.points()
		p.fail(p.to.FollowArcs(whole))
		p.to.EndPath(whole)
	case compoundKind:
		p.compound(whole)
	case multiLineKind:
		p.multiLine(whole)
	case polygonKind:
		p.polygon(whole)
	case multiPolygonKind:
		p.multiPolygon(whole)
	case collectionKind:
		p.collection(whole)
	default:
		if len(name) == 0 {
			p.unexpected("a geometry type")
		}
		p.fail(record.Corrupt("%.20q is not a WKT geometry type", name))
	}
	return forms[k]
}

// member reads a member of a curve type that has a type name of its own. It must come to the given form.
func (p *Parser) member(form column.Form) {
	before := p.rest
	if p.geometry() != form {
		p.fail(record.Corrupt("bad WKT: expected a %s at %.20q", form, before))
	}
}

func (p *Parser) collection(whole record.Mark) {
	for ok := p.enter(); ok; ok = p.more() {
		member := p.to.Mark()
		p.geometry()
		if p.to.KeepWhole(member) {
			p.to.Parts[whole.Part].Count++
		}
	}
}

// multiPoint reads both the standard ((1 2), (3 4)) and the common (1 2, 3 4).
func (p *Parser) multiPoint(whole record.Mark) {
	for ok := p.enter(); ok; ok = p.more() {
		member := p.to.Mark()
		if p.atList() {
			p.points()
		} else {
			p.point()
		}
		p.to.KeepWhole(member)
	}
	p.to.EndPath(whole)
}

// compound reads the sections of a curve as one line.
func (p *Parser) compound(whole record.Mark) {
	for ok := p.enter(); ok; ok = p.more() {
		section := p.to.Mark()
		p.line()
		p.to.Join(whole, section)
	}
	p.to.EndPath(whole)
}

func (p *Parser) multiLine(whole record.Mark) {
	for ok := p.enter(); ok; ok = p.more() {
		line := p.to.Open(column.LineString)
		p.line()
		p.to.EndPath(line)
		p.to.Adopt(whole, line)
	}
}

func (p *Parser) multiPolygon(whole record.Mark) {
	for ok := p.enter(); ok; ok = p.more() {
		polygon := p.to.Mark()
		if p.atTypeName() {
			p.member(column.Polygon)
		} else {
			p.polygon(p.to.Open(column.Polygon))
		}
		p.to.Adopt(whole, polygon)
	}
}

// polygon reads a list of rings, and closes any that is open.
func (p *Parser) polygon(whole record.Mark) {
	for ok, isShell := p.enter(), true; ok; ok, isShell = p.more(), false {
		ring := p.to.Open(column.Ring)
		p.line()
		p.fail(p.to.EndRing(whole, ring, isShell))
	}
}

// line is points for a member that may also have a type name, such as COMPOUNDCURVE.
func (p *Parser) line() {
	if !p.atTypeName() {
		p.points()
		return
	}
	parts := len(p.to.Parts)
	p.member(column.LineString)
	p.to.Parts = p.to.Parts[:parts] // its vertices go to the caller's part
}

// points reads a list of points, and appends them as vertices.
func (p *Parser) points() {
	for ok := p.enter(); ok; ok = p.more() {
		p.point()
	}
}

// point reads a position of two to four numbers, and appends it as a vertex.
func (p *Parser) point() {
	x, okX := p.number()
	y, okY := p.number()
	point := orb.Point{x, y}
	if !record.Finite(point) {
		p.fail(record.ErrNotFinite)
	}
	if !okX || !okY {
		p.missingOrdinates(okX)
	}
	third, hasThird := p.furtherOrdinate()
	if !hasThird {
		p.to.XY = append(p.to.XY, point)
		return
	}
	fourth, hasFourth := p.furtherOrdinate()
	if p.thirdIsM && !hasFourth {
		p.to.AddVertex(point, math.NaN(), third)
	} else {
		p.to.AddVertex(point, third, fourth)
	}
}

// furtherOrdinate reads a height or a measure if one comes next. One that is absent or missing is NaN.
func (p *Parser) furtherOrdinate() (value float64, present bool) {
	if value, ok := p.number(); ok {
		return value, true
	}
	return math.NaN(), p.acceptMissing()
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
	p.to.Missing = true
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
