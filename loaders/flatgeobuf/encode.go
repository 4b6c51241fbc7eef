package flatgeobuf

import (
	"encoding/binary"
	"math"

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// An encoder builds one feature after another.
type encoder struct {
	*flatbuffers.Builder
	ordinates column.Ordinates       // those that the feature in hand is written with
	bytes     []byte                 // of the vector in hand
	members   []flatbuffers.UOffsetT // a stack of those whose geometry is not finished
}

// feature returns a feature with its length. The bytes last until the next call. Ordinates that the geometry lacks are NaN.
func (e *encoder) feature(g column.Flat, ordinates column.Ordinates, values []byte) []byte {
	e.Reset()
	e.ordinates = ordinates
	var geometry, properties flatbuffers.UOffsetT
	if g.Form() != 0 {
		geometry = e.geometry(&g)
	}
	if len(values) > 0 {
		properties = e.CreateByteVector(values)
	}
	e.StartObject(featureSlots)
	e.PrependUOffsetTSlot(featureGeometry, geometry, 0)
	e.PrependUOffsetTSlot(featureProperties, properties, 0)
	root := e.EndObject()
	e.Prep(ordinateSize, 2*lengthSize) // pads it, so that the coordinates of the next feature are aligned too
	e.FinishSizePrefixed(root)
	return e.FinishedBytes()
}

// geometry takes one from the front of g. Each gets its own type, since that of the header is not known before the
// last feature.
func (e *encoder) geometry(g *column.Flat) flatbuffers.UOffsetT {
	var xy, z, m, ends, parts flatbuffers.UOffsetT
	vertices := *g
	part, _ := g.Next()
	switch part.Form {
	case column.MultiPolygon, column.Collection:
		parts = e.parts(g, part.Count)
	case column.Polygon, column.MultiLineString:
		ends = e.ends(g, part)
	}
	if parts == 0 {
		vertices = vertices.Vertices(0, len(vertices.XY)-len(g.XY))
		if part.Form == column.Point && part.Count == 0 {
			vertices.XY = wkb.EmptyPoint // GDAL refuses a point without coordinates
		}
		xy = e.points(vertices.XY)
		z = e.further(column.Z, vertices.Z, len(vertices.XY))
		m = e.further(column.M, vertices.M, len(vertices.XY))
	}
	e.StartObject(geometrySlots)
	e.PrependUOffsetTSlot(geometryEnds, ends, 0)
	e.PrependUOffsetTSlot(geometryXY, xy, 0)
	e.PrependUOffsetTSlot(geometryZ, z, 0)
	e.PrependUOffsetTSlot(geometryM, m, 0)
	e.PrependUOffsetTSlot(geometryParts, parts, 0)
	e.PrependByteSlot(geometryType, byte(part.Form), 0)
	return e.EndObject()
}

func (e *encoder) parts(g *column.Flat, count uint32) flatbuffers.UOffsetT {
	first := len(e.members)
	for range count {
		member := e.geometry(g)
		e.members = append(e.members, member)
	}
	parts := e.CreateVectorOfTables(e.members[first:])
	e.members = e.members[:first]
	return parts
}

// ends takes the rings or lines of a geometry, and adds where each ends.
func (e *encoder) ends(g *column.Flat, whole column.Part) (ends flatbuffers.UOffsetT) {
	var end uint32
	e.bytes = e.bytes[:0]
	for range whole.Count {
		path, _ := g.Next()
		end += path.Count
		e.bytes = binary.LittleEndian.AppendUint32(e.bytes, end)
	}
	if whole.Count > 1 || whole.Form == column.MultiLineString {
		ends = e.vector(lengthSize)
	}
	return ends
}

// further adds the heights or the measures of so many vertices, if the feature is written with them.
func (e *encoder) further(which column.Ordinates, values []float64, vertices int) flatbuffers.UOffsetT {
	if !e.ordinates.Has(which) {
		return 0
	}
	e.bytes = wkb.AppendDoubles(e.bytes[:0], values...)
	for range vertices - len(values) {
		e.bytes = wkb.AppendDoubles(e.bytes, math.NaN())
	}
	return e.vector(ordinateSize)
}

func (e *encoder) points(xy []orb.Point) flatbuffers.UOffsetT {
	e.bytes = wkb.AppendXY(e.bytes[:0], xy)
	return e.vector(ordinateSize)
}

// vector adds e.bytes as numbers of a size. The builder copies only bytes in bulk, so their count is corrected after.
func (e *encoder) vector(size int) flatbuffers.UOffsetT {
	e.Prep(size, len(e.bytes))
	vector := e.CreateByteVector(e.bytes)
	flatbuffers.WriteUint32(e.Bytes[e.Head():], uint32(len(e.bytes)/size))
	return vector
}
