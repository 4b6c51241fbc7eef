package geopackage

// A connection to SQLite is for one goroutine. So that goroutine does nothing but move cells between SQLite and a
// chunk, and jobs on all workers convert between chunks and typed columns.

import (
	"math"
	"sync"
	"unsafe"

	"github.com/ncruces/go-sqlite3"
)

// A chunk is some rows as SQLite stores them. Each row is a fid, a geometry and the fields.
type chunk struct {
	cells []cell
	bytes []byte // of text and blobs
}

// The places of a row's cells, and of the columns of a statement that gives or takes them.
const (
	keyCell = iota
	geometryCell
	firstFieldCell
)

// A cell is one value. The zero value is null.
type cell struct {
	storage sqlite3.Datatype
	length  uint32 // of text or a blob
	bits    uint64 // of a number, or where text or a blob starts
}

const cellBytes = int(unsafe.Sizeof(cell{}))

func intCell(n int64) cell     { return cell{storage: sqlite3.INTEGER, bits: uint64(n)} }
func floatCell(x float64) cell { return cell{storage: sqlite3.FLOAT, bits: math.Float64bits(x)} }

func (v cell) int() int64     { return int64(v.bits) }
func (v cell) float() float64 { return math.Float64frombits(v.bits) }

var chunks = sync.Pool{New: func() any { return &chunk{bytes: []byte{}} }} // SQLite would take nil bytes for null

// newChunk returns an empty one, which the caller should put back in chunks.
func newChunk() *chunk {
	c := chunks.Get().(*chunk)
	*c = chunk{c.cells[:0], c.bytes[:0]}
	return c
}

func (c *chunk) size() int             { return len(c.cells)*cellBytes + len(c.bytes) }
func (c *chunk) bytesOf(v cell) []byte { return c.bytes[v.bits:][:v.length] }

func (c *chunk) addNull()           { c.cells = append(c.cells, cell{}) }
func (c *chunk) addInt(n int64)     { c.cells = append(c.cells, intCell(n)) }
func (c *chunk) addFloat(x float64) { c.cells = append(c.cells, floatCell(x)) }

// addBytes adds text or a blob. It is given c.bytes with that appended.
func (c *chunk) addBytes(storage sqlite3.Datatype, extended []byte) {
	length := min(int64(len(extended)-len(c.bytes)), math.MaxInt32) // SQLite refuses one that long
	c.cells = append(c.cells, cell{storage, uint32(length), uint64(len(c.bytes))})
	c.bytes = extended
}

// fetch adds a column of a query's current row.
func (c *chunk) fetch(query *sqlite3.Stmt, i int) {
	switch query.ColumnType(i) {
	case sqlite3.INTEGER:
		c.addInt(query.ColumnInt64(i))
	case sqlite3.FLOAT:
		c.addFloat(query.ColumnFloat(i))
	case sqlite3.TEXT:
		c.addBytes(sqlite3.TEXT, append(c.bytes, query.ColumnRawText(i)...))
	case sqlite3.BLOB:
		c.addBytes(sqlite3.BLOB, append(c.bytes, query.ColumnRawBlob(i)...))
	default:
		c.addNull()
	}
}

// bind makes a cell the value of a statement's parameter.
func (c *chunk) bind(statement *sqlite3.Stmt, parameter int, v cell) error {
	switch v.storage {
	case sqlite3.INTEGER:
		return statement.BindInt64(parameter, v.int())
	case sqlite3.FLOAT:
		return statement.BindFloat(parameter, v.float())
	case sqlite3.TEXT:
		return statement.BindText(parameter, unsafe.String(unsafe.SliceData(c.bytesOf(v)), v.length))
	case sqlite3.BLOB:
		return statement.BindBlob(parameter, c.bytesOf(v))
	default:
		return statement.BindNull(parameter)
	}
}
