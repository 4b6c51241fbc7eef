package geojson

import (
	"bytes"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A decoder turns the items of one batch into features. Its methods for JSON itself, and the way in
// which they report errors, are in json.go.
type decoder struct {
	text  []byte // the current item
	pos   int    // the index in text of the next byte to read
	depth int    // how deeply the current value is nested
	err   error  // the first error
	gaps  record.Gaps

	parts       record.Parts
	batch       record.OldBatch
	row         int            // the current item's row number in the file
	crsText     []byte         // the latest crs member
	crsName     string         // the name in it
	columnIndex map[string]int // from a property's name to its index in batch.Columns

	// Buffers that each feature, path or polygon uses again.
	values []any
	path   []orb.Point
	rings  []orb.Ring

	// Finished slices are copied from the buffers into these.
	valueSlab record.Slab[any]
	pointSlab record.Slab[orb.Point]
	ringSlab  record.Slab[orb.Ring]
}

// decode returns the batch of items, whose row numbers start at first.
func decode(items []item, first int, parts record.Parts) (*record.OldBatch, error) {
	d := decoder{parts: parts, columnIndex: map[string]int{}}
	d.batch = record.OldBatch{First: first, Geometries: make([]orb.Geometry, len(items))}
	if parts.Attributes {
		d.batch.Rows = make([][]any, len(items))
	}
	for n, it := range items {
		d.text = it.text
		d.pos = 0
		d.row = first + n
		d.values = d.values[:0]
		g, id := d.feature()
		if d.err != nil {
			line := it.line + bytes.Count(d.text, []byte{'\n'}) // fail has cut the text off at the error
			return nil, record.At(d.row, line, d.err)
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
	batch := d.batch // a pointer into d would keep the text from being garbage collected
	return &batch, nil
}

func (d *decoder) warn(n record.Note) { d.batch.Warnings.Add(n, d.row) }

// feature reads a Feature, or a bare geometry in its place. It leaves the properties in d.values.
func (d *decoder) feature() (g orb.Geometry, id any) {
	if d.acceptWord("null") {
		d.warn(record.NoCoordinates)
		return nil, nil
	}
	var typeName []byte
	var hasGeometry, hasProperties, hasMembers bool
	for name := range d.members() {
		hasMembers = true
		switch key := string(name); {
		case key == "type":
			typeName = d.stringBytes()
			if d.err == nil && !isType(typeName, "Feature") {
				return d.bareGeometry(), nil
			}
		case key == "geometry":
			hasGeometry = true
			g = d.featureGeometry()
		case key == "properties":
			hasProperties = true
			d.properties()
		case key == "id" && d.parts.Attributes:
			id, _ = d.value()
		case key == "crs":
			d.system()
		case key == "attributes" && typeName == nil && !bytes.Contains(d.text, []byte(`"Feature"`)):
			d.fail(errEsriJSON)
		default:
			d.skip()
		}
	}
	switch {
	case hasGeometry:
	case typeName == nil && hasMembers && !hasProperties:
		d.fail(record.Corrupt(`an object has no "type" and no "geometry": it is not GeoJSON`))
	default:
		d.warn(record.Note{Kind: record.WarnGeometry, Message: `a feature has no "geometry" member`})
	}
	return g, id
}

// bareGeometry reads the item again from its start, now that its type has shown it not to be a Feature.
func (d *decoder) bareGeometry() orb.Geometry {
	if !d.parts.Geometry && !MayNameSystem(d.text) {
		return nil
	}
	d.pos = 0
	return d.featureGeometry()
}

// properties reads a feature's properties into d.values, each at the index of its column.
func (d *decoder) properties() {
	if !d.parts.Attributes {
		d.skip()
		return
	}
	// PHP writes an empty object as an empty array.
	if d.acceptWord("null") || d.acceptWord("[]") {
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
		d.addKind(&d.batch.Columns[column], value, kind)
		next = column + 1
	}
}

// addKind notes a value in its column. Text is tried as a date only until the column has other text.
func (d *decoder) addKind(column *record.Column, value any, kind record.Kinds) {
	s, _ := value.(string)
	if kind == record.HasText && column.Kinds&record.HasText == 0 {
		kind = textKind(s)
	}
	column.Add(kind, s, d.row)
}

func textKind(s string) record.Kinds {
	if s == "" || record.IsNullWord(s) {
		return record.HasMissing
	}
	return text.DateKind(s)
}

// column returns the index of the column with a name, and adds the column if it is new. It tries the
// index guess first: most features list the same names in the same order, so that saves a map lookup.
func (d *decoder) column(name []byte, guess int) int {
	columns := d.batch.Columns
	if guess < len(columns) && columns[guess].Name == string(name) {
		return guess
	}
	key := d.toUTF8(name)
	if i, known := d.columnIndex[key]; known {
		return i
	}
	i := len(columns)
	if i == record.MaxFields {
		d.fail(record.ErrTooWide)
	}
	d.columnIndex[key] = i
	d.batch.Columns = append(d.batch.Columns, record.Column{Name: key, Kinds: record.QuotedDates, Parse: text.ParseValue})
	return i
}

// isType reports whether the value of a "type" member is want. Like GDAL it ignores letter case, which
// hand-written files get wrong.
func isType(typeName []byte, want string) bool {
	if len(typeName) != len(want) {
		return false
	}
	return string(typeName) == want || bytes.EqualFold(typeName, []byte(want))
}
