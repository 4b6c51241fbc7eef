// Package wire turns what workers send each other into bytes and back, bit for bit. A geometry may be malformed, and
// WKB would not do: it has no nil, no ring and no bound. The bytes last only as long as a job.
package wire

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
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
	var e Encoder
	for _, row := range rows {
		e.Number(row)
	}
	e.Geometry(g)
	if e.err != nil {
		return nil, fmt.Errorf("row %v: %w", rows, e.err)
	}
	return e.data, nil
}

// Encoder appends one thing after another. The zero value is ready.
type Encoder struct {
	data []byte
	err  error
}

// Finish returns the bytes, or the error of the first thing that has none.
func (e *Encoder) Finish() ([]byte, error) { return e.data, e.err }

// Geometry appends a geometry, which may be nil.
func (e *Encoder) Geometry(g orb.Geometry) {
	switch g := g.(type) {
	case nil:
		e.Number(tagNil)
	case orb.Point:
		e.Number(tagPoint).point(g)
	case orb.MultiPoint:
		e.Number(tagMultiPoint).line(orb.LineString(g))
	case orb.LineString:
		e.Number(tagLineString).line(g)
	case orb.MultiLineString:
		Put(e.Number(tagMultiLineString), g, e.line)
	case orb.Ring:
		e.Number(tagRing).line(orb.LineString(g))
	case orb.Polygon:
		e.Number(tagPolygon).polygon(g)
	case orb.MultiPolygon:
		Put(e.Number(tagMultiPolygon), g, e.polygon)
	case orb.Bound:
		e.Number(tagBound).point(g.Min)
		e.point(g.Max)
	case orb.Collection:
		Put(e.Number(tagCollection), g, e.Geometry)
	default:
		e.err = fmt.Errorf("%T is not one of orb's geometry types", g)
	}
}

// Number appends an integer.
func (e *Encoder) Number(n int) *Encoder {
	e.data = binary.AppendVarint(e.data, int64(n))
	return e
}

// Flag appends a boolean.
func (e *Encoder) Flag(set bool) {
	if set {
		e.Number(1)
	} else {
		e.Number(0)
	}
}

// Float appends a double.
func (e *Encoder) Float(f float64) {
	e.data = binary.LittleEndian.AppendUint64(e.data, math.Float64bits(f))
}

// Text appends any bytes.
func (e *Encoder) Text(text string) {
	e.Number(len(text))
	e.data = append(e.data, text...)
}

// Values appends a list of values, in their tagged form.
func (e *Encoder) Values(values []column.Value) {
	e.Number(len(values))
	for _, v := range values {
		e.Value(v)
	}
}

// Value appends one value.
func (e *Encoder) Value(v column.Value) { e.data = v.AppendTagged(e.data) }

func (e *Encoder) point(p orb.Point) {
	e.Float(p[0])
	e.Float(p[1])
}

// line and polygon do not call Put, for the reason that Decoder.line gives.
func (e *Encoder) line(l orb.LineString) {
	e.Number(len(l))
	e.data = slices.Grow(e.data, 16*len(l))
	for _, p := range l {
		e.point(p)
	}
}

func (e *Encoder) polygon(p orb.Polygon) {
	e.Number(len(p))
	for _, ring := range p {
		e.line(orb.LineString(ring))
	}
}

// Put appends a list, with a function that appends one of its parts.
func Put[T any](e *Encoder, parts []T, each func(T)) {
	e.Number(len(parts))
	for _, part := range parts {
		each(part)
	}
}
