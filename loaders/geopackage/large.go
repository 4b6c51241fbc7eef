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
// place, and is read piece by piece into one buffer.
const largeBlob = 64 << 10

// unlessLarge returns the expression of SQL for a column of blobs. length does not read a blob.
func unlessLarge(column string) string {
	return fmt.Sprintf("CASE WHEN length(%s) > %d THEN 0 ELSE %[1]s END", column, largeBlob)
}

// blob returns the current row's geometry blob, which is valid until the next row.
func (s *source) blob() []byte {
	if !s.table.seekable || s.query.ColumnType(geometryColumn) != sqlite3.INTEGER {
		return s.query.ColumnRawBlob(geometryColumn)
	}
	blob, err := s.file.conn.OpenBlob("main", s.table.name, s.table.geometry, s.query.ColumnInt64(keyColumn), false)
	if err != nil {
		s.file.fail(err)
		return nil
	}
	defer blob.Close()
	if blob.Size() > s.file.size() {
		s.file.fail(record.At(s.row, 0, record.Corrupt("the geometry claims %d bytes, more than the file has", blob.Size())))
		return nil
	}
	s.large = slices.Grow(s.large[:0], int(blob.Size()))[:blob.Size()]
	for piece := range slices.Chunk(s.large, largeBlob) {
		if _, err := io.ReadFull(blob, piece); err != nil {
			s.file.fail(err)
			return nil
		}
	}
	return s.large
}
