package archive

import (
	"encoding/binary"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Blocks of version 2 are made of counts (uvarints), doubles, boxes and geometries. A geometry is its type, and then
// its parts nested as in WKB, each list after its count. The count of a path's points is doubled, and is odd if the
// path ends with its first point again, which is then left out.

// The types of geometry. Their numbers are part of the format.
const (
	typeNone = iota
	typePoint
	typeMultiPoint
	typeLine
	typeMultiLine
	typePolygon
	typeMultiPolygon
	typeCollection
)

// maxDepth is how deeply the collections in a block may nest. It keeps a damaged one from overflowing the stack.
const maxDepth = 100_000

const pointSize = 16

// Encoder builds a block.
type Encoder struct{ Data []byte }

// Count appends a number that is not negative.
func (e *Encoder) Count(n int) { e.Data = binary.AppendUvarint(e.Data, uint64(n)) }

// Box appends a box.
func (e *Encoder) Box(b geom.Box) {
	e.point(orb.Point{b.MinX, b.MinY})
	e.point(orb.Point{b.MaxX, b.MaxY})
}

func (e *Encoder) point(p orb.Point) {
	e.Data = order.AppendUint64(e.Data, math.Float64bits(p[0]))
	e.Data = order.AppendUint64(e.Data, math.Float64bits(p[1]))
}

// Geometry appends a geometry of one of the types that geom.Store gives back.
func (e *Encoder) Geometry(g orb.Geometry) {
	switch g := g.(type) {
	case orb.Point:
		e.Count(typePoint)
		e.point(g)
	case orb.MultiPoint:
		e.Count(typeMultiPoint)
		e.path(g)
	case orb.LineString:
		e.Count(typeLine)
		e.path(g)
	case orb.MultiLineString:
		e.Count(typeMultiLine)
		appendPaths(e, g)
	case orb.Polygon:
		e.Count(typePolygon)
		appendPaths(e, g)
	case orb.MultiPolygon:
		e.Count(typeMultiPolygon)
		e.Count(len(g))
		for _, polygon := range g {
			appendPaths(e, polygon)
		}
	case orb.Collection:
		e.Count(typeCollection)
		e.Count(len(g))
		for _, member := range g {
			e.Geometry(member)
		}
	default:
		e.Count(typeNone)
	}
}

func appendPaths[Path ~[]orb.Point](e *Encoder, paths []Path) {
	e.Count(len(paths))
	for _, path := range paths {
		e.path(path)
	}
}

func (e *Encoder) path(points []orb.Point) {
	closed := 0
	if last := len(points) - 1; last > 0 && sameBits(points[0], points[last]) {
		points = points[:last]
		closed = 1
	}
	e.Count(2*len(points) + closed)
	for _, p := range points {
		e.point(p)
	}
}

// sameBits is ==, except that it tells 0 from −0.
func sameBits(p, q orb.Point) bool {
	return math.Float64bits(p[0]) == math.Float64bits(q[0]) && math.Float64bits(p[1]) == math.Float64bits(q[1])
}

// Decoder reads what an Encoder wrote. From the first fault on it returns zeros, and Done returns false.
type Decoder struct {
	Data   []byte // what is left to read
	failed bool
	depth  int // how many collections are open
}

// More reports whether anything is left to read.
func (d *Decoder) More() bool { return len(d.Data) > 0 }

// Done reports whether the whole block has been read, without a fault.
func (d *Decoder) Done() bool { return !d.failed && !d.More() }

func (d *Decoder) fail() {
	d.failed = true
	d.Data = nil
}

// Count reads a number.
func (d *Decoder) Count() int {
	n, size := binary.Uvarint(d.Data)
	if size <= 0 || n > math.MaxInt {
		d.fail()
		return 0
	}
	d.Data = d.Data[size:]
	return int(n)
}

// Length reads the count of a list, each of whose items takes at least a byte.
func (d *Decoder) Length() int {
	n := d.Count()
	if n > len(d.Data) {
		d.fail()
		return 0
	}
	return n
}

// Box reads a box.
func (d *Decoder) Box() geom.Box {
	if len(d.Data) < 2*pointSize {
		d.fail()
		return geom.Box{}
	}
	data := d.Data[:2*pointSize]
	d.Data = d.Data[2*pointSize:]
	side := func(i int) float64 { return math.Float64frombits(order.Uint64(data[8*i:])) }
	return geom.Box{MinX: side(0), MinY: side(1), MaxX: side(2), MaxY: side(3)}
}

func (d *Decoder) point() orb.Point {
	if len(d.Data) < pointSize {
		d.fail()
		return orb.Point{}
	}
	p := pointAt(d.Data)
	d.Data = d.Data[pointSize:]
	return p
}

func pointAt(data []byte) orb.Point {
	return orb.Point{math.Float64frombits(order.Uint64(data)), math.Float64frombits(order.Uint64(data[8:]))}
}

// Geometry reads a geometry.
func (d *Decoder) Geometry() orb.Geometry {
	switch d.Count() {
	case typeNone:
		return nil
	case typePoint:
		return d.point()
	case typeMultiPoint:
		return orb.MultiPoint(d.path())
	case typeLine:
		return orb.LineString(d.path())
	case typeMultiLine:
		return orb.MultiLineString(readPaths[orb.LineString](d))
	case typePolygon:
		return orb.Polygon(readPaths[orb.Ring](d))
	case typeMultiPolygon:
		polygons := make(orb.MultiPolygon, d.Length())
		for i := range polygons {
			polygons[i] = readPaths[orb.Ring](d)
		}
		return polygons
	case typeCollection:
		return d.collection()
	}
	d.fail()
	return nil
}

func (d *Decoder) collection() (members orb.Collection) {
	d.depth++
	if d.depth > maxDepth {
		d.fail()
	}
	for n := d.Length(); n > 0 && !d.failed; n-- {
		members = append(members, d.Geometry())
	}
	d.depth--
	return members
}

func readPaths[Path ~[]orb.Point](d *Decoder) []Path {
	paths := make([]Path, d.Length())
	for i := range paths {
		paths[i] = d.path()
	}
	return paths
}

func (d *Decoder) path() []orb.Point {
	count := d.Count()
	stored, closed := count/2, count%2
	if stored > len(d.Data)/pointSize || closed > stored {
		d.fail()
		return nil
	}
	points := make([]orb.Point, stored, stored+closed)
	for i := range points {
		points[i] = pointAt(d.Data[i*pointSize:])
	}
	d.Data = d.Data[stored*pointSize:]
	return append(points, points[:closed]...)
}
