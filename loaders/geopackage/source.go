package geopackage

import (
	"cmp"
	"io"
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

// A source reads a table in the order of its fids. Next does all the work, and leaves none to its jobs: a
// connection is for one goroutine, and to copy a blob out of SQLite costs about as much as to parse it there.
type source struct {
	file      *snapshot
	table     *table
	layer     driver.OldLayer
	header    record.Header
	parts     record.Parts
	windows   []orb.Bound // nil unless the index is used
	numbering numbering

	query     *sqlite3.Stmt // nil before the first batch
	rows      int           // read so far
	row       int           // the number of the latest
	batchRows int           // in the latest batch
	ended     bool
	values    record.Slab[any]
	parser    wkb.Parser
	large     []byte // the latest large blob
}

func openSource(in driver.OldInput) (_ driver.OldSource, err error) {
	defer survive(&err)
	file, err := openSnapshot(in.File, in.Path)
	if err != nil {
		return nil, err
	}
	name, err := in.ChooseLayer(file.layerNames())
	file.fail(err)
	t := file.readTable(name)
	s := &source{file: file, table: t, parts: in.Parts}
	s.layer = driver.OldLayer{Fields: t.fields(), HasIDs: t.key != "", Indexed: t.index != "", Extent: file.extent(t.name)}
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

func (s *source) Layer() driver.OldLayer { return s.layer }
func (s *source) Header() record.Header  { return s.header }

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
		s.file.loadRTree()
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
		if t.seekable {
			columns[geometryColumn] = unlessLarge(columns[geometryColumn])
		}
	}
	if s.parts.Attributes {
		for _, c := range t.columns {
			columns = append(columns, "t."+quote(c.name))
		}
	}
	// Without a key, NOT INDEXED keeps the order the same whichever columns are read.
	return s.file.prepare("SELECT "+strings.Join(columns, ", ")+" FROM main."+quote(t.name)+" AS t NOT INDEXED"+clauses, parameters...)
}

func (s *source) Next() (_ record.OldJob, err error) {
	defer survive(&err)
	if s.query == nil {
		s.query = s.prepareQuery()
	}
	b := s.newBatch()
	s.parser.Warn = func(n record.Note) { b.Warnings.Add(n, s.row) }
	for size := 0; !s.ended && size < record.BatchBytes && len(b.Geometries) < record.BatchRows; {
		s.ended = !s.file.step(s.query)
		if s.ended {
			break
		}
		s.numberRow(b)
		size += s.readGeometry(b)
		if s.parts.Attributes {
			size += s.readAttributes(b)
		}
	}
	if s.ended && len(s.windows) == 0 && s.rows != s.layer.Rows {
		s.file.fail(record.Corrupt("the GeoPackage is damaged: the layer has %d rows, but %d were counted in it or in its spatial index",
			s.rows, s.layer.Rows))
	}
	if err := s.file.check(); err != nil || len(b.Geometries) == 0 {
		return nil, cmp.Or(err, io.EOF)
	}
	s.batchRows = len(b.Geometries)
	return func() (*record.OldBatch, error) { return b, nil }, nil
}

// newBatch makes room for a few more rows than the latest batch had.
func (s *source) newBatch() *record.OldBatch {
	room := s.batchRows + s.batchRows/8
	b := &record.OldBatch{Geometries: make([]orb.Geometry, 0, room)}
	if s.parts.Attributes {
		b.Rows = make([][]any, 0, room)
	}
	if s.parts.Attributes && s.layer.HasIDs {
		b.IDs = make([]any, 0, room)
	}
	return b
}

// numberRow sets s.row for the query's current row, which is to be the next of a batch.
func (s *source) numberRow(b *record.OldBatch) {
	s.row = s.rows
	s.rows++
	if len(s.windows) > 0 {
		s.row = s.numbering.rowOf(s.query.ColumnInt64(keyColumn))
		b.Numbers = append(b.Numbers, s.row)
	}
	if len(b.Geometries) == 0 {
		b.First = s.row
	}
}

// readGeometry adds the current row's geometry to a batch, and returns its size in bytes.
func (s *source) readGeometry(b *record.OldBatch) int {
	var g orb.Geometry
	blob := s.blob()
	if len(blob) > 0 {
		var err error
		if g, err = parseBlob(&s.parser, blob); err != nil {
			s.file.fail(record.At(s.row, 0, err))
		}
	}
	b.Geometries = append(b.Geometries, g)
	return len(blob)
}

var notUTF8 = record.Note{Kind: record.WarnEncoding, Message: "text is not UTF-8 and was read as Windows-1252"}

// readAttributes adds the current row's id and values to a batch, and returns roughly their size in bytes.
func (s *source) readAttributes(b *record.OldBatch) (size int) {
	if s.layer.HasIDs {
		id, _ := storedValue(s.query, keyColumn)
		b.IDs = append(b.IDs, id)
	}
	values := s.values.Make(len(s.layer.Fields))
	for i, field := range s.layer.Fields {
		stored, guessed := storedValue(s.query, firstFieldColumn+i)
		if guessed {
			b.Warnings.Add(notUTF8, s.row)
		}
		var ok bool
		if values[i], ok = conform(stored, field.Type); !ok {
			message := "field " + field.Name + " has a value that is not of its type, " + columnTypes[field.Type] + ", and is read as null"
			b.Warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, s.row)
		}
		const bytesPerValue = 8
		text, _ := stored.(string)
		size += bytesPerValue + len(text)
	}
	b.Rows = append(b.Rows, values)
	return size
}
