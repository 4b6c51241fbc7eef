package geopackage

import (
	"cmp"
	"io"
	"math"
	"strings"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A source reads a table in the order of its fids.
type source struct {
	file           *file
	driver.Request       // without windows unless the index is used
	fields         []int // those that are wanted

	db        *database     // nil before the first batch
	query     *sqlite3.Stmt // of the rows from a fid on, or of all rows if the table is not seekable
	next      int64         // the least fid that has not been read
	hits      []int64       // the fids that the index gives for the windows, less those that have been read
	locked    bool          // a transaction is open
	numbering numbering
	rows      int // read so far
	ended     bool
}

func (f *file) Scan(r driver.Request) (driver.Source, error) {
	s := &source{file: f, Request: r, numbering: f.numbering, next: math.MinInt64}
	if !f.layer.Indexed {
		s.Windows = nil
	}
	for i := range f.table.fields {
		if r.Has(i) {
			s.fields = append(s.fields, i)
		}
	}
	return s, nil
}

func (s *source) Close() error {
	if s.db != nil {
		_ = s.db.close() // Next has returned any error that matters
	}
	return nil
}

func (s *source) start() {
	s.db = s.file.connect()
	// What we ask of each row ourselves is not held against the file.
	const stepsPerColumnOrWindow = 16
	s.db.budget.limit += stepsPerColumnOrWindow * int64(s.numbering.rows) * int64(firstFieldCell+len(s.fields)+len(s.Windows))

	s.lock()

	// A column is named with its table, or SQLite might take a name that it does not know for a string.
	t := s.file.table
	columns := []string{keyCell: "NULL", geometryCell: "NULL"}
	var clauses string
	switch {
	case len(s.Windows) > 0:
		s.numbering.prepare(s.db, t)
		s.hits = s.db.search(t.index, s.Windows)
		clauses = " WHERE t." + quote(t.key) + " = ?"
	case t.seekable:
		clauses = " WHERE t." + quote(t.key) + " >= ?"
	}
	if t.key != "" {
		columns[keyCell] = "t." + quote(t.key)
		clauses += " ORDER BY 1"
	}
	if s.Geometry && t.geometry != "" {
		columns[geometryCell] = "t." + quote(t.geometry)
		if t.seekable {
			columns[geometryCell] = unlessLarge(columns[geometryCell])
		}
	}
	for _, i := range s.fields {
		columns = append(columns, "t."+quote(t.fields[i].Name))
	}
	// Without a key, NOT INDEXED keeps the order the same whichever columns are read.
	s.query = s.db.prepare("SELECT " + strings.Join(columns, ", ") + " FROM main." + quote(t.name) + " AS t NOT INDEXED" + clauses)
}

// lock begins a transaction, unless one is open, and checks that the layer is still what was opened.
func (s *source) lock() {
	if !s.locked {
		s.locked = true
		s.db.exec("BEGIN")
		s.db.fail(s.file.readStamp(s.db, s.file.table.name).check(s.file.stamp))
	}
}

// unlock ends the transaction, if the query can be taken up again where it is, which that of a view cannot. With a
// write-ahead log a reader keeps no writer waiting, and so stays in the state in which it began.
func (s *source) unlock() {
	resumes := s.file.table.seekable || len(s.Windows) > 0
	if s.db.err == nil && (s.ended || resumes && !usesLog(headerOf(s.file.data))) {
		s.locked = false
		s.db.fail(s.query.Reset())
		s.db.exec("COMMIT")
	}
	if !s.db.unlockedAt.IsZero() && !s.db.unlockedAt.Equal(s.file.modified()) {
		s.db.err = errChanged
	}
}

// seek starts the query again, at a fid.
func (s *source) seek(fid int64) {
	if s.db.err == nil {
		s.db.fail(s.query.Reset())
		s.db.fail(s.query.BindInt64(1, fid))
	}
}

// advance moves the query to the next row that is wanted, and reports whether there is one.
func (s *source) advance() bool {
	if len(s.Windows) == 0 {
		return s.db.step(s.query)
	}
	if len(s.hits) == 0 {
		return false
	}
	s.seek(s.hits[0])
	if !s.db.step(s.query) {
		s.db.fail(record.Corrupt("the GeoPackage is damaged: its spatial index names the fid %d, which the layer lacks", s.hits[0]))
	}
	s.hits = s.hits[1:]
	return s.db.err == nil
}

func (s *source) Next() (_ record.Job, err error) {
	defer survive(&err)
	if s.db == nil {
		s.start()
	}
	if s.ended {
		return nil, cmp.Or(s.db.err, io.EOF)
	}
	s.lock()
	if s.file.table.seekable {
		s.seek(s.next)
	}
	b := &record.Batch{Batch: *column.NewBatch(&s.file.layer.Schema)}
	b.First = s.rows
	c := newChunk()
	for growth := 0; !s.ended && c.size()+growth < column.BatchBytes; {
		if s.ended = !s.advance(); !s.ended {
			growth += s.fetchRow(c, &b.Batch)
		}
	}
	if s.ended && len(s.Windows) == 0 && s.rows != s.numbering.rows {
		s.db.fail(record.Corrupt("the GeoPackage is damaged: the layer has %d rows, but %d were counted in it or in its spatial index",
			s.rows, s.numbering.rows))
	}
	s.unlock()
	if err := s.db.err; err != nil || b.Len == 0 {
		chunks.Put(c)
		return nil, cmp.Or(err, io.EOF)
	}
	b.Warnings, s.db.warnings = s.db.warnings, nil
	return func() (*record.Batch, error) {
		defer chunks.Put(c)
		if err := decode(b, c, s.Parts, s.fields, s.file.table.untyped); err != nil {
			return nil, err
		}
		return b, nil
	}, nil
}

// fetchRow adds the query's current row to a chunk, and its number to the chunk's batch. It returns the growthOf its geometry.
func (s *source) fetchRow(c *chunk, b *column.Batch) (growth int) {
	if len(s.Windows) > 0 {
		b.Numbers = append(b.Numbers, s.numbering.rowOf(s.db, s.query.ColumnInt64(keyCell)))
		b.First = b.Numbers[0]
	}
	c.fetch(s.query, keyCell)
	if s.file.table.seekable {
		fid := c.cells[len(c.cells)-1].int()
		s.next = fid + 1
		s.ended = fid == math.MaxInt64
	}
	start := len(c.bytes)
	s.fetchGeometry(c, b.Number(b.Len))
	growth = growthOf(c.bytes[start:])
	for i := range s.fields {
		c.fetch(s.query, firstFieldCell+i)
	}
	b.Len++
	s.rows++
	return growth
}
