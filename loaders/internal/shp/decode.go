package shp

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A decoder turns the records of one batch into geometry.
type decoder struct {
	row       int // of the record being decoded
	warnings  *record.Warnings
	pointSlab record.Slab[orb.Point]
	parts     []orb.Ring // of the record being decoded; reused for the next
	ringSlab  record.Slab[orb.Ring]
}

func (d *decoder) warn(n record.Note) { d.warnings.Add(n, d.row) }

// shape decodes a record, given with its header. A null or empty shape gives nil.
func (d *decoder) shape(data []byte) (orb.Geometry, error) {
	content := data[recordHeaderSize:]
	if len(content) < intSize {
		return nil, record.Corrupt("a record of the .shp has no shape type")
	}
	shapeType := le.Uint32(content)
	base := shapeType % 10
	switch {
	case shapeType == nullShape:
		return nil, nil
	case shapeType == multiPatchShape:
		return nil, record.Unsupported("MultiPatch shapes are 3D surfaces; flatten them with ogr2ogr -nlt MULTIPOLYGON -dim XY")
	case shapeType > multiPointMShape || !isBaseType(base):
		return nil, record.Corrupt("%d is not a shape type", shapeType)
	case shapeType != base:
		d.warn(record.DroppedZM)
	}
	starts, xy, err := layout(base, content)
	if err != nil {
		return nil, err
	}
	points := d.pointSlab.Make(len(xy) / pointSize)
	ordinary := readPoints(points, xy)
	if !ordinary || len(points) > 0 && isNoData(points[0]) {
		if points, err = d.usablePoints(base, points); err != nil {
			return nil, err
		}
	}
	if len(points) == 0 || len(starts) == 0 && !isPuntal(base) {
		d.warn(noCoordinates)
		return nil, nil
	}
	switch base {
	case pointShape:
		return points[0], nil
	case multiPointShape:
		return orb.MultiPoint(points), nil
	}
	if err := d.splitParts(points, starts); err != nil {
		return nil, err
	}
	if base == polygonShape {
		return d.polygons(d.parts), nil
	}
	if len(d.parts) == 1 {
		return orb.LineString(d.parts[0]), nil
	}
	lines := make(orb.MultiLineString, len(d.parts))
	for i, part := range d.parts {
		lines[i] = orb.LineString(part)
	}
	return lines, nil
}

func isBaseType(t uint32) bool {
	return t == pointShape || t == polyLineShape || t == polygonShape || t == multiPointShape
}

// layout checks a record's counts against its length, and returns the bytes of its part starts and
// of its X and Y. What follows them, Z or M or nothing, does not matter.
func layout(base uint32, content []byte) (starts, xy []byte, err error) {
	size := int64(len(content))
	// These hold for a Point, which has no box and no counts.
	startsOffset := int64(intSize)
	numParts := int64(0)
	numPoints := int64(1)
	switch base {
	case multiPointShape:
		startsOffset = countsOffset + intSize
		if size >= startsOffset {
			numPoints = int64(le.Uint32(content[countsOffset:]))
		}
	case polyLineShape, polygonShape:
		startsOffset = countsOffset + 2*intSize
		if size >= startsOffset {
			numParts = int64(le.Uint32(content[countsOffset:]))
			numPoints = int64(le.Uint32(content[countsOffset+intSize:]))
		}
	}
	pointsOffset := startsOffset + intSize*numParts
	end := pointsOffset + pointSize*numPoints
	if end > size {
		return nil, nil, record.Corrupt("a record of %d bytes cannot hold its %d parts and %d points", size, numParts, numPoints)
	}
	return content[startsOffset:pointsOffset], content[pointsOffset:end], nil
}

// readPoints fills points from xy, and reports whether they are ordinary: finite, and under half the largest float64.
func readPoints(points []orb.Point, xy []byte) bool {
	var carries uint64
	for i := range points {
		b := xy[i*pointSize : (i+1)*pointSize : (i+1)*pointSize]
		x, y := le.Uint64(b), le.Uint64(b[8:])
		points[i][0], points[i][1] = math.Float64frombits(x), math.Float64frombits(y)
		carries |= exponentCarry(x) | exponentCarry(y)
	}
	return carries&signBit == 0
}

// Bits of a float64.
const (
	signBit           = 1 << 63
	lowestExponentBit = 1 << 52
)

// exponentCarry tests the bits of a float64 without a branch: the result has signBit set only for NaN,
// infinity and the largest numbers. They have the two highest exponents, so adding two carries into the sign bit.
func exponentCarry(bits uint64) uint64 { return bits&^signBit + 2*lowestExponentBit }

// splitParts cuts points at the part starts, and leaves the parts that are not empty in d.parts.
func (d *decoder) splitParts(points []orb.Point, starts []byte) error {
	if le.Uint32(starts) != 0 {
		return record.Corrupt("no part of the shape starts at its first point")
	}
	d.parts = slices.Grow(d.parts[:0], len(starts)/intSize)
	for start := int64(0); len(starts) > 0; {
		end := int64(len(points))
		starts = starts[intSize:]
		if len(starts) > 0 {
			end = int64(le.Uint32(starts))
		}
		if end < start || end > int64(len(points)) {
			return record.Corrupt("a part starts at point %d of %d, out of order", end, len(points))
		}
		if end > start {
			d.parts = append(d.parts, points[start:end:end])
		}
		start = end
	}
	return nil
}
