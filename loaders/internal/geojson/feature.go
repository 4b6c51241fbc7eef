package geojson

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/column"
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

	request    record.Request
	batch      *record.Batch
	row        int            // the current item's row number in the file
	to         record.Builder // where its geometry goes
	start      record.Mark    // of that geometry
	unwanted   column.Flat    // a place for geometry that is read only for its crs member
	crsText    []byte         // the latest crs member
	crsName    string         // the name in it
	properties []property     // in order of first appearance
	index      map[string]int // from a name to its place in properties
	compacted  bytes.Buffer   // the latest nested value
}

// A property is a name that the batch has met.
type property struct {
	name  string
	draft int // its place among the batch's drafts, or -1 if it is not wanted
}

// decode returns the batch of items, whose row numbers start at first.
func decode(items []item, first int, r record.Request) (*record.Batch, error) {
	d := decoder{request: r, batch: record.NewBatch(first, len(items)), index: map[string]int{}}
	if r.Geometry {
		arrays := 0 // each vertex is one
		for _, it := range items {
			arrays += bytes.Count(it.text, []byte{'['})
		}
		d.batch.Geometry.Grow(len(items), 2*len(items), arrays)
	}
	for n, it := range items {
		d.row = first + n
		if err := d.read(it.text); err != nil {
			line := it.line + bytes.Count(d.text, []byte{'\n'}) // fail has cut the text off at the error
			return nil, record.At(d.row, line, err)
		}
	}
	return d.batch, nil
}

// read adds the feature that starts a text to the batch, as the current row.
func (d *decoder) read(text []byte) error {
	d.text = text
	d.pos = 0
	if d.to.Warn == nil {
		d.to.Warn = d.warn
	}
	into := func(to *column.Flat) error {
		d.to.Flat = to
		d.start = d.to.Mark()
		d.feature()
		return d.err
	}
	if d.request.Geometry {
		return d.batch.Geometry.Build(into)
	}
	d.unwanted.Reset()
	return into(&d.unwanted)
}

func (d *decoder) warn(n record.Note) { d.batch.Warnings.Add(n, d.row) }

// feature reads a Feature, or a bare geometry in its place.
func (d *decoder) feature() {
	if d.acceptWord("null") {
		d.warn(record.NoCoordinates)
		return
	}
	var typeName []byte
	var hasGeometry, hasProperties, hasMembers bool
	for name := range d.members() {
		hasMembers = true
		switch key := string(name); {
		case key == "type":
			typeName = d.stringBytes()
			if d.err == nil && !isType(typeName, "Feature") {
				d.bareGeometry()
				return
			}
		case key == "geometry":
			hasGeometry = true
			d.featureGeometry()
		case key == "properties":
			hasProperties = true
			d.readProperties()
		case key == "id" && d.request.IDs:
			d.id()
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
}

// bareGeometry reads the item again from its start, now that its type has shown it not to be a Feature.
func (d *decoder) bareGeometry() {
	if !d.request.Geometry && !d.mayNameSystem(d.text) {
		d.noteForms(d.text)
		return
	}
	d.pos = 0
	d.featureGeometry()
}

// valueFor reads a value for a draft. Text that does not decode is null, and a fault.
func (d *decoder) valueFor(draft *record.Draft) (column.Value, record.Kinds) {
	v, kind := d.value()
	if !utf8.ValidString(v.Text) {
		draft.FailToDecode(d.row)
		return column.Value{}, kind
	}
	return v, kind
}

func (d *decoder) id() {
	v, kind := d.valueFor(&d.batch.DraftID)
	d.batch.DraftID.Kinds |= kind
	d.batch.DraftID.Set(d.row-d.batch.First, v)
}

// readProperties gives the wanted properties of a feature to their drafts.
func (d *decoder) readProperties() {
	if !d.request.Attributes {
		d.skip()
		return
	}
	// PHP writes an empty object as an empty array.
	if d.acceptWord("null") || d.acceptWord("[]") {
		return
	}
	next := 0
	for name := range d.members() {
		i := d.property(name, next)
		next = i + 1
		if draft := d.properties[i].draft; draft >= 0 {
			d.readProperty(&d.batch.Drafts[draft])
		} else {
			d.skip()
		}
	}
}

func (d *decoder) readProperty(draft *record.Draft) {
	v, kind := d.valueFor(draft)
	if d.err != nil {
		return
	}
	row := d.row - d.batch.First
	if draft.Has(row) {
		d.warn(record.Note{Kind: record.WarnAttribute, Message: "a property is given twice; the last value is kept"})
	}
	draft.Set(row, v)
	if !d.request.FirstPass() {
		return
	}
	if kind == record.HasText && draft.Kinds&record.HasText == 0 { // text is tried as a date until the column has other text
		kind = textKind(v.Text)
	}
	draft.Add(kind, v.Text, d.row)
}

func textKind(s string) record.Kinds {
	if s == "" || record.IsNullWord(s) {
		return record.HasMissing
	}
	return text.DateKind(s)
}

// property returns the place of the property with a name, and adds it if it is new. It tries the place guess first:
// most features list the same names in the same order, so that saves a map lookup.
func (d *decoder) property(name []byte, guess int) int {
	if guess < len(d.properties) && d.properties[guess].name == string(name) {
		return guess
	}
	key := record.ReadableName(view(name))
	if i, known := d.index[key]; known {
		return i
	}
	i := len(d.properties)
	if i == record.MaxFields {
		d.fail(record.ErrTooWide)
	}
	p := property{name: strings.Clone(key), draft: -1}
	if d.request.Wants(key) {
		p.draft = len(d.batch.Drafts)
		d.batch.Drafts = append(d.batch.Drafts, record.NewDraft(record.Column{Name: p.name, Kinds: record.QuotedDates}, d.batch.Len))
		if key != string(name) {
			d.batch.Drafts[p.draft].FailToDecode(-1)
		}
	}
	d.index[p.name] = i
	d.properties = append(d.properties, p)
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
