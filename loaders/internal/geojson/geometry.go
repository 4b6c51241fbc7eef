package geojson

import (
	"bytes"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

var errEsriJSON = record.Unsupported("this is Esri JSON, not GeoJSON; convert it with ogr2ogr")

// featureGeometry reads the geometry of a feature, in place of any that it has already. It appends nothing for null, or
// with a warning for one whose coordinates are missing.
//
// If geometry is not wanted it is skipped, unless it may have a crs member, which the schema needs.
func (d *decoder) featureGeometry() {
	start := d.pos
	wanted := d.request.Geometry
	if !wanted {
		d.skipUnchecked()
		wanted = d.err == nil && d.mayNameSystem(d.text[start:d.pos])
	}
	if wanted {
		d.pos = start
		d.to = record.Builder{Flat: d.to.Flat, Warn: d.to.Warn}
		d.to.Undo(d.start)
		d.geometry()
		d.to.Finish(d.start)
	}
	d.noteForms(d.text[start:d.pos])
}

// noteForms tells the batch the types in the text of a geometry. It only looks at the strings, so that a first pass
// need not parse coordinates.
func (d *decoder) noteForms(b []byte) {
	for d.request.FirstPass() && d.batch.Dimension < geom.Areas {
		start := bytes.IndexByte(b, '"')
		if start < 0 {
			return
		}
		end := stringEnd(b, start)
		if end == incomplete {
			return
		}
		word := b[start+1 : end-1]
		if form := formNamed(word); form != 0 && form != column.Collection || bytes.IndexByte(word, '\\') >= 0 {
			d.batch.AddForm(form)
		}
		b = b[end:]
	}
}

// geometry reads a geometry object, or appends nothing for null.
//
// Members may come in any order, but coordinates cannot be read without the type. If they come first,
// they are skipped, and read when the object has ended.
func (d *decoder) geometry() {
	if d.peek() != '{' {
		if d.acceptWord("null") {
			return
		}
		if d.acceptWord("[]") || d.acceptMissing() {
			d.to.Missing = true
			return
		}
	}
	d.depth++
	if d.depth > record.MaxDepth {
		d.fail(record.ErrTooDeep)
	}
	var (
		typeName      []byte
		start         = d.to.Mark()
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
				d.to.Undo(start)
				d.collection()
			}
		case "coordinates":
			switch {
			case d.peek() != '[' && d.acceptMissing():
			case len(typeName) > 0:
				d.to.Undo(start)
				d.coordinates(typeName)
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
		return
	}
	isRead := d.to.Mark() != start
	hasCoordinates := isRead || coordinatesAt > 0 && !bytes.HasPrefix(d.text[coordinatesAt:], []byte("[]"))
	switch {
	case len(typeName) == 0 && looksEsri:
		d.fail(errEsriJSON)
	case len(typeName) == 0 && (hasCoordinates || hasForeign):
		d.fail(record.Corrupt(`a geometry has no "type"`))
	case len(typeName) == 0:
		d.to.Missing = true
	case isType(typeName, "Topology"):
		d.fail(record.Unsupported("this is TopoJSON, not GeoJSON; convert it with ogr2ogr"))
	case isType(typeName, "FeatureCollection"):
		d.fail(record.Corrupt(`a FeatureCollection must stand at the top and have an array of "features"`))
	case coordinatesAt > 0:
		end := d.pos
		d.pos = coordinatesAt
		d.to.Undo(start)
		d.coordinates(typeName)
		if d.err == nil {
			d.pos = end
		}
	case isRead:
	case formNamed(typeName) != 0 && !hasForeign: // a foreign member may be "coordinates" misspelt
		d.to.Missing = true
	default:
		d.fail(record.Corrupt(`an object of type %.40q is neither a Feature nor a geometry with "coordinates"`, typeName))
	}
}

// formNamed returns the form of a geometry type, or 0.
func formNamed(typeName []byte) column.Form {
	for form := column.Point; form <= column.Collection; form++ {
		if isType(typeName, form.String()) {
			return form
		}
	}
	return 0
}

// collection reads the "geometries" of a GeometryCollection, and drops those that are null.
func (d *decoder) collection() {
	whole := d.to.Open(column.Collection)
	for ok := d.enter('[', ']'); ok; ok = d.more(']') {
		member := d.to.Mark()
		d.geometry()
		if d.to.KeepWhole(member) && d.to.Mark() != member {
			d.to.Parts[whole.Part].Count++
		}
	}
}

// coordinates reads the "coordinates" of a geometry of the given type, and drops its empty parts.
func (d *decoder) coordinates(typeName []byte) {
	form := formNamed(typeName)
	whole := d.to.Open(form)
	switch form {
	case column.Point:
		d.position()
		d.to.EndPath(whole)
	case column.MultiPoint:
		for ok := d.enterArray(); ok; ok = d.more(']') {
			member := d.to.Mark()
			d.position()
			d.to.KeepWhole(member)
		}
		d.to.EndPath(whole)
	case column.LineString:
		d.positions()
		d.to.EndPath(whole)
	case column.MultiLineString:
		for ok := d.enterArray(); ok; ok = d.more(']') {
			line := d.to.Open(column.LineString)
			d.positions()
			d.to.EndPath(line)
			d.to.Adopt(whole, line)
		}
	case column.Polygon:
		d.polygon(whole)
	case column.MultiPolygon:
		for ok := d.enterArray(); ok; ok = d.more(']') {
			polygon := d.to.Open(column.Polygon)
			d.polygon(polygon)
			d.to.Adopt(whole, polygon)
		}
	default:
		d.fail(record.Corrupt("%.40q is not a geometry type with coordinates", typeName))
	}
}

// enterArray starts an array and reports whether it has an element. It reads null as an empty array.
func (d *decoder) enterArray() bool {
	if d.peek() == 'n' && d.acceptWord("null") {
		return false
	}
	return d.enter('[', ']')
}

// polygon reads an array of linear rings, and closes any that is open.
func (d *decoder) polygon(whole record.Mark) {
	for ok, isShell := d.enterArray(), true; ok; ok, isShell = d.more(']'), false {
		ring := d.to.Open(column.Ring)
		d.positions()
		if err := d.to.EndRing(whole, ring, isShell); err != nil {
			d.fail(err)
		}
	}
}

// positions reads an array of positions, and appends them as vertices.
func (d *decoder) positions() {
	for ok := d.enterArray(); ok; ok = d.more(']') {
		d.position()
	}
}

// position appends a vertex, unless the position is empty. A third number is its height. A fourth, to which RFC 7946
// gives no meaning, is by custom its measure.
func (d *decoder) position() {
	if !d.enterArray() {
		return
	}
	var p orb.Point
	p[0] = d.ordinate()
	if !d.accept(',') {
		if d.to.Missing && d.accept(']') { // as in [null]
			d.to.XY = append(d.to.XY, p)
			return
		}
		d.unexpected("a second coordinate")
	}
	p[1] = d.ordinate()
	if !record.Finite(p) {
		d.fail(record.ErrNotFinite)
	}
	if !d.more(']') {
		d.to.XY = append(d.to.XY, p)
		return
	}
	z, m := d.furtherOrdinate(), math.NaN()
	if d.more(']') {
		m = d.furtherOrdinate()
		for d.more(']') {
			d.skipOrdinate()
		}
	}
	d.to.AddVertex(p, z, m)
}

// furtherOrdinate reads a height or a measure, which is NaN if it is no number.
func (d *decoder) furtherOrdinate() float64 {
	d.peek() // moves past white space
	x, n := text.Float(d.text[d.pos:])
	d.pos += n
	if n > 0 {
		return x
	}
	if !d.acceptMissing() {
		d.skipOrdinate()
	}
	return math.NaN()
}

func (d *decoder) skipOrdinate() {
	d.skip()
	d.warn(record.Note{Kind: record.WarnZM, Message: "a position holds more than the numbers x, y, Z and M; the rest is left out"})
}

func (d *decoder) ordinate() float64 {
	d.peek() // moves past white space
	x, n := text.Float(d.text[d.pos:])
	d.pos += n
	if n == 0 {
		if !d.acceptMissing() {
			d.unexpected("a number")
		}
		d.to.Missing = true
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
