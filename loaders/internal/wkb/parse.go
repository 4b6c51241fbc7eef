package wkb

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A Parser reads one geometry after another.
//
// Its methods return no errors. The first error stays in p.err and the rest of the bytes are dropped,
// so every later count is 0, and Append checks p.err once.
type Parser struct {
	Warn func(record.Note) // may be nil

	to   record.Builder
	rest []byte // the bytes not yet read
	err  error  // the first error
}

var errCutOff = record.Corrupt("the WKB is cut off")

// Append appends the geometry that is the whole of data, as Geometries.Build asks. It drops empty parts, and
// closes rings. It appends nothing, and warns, if a coordinate that the geometry needs is NaN or infinite.
func (p *Parser) Append(to *column.Flat, data []byte) error {
	*p = Parser{Warn: p.Warn, to: record.Builder{Flat: to, Warn: p.Warn}, rest: data}
	start := p.to.Mark()
	p.geometry(1)
	if len(p.rest) > 0 {
		p.fail(record.Corrupt("%d bytes follow the end of the WKB", len(p.rest)))
	}
	if p.err != nil {
		return p.err
	}
	p.to.Finish(start)
	return nil
}

// fail keeps the first error and drops the rest of the bytes. It ignores nil.
func (p *Parser) fail(err error) {
	if p.err == nil && err != nil {
		p.err = err
		p.rest = nil
	}
}

func (p *Parser) uint32(h header) uint32 {
	if len(p.rest) < countSize {
		p.fail(errCutOff)
		return 0
	}
	n := binary.LittleEndian.Uint32(p.rest)
	p.rest = p.rest[countSize:]
	if h.bigEndian {
		return bits.ReverseBytes32(n)
	}
	return n
}

// count reads how many elements follow, and checks that the bytes left could hold them.
func (p *Parser) count(h header, leastSize int) int {
	n := p.uint32(h)
	if uint64(n)*uint64(leastSize) > uint64(len(p.rest)) {
		p.fail(record.Corrupt("the WKB is cut off: it counts %d elements, and has %d bytes left", n, len(p.rest)))
		return 0
	}
	return int(n)
}

func (p *Parser) header() header {
	if len(p.rest) < minHeaderSize {
		p.fail(errCutOff)
		return header{}
	}
	if p.rest[0] > 1 {
		p.fail(record.Corrupt("%d is not a byte order of WKB", p.rest[0]))
		return header{}
	}
	h := header{bigEndian: p.rest[0] == 0}
	p.rest = p.rest[1:]
	code := p.uint32(h)
	iso := code &^ (flagZ | flagM | flagSRID)
	h.kind = iso % 1000
	dimensions := iso / 1000
	known := typePoint <= h.kind && h.kind <= typeMultiSurface || typePolyhedralSurface <= h.kind && h.kind <= typeTriangle
	if !known || dimensions > 3 {
		p.fail(record.Corrupt("%d is not a geometry type of WKB", iso))
		return header{}
	}
	h.ordinates = column.Ordinates(dimensions)
	if code&flagZ != 0 {
		h.ordinates |= column.Z
	}
	if code&flagM != 0 {
		h.ordinates |= column.M
	}
	if code&flagSRID != 0 {
		h.srid = max(int(int32(p.uint32(h))), 0) // PostGIS once wrote -1 for none
	}
	return h
}

// geometry reads one that is so many levels deep, and returns its form.
func (p *Parser) geometry(depth int) column.Form {
	if depth > record.MaxDepth {
		p.fail(record.ErrTooDeep)
	}
	h := p.header()
	whole := p.to.Open(forms[h.kind])
	switch h.kind {
	case typePoint:
		p.point(h)
		p.to.EndPath(whole)
	case typeLineString:
		p.path(h)
		p.to.EndPath(whole)
	case typeCircularString:
		p.path(h)
		p.fail(p.to.FollowArcs(whole))
		p.to.EndPath(whole)
	case typePolygon, typeTriangle, typeCurvePolygon:
		p.rings(h, whole, depth)
	default:
		for n := p.count(h, minHeaderSize); n > 0 && p.err == nil; n-- {
			p.member(h, whole, depth)
		}
	}
	return forms[h.kind]
}

// member adds one to a geometry that is made of others.
func (p *Parser) member(h header, whole record.Mark, depth int) {
	member := p.to.Mark()
	switch forms[h.kind] {
	case column.MultiPoint:
		point := p.header()
		p.expect(h, column.Point, forms[point.kind])
		p.point(point)
		p.to.KeepWhole(member)
		p.to.EndPath(whole)
	case column.LineString:
		p.curve(h, depth)
		p.to.Join(whole, member)
		p.to.EndPath(whole)
	case column.MultiLineString:
		p.expect(h, column.LineString, p.geometry(depth+1))
		p.to.Adopt(whole, member)
	case column.MultiPolygon:
		p.expect(h, column.Polygon, p.geometry(depth+1))
		p.to.Adopt(whole, member)
	default:
		p.geometry(depth + 1)
		if p.to.KeepWhole(member) {
			p.to.Parts[whole.Part].Count++
		}
	}
}

func (p *Parser) expect(h header, want, got column.Form) {
	if got != want && p.err == nil {
		p.fail(record.Corrupt("WKB of type %d has a member that is not a %s", h.kind, want))
	}
}

// curve reads a member that is a line, and appends its vertices without a part.
func (p *Parser) curve(h header, depth int) {
	parts := len(p.to.Parts)
	p.expect(h, column.LineString, p.geometry(depth+1))
	p.to.Parts = p.to.Parts[:parts]
}

func (p *Parser) rings(h header, whole record.Mark, depth int) {
	for i, n := 0, p.count(h, countSize); i < n && p.err == nil; i++ {
		ring := p.to.Open(column.Ring)
		if h.kind == typeCurvePolygon {
			p.curve(h, depth)
		} else {
			p.path(h)
		}
		p.fail(p.to.EndRing(whole, ring, i == 0))
	}
}

// point reads one position. WKB writes an empty point as NaN, NaN.
func (p *Parser) point(h header) {
	if len(p.rest) < h.positionSize() {
		p.fail(errCutOff)
	}
	if p.err != nil || p.positions(h, 1) {
		return
	}
	last := len(p.to.XY) - 1
	if xy := p.to.XY[last]; math.IsNaN(xy[0]) && math.IsNaN(xy[1]) {
		p.to.Truncate(len(p.to.Parts), last)
	} else {
		p.to.Missing = true
	}
}

// path reads a count and that many positions.
func (p *Parser) path(h header) {
	if !p.positions(h, p.count(h, h.positionSize())) {
		p.to.Missing = true
	}
}

// positions appends so many, whose bytes are known to be there, and reports whether all are finite.
func (p *Parser) positions(h header, count int) bool {
	body := p.rest[:count*h.positionSize()]
	p.rest = p.rest[len(body):]
	first := len(p.to.XY)
	if h.ordinates == 0 && !h.bigEndian && littleEndianHost {
		p.to.XY = decodeXY(p.to.XY, body)
	} else {
		decodeEach(p.to.Flat, body, h)
	}
	return allFinite(p.to.XY[first:])
}
