package shp

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
)

// The shape types. Those with Z are 10 higher, and those with M 20.
const (
	nullShape       = 0
	pointShape      = 1
	lineShape       = 3
	polygonShape    = 5
	multiPointShape = 8
	multiPatchShape = 31

	pointSize = 16
	boxEnd    = 4 + 32 // where the counts start in a record, after its type and box
)

// A decoder turns the records of one batch into geometry.
type decoder struct {
	row       int
	warnings  *record.Warnings
	pointSlab record.Slab[orb.Point]
	rings     []orb.Ring
	ringSlab  record.Slab[orb.Ring]
}

func (d *decoder) warn(n record.Note) { d.warnings.Add(n, d.row) }

func (d *decoder) shape(data []byte) (orb.Geometry, error) {
	content := data[recordHeaderSize:]
	if len(content) < 4 {
		return nil, record.Corrupt("a record of the .shp has no shape type")
	}
	kind := le.Uint32(content)
	base := kind % 10
	switch {
	case kind == nullShape:
		return nil, nil
	case kind == multiPatchShape:
		return nil, record.Unsupported("MultiPatch shapes are 3D surfaces; flatten them with ogr2ogr -nlt MULTIPOLYGON -dim XY")
	case kind > 28 || base != pointShape && base != lineShape && base != polygonShape && base != multiPointShape:
		return nil, record.Corrupt("%d is not a shape type", kind)
	case kind != base:
		d.warn(record.DroppedZM)
	}
	starts, xy, err := layout(base, content)
	if err != nil || len(xy) == 0 {
		return nil, err
	}
	points := d.pointSlab.Make(len(xy) / pointSize)
	if !readPoints(points, xy) {
		return nil, record.ErrNotFinite
	}
	switch base {
	case pointShape:
		if points[0][0] == -math.MaxFloat64 { // how ArcGIS writes an empty point
			return nil, nil
		}
		return points[0], nil
	case multiPointShape:
		return orb.MultiPoint(points), nil
	}
	if err := d.split(points, starts); err != nil {
		return nil, err
	}
	if base == polygonShape {
		return d.polygons(d.rings), nil
	}
	if len(d.rings) == 1 {
		return orb.LineString(d.rings[0]), nil
	}
	lines := make(orb.MultiLineString, len(d.rings))
	for i, part := range d.rings {
		lines[i] = orb.LineString(part)
	}
	return lines, nil
}

// layout checks a record's counts against its length, and returns the bytes of its part starts and
// of its X and Y. What follows them, Z or M or nothing, does not matter.
func layout(base uint32, content []byte) (starts, xy []byte, err error) {
	head, parts, points := int64(4), int64(0), int64(1)
	switch base {
	case multiPointShape:
		if head = boxEnd + 4; int64(len(content)) >= head {
			points = int64(le.Uint32(content[boxEnd:]))
		}
	case lineShape, polygonShape:
		if head = boxEnd + 8; int64(len(content)) >= head {
			parts, points = int64(le.Uint32(content[boxEnd:])), int64(le.Uint32(content[boxEnd+4:]))
		}
	}
	if head+4*parts+pointSize*points > int64(len(content)) {
		return nil, nil, record.Corrupt("a record of %d bytes cannot hold its %d parts and %d points", len(content), parts, points)
	}
	return content[head:][:4*parts], content[head+4*parts:][:pointSize*points], nil
}

// readPoints reports whether all the points are finite.
func readPoints(points []orb.Point, xy []byte) bool {
	// Adding one to the exponent carries into the sign bit only for NaN and infinity.
	const one, sign = 1 << 52, 1 << 63
	var carried uint64
	for i := range points {
		b := xy[i*pointSize : (i+1)*pointSize : (i+1)*pointSize]
		x, y := le.Uint64(b), le.Uint64(b[8:])
		points[i][0], points[i][1] = math.Float64frombits(x), math.Float64frombits(y)
		carried |= (x&^sign + one) | (y&^sign + one)
	}
	return carried&sign == 0
}

// split leaves the parts that are not empty in d.rings.
func (d *decoder) split(points []orb.Point, starts []byte) error {
	if len(starts) == 0 || le.Uint32(starts) != 0 {
		return record.Corrupt("no part of the shape starts at its first point")
	}
	d.rings = d.rings[:0]
	for start := int64(0); len(starts) > 0; {
		end := int64(len(points))
		if starts = starts[4:]; len(starts) > 0 {
			end = int64(le.Uint32(starts))
		}
		if end < start || end > int64(len(points)) {
			return record.Corrupt("a part starts at point %d of %d, out of order", end, len(points))
		}
		if end > start {
			d.rings = append(d.rings, points[start:end:end])
		}
		start = end
	}
	return nil
}
