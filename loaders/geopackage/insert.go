package geopackage

import (
	"strings"

	"github.com/ncruces/go-sqlite3"
)

// To start and end a statement costs SQLite more than to store a small row, so one statement inserts several. It
// allows a statement 32,766 parameters, which is enough for so many of the widest rows.
const rowsPerInsert = 16

// An inserter adds rows to a table.
type inserter struct {
	db           *database
	width        int // the cells of a row
	one, several *sqlite3.Stmt
}

func (db *database) newInserter(table string, width int) inserter {
	row := "(?" + strings.Repeat(", ?", width-1) + ")"
	sql := "INSERT OR FAIL INTO " + table + " VALUES " + row // FAIL keeps no journal to undo the statement's earlier rows
	return inserter{
		db:      db,
		width:   width,
		one:     db.prepare(sql),
		several: db.prepare(sql + strings.Repeat(", "+row, rowsPerInsert-1)),
	}
}

// add inserts the rows that some cells of a chunk make up. The chunk may be nil if they are all numbers.
func (in inserter) add(c *chunk, cells []cell) {
	for len(cells) > 0 && in.db.err == nil {
		statement, n := in.several, rowsPerInsert*in.width
		if len(cells) < n {
			statement, n = in.one, in.width
		}
		for i, v := range cells[:n] {
			in.db.fail(c.bind(statement, i+1, v))
		}
		in.db.fail(statement.Exec())
		cells = cells[n:]
	}
}
