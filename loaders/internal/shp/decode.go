package shp

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A decoder turns the records of one batch into geometry.
type decoder struct {
	row      int // of the record being decoded
	warnings *record.Warnings
	zm       storedZM   // of the record being decoded
	parts    []orb.Ring // of that record; reused for the next
	spans    []span     // where each part is among the record's points; likewise
	next     []int      // for each of its rings, the next of the same polygon, or noRing; likewise
}

// A span is the points of a record from first up to end.
type span struct{ first, end int }

func (d *decoder) warn(n record.Note) { d.warnings.Add(n, d.row) }

// noteForm tells a batch the form of a record, which is given with its header, or is empty.
func noteForm(b *record.Batch, data []byte) {
	if len(data) < recordHeaderSize+intSize {
		return
	}
	switch le.Uint32(data[recordHeaderSize:]) % 10 {
	case nullShape:
	case pointShape, multiPointShape:
		b.AddForm(column.MultiPoint)
	case polyLineShape:
		b.AddForm(column.MultiLineString)
	default:
		b.AddForm(column.MultiPolygon)
	}
}

// countVertices returns how many the records have, up to the first that is malformed.
func countVertices(records []byte) (count int) {
	for len(records) >= recordHeaderSize+intSize {
		end := recordHeaderSize + readLength(records[contentLengthOffset:])
		if content := records[recordHeaderSize:end]; len(content) > intSize {
			_, xy, _, err := layout(le.Uint32(content)%10, content)
			if err != nil {
				break
			}
			count += len(xy) / pointSize
		}
		records = records[end:]
	}
	return count
}

// shape appends the geometry of a record, given with its header. A null or empty shape has none.
//
// The points are read into the room beyond the buffer's vertices. In most records they are then in their place, and to
// append them copies nothing.
func (d *decoder) shape(to *column.Flat, data []byte) error {
	content := data[recordHeaderSize:]
	if len(content) < intSize {
		return record.Corrupt("a record of the .shp has no shape type")
	}
	shapeType := le.Uint32(content)
	base := shapeType % 10
	switch {
	case shapeType == nullShape:
		return nil
	case shapeType == multiPatchShape:
		return record.Unsupported("MultiPatch shapes are 3D surfaces; flatten them with ogr2ogr -nlt MULTIPOLYGON -dim XY")
	case shapeType > multiPointMShape || !isBaseType(base):
		return record.Corrupt("%d is not a shape type", shapeType)
	}
	starts, xy, rest, err := layout(base, content)
	if err != nil {
		return err
	}
	count := len(xy) / pointSize
	d.zm = findZM(shapeType, count, rest)
	to.XY = slices.Grow(to.XY, count)
	points := to.XY[len(to.XY):][:count]
	ordinary := readPoints(points, xy)
	if !ordinary || len(points) > 0 && isNoData(points[0]) {
		if points, err = d.usablePoints(base, points); err != nil {
			return err
		}
	}
	if len(points) == 0 || len(starts) == 0 && !isPuntal(base) {
		d.warn(noCoordinates)
		return nil
	}
	switch base {
	case pointShape:
		d.addPoints(to, column.Point, points, xy)
		return nil
	case multiPointShape:
		d.addPoints(to, column.MultiPoint, points, xy)
		return nil
	}
	if err := d.splitParts(base, points, starts); err != nil {
		return err
	}
	if base == polygonShape {
		d.polygons(to, d.parts)
		return nil
	}
	if len(d.parts) > 1 {
		to.Parts = append(to.Parts, column.Part{Form: column.MultiLineString, Count: uint32(len(d.parts))})
	}
	for i, part := range d.parts {
		d.addPath(to, column.LineString, part, d.spans[i])
	}
	return nil
}

// addPoints appends the usable points of a record, of which xy has all.
func (d *decoder) addPoints(to *column.Flat, form column.Form, usable []orb.Point, xy []byte) {
	vertex := len(to.XY)
	to.AddPath(form, usable...)
	if d.zm.isEmpty() {
		return
	}
	var p [1]orb.Point
	for point := range len(xy) / pointSize {
		if readPoints(p[:], xy[point*pointSize:]); !isNoData(p[0]) {
			z, m := d.zm.at(point)
			to.SetZM(vertex, z, m)
			vertex++
		}
	}
}

// addPath appends a line or a ring. One that was closed has a vertex more than its span, which repeats the first.
func (d *decoder) addPath(to *column.Flat, form column.Form, path []orb.Point, from span) {
	first := len(to.XY)
	to.AddPath(form, path...)
	if d.zm.isEmpty() {
		return
	}
	for i := range path {
		z, m := d.zm.at(from.first + i%(from.end-from.first))
		to.SetZM(first+i, z, m)
	}
}

func isBaseType(t uint32) bool {
	return t == pointShape || t == polyLineShape || t == polygonShape || t == multiPointShape
}

// layout checks a record's counts against its length, and returns the bytes of its part starts, of its X and Y, and
// of what follows them.
func layout(base uint32, content []byte) (starts, xy, rest []byte, err error) {
	size := int64(len(content))
	startsOffset, numParts, numPoints := counts(base, content)
	pointsOffset := startsOffset + intSize*numParts
	end := pointsOffset + pointSize*numPoints
	if end > size {
		return nil, nil, nil, record.Corrupt("a record of %d bytes cannot hold its %d parts and %d points", size, numParts, numPoints)
	}
	return content[startsOffset:pointsOffset], content[pointsOffset:end], content[end:], nil
}

// counts returns how many parts and points a record has, and the offset of what follows those numbers. They are 0 if the
// content is too short to give them.
func counts(base uint32, content []byte) (startsOffset, numParts, numPoints int64) {
	switch base {
	case multiPointShape:
		startsOffset = countsOffset + intSize
		if int64(len(content)) >= startsOffset {
			numPoints = int64(le.Uint32(content[countsOffset:]))
		}
	case polyLineShape, polygonShape:
		startsOffset = countsOffset + 2*intSize
		if int64(len(content)) >= startsOffset {
			numParts = int64(le.Uint32(content[countsOffset:]))
			numPoints = int64(le.Uint32(content[countsOffset+intSize:]))
		}
	default: // a Point has no box and no counts
		return intSize, 0, 1
	}
	return startsOffset, numParts, numPoints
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
//
// Some writers count the points from 1. That is beyond doubt if there is one part, or if it makes every ring close.
func (d *decoder) splitParts(base uint32, points []orb.Point, starts []byte) error {
	origin := int64(le.Uint32(starts))
	if origin > 1 {
		return errFirstPart
	}
	hasOnePart := len(starts) == intSize
	d.parts = slices.Grow(d.parts[:0], len(starts)/intSize)
	d.spans = d.spans[:0]
	for start := int64(0); len(starts) > 0; {
		end := int64(len(points))
		starts = starts[intSize:]
		if len(starts) > 0 {
			end = int64(le.Uint32(starts)) - origin
		}
		if end < start || end > int64(len(points)) {
			return record.Corrupt("a part starts at point %d of %d, out of order", end, len(points))
		}
		if end > start {
			d.parts = append(d.parts, points[start:end:end])
			d.spans = append(d.spans, span{int(start), int(end)})
		}
		start = end
	}
	if origin == 0 || hasOnePart || base == polygonShape && !slices.ContainsFunc(d.parts, isOpen) {
		return nil
	}
	return errFirstPart
}

var errFirstPart = record.Corrupt("no part of the shape starts at its first point")

func isOpen(ring orb.Ring) bool { return record.Unclosed(ring) }
