package geopackage

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/ncruces/go-sqlite3"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// The columns of a source's query.
const (
	keyColumn = iota
	geometryColumn
	firstFieldColumn
)

// A source reads a table in the order of its fids. A connection is for one goroutine, so Next takes the
// values out of SQLite and copies the geometry blobs, and the jobs parse those.
type source struct {
	file      *snapshot
	table     *table
	layer     driver.Layer
	header    record.Header
	parts     record.Parts
	windows   []orb.Bound // nil unless the index is used
	numbering numbering

	query  *sqlite3.Stmt // nil before the first batch
	rows   int           // read so far
	ended  bool
	values record.Slab[any]
	spare  chan []byte // the buffers of finished jobs
}

func openSource(in driver.Input) (_ driver.Source, err error) {
	defer survive(&err)
	file, err := openSnapshot(in.File, in.Path)
	if err != nil {
		return nil, err
	}
	t := file.readTable(in.Layer)
	s := &source{file: file, table: t, parts: in.Parts, spare: make(chan []byte, 16)}
	s.layer = driver.Layer{Fields: t.fields(), HasIDs: t.key != "", Indexed: t.index != "", Extent: file.extent(t.name)}
	s.numbering = newNumbering(file.database, t)
	s.layer.Rows = s.numbering.rows
	s.header.CRS = file.readSystem(t.systemID, &s.header.Warnings)
	if s.layer.Indexed {
		s.windows = in.Windows
	}
	if file.err != nil {
		return nil, file.close()
	}
	return s, nil
}

func (s *source) Layer() driver.Layer   { return s.layer }
func (s *source) Header() record.Header { return s.header }

func (s *source) Close() error {
	_ = s.file.close() // Next has returned any error that matters
	return nil
}

func (s *source) prepareQuery() *sqlite3.Stmt {
	// A column is named with its table, or SQLite might take a name that it does not know for a string.
	t := s.table
	columns := []string{keyColumn: "NULL", geometryColumn: "NULL"}
	var clauses string
	var parameters []any
	if len(s.windows) > 0 {
		var query string
		query, parameters = windowQuery(t.index, s.windows)
		clauses = " WHERE t." + quote(t.key) + " IN (" + query + ")"
	}
	if t.key != "" {
		columns[keyColumn] = "t." + quote(t.key)
		clauses += " ORDER BY 1"
	}
	if s.parts.Geometry && t.geometry != "" {
		columns[geometryColumn] = "t." + quote(t.geometry)
	}
	if s.parts.Attributes {
		for _, c := range t.columns {
			columns = append(columns, "t."+quote(c.name))
		}
	}
	// Without a key, NOT INDEXED keeps the order the same whichever columns are read.
	return s.file.prepare("SELECT "+strings.Join(columns, ", ")+" FROM main."+quote(t.name)+" AS t NOT INDEXED"+clauses, parameters...)
}

// A chunk is a batch whose geometries are still blobs.
type chunk struct {
	batch *record.Batch
	blobs []byte
	ends  []int // in blobs, of each row's
	size  int   // of the values, roughly
}

func (s *source) Next() (_ record.Job, err error) {
	defer survive(&err)
	if s.query == nil {
		s.query = s.prepareQuery()
	}
	c := &chunk{batch: &record.Batch{First: s.rows}}
	select {
	case c.blobs = <-s.spare:
	default:
	}
	for !s.ended && len(c.blobs)+c.size < record.BatchBytes && len(c.ends) < record.BatchRows {
		s.ended = !s.file.step(s.query)
		if !s.ended {
			s.readRow(c)
		}
	}
	if s.ended && len(s.windows) == 0 && s.rows != s.layer.Rows {
		s.file.fail(record.Corrupt("the GeoPackage is damaged: the layer has %d rows, but %d were counted in it or in its spatial index",
			s.rows, s.layer.Rows))
	}
	if err := s.file.check(); err != nil || len(c.ends) == 0 {
		return nil, cmp.Or(err, io.EOF)
	}
	return func() (*record.Batch, error) { return s.parse(c) }, nil
}

// readRow adds the query's current row to a chunk.
func (s *source) readRow(c *chunk) {
	b := c.batch
	row := s.rows
	s.rows++
	if len(s.windows) > 0 {
		row = s.numbering.rowOf(s.query.ColumnInt64(keyColumn))
		b.Numbers = append(b.Numbers, row)
		b.First = b.Numbers[0]
	}
	blob := s.query.ColumnRawBlob(geometryColumn)
	if len(c.blobs)+len(blob) > max(cap(c.blobs), 4<<10) {
		c.blobs = slices.Grow(c.blobs, record.BatchBytes) // in one step, where append would take twenty
	}
	c.blobs = append(c.blobs, blob...)
	c.ends = append(c.ends, len(c.blobs))
	if !s.parts.Attributes {
		return
	}
	if s.layer.HasIDs {
		id, _ := storedValue(s.query, keyColumn)
		b.IDs = append(b.IDs, id)
	}
	values := s.values.Make(len(s.layer.Fields))
	for i, field := range s.layer.Fields {
		stored, guessed := storedValue(s.query, firstFieldColumn+i)
		if guessed {
			b.Warnings.Add(notUTF8, row)
		}
		var ok bool
		if values[i], ok = conform(stored, field.Type); !ok {
			message := "field " + field.Name + " has a value that is not of its type, " + columnTypes[field.Type] + ", and is read as null"
			b.Warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, row)
		}
		const bytesPerValue = 8
		text, _ := stored.(string)
		c.size += bytesPerValue + len(text)
	}
	b.Rows = append(b.Rows, values)
}

var notUTF8 = record.Note{Kind: record.WarnEncoding, Message: "text is not UTF-8 and was read as Windows-1252"}

// parse is the job of a chunk.
func (s *source) parse(c *chunk) (*record.Batch, error) {
	b := c.batch
	b.Geometries = make([]orb.Geometry, len(c.ends))
	var row, start int
	parser := wkb.Parser{Warn: func(n record.Note) { b.Warnings.Add(n, row) }}
	for i, end := range c.ends {
		row = b.First + i
		if b.Numbers != nil {
			row = b.Numbers[i]
		}
		if end > start {
			var err error
			if b.Geometries[i], err = parseBlob(&parser, c.blobs[start:end]); err != nil {
				return nil, record.At(row, 0, err)
			}
		}
		start = end
	}
	select {
	case s.spare <- c.blobs[:0]:
	default:
	}
	return b, nil
}
