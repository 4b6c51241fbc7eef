package wkb

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A Parser reads one geometry after another, and shares allocations between them.
//
// Its methods return no errors. The first error stays in p.err and the rest of the bytes are dropped,
// so every later count is 0, and Parse checks p.err once.
type Parser struct {
	Warn func(record.Note) // may be nil

	rest  []byte // the bytes not yet read
	depth int    // how many geometries are open
	err   error  // the first error
	gaps  record.Gaps
	slab  record.Slab[orb.Point]
	rings record.Slab[orb.Ring]
}

var errCutOff = record.Corrupt("the WKB is cut off")

// Parse reads the geometry that is the whole of b. It drops Z, M and empty parts, and closes rings. The
// geometry is nil, with a warning, if a coordinate that it needs is NaN or infinite.
func (p *Parser) Parse(b []byte) (orb.Geometry, error) {
	p.rest = b
	p.err = nil
	p.gaps = record.Gaps{}
	g := p.geometry()
	if len(p.rest) > 0 {
		p.fail(record.Corrupt("%d bytes follow the end of the WKB", len(p.rest)))
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.gaps.Settle(g, p.warn), nil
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

func (p *Parser) geometry() orb.Geometry {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > record.MaxDepth {
		p.fail(record.ErrTooDeep)
	}
	switch h := p.header(); h.kind {
	case typePoint:
		return p.point(h)
	case typeLineString:
		return orb.LineString(p.points(h))
	case typeCircularString:
		if p.uint32(h) > 0 {
			p.fail(record.ErrArcs)
		}
		return orb.LineString{}
	case typeCompoundCurve:
		return record.JoinLines(members[orb.LineString](p, h))
	case typePolygon, typeTriangle:
		rings := p.rings.Make(p.count(h, countSize))
		for i := range rings {
			rings[i] = p.points(h)
		}
		return p.polygon(rings)
	case typeCurvePolygon:
		rings := orb.Polygon{}
		for _, line := range members[orb.LineString](p, h) {
			rings = append(rings, orb.Ring(line))
		}
		return p.polygon(rings)
	case typeMultiPoint:
		return p.multiPoint(h)
	case typeMultiLineString, typeMultiCurve:
		return record.DropEmpty(orb.MultiLineString(members[orb.LineString](p, h)))
	case typeMultiPolygon, typeMultiSurface, typePolyhedralSurface, typeTIN:
		return record.DropEmpty(orb.MultiPolygon(members[orb.Polygon](p, h)))
	case typeCollection:
		parts := orb.Collection{}
		for range p.count(h, minHeaderSize) {
			if g := p.geometry(); p.gaps.KeepMember() {
				parts = append(parts, g)
			}
		}
		return parts
	}
	return nil
}

// members reads a count and that many geometries, all of which must be of type T.
func members[T orb.Geometry](p *Parser, h header) []T {
	parts := []T{}
	for range p.count(h, minHeaderSize) {
		part, ok := p.geometry().(T)
		if !ok {
			p.fail(record.Corrupt("WKB of type %d has a member that is not a %s", h.kind, part.GeoJSONType()))
			break
		}
		parts = append(parts, part)
	}
	return parts
}

func (p *Parser) multiPoint(h header) orb.MultiPoint {
	points := orb.MultiPoint{}
	for range p.count(h, minHeaderSize) {
		member := p.header()
		if member.kind != typePoint {
			p.fail(record.Corrupt("WKB of type %d has a member that is not a Point", h.kind))
			break
		}
		point, notEmpty := p.point(member).(orb.Point)
		if p.gaps.KeepMember() && notEmpty {
			points = append(points, point)
		}
	}
	return points
}

func (p *Parser) polygon(rings orb.Polygon) orb.Polygon {
	for i, ring := range rings {
		if record.Unclosed(ring) && !p.gaps.Missing {
			rings[i] = append(ring, ring[0])
			p.warn(record.ClosedRing)
		}
	}
	rings, err := record.DropEmptyRings(rings)
	p.fail(err)
	return rings
}

// point reads the body of a point. WKB writes an empty one as NaN, NaN; orb has none, so that becomes an
// empty MultiPoint.
func (p *Parser) point(h header) orb.Geometry {
	if len(p.rest) < h.ordinates*ordinateSize {
		p.fail(errCutOff)
		return nil
	}
	var point [1]orb.Point
	finite := p.positions(h, point[:])
	if math.IsNaN(point[0][0]) && math.IsNaN(point[0][1]) {
		return orb.MultiPoint{}
	}
	p.gaps.Missing = p.gaps.Missing || !finite
	return point[0]
}

// points reads a count and that many positions.
func (p *Parser) points(h header) []orb.Point {
	points := p.slab.Make(p.count(h, h.ordinates*ordinateSize))
	if !p.positions(h, points) {
		p.gaps.Missing = true
	}
	return points
}

// positions fills points from bytes that are known to be there, and reports whether all are finite.
func (p *Parser) positions(h header, points []orb.Point) (finite bool) {
	if h.ordinates > 2 && len(points) > 0 {
		p.warn(record.DroppedZM)
	}
	const exponentBits = 0x7FF << 52 // all set in NaN and the infinities
	finite = true
	size := h.ordinates * ordinateSize
	body := p.rest
	p.rest = body[len(points)*size:]
	for i := range points {
		position := body[i*size:][:2*ordinateSize]
		x := binary.LittleEndian.Uint64(position)
		y := binary.LittleEndian.Uint64(position[ordinateSize:])
		if h.bigEndian {
			x = bits.ReverseBytes64(x)
			y = bits.ReverseBytes64(y)
		}
		points[i][0] = math.Float64frombits(x)
		points[i][1] = math.Float64frombits(y)
		finite = finite && x&exponentBits != exponentBits && y&exponentBits != exponentBits
	}
	return finite
}
