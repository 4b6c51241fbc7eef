package flatgeobuf

// A simple geometry has all its coordinates in one vector, and in another the ends of its rings or lines. A
// multipolygon, a collection or a curve has whole geometries as its parts.
//
// The types and the bytes of the coordinates are those of WKB. So a geometry is rewritten as WKB, which is little more
// than a copy, and package wkb settles what becomes of curves, open rings, empty parts and missing coordinates.

import (
	"encoding/binary"
	"math"
	"slices"

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// A decoder makes one batch.
type decoder struct {
	buffer // of the feature in hand
	*file
	parts column.Parts
	batch *record.Batch
	row   int

	wkb    []byte   // the geometry in hand
	values [][]byte // the properties in hand, by field; nil for null
	parser wkb.Parser
	text   driver.TextReader
}

func (f *file) decode(c *chunk, parts column.Parts) (*record.Batch, error) {
	b := &record.Batch{Batch: *column.NewBatch(&f.layer.Schema)}
	b.Len = len(c.rows)
	b.First = c.rows[0]
	if c.rows[b.Len-1] != b.First+b.Len-1 {
		b.Numbers = slices.Clone(c.rows)
	}
	d := &decoder{file: f, parts: parts, batch: b, values: make([][]byte, len(b.Columns))}
	d.parser.Warn = d.warn
	d.makeRoom(c)
	for i, row := range c.rows {
		d.row = row
		if d.feature(c.feature(i)); d.err != nil {
			return nil, record.At(row, 0, d.err)
		}
	}
	return b, nil
}

func (d *decoder) warn(n record.Note) { d.batch.Warnings.Add(n, d.row) }

// makeRoom grows the wanted parts of the batch to hold a chunk.
func (d *decoder) makeRoom(c *chunk) {
	rows := len(c.rows)
	for i := range d.batch.Columns {
		if d.parts.Has(i) {
			d.batch.Columns[i].Grow(rows)
		}
	}
	if !d.parts.Geometry {
		return
	}
	const tableBytes = 40 // the least that a feature with coordinates spends on offsets and lengths
	vertices := 0
	for i := range rows {
		feature := c.feature(i)
		properties := d.root(feature).vector(featureProperties, 1)
		vertices += max(len(feature)-len(properties)-tableBytes, 0) / pointSize
	}
	d.batch.Geometry.Grow(rows, rows, vertices)
}

func (d *decoder) feature(bytes []byte) {
	t := d.root(bytes)
	if geometry := t.child(featureGeometry); d.parts.Geometry {
		d.fail(d.batch.Geometry.Build(func(to *column.Flat) error { return d.appendGeometry(to, geometry, d.header.shape) }))
	}
	if !d.expectsNone && !slices.Contains(d.parts.Columns, true) {
		return
	}
	if own := t.children(featureColumns); own.count > 0 && !slices.Equal(parseFields(own), d.header.fields) {
		d.fail(record.Unsupported("the feature has other fields than the file's header, which is not read"))
	}
	d.properties(t.vector(featureProperties, 1))
}

// appendGeometry appends that of a feature, if it has one.
func (d *decoder) appendGeometry(to *column.Flat, geometry table, s shape) error {
	d.wkb = d.wkb[:0]
	if !geometry.present || !d.geometry(geometry, s, 1) || d.err != nil {
		return nil
	}
	return d.parser.Append(to, d.wkb)
}

// geometry rewrites one of a given shape, or of its own if that is unknown. It returns false for one that has neither
// a shape nor any content.
func (d *decoder) geometry(t table, s shape, depth int) bool {
	if depth > record.MaxDepth {
		d.fail(record.ErrTooDeep)
		return false
	}
	if s == shapeUnknown {
		s = shape(t.number(geometryType, 1, 0))
	}
	_, hasParts := t.find(geometryParts)
	if s == shapeUnknown {
		if hasParts || len(t.vector(geometryXY, ordinateSize)) > 0 {
			d.fail(record.Corrupt("neither the geometry nor the header gives its type"))
		}
		return false
	}
	at := d.coordinates(t)
	d.addShape(s, at.ordinates)
	switch s {
	case shapePoint:
		d.point(at)
	case shapeMultiPoint:
		d.multiPoint(at)
	case shapeLineString, shapeCircularString:
		d.addPath(at, 0, at.count())
	case shapePolygon, shapeTriangle, shapeMultiLineString, shapeTIN:
		d.paths(t, s, at)
	case shapeMultiPolygon, shapePolyhedralSurface:
		if hasParts {
			d.members(t, shapePolygon, depth)
		} else { // it is empty, or written as its only polygon
			d.addCount(1)
			d.geometry(t, shapePolygon, depth)
		}
	case shapeCollection, shapeCompoundCurve, shapeCurvePolygon, shapeMultiCurve, shapeMultiSurface:
		d.members(t, shapeUnknown, depth)
	default:
		d.fail(record.Corrupt("%d is not a geometry type of FlatGeobuf", s))
	}
	return true
}

func (d *decoder) addShape(s shape, ordinates column.Ordinates) {
	d.wkb = wkb.AppendHeader(d.wkb, uint32(s), ordinates)
}

func (d *decoder) addCount(n int) { d.wkb = binary.LittleEndian.AppendUint32(d.wkb, uint32(n)) }

func (d *decoder) addPath(at coordinates, first, end int) {
	d.addCount(end - first)
	d.addPositions(at, first, end)
}

func (d *decoder) addPositions(at coordinates, first, end int) {
	if at.ordinates == 0 {
		d.wkb = append(d.wkb, at.xy[first*pointSize:end*pointSize]...)
		return
	}
	for i := first; i < end; i++ {
		d.wkb = append(d.wkb, at.xy[i*pointSize:][:pointSize]...)
		if len(at.z) > 0 {
			d.wkb = append(d.wkb, at.z[i*ordinateSize:][:ordinateSize]...)
		}
		if len(at.m) > 0 {
			d.wkb = append(d.wkb, at.m[i*ordinateSize:][:ordinateSize]...)
		}
	}
}

func (d *decoder) members(t table, s shape, depth int) {
	countAt := len(d.wkb)
	d.addCount(0)
	var count uint32
	parts := t.children(geometryParts)
	for i := range parts.count {
		if d.geometry(parts.at(i), s, depth+1) {
			count++
		}
	}
	binary.LittleEndian.PutUint32(d.wkb[countAt:], count)
}

// Positions in WKB: that of an empty point, and one whose coordinates are missing.
var (
	emptyPosition   = wkb.AppendXY(nil, wkb.EmptyPoint)
	missingPosition = wkb.AppendXY(nil, []orb.Point{{math.NaN(), 0}})
)

func (d *decoder) point(at coordinates) {
	switch at.count() {
	case 0:
		d.wkb = append(d.wkb, emptyPosition...)
	case 1:
		d.addPositions(at, 0, 1)
	default:
		d.fail(record.Corrupt("a point has %d positions", at.count()))
	}
}

func (d *decoder) multiPoint(at coordinates) {
	d.addCount(at.count())
	for i := range at.count() {
		if math.IsNaN(flatbuffers.GetFloat64(at.xy[i*pointSize:])) { // here it does not stand for an empty point
			d.addShape(shapePoint, 0)
			d.wkb = append(d.wkb, missingPosition...)
			continue
		}
		d.addShape(shapePoint, at.ordinates)
		d.addPositions(at, i, i+1)
	}
}

// coordinates is the bytes of a whole number of vertices. Z and m are each empty, or have a value for every vertex.
type coordinates struct {
	xy, z, m  []byte
	ordinates column.Ordinates
}

func (c coordinates) count() int { return len(c.xy) / pointSize }

func (d *decoder) coordinates(t table) coordinates {
	c := coordinates{xy: t.vector(geometryXY, ordinateSize), z: t.vector(geometryZ, ordinateSize), m: t.vector(geometryM, ordinateSize)}
	if len(c.xy)%pointSize != 0 {
		d.fail(record.Corrupt("the geometry has an x without a y"))
		return coordinates{}
	}
	if len(c.z) > 0 {
		c.ordinates |= column.Z
	}
	if len(c.m) > 0 {
		c.ordinates |= column.M
	}
	if size := c.count() * ordinateSize; len(c.z) > 0 && len(c.z) != size || len(c.m) > 0 && len(c.m) != size {
		d.fail(record.Corrupt("the geometry has %d vertices, but %d Z and %d M values", c.count(), len(c.z)/ordinateSize, len(c.m)/ordinateSize))
		return coordinates{}
	}
	return c
}

// paths cuts the vertices of a geometry into its rings, lines or triangles. With only one, the ends may be left out.
func (d *decoder) paths(t table, s shape, at coordinates) {
	vertices := int64(at.count())
	ends := t.vector(geometryEnds, lengthSize)
	count := max(len(ends)/lengthSize, 1)
	d.addCount(count)
	var start int64
	for i := range count {
		end := vertices
		if count > 1 {
			end = int64(flatbuffers.GetUint32(ends[i*lengthSize:]))
		}
		if end < start || end > vertices || i == count-1 && end < vertices {
			d.fail(record.Corrupt("part %d of the geometry ends at vertex %d of %d", i, end, vertices))
			return
		}
		switch s {
		case shapeMultiLineString:
			d.addShape(shapeLineString, at.ordinates)
		case shapeTIN:
			d.addShape(shapeTriangle, at.ordinates)
			d.addCount(1)
		}
		d.addPath(at, int(start), int(end))
		start = end
	}
}
