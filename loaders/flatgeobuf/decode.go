package flatgeobuf

// A simple geometry has all its coordinates in one vector, and in another the ends of its rings or lines. A
// multipolygon, a collection or a curve has whole geometries as its parts.

import (
	"encoding/binary"
	"math"
	"slices"

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A decoder makes one batch.
type decoder struct {
	buffer // of the feature in hand
	header *header
	parts  record.Parts
	batch  *record.OldBatch
	row    int
	gaps   record.Gaps

	points record.Slab[orb.Point]
	rings  record.Slab[orb.Ring]
	values record.Slab[any]
}

func (d *decoder) warn(n record.Note) { d.batch.Warnings.Add(n, d.row) }

// feature decodes the feature that is the i-th of the batch.
func (d *decoder) feature(bytes []byte, i int) error {
	t := d.root(bytes)
	if geometry := t.child(featureGeometry); d.parts.Geometry && geometry.present {
		d.gaps = record.Gaps{}
		d.batch.Geometries[i] = d.gaps.Settle(d.geometry(geometry, d.header.shape, 1), d.warn)
	}
	if d.parts.Attributes {
		if own := t.children(featureColumns); own.count > 0 && !slices.Equal(parseColumns(own), d.header.columns) {
			d.fail(record.Unsupported("the feature has other fields than the file's header, which is not read"))
		}
		d.batch.Rows[i] = d.properties(t.vector(featureProperties, 1))
	}
	return d.err
}

// geometry decodes one of a given shape, or of its own if that is unknown.
func (d *decoder) geometry(t table, s shape, depth int) orb.Geometry {
	if depth > record.MaxDepth {
		d.fail(record.ErrTooDeep)
		return nil
	}
	if s == shapeUnknown {
		s = shape(t.number(geometryType, 1, 0))
	}
	switch s {
	case shapePoint:
		return d.point(t)
	case shapeLineString:
		return orb.LineString(d.vertices(t))
	case shapePolygon, shapeTriangle:
		return d.polygon(d.paths(t))
	case shapeMultiPoint:
		return d.multiPoint(t)
	case shapeMultiLineString:
		lines := orb.MultiLineString{}
		for _, path := range d.paths(t) {
			lines = append(lines, orb.LineString(path))
		}
		return record.DropEmpty(lines)
	case shapeMultiPolygon, shapePolyhedralSurface:
		if _, hasParts := t.find(geometryParts); !hasParts { // it is empty, or written as its only polygon
			return record.DropEmpty(orb.MultiPolygon{d.polygon(d.paths(t))})
		}
		return record.DropEmpty(orb.MultiPolygon(members[orb.Polygon](d, t, shapePolygon, depth)))
	case shapeCollection:
		return d.collection(t, depth)
	}
	return d.curved(t, s, depth)
}

// curved decodes the curve and surface types, where they have no arcs.
func (d *decoder) curved(t table, s shape, depth int) orb.Geometry {
	switch s {
	case shapeCircularString:
		d.fail(record.ErrArcs)
	case shapeCompoundCurve:
		return record.JoinLines(members[orb.LineString](d, t, shapeUnknown, depth))
	case shapeCurvePolygon:
		rings := []orb.Ring{}
		for _, line := range members[orb.LineString](d, t, shapeUnknown, depth) {
			rings = append(rings, orb.Ring(line))
		}
		return d.polygon(rings)
	case shapeMultiCurve:
		return record.DropEmpty(orb.MultiLineString(members[orb.LineString](d, t, shapeUnknown, depth)))
	case shapeMultiSurface:
		return record.DropEmpty(orb.MultiPolygon(members[orb.Polygon](d, t, shapeUnknown, depth)))
	case shapeTIN:
		triangles := orb.MultiPolygon{}
		for _, ring := range d.paths(t) {
			triangles = append(triangles, d.polygon([]orb.Ring{ring}))
		}
		return record.DropEmpty(triangles)
	case shapeUnknown:
		_, hasParts := t.find(geometryParts)
		if hasParts || len(t.vector(geometryXY, ordinateSize)) > 0 {
			d.fail(record.Corrupt("neither the geometry nor the header gives its type"))
		}
	default:
		d.fail(record.Corrupt("%d is not a geometry type of FlatGeobuf", s))
	}
	return nil
}

// members decodes the parts of a geometry, all of which must be of type T.
func members[T orb.Geometry](d *decoder, t table, s shape, depth int) []T {
	parts := t.children(geometryParts)
	decoded := make([]T, parts.count)
	for i := range decoded {
		part, ok := d.geometry(parts.at(i), s, depth+1).(T)
		if !ok {
			d.fail(record.Corrupt("a part of the geometry is not a %s", part.GeoJSONType()))
			return nil
		}
		decoded[i] = part
	}
	return decoded
}

func (d *decoder) collection(t table, depth int) orb.Collection {
	collection := orb.Collection{}
	parts := t.children(geometryParts)
	for i := range parts.count {
		if g := d.geometry(parts.at(i), shapeUnknown, depth+1); d.gaps.KeepMember() && g != nil {
			collection = append(collection, g)
		}
	}
	return collection
}

// point gives an empty MultiPoint for an empty point, since orb has none.
func (d *decoder) point(t table) orb.Geometry {
	xy := d.coordinates(t)
	if len(xy) == 0 {
		return orb.MultiPoint{}
	}
	if len(xy) > pointSize {
		d.fail(record.Corrupt("a point has %d positions", len(xy)/pointSize))
	}
	p := pointAt(xy)
	if math.IsNaN(p[0]) && math.IsNaN(p[1]) {
		return orb.MultiPoint{}
	}
	d.gaps.Missing = d.gaps.Missing || !record.Finite(p)
	return p
}

func (d *decoder) multiPoint(t table) orb.MultiPoint {
	all := d.vertices(t)
	kept := all[:0]
	for _, p := range all {
		d.gaps.Missing = !record.Finite(p)
		if d.gaps.KeepMember() {
			kept = append(kept, p)
		}
	}
	return kept
}

// coordinates returns the bytes of a whole number of points.
func (d *decoder) coordinates(t table) []byte {
	xy := t.vector(geometryXY, ordinateSize)
	if len(xy)%pointSize != 0 {
		d.fail(record.Corrupt("the geometry has an x without a y"))
		return nil
	}
	if len(t.vector(geometryZ, ordinateSize))+len(t.vector(geometryM, ordinateSize)) > 0 {
		d.warn(record.DroppedZM)
	}
	return xy
}

func (d *decoder) vertices(t table) []orb.Point {
	xy := d.coordinates(t)
	points := d.points.Make(len(xy) / pointSize)
	const exponent = 0x7ff << 52 // all its bits are set in NaN and the infinities
	for i := range points {
		position := (*[pointSize]byte)(xy[i*pointSize:])
		x := binary.LittleEndian.Uint64(position[:ordinateSize])
		y := binary.LittleEndian.Uint64(position[ordinateSize:])
		points[i][0] = math.Float64frombits(x)
		points[i][1] = math.Float64frombits(y)
		if x&exponent == exponent || y&exponent == exponent {
			d.gaps.Missing = true
		}
	}
	return points
}

// paths cuts a geometry's vertices into its rings or lines. With only one, the ends may be left out.
func (d *decoder) paths(t table) []orb.Ring {
	points := d.vertices(t)
	ends := t.vector(geometryEnds, lengthSize)
	if len(ends) <= lengthSize {
		return d.rings.Clone([]orb.Ring{points})
	}
	paths := d.rings.Make(len(ends) / lengthSize)
	var start uint32
	for i := range paths {
		end := flatbuffers.GetUint32(ends[i*lengthSize:])
		isLast := i == len(paths)-1
		if end < start || end > uint32(len(points)) || isLast && end < uint32(len(points)) {
			d.fail(record.Corrupt("part %d of the geometry ends at vertex %d of %d", i, end, len(points)))
			return nil
		}
		paths[i] = points[start:end:end]
		start = end
	}
	return paths
}

func (d *decoder) polygon(rings []orb.Ring) orb.Polygon {
	for i, ring := range rings {
		if record.Unclosed(ring) && !d.gaps.Missing {
			rings[i] = append(ring, ring[0])
			d.warn(record.ClosedRing)
		}
	}
	polygon, err := record.DropEmptyRings(rings)
	d.fail(err)
	return polygon
}

func pointAt(b []byte) orb.Point {
	b = b[:pointSize]
	return orb.Point{flatbuffers.GetFloat64(b), flatbuffers.GetFloat64(b[ordinateSize:])}
}

func boxAt(b []byte) orb.Bound { return orb.Bound{Min: pointAt(b), Max: pointAt(b[pointSize:])} }
