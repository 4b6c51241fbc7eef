package geojson

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

func (d *decoder) geometry() orb.Geometry {
	if d.word("null") || d.word("{}") {
		return nil
	}
	if d.depth++; d.depth > record.MaxDepth {
		d.fail(record.ErrTooDeep)
	}
	var (
		kind      []byte
		g         orb.Geometry
		postponed int // where the coordinates are, if they came before the type
	)
	for name := range d.members() {
		switch key := string(name); {
		case key == "type":
			kind = d.stringBytes()
		case key == "geometries":
			g = d.collection()
		case key != "coordinates":
			d.skip()
		case kind == nil:
			postponed = d.i
			d.leap()
		default:
			g = d.coordinates(kind)
		}
	}
	d.depth--
	switch end := d.i; {
	case d.err != nil:
	case kind == nil:
		d.fail(record.Corrupt(`a geometry has no "type"`))
	case is(kind, "Topology"):
		d.fail(record.Unsupported("this is TopoJSON, not GeoJSON; convert it with ogr2ogr"))
	case is(kind, "FeatureCollection"):
		d.fail(record.Corrupt(`a FeatureCollection must stand at the top and have an array of "features"`))
	case postponed > 0:
		d.i = postponed
		if g = d.coordinates(kind); d.err == nil {
			d.i = end
		}
	case g == nil:
		d.fail(record.Corrupt(`an object of type %.40q is neither a Feature nor a geometry with "coordinates"`, kind))
	}
	return g
}

func (d *decoder) collection() orb.Collection {
	parts := orb.Collection{}
	for ok := d.enter('[', ']'); ok; ok = d.more(']') {
		if g := d.geometry(); g != nil {
			parts = append(parts, g)
		}
	}
	return parts
}

func (d *decoder) coordinates(kind []byte) orb.Geometry {
	switch {
	case is(kind, "Polygon"):
		return d.polygon()
	case is(kind, "MultiPolygon"):
		parts := orb.MultiPolygon{}
		for ok := d.array(); ok; ok = d.more(']') {
			if p := d.polygon(); len(p) > 0 {
				parts = append(parts, p)
			}
		}
		return parts
	case is(kind, "LineString"):
		return orb.LineString(d.pointSlab.Clone(d.positions()))
	case is(kind, "MultiLineString"):
		parts := orb.MultiLineString{}
		for ok := d.array(); ok; ok = d.more(']') {
			if line := d.positions(); len(line) > 0 {
				parts = append(parts, d.pointSlab.Clone(line))
			}
		}
		return parts
	case is(kind, "Point"):
		if p, ok := d.position(); ok {
			return p
		}
		return orb.MultiPoint{} // orb has no empty point
	case is(kind, "MultiPoint"):
		return orb.MultiPoint(d.pointSlab.Clone(d.positions()))
	}
	d.fail(record.Corrupt("%.40q is not a geometry type with coordinates", kind))
	return nil
}

// array starts an array, for which null may stand, and reports whether it has an element.
func (d *decoder) array() bool {
	if d.peek() == 'n' && d.word("null") {
		return false
	}
	return d.enter('[', ']')
}

func (d *decoder) polygon() orb.Polygon {
	d.rings = d.rings[:0]
	for ok := d.array(); ok; ok = d.more(']') {
		if record.Open(d.positions()) {
			d.path = append(d.path, d.path[0])
			d.warn(record.ClosedRing)
		}
		d.rings = append(d.rings, d.pointSlab.Clone(d.path))
	}
	rings, err := record.Tidy(d.rings)
	if err != nil {
		d.fail(err)
	}
	return d.ringSlab.Clone(rings)
}

// positions reads into d.path, which the next call overwrites.
func (d *decoder) positions() []orb.Point {
	d.path = d.path[:0]
	for ok := d.array(); ok; ok = d.more(']') {
		if p, ok := d.position(); ok {
			d.path = append(d.path, p)
		}
	}
	return d.path
}

func (d *decoder) position() (p orb.Point, ok bool) {
	if !d.array() {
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
	d.peek()
	x, n := text.Float(d.b[d.i:])
	if d.i += n; n == 0 {
		if d.notFinite() {
			d.fail(record.ErrNotFinite)
		}
		d.unexpected("a number")
	}
	return x
}
