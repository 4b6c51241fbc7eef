package wkb

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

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

// Append appends the geometry that is the whole of data, as Geometries.Build asks. It drops Z, M and empty parts, and
// closes rings. It appends nothing, and warns, if a coordinate that the geometry needs is NaN or infinite.
func (p *Parser) Append(to *column.Flat, data []byte) error {
	*p = Parser{Warn: p.Warn, to: record.Builder{Flat: to}, rest: data}
	start := p.to.Mark()
	p.geometry(1)
	if len(p.rest) > 0 {
		p.fail(record.Corrupt("%d bytes follow the end of the WKB", len(p.rest)))
	}
	if p.err != nil {
		return p.err
	}
	p.to.Finish(start, p.warn)
	return nil
}

// fail keeps the first error and drops the rest of the bytes. It ignores nil.
func (p *Parser) fail(err error) {
	if p.err == nil && err != nil {
		p.err = err
		p.rest = nil
	}
}

func (p *Parser) warn(n record.Note) {
	if p.Warn != nil {
		p.Warn(n)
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
	h := header{bigEndian: p.rest[0] == 0, ordinates: 2}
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
	if code&flagZ != 0 || dimensions == 1 || dimensions == 3 {
		h.ordinates++
	}
	if code&flagM != 0 || dimensions >= 2 {
		h.ordinates++
	}
	if code&flagSRID != 0 {
		h.srid = max(int(int32(p.uint32(h))), 0) // PostGIS once wrote -1 for none
	}
	return h
}

// geometry reads one that is so many levels deep.
func (p *Parser) geometry(depth int) {
	if depth > record.MaxDepth {
		p.fail(record.ErrTooDeep)
	}
	h := p.header()
	head := len(p.to.Parts)
	p.to.Parts = append(p.to.Parts, column.Part{})
	part := column.Part{Form: forms[h.kind]}
	switch h.kind {
	case typePoint:
		if part.Count = p.point(h); part.Count == 0 {
			part.Form = column.MultiPoint // a Flat has no empty point
		}
	case typeMultiPoint:
		part.Count = p.multiPoint(h)
	case typePolygon, typeTriangle, typeCurvePolygon:
		part.Count = p.rings(h, depth)
	case typeMultiLineString, typeMultiCurve:
		part.Count = p.members(h, column.LineString, depth)
	case typeMultiPolygon, typeMultiSurface, typePolyhedralSurface, typeTIN:
		part.Count = p.members(h, column.Polygon, depth)
	case typeCollection:
		part.Count = p.collection(h, depth)
	case typeLineString:
		part.Count = p.path(h)
	case typeCompoundCurve:
		part.Count = p.sections(h, depth)
	case typeCircularString:
		if p.uint32(h) > 0 {
			p.fail(record.ErrArcs)
		}
	}
	p.to.Parts[head] = part
}

// Each of the following reads a body, and returns the count of its part.

// member reads a geometry that must have a given form.
func (p *Parser) member(h header, form column.Form, depth int) uint32 {
	head := len(p.to.Parts)
	p.geometry(depth + 1)
	p.expect(h, form, p.to.Parts[head].Form)
	return p.to.Parts[head].Count
}

func (p *Parser) expect(h header, want, got column.Form) {
	if got != want && p.err == nil {
		p.fail(record.Corrupt("WKB of type %d has a member that is not a %s", h.kind, want))
	}
}

func (p *Parser) members(h header, form column.Form, depth int) (kept uint32) {
	for n := p.count(h, minHeaderSize); n > 0 && p.err == nil; n-- {
		start := p.to.Mark()
		if p.member(h, form, depth) == 0 {
			p.to.Undo(start)
			continue
		}
		kept++
	}
	return kept
}

func (p *Parser) collection(h header, depth int) (kept uint32) {
	for n := p.count(h, minHeaderSize); n > 0 && p.err == nil; n-- {
		start := p.to.Mark()
		p.geometry(depth + 1)
		if p.to.KeepWhole(start) {
			kept++
		}
	}
	return kept
}

func (p *Parser) multiPoint(h header) (kept uint32) {
	for n := p.count(h, minHeaderSize); n > 0 && p.err == nil; n-- {
		start := p.to.Mark()
		member := p.header()
		p.expect(h, column.Point, forms[member.kind])
		if count := p.point(member); p.to.KeepWhole(start) {
			kept += count
		}
	}
	return kept
}

// curve reads a member that is a line, and appends its vertices without a part.
func (p *Parser) curve(h header, depth int) uint32 {
	count := p.member(h, column.LineString, depth)
	p.to.Parts = p.to.Parts[:len(p.to.Parts)-1]
	return count
}

// sections joins those of a compound curve. The vertex at which one ends and the next begins is given once.
func (p *Parser) sections(h header, depth int) uint32 {
	first := len(p.to.XY)
	for n := p.count(h, minHeaderSize); n > 0 && p.err == nil; n-- {
		joint := len(p.to.XY)
		if p.curve(h, depth) > 0 && joint > first && p.err == nil && p.to.XY[joint] == p.to.XY[joint-1] {
			p.to.XY = slices.Delete(p.to.XY, joint, joint+1)
		}
	}
	return uint32(len(p.to.XY) - first)
}

func (p *Parser) rings(h header, depth int) (kept uint32) {
	closed := false
	for i := range p.count(h, countSize) {
		first := len(p.to.XY)
		if h.kind == typeCurvePolygon {
			p.curve(h, depth)
		} else {
			p.path(h)
		}
		if p.err != nil {
			return 0
		}
		ring := p.to.XY[first:]
		if len(ring) == 0 {
			continue
		}
		if i > 0 && kept == 0 {
			p.fail(record.ErrOnlyHoles)
		}
		if ring[0] != ring[len(ring)-1] {
			p.to.XY = append(p.to.XY, ring[0])
			closed = true
		}
		p.to.Parts = append(p.to.Parts, column.Part{Form: column.Ring, Count: uint32(len(p.to.XY) - first)})
		kept++
	}
	if closed && !p.to.Missing {
		p.warn(record.ClosedRing)
	}
	return kept
}

// point reads one position. WKB writes an empty point as NaN, NaN.
func (p *Parser) point(h header) uint32 {
	if len(p.rest) < h.ordinates*ordinateSize {
		p.fail(errCutOff)
	}
	if p.err != nil {
		return 0
	}
	finite := p.positions(h, 1)
	last := len(p.to.XY) - 1
	if xy := p.to.XY[last]; math.IsNaN(xy[0]) && math.IsNaN(xy[1]) {
		p.to.XY = p.to.XY[:last]
		return 0
	}
	p.to.Missing = p.to.Missing || !finite
	return 1
}

// path reads a count and that many positions.
func (p *Parser) path(h header) uint32 {
	count := p.count(h, h.ordinates*ordinateSize)
	if !p.positions(h, count) {
		p.to.Missing = true
	}
	return uint32(count)
}

// positions appends so many, whose bytes are known to be there, and reports whether all are finite.
func (p *Parser) positions(h header, count int) bool {
	size := h.ordinates * ordinateSize
	body := p.rest[:count*size]
	p.rest = p.rest[len(body):]
	first := len(p.to.XY)
	if h.ordinates == 2 && !h.bigEndian {
		p.to.XY = decodeXY(p.to.XY, body)
	} else {
		p.to.XY = decodeEach(p.to.XY, body, size, h.bigEndian)
	}
	if h.ordinates > 2 && count > 0 {
		p.warn(record.DroppedZM)
	}
	return allFinite(p.to.XY[first:])
}
