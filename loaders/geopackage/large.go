package geopackage

import (
	"fmt"
	"io"
	"slices"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/loaders/internal/record"
)

// For each value that a query returns, SQLite takes memory in its own address space, which for a large value
// is fresh from the system and slow to touch. So a large geometry is left out of the query, which has 0 in its
// place, and is read piece by piece into the chunk.
const largeBlob = 64 << 10

// unlessLarge returns the expression of SQL for a column of blobs. length does not read a blob.
func unlessLarge(column string) string {
	return fmt.Sprintf("CASE WHEN length(%s) > %d THEN 0 ELSE %[1]s END", column, largeBlob)
}

// fetchGeometry adds the geometry of the query's current row to a chunk, as a blob however it is stored.
func (s *source) fetchGeometry(c *chunk, row int) {
	t := s.file.table
	if !t.seekable || s.query.ColumnType(geometryCell) != sqlite3.INTEGER {
		c.addBytes(sqlite3.BLOB, append(c.bytes, s.query.ColumnRawBlob(geometryCell)...))
		return
	}
	blob, err := s.db.conn.OpenBlob("main", t.name, t.geometry, s.query.ColumnInt64(keyCell), false)
	if err != nil {
		s.db.fail(err)
		return
	}
	defer blob.Close()
	if blob.Size() > s.file.size() {
		s.db.fail(record.At(row, 0, record.Corrupt("the geometry claims %d bytes, more than the file has", blob.Size())))
		return
	}
	start, size := len(c.bytes), int(blob.Size())
	c.addBytes(sqlite3.BLOB, slices.Grow(c.bytes, size)[:start+size])
	for piece := range slices.Chunk(c.bytes[start:], largeBlob) {
		if _, err := io.ReadFull(blob, piece); err != nil {
			s.db.fail(err)
			return
		}
	}
}
