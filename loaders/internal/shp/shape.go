package shp

import (
	"bytes"
	"math"
	"unsafe"

	"github.com/paulmach/orb"
	shapefile "github.com/twpayne/go-shapefile"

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

	boxEnd = 4 + 32 // where the counts start in a record, after its type and box
)

// A decoder turns the records of one batch into geometry.
type decoder struct {
	row      int
	warnings *record.Warnings
	plain    plainRecord
	rings    []orb.Ring
	ringSlab record.Slab[orb.Ring]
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
	points, ends, err := d.coordinates(base, content)
	if err != nil || len(points) == 0 {
		return nil, err
	}
	for _, p := range points {
		if !record.Finite(p) {
			return nil, record.ErrNotFinite
		}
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
	d.rings = d.rings[:0]
	start := 0
	for _, end := range ends {
		if end /= 2; end > start {
			d.rings = append(d.rings, points[start:end:end])
		}
		start = end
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

// coordinates has go-shapefile decode a record, and returns the points and, counted in ordinates,
// the ends of the parts.
//
// The library is shown only the X and Y of the record, and a polygon as a line. So it has no M block
// to miss, no ring to refuse, and no hole to misplace.
func (d *decoder) coordinates(base uint32, content []byte) ([]orb.Point, []int, error) {
	size, err := planarSize(base, content)
	if err != nil || size == 0 {
		return nil, nil, err
	}
	if base == polygonShape {
		base = lineShape
	}
	d.plain.reset(base, content[:size])
	decoded, err := shapefile.ReadSHPRecord(&d.plain, nil)
	if err != nil {
		return nil, nil, record.Corrupt("a record of the .shp is damaged: %w", err)
	}
	flat := decoded.Geom.FlatCoords()
	// An orb.Point is two float64s, so the ordinates need no second copy.
	return unsafe.Slice((*orb.Point)(unsafe.Pointer(&flat[0])), len(flat)/2), decoded.Geom.Ends(), nil
}

// planarSize checks a record's counts against its length, and returns where its X and Y end, or 0 if
// it has no points.
func planarSize(base uint32, content []byte) (int, error) {
	size, parts, points := int64(4), int64(0), int64(1)
	switch base {
	case multiPointShape:
		if size = boxEnd + 4; int64(len(content)) >= size {
			points = int64(le.Uint32(content[boxEnd:]))
		}
	case lineShape, polygonShape:
		if size = boxEnd + 8; int64(len(content)) >= size {
			parts, points = int64(le.Uint32(content[boxEnd:])), int64(le.Uint32(content[boxEnd+4:]))
		}
	}
	if size += 4*parts + 16*points; size > int64(len(content)) {
		return 0, record.Corrupt("a record of %d bytes cannot hold its %d parts and %d points", len(content), parts, points)
	}
	if points == 0 {
		return 0, nil
	}
	var previous int64
	for i := range parts {
		start := int64(le.Uint32(content[boxEnd+8+4*i:]))
		if start < previous || start > points {
			return 0, record.Corrupt("part %d starts at point %d of %d, out of order", i, start, points)
		}
		previous = start
	}
	return int(size), nil
}

// A plainRecord reads as a record with another type and length, and leaves the original untouched.
type plainRecord struct {
	head [recordHeaderSize + 4]byte
	sent int
	body bytes.Reader
}

func (p *plainRecord) reset(kind uint32, content []byte) {
	be.PutUint32(p.head[4:], uint32(len(content)/2))
	le.PutUint32(p.head[recordHeaderSize:], kind)
	p.sent = 0
	p.body.Reset(content[4:])
}

func (p *plainRecord) Read(b []byte) (int, error) {
	if p.sent == len(p.head) {
		return p.body.Read(b)
	}
	n := copy(b, p.head[p.sent:])
	p.sent += n
	return n, nil
}
