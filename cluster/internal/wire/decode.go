package wire

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
)

// ErrCorrupt reports bytes that Encode did not make.
var ErrCorrupt = errors.New("what a worker was sent is damaged")

// Decode returns the geometry that Encode was given, and sets the rows.
func Decode(data []byte, rows ...*int) (orb.Geometry, error) {
	d := Decoder{data: data}
	for _, row := range rows {
		*row = d.Number()
	}
	g := d.Geometry()
	if err := d.Finish(); err != nil {
		return nil, err
	}
	return g, nil
}

// Decoder reads what an [Encoder] has appended, by the methods of the same names. After damage it gives zero values.
type Decoder struct {
	data    []byte
	damaged bool
}

// NewDecoder returns a decoder of some bytes. What it reads shares no memory with them.
func NewDecoder(data []byte) *Decoder { return &Decoder{data: data} }

// Finish returns ErrCorrupt unless all the bytes have been read, and made sense.
func (d *Decoder) Finish() error {
	if d.damaged || len(d.data) > 0 {
		return ErrCorrupt
	}
	return nil
}

func (d *Decoder) fail() { *d = Decoder{damaged: true} }

// Geometry reads a geometry.
func (d *Decoder) Geometry() orb.Geometry {
	switch d.Number() {
	case tagNil:
	case tagPoint:
		return d.point()
	case tagMultiPoint:
		return orb.MultiPoint(d.line())
	case tagLineString:
		return d.line()
	case tagMultiLineString:
		return orb.MultiLineString(Get(d, d.line))
	case tagRing:
		return orb.Ring(d.line())
	case tagPolygon:
		return d.polygon()
	case tagMultiPolygon:
		return orb.MultiPolygon(Get(d, d.polygon))
	case tagBound:
		return orb.Bound{Min: d.point(), Max: d.point()}
	case tagCollection:
		return orb.Collection(Get(d, d.Geometry))
	default:
		d.fail()
	}
	return nil
}

// Number reads an integer.
func (d *Decoder) Number() int {
	n, size := binary.Varint(d.data)
	if size <= 0 {
		d.fail()
		return 0
	}
	d.data = d.data[size:]
	return int(n)
}

// Flag reads a boolean.
func (d *Decoder) Flag() bool { return d.Number() != 0 }

// Float reads a double.
func (d *Decoder) Float() float64 {
	if len(d.data) < 8 {
		d.fail()
		return 0
	}
	bits := binary.LittleEndian.Uint64(d.data)
	d.data = d.data[8:]
	return math.Float64frombits(bits)
}

// Values reads a list of values.
func (d *Decoder) Values() []column.Value {
	values := make([]column.Value, d.length())
	for i := range values {
		values[i] = d.Value()
	}
	return values
}

// Value reads one value.
func (d *Decoder) Value() column.Value {
	v, size := column.ReadTagged(d.data)
	if size == 0 {
		d.fail()
	}
	d.data = d.data[size:]
	v.Text = strings.Clone(v.Text)
	return v
}

// Text reads some bytes.
func (d *Decoder) Text() string {
	n := d.length()
	text := string(d.data[:n])
	d.data = d.data[n:]
	return text
}

func (d *Decoder) point() orb.Point { return orb.Point{d.Float(), d.Float()} }

// line and polygon do not call Get(d, d.point). Go 1.26.8 inlines such a method into the wrapper of its method value,
// and there puts d.point on the heap although d is on the stack. Once the stack has moved, it reads through a stale
// pointer. TestDecodingOnAStackThatMoves, in package job, shows it.
func (d *Decoder) line() orb.LineString {
	line := make(orb.LineString, d.length())
	for i := range line {
		line[i] = d.point()
	}
	return line
}

func (d *Decoder) polygon() orb.Polygon {
	polygon := make(orb.Polygon, d.length())
	for i := range polygon {
		polygon[i] = orb.Ring(d.line())
	}
	return polygon
}

// length reads that of a list, each of whose parts takes a byte at least.
func (d *Decoder) length() int {
	n := d.Number()
	if n < 0 || n > len(d.data) {
		d.fail()
		return 0
	}
	return n
}

// Get reads a list, with a function that reads one of its parts.
func Get[T any](d *Decoder, each func() T) []T {
	parts := make([]T, d.length())
	for i := range parts {
		parts[i] = each()
	}
	return parts
}
