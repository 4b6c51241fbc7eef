package wire

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/paulmach/orb"
)

// ErrCorrupt reports bytes that Encode did not make.
var ErrCorrupt = errors.New("an encoded geometry is damaged")

// Decode returns the geometry that Encode was given, and sets the rows.
func Decode(data []byte, rows ...*int) (orb.Geometry, error) {
	d := decoder{data: data}
	for _, row := range rows {
		*row = d.number()
	}
	g := d.geometry()
	if d.damaged || len(d.data) > 0 {
		return nil, ErrCorrupt
	}
	return g, nil
}

type decoder struct {
	data    []byte
	damaged bool
}

func (d *decoder) fail() { *d = decoder{damaged: true} }

func (d *decoder) geometry() orb.Geometry {
	switch d.number() {
	case tagNil:
	case tagPoint:
		return d.point()
	case tagMultiPoint:
		return orb.MultiPoint(get(d, d.point))
	case tagLineString:
		return d.line()
	case tagMultiLineString:
		return orb.MultiLineString(get(d, d.line))
	case tagRing:
		return d.ring()
	case tagPolygon:
		return d.polygon()
	case tagMultiPolygon:
		return orb.MultiPolygon(get(d, d.polygon))
	case tagBound:
		return orb.Bound{Min: d.point(), Max: d.point()}
	case tagCollection:
		return orb.Collection(get(d, d.geometry))
	default:
		d.fail()
	}
	return nil
}

func (d *decoder) number() int {
	n, size := binary.Varint(d.data)
	if size <= 0 {
		d.fail()
		return 0
	}
	d.data = d.data[size:]
	return int(n)
}

func (d *decoder) point() orb.Point {
	if len(d.data) < 16 {
		d.fail()
		return orb.Point{}
	}
	x, y := binary.LittleEndian.Uint64(d.data), binary.LittleEndian.Uint64(d.data[8:])
	d.data = d.data[16:]
	return orb.Point{math.Float64frombits(x), math.Float64frombits(y)}
}

func (d *decoder) line() orb.LineString { return get(d, d.point) }
func (d *decoder) ring() orb.Ring       { return get(d, d.point) }
func (d *decoder) polygon() orb.Polygon { return get(d, d.ring) }

func get[T any](d *decoder, each func() T) []T {
	n := d.number()
	if n < 0 || n > len(d.data) { // every part takes a byte at least
		d.fail()
		return nil
	}
	parts := make([]T, n)
	for i := range parts {
		parts[i] = each()
	}
	return parts
}
