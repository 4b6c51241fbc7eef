package geojson

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// geometry reads a geometry object. It returns nil for null and for an empty object.
//
// Members may come in any order, but coordinates cannot be read without the type. If they come first,
// they are skipped, and read when the object has ended.
func (d *decoder) geometry() orb.Geometry {
	if d.acceptWord("null") || d.acceptWord("{}") {
		return nil
	}
	d.depth++
	if d.depth > record.MaxDepth {
		d.fail(record.ErrTooDeep)
	}
	var (
		typeName      []byte
		g             orb.Geometry
		coordinatesAt int // the position of coordinates that were skipped, or 0
	)
	for name := range d.members() {
		switch string(name) {
		case "type":
			typeName = d.stringBytes()
		case "geometries":
			g = d.collection()
		case "coordinates":
			if typeName != nil {
				g = d.coordinates(typeName)
			} else {
				coordinatesAt = d.pos
				d.skipUnchecked()
			}
		default:
			d.skip()
		}
	}
	d.depth--
	if d.err != nil {
		return g
	}
	switch {
	case typeName == nil:
		d.fail(record.Corrupt(`a geometry has no "type"`))
	case isType(typeName, "Topology"):
		d.fail(record.Unsupported("this is TopoJSON, not GeoJSON; convert it with ogr2ogr"))
	case isType(typeName, "FeatureCollection"):
		d.fail(record.Corrupt(`a FeatureCollection must stand at the top and have an array of "features"`))
	case coordinatesAt > 0:
		end := d.pos
		d.pos = coordinatesAt
		g = d.coordinates(typeName)
		if d.err == nil {
			d.pos = end
		}
	case g == nil:
		d.fail(record.Corrupt(`an object of type %.40q is neither a Feature nor a geometry with "coordinates"`, typeName))
	}
	return g
}

// collection reads the "geometries" of a GeometryCollection, and drops those that are null.
func (d *decoder) collection() orb.Collection {
	parts := orb.Collection{}
	for ok := d.enter('[', ']'); ok; ok = d.more(']') {
		if g := d.geometry(); g != nil {
			parts = append(parts, g)
		}
	}
	return parts
}

// coordinates reads the "coordinates" of a geometry of the given type, and drops its empty parts.
func (d *decoder) coordinates(typeName []byte) orb.Geometry {
	switch {
	case isType(typeName, "Polygon"):
		return d.polygon()
	case isType(typeName, "MultiPolygon"):
		parts := orb.MultiPolygon{}
		for ok := d.enterArray(); ok; ok = d.more(']') {
			if p := d.polygon(); len(p) > 0 {
				parts = append(parts, p)
			}
		}
		return parts
	case isType(typeName, "LineString"):
		return orb.LineString(d.pointSlab.Clone(d.positions()))
	case isType(typeName, "MultiLineString"):
		parts := orb.MultiLineString{}
		for ok := d.enterArray(); ok; ok = d.more(']') {
			if line := d.positions(); len(line) > 0 {
				parts = append(parts, d.pointSlab.Clone(line))
			}
		}
		return parts
	case isType(typeName, "Point"):
		if p, ok := d.position(); ok {
			return p
		}
		return orb.MultiPoint{} // orb has no empty point
	case isType(typeName, "MultiPoint"):
		return orb.MultiPoint(d.pointSlab.Clone(d.positions()))
	}
	d.fail(record.Corrupt("%.40q is not a geometry type with coordinates", typeName))
	return nil
}

// enterArray starts an array and reports whether it has an element. It reads null as an empty array.
func (d *decoder) enterArray() bool {
	if d.peek() == 'n' && d.acceptWord("null") {
		return false
	}
	return d.enter('[', ']')
}

// polygon reads an array of linear rings, and closes any that is open.
func (d *decoder) polygon() orb.Polygon {
	d.rings = d.rings[:0]
	for ok := d.enterArray(); ok; ok = d.more(']') {
		d.positions()
		if record.Unclosed(d.path) {
			d.path = append(d.path, d.path[0])
			d.warn(record.ClosedRing)
		}
		d.rings = append(d.rings, d.pointSlab.Clone(d.path))
	}
	rings, err := record.DropEmptyRings(d.rings)
	if err != nil {
		d.fail(err)
	}
	return d.ringSlab.Clone(rings)
}

// positions reads an array of positions into d.path and returns that. The next call overwrites it.
func (d *decoder) positions() []orb.Point {
	d.path = d.path[:0]
	for ok := d.enterArray(); ok; ok = d.more(']') {
		if p, ok := d.position(); ok {
			d.path = append(d.path, p)
		}
	}
	return d.path
}

// position reads x and y, and skips any further ordinates. ok is false if the position is empty.
func (d *decoder) position() (p orb.Point, ok bool) {
	if !d.enterArray() {
		return p, false
	}
	p[0] = d.ordinate()
	if !d.accept(',') {
		d.unexpected("a second coordinate")
	}
	p[1] = d.ordinate()
	if !record.Finite(p) {
		d.fail(record.ErrNotFinite)
	}
	for d.more(']') {
		d.skip()
		d.warn(record.DroppedZM)
	}
	return p, true
}

func (d *decoder) ordinate() float64 {
	d.peek() // moves past white space
	x, n := text.Float(d.text[d.pos:])
	d.pos += n
	if n == 0 {
		if d.acceptNonFinite() {
			d.fail(record.ErrNotFinite)
		}
		d.unexpected("a number")
	}
	return x
}
