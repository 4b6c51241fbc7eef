package flatgeobuf

import (
	"slices"

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
)

// An encoder builds one feature after another. A FlatBuffer is built from its end, so vectors are filled backwards.
type encoder struct {
	*flatbuffers.Builder
	columns    []column
	properties []byte
	box        orb.Bound // of the latest feature
}

// feature returns a feature with its length. The bytes last until the next call.
func (e *encoder) feature(f record.Feature) []byte {
	e.Reset()
	e.box = noBox
	var geometry, properties flatbuffers.UOffsetT
	if f.Geometry != nil {
		geometry = e.geometry(f.Geometry)
	}
	if e.properties = appendProperties(e.properties[:0], e.columns, f.Values); len(e.properties) > 0 {
		properties = e.CreateByteVector(e.properties)
	}
	e.StartObject(featureSlots)
	e.PrependUOffsetTSlot(featureGeometry, geometry, 0)
	e.PrependUOffsetTSlot(featureProperties, properties, 0)
	root := e.EndObject()
	e.Prep(ordinateSize, 2*lengthSize) // pads it, so that the coordinates of the next feature are aligned too
	e.FinishSizePrefixed(root)
	return e.FinishedBytes()
}

// geometry gives each its own type, since that of the header is not known before the last feature.
func (e *encoder) geometry(g orb.Geometry) flatbuffers.UOffsetT {
	var xy, ends, parts flatbuffers.UOffsetT
	switch g := g.(type) {
	case orb.Point:
		xy = buildXY(e, []orb.Point{g})
	case orb.MultiPoint:
		xy = buildXY(e, g)
	case orb.LineString:
		xy = buildXY(e, g)
	case orb.MultiLineString:
		xy = buildXY(e, g...)
		ends = buildEnds(e, g)
	case orb.Polygon:
		xy = buildXY(e, g...)
		if len(g) > 1 {
			ends = buildEnds(e, g)
		}
	case orb.MultiPolygon:
		parts = buildParts(e, g)
	case orb.Collection:
		parts = buildParts(e, g)
	}
	e.StartObject(geometrySlots)
	e.PrependUOffsetTSlot(geometryEnds, ends, 0)
	e.PrependUOffsetTSlot(geometryXY, xy, 0)
	e.PrependUOffsetTSlot(geometryParts, parts, 0)
	e.PrependByteSlot(geometryType, byte(shapeOf(g)), 0)
	return e.EndObject()
}

func shapeOf(g orb.Geometry) shape {
	switch g.(type) {
	case orb.Point:
		return shapePoint
	case orb.MultiPoint:
		return shapeMultiPoint
	case orb.LineString:
		return shapeLineString
	case orb.MultiLineString:
		return shapeMultiLineString
	case orb.Polygon:
		return shapePolygon
	case orb.MultiPolygon:
		return shapeMultiPolygon
	case orb.Collection:
		return shapeCollection
	}
	return shapeUnknown
}

func countVertices[Path ~[]orb.Point](paths []Path) (count int) {
	for _, path := range paths {
		count += len(path)
	}
	return count
}

func buildXY[Path ~[]orb.Point](e *encoder, paths ...Path) flatbuffers.UOffsetT {
	ordinates := 2 * countVertices(paths)
	e.StartVector(ordinateSize, ordinates, ordinateSize)
	for _, path := range slices.Backward(paths) {
		for _, p := range slices.Backward(path) {
			placePoint(e.Builder, p)
			e.box = union(e.box, p.Bound())
		}
	}
	return e.EndVector(ordinates)
}

// placePoint adds a point to a vector that has room for it.
func placePoint(b *flatbuffers.Builder, p orb.Point) {
	b.PlaceFloat64(p[1])
	b.PlaceFloat64(p[0])
}

func buildEnds[Path ~[]orb.Point](e *encoder, paths []Path) flatbuffers.UOffsetT {
	e.StartVector(lengthSize, len(paths), lengthSize)
	end := countVertices(paths)
	for _, path := range slices.Backward(paths) {
		e.PlaceUint32(uint32(end))
		end -= len(path)
	}
	return e.EndVector(len(paths))
}

func buildParts[Part orb.Geometry](e *encoder, parts []Part) flatbuffers.UOffsetT {
	offsets := make([]flatbuffers.UOffsetT, len(parts))
	for i, part := range parts {
		offsets[i] = e.geometry(part)
	}
	return e.CreateVectorOfTables(offsets)
}
