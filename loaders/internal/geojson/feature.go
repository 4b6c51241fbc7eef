package geojson

import (
	"bytes"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A decoder turns the items of one batch into features.
type decoder struct {
	b     []byte
	i     int
	depth int
	err   error

	parts record.Parts
	batch record.Batch
	row   int
	index map[string]int // of batch.Columns

	values    []any
	path      []orb.Point
	rings     []orb.Ring
	valueSlab record.Slab[any]
	pointSlab record.Slab[orb.Point]
	ringSlab  record.Slab[orb.Ring]
}

func decode(items []item, first int, parts record.Parts) (*record.Batch, error) {
	d := decoder{parts: parts, index: map[string]int{}}
	d.batch = record.Batch{First: first, Geometries: make([]orb.Geometry, len(items))}
	if parts.Attributes {
		d.batch.Rows = make([][]any, len(items))
	}
	for n, it := range items {
		d.b, d.i, d.row, d.values = it.text, 0, first+n, d.values[:0]
		g, id := d.feature()
		if d.err != nil {
			return nil, record.At(d.row, it.line+bytes.Count(d.b, []byte{'\n'}), d.err)
		}
		d.batch.Geometries[n] = g
		if parts.Attributes {
			d.batch.Rows[n] = d.valueSlab.Clone(d.values)
		}
		if id != nil {
			if d.batch.IDs == nil {
				d.batch.IDs = make([]any, len(items))
			}
			d.batch.IDs[n] = id
		}
	}
	batch := d.batch // a copy, so that the text can be collected
	return &batch, nil
}

func (d *decoder) warn(n record.Note) { d.batch.Warnings.Add(n, d.row) }

// feature reads a Feature, or a geometry that stands for one.
func (d *decoder) feature() (g orb.Geometry, id any) {
	var kind []byte
	var hasGeometry bool
	for name := range d.members() {
		switch key := string(name); {
		case key == "type":
			if kind = d.stringBytes(); d.err == nil && !is(kind, "Feature") {
				return d.bareGeometry(), nil
			}
		case key == "geometry":
			if hasGeometry = true; d.parts.Geometry {
				g = d.geometry()
			} else {
				d.leap()
			}
		case key == "properties" && d.parts.Attributes:
			d.properties()
		case key == "id" && d.parts.Attributes:
			id, _ = d.value()
		case key == "attributes" && kind == nil && !bytes.Contains(d.b, []byte(`"type"`)):
			d.fail(record.Unsupported("this is Esri JSON, not GeoJSON; convert it with ogr2ogr"))
		default:
			d.skip()
		}
	}
	switch {
	case hasGeometry:
	case kind == nil:
		d.fail(record.Corrupt(`an object has no "type" and no "geometry": it is not GeoJSON`))
	default:
		d.warn(record.Note{Kind: record.WarnGeometry, Message: `a feature has no "geometry" member`})
	}
	return g, id
}

func (d *decoder) bareGeometry() orb.Geometry {
	if !d.parts.Geometry {
		return nil
	}
	d.i = 0
	return d.geometry()
}

func (d *decoder) properties() {
	// PHP writes an empty object as an empty array.
	if d.word("null") || d.word("[]") {
		return
	}
	next := 0
	for name := range d.members() {
		column := d.column(name, next)
		value, kind := d.value()
		if d.err != nil {
			return
		}
		for len(d.values) <= column {
			d.values = append(d.values, nil)
		}
		if d.values[column] != nil {
			d.warn(record.Note{Kind: record.WarnAttribute, Message: "a property is given twice; the last value is kept"})
		}
		d.values[column] = value
		d.batch.Columns[column].Kinds |= kind
		next = column + 1
	}
}

// column finds or adds a column. Features mostly list the same names, so the guess saves the hashing.
func (d *decoder) column(name []byte, guess int) int {
	columns := d.batch.Columns
	if guess < len(columns) && columns[guess].Name == string(name) {
		return guess
	}
	key := d.utf8(name)
	i, known := d.index[key]
	if !known {
		if i = len(columns); i == record.MaxFields {
			d.fail(record.ErrTooWide)
		}
		d.index[key] = i
		d.batch.Columns = append(d.batch.Columns, record.Column{Name: key})
	}
	return i
}

// is compares a type name. Hand-written files get the case wrong, and GDAL lets them.
func is(kind []byte, name string) bool {
	return len(kind) == len(name) && (string(kind) == name || bytes.EqualFold(kind, []byte(name)))
}
