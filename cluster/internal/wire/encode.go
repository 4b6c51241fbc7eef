// Package wire turns a geometry and its rows into bytes and back, bit for bit, however malformed it is.
// WKB would not do: it has no nil, no ring and no bound. The bytes last only as long as a job.
package wire

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

const (
	tagNil = iota
	tagPoint
	tagMultiPoint
	tagLineString
	tagMultiLineString
	tagRing
	tagPolygon
	tagMultiPolygon
	tagBound
	tagCollection
)

// Encode returns the bytes of a geometry and some rows.
func Encode(g orb.Geometry, rows ...int) ([]byte, error) {
	var e encoder
	for _, row := range rows {
		e.number(row)
	}
	e.geometry(g)
	if e.err != nil {
		return nil, fmt.Errorf("row %v: %w", rows, e.err)
	}
	return e.data, nil
}

type encoder struct {
	data []byte
	err  error
}

func (e *encoder) geometry(g orb.Geometry) {
	switch g := g.(type) {
	case nil:
		e.number(tagNil)
	case orb.Point:
		e.number(tagPoint).point(g)
	case orb.MultiPoint:
		put(e.number(tagMultiPoint), g, e.point)
	case orb.LineString:
		e.number(tagLineString).line(g)
	case orb.MultiLineString:
		put(e.number(tagMultiLineString), g, e.line)
	case orb.Ring:
		e.number(tagRing).ring(g)
	case orb.Polygon:
		e.number(tagPolygon).polygon(g)
	case orb.MultiPolygon:
		put(e.number(tagMultiPolygon), g, e.polygon)
	case orb.Bound:
		e.number(tagBound).point(g.Min)
		e.point(g.Max)
	case orb.Collection:
		put(e.number(tagCollection), g, e.geometry)
	default:
		e.err = fmt.Errorf("%T is not one of orb's geometry types", g)
	}
}

func (e *encoder) number(n int) *encoder {
	e.data = binary.AppendVarint(e.data, int64(n))
	return e
}

func (e *encoder) point(p orb.Point) {
	e.data = binary.LittleEndian.AppendUint64(e.data, math.Float64bits(p[0]))
	e.data = binary.LittleEndian.AppendUint64(e.data, math.Float64bits(p[1]))
}

func (e *encoder) line(l orb.LineString) { put(e, l, e.point) }
func (e *encoder) ring(r orb.Ring)       { put(e, r, e.point) }
func (e *encoder) polygon(p orb.Polygon) { put(e, p, e.ring) }

func put[T any](e *encoder, parts []T, each func(T)) {
	e.number(len(parts))
	for _, part := range parts {
		each(part)
	}
}
