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

// A Parser reads one geometry after another, and shares allocations between them.
type Parser struct {
	Warn func(record.Note) // may be nil

	rest  []byte
	depth int
	err   error
	path  []orb.Point
	slab  record.Slab[orb.Point]
}

// SRID splits the prefix of PostGIS, as in "SRID=4326;POINT(1 2)", from a geometry.
func SRID(b []byte) (srid, rest []byte) {
	if after, ok := bytes.CutPrefix(b, []byte("SRID=")); ok {
		if srid, rest, ok = bytes.Cut(after, []byte{';'}); ok {
			return srid, rest
		}
	}
	return nil, b
}

// Parse reads the geometry that is the whole of b.
func (p *Parser) Parse(b []byte) (orb.Geometry, error) {
	_, p.rest = SRID(bytes.TrimSpace(b))
	p.err = nil
	g := p.geometry()
	if p.skipSpace(); len(p.rest) > 0 {
		p.unexpected("the end")
	}
	if p.err != nil {
		return nil, p.err
	}
	return g, nil
}

func (p *Parser) geometry() orb.Geometry {
	name := p.word()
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
	}
	p.fail(record.Corrupt("%.20q is not a WKT geometry type", name))
	return nil
}

func (p *Parser) collection() orb.Collection {
	if p.depth++; p.depth > record.MaxDepth {
		p.fail(record.ErrTooDeep)
	}
	parts := orb.Collection{}
	for ok := p.enter(); ok; ok = p.more() {
		parts = append(parts, p.geometry())
	}
	p.depth--
	return parts
}

func (p *Parser) multiPoint() orb.MultiPoint {
	points := orb.MultiPoint{}
	for ok := p.enter(); ok; ok = p.more() {
		if p.skipSpace(); len(p.rest) > 0 && (p.rest[0] == '(' || p.rest[0]|0x20 == 'e') {
			points = append(points, p.points()...)
		} else {
			points = append(points, p.point())
		}
	}
	return points
}

func (p *Parser) polygon() orb.Polygon {
	rings := orb.Polygon{}
	for ok := p.enter(); ok; ok = p.more() {
		if record.Open(p.points()) {
			p.path = append(p.path, p.path[0])
			p.warn(record.ClosedRing)
		}
		rings = append(rings, p.slab.Clone(p.path))
	}
	rings, err := record.Tidy(rings)
	p.fail(err)
	return rings
}

// points reads into p.path, which the next call overwrites.
func (p *Parser) points() []orb.Point {
	p.path = p.path[:0]
	for ok := p.enter(); ok; ok = p.more() {
		p.path = append(p.path, p.point())
	}
	return p.path
}

func (p *Parser) point() orb.Point {
	x, okX := p.number()
	y, okY := p.number()
	point := orb.Point{x, y}
	if !record.Finite(point) || !okY && (p.acceptWord("NaN") || p.acceptWord("Inf")) {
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

func (p *Parser) number() (float64, bool) {
	p.skipSpace()
	x, n := text.Float(p.rest)
	if n == 0 || n < len(p.rest) && p.rest[n] > ' ' && p.rest[n] != ',' && p.rest[n] != ')' {
		return 0, false
	}
	p.rest = p.rest[n:]
	return x, true
}
