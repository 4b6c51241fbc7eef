package geojson

import (
	"bytes"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

var errEsriJSON = record.Unsupported("this is Esri JSON, not GeoJSON; convert it with ogr2ogr")

// featureGeometry reads the geometry of a feature. It returns nil for null, and with a warning for one
// whose coordinates are missing.
//
// If geometry is not wanted it is skipped, unless it may have a crs member, which the schema needs.
func (d *decoder) featureGeometry() orb.Geometry {
	if !d.parts.Geometry {
		start := d.pos
		d.skipUnchecked()
		if d.err != nil || !MayNameSystem(d.text[start:d.pos]) {
			return nil
		}
		d.pos = start
	}
	d.gaps = record.Gaps{}
	g := d.geometry()
	return d.gaps.Settle(g, d.warn)
}

// geometry reads a geometry object, or returns nil for null.
//
// Members may come in any order, but coordinates cannot be read without the type. If they come first,
// they are skipped, and read when the object has ended.
func (d *decoder) geometry() orb.Geometry {
	if d.peek() != '{' {
		if d.acceptWord("null") {
			return nil
		}
		if d.acceptWord("[]") || d.acceptMissing() {
			d.gaps.Missing = true
			return nil
		}
	}
	d.depth++
	if d.depth > record.MaxDepth {
		d.fail(record.ErrTooDeep)
	}
	var (
		typeName      []byte
		g             orb.Geometry
		coordinatesAt int  // the position of coordinates that were skipped, or 0
		hasForeign    bool // whether there is a member that GeoJSON does not define
		looksEsri     bool
	)
	for name := range d.members() {
		switch key := string(name); key {
		case "type":
			if !d.acceptWord("null") {
				typeName = d.stringBytes()
			}
		case "geometries":
			if !d.acceptMissing() {
				g = d.collection()
			}
		case "coordinates":
			switch {
			case d.peek() != '[' && d.acceptMissing():
			case len(typeName) > 0:
				g = d.coordinates(typeName)
			default:
				coordinatesAt = d.pos
				d.skipUnchecked()
			}
		case "crs":
			d.system()
		default:
			hasForeign = hasForeign || key != "bbox"
			looksEsri = looksEsri || key == "rings" || key == "paths" || key == "points" || key == "x"
			d.skip()
		}
	}
	d.depth--
	if d.err != nil {
		return g
	}
	hasCoordinates := g != nil || coordinatesAt > 0 && !bytes.HasPrefix(d.text[coordinatesAt:], []byte("[]"))
	switch {
	case len(typeName) == 0 && looksEsri:
		d.fail(errEsriJSON)
	case len(typeName) == 0 && (hasCoordinates || hasForeign):
		d.fail(record.Corrupt(`a geometry has no "type"`))
	case len(typeName) == 0:
		d.gaps.Missing = true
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
	case g != nil:
	case isGeometryType(typeName) && !hasForeign: // a foreign member may be "coordinates" misspelt
		d.gaps.Missing = true
	default:
		d.fail(record.Corrupt(`an object of type %.40q is neither a Feature nor a geometry with "coordinates"`, typeName))
	}
	return g
}

func isGeometryType(typeName []byte) bool {
	types := []string{"Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection"}
	return slices.ContainsFunc(types, func(want string) bool { return isType(typeName, want) })
}

// collection reads the "geometries" of a GeometryCollection, and drops those that are null.
func (d *decoder) collection() orb.Collection {
	parts := orb.Collection{}
	for ok := d.enter('[', ']'); ok; ok = d.more(']') {
		if g := d.geometry(); d.gaps.KeepMember() && g != nil {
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
		d.path = d.path[:0]
		for ok := d.enterArray(); ok; ok = d.more(']') {
			if p, ok := d.position(); d.gaps.KeepMember() && ok {
				d.path = append(d.path, p)
			}
		}
		return orb.MultiPoint(d.pointSlab.Clone(d.path))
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
		if record.Unclosed(d.path) && !d.gaps.Missing {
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
		if d.gaps.Missing && d.accept(']') { // as in [null]
			return p, true
		}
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
		if !d.acceptMissing() {
			d.unexpected("a number")
		}
		d.gaps.Missing = true
	}
	return x
}

// acceptMissing accepts a value that stands for missing coordinates: null, NaN, "", "NA" and the like.
func (d *decoder) acceptMissing() bool {
	if d.peek() != '"' {
		return d.acceptWord("null") || d.acceptNonFinite()
	}
	end := stringEnd(d.text, d.pos)
	if end == incomplete || !record.IsMissingCoordinate(bytes.TrimSpace(d.text[d.pos+1:end-1])) {
		return false
	}
	d.pos = end
	return true
}
