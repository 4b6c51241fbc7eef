package geopackage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/ncruces/go-sqlite3"
	"github.com/ncruces/go-sqlite3/ext/rtree"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A database is a connection to SQLite.
//
// Its methods return no errors. The first error stays in db.err and later statements do nothing, so a
// series of statements is checked once, at its end.
type database struct {
	conn   *sqlite3.Conn
	mount  *mount
	budget budget // of a connection to an input
	err    error

	// For the spatial functions.
	systems  map[int32]crs.System // by id, those that they have needed
	calling  bool                 // one is running
	warnings record.Warnings      // that no batch has taken yet

	unlockedAt time.Time // for an input that is read without locks, when it was last changed
}

func connect(name string, m *mount) *database {
	db := &database{mount: m}
	// SQLite has an address space of its own, in which a whole row must fit. It is reserved, not used.
	const addressSpace = min(math.MaxInt32, math.MaxInt/8)
	conn, err := sqlite3.OpenContext(sqlite3.WithMaxMemory(context.Background(), addressSpace), name)
	db.conn = conn
	db.fail(err)
	db.exec("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")
	return db
}

// patience is how long a connection waits for another to give up its lock.
const patience = 10 * time.Minute

// connectShared opens a file as any other program does, with SQLite's locks and journal. The mode is rw or rwc.
func connectShared(path, mode string, temporaryLimit int64) *database {
	m := mountShared(temporaryLimit)
	escaped := strings.NewReplacer("%", "%25", "?", "%3F", "#", "%23").Replace(filepath.Clean(path))
	db := connect("file:"+escaped+"?mode="+mode+"&vfs="+m.name, m)
	if db.err == nil {
		db.fail(db.conn.BusyTimeout(patience))
	}
	return db
}

// connectMounted takes over a mount.
func connectMounted(m *mount) *database {
	db := connect(m.uri(), m)
	// In exclusive mode, SQLite keeps the index of a write-ahead log in memory and not in a -shm file.
	db.exec("PRAGMA locking_mode = EXCLUSIVE")
	return db
}

// connectOutput opens a staged file. It needs no journal, since after any error it is thrown away.
func connectOutput(file *os.File) *database {
	db := connectMounted(mountOutput(file))
	// A polygon of some hundred vertices fills over half of one of the usual pages, and leaves the rest empty.
	db.exec("PRAGMA page_size = 16384")
	db.exec("PRAGMA journal_mode = OFF; PRAGMA foreign_keys = OFF")
	db.exec("PRAGMA synchronous = FULL") // see outputFile
	db.loadRTree()
	return db
}

func (db *database) loadRTree() {
	if db.err == nil {
		db.fail(rtree.Register(db.conn))
	}
}

// close returns the first error. It may be called again.
func (db *database) close() error {
	if db.conn != nil {
		for _, statement := range slices.Collect(db.conn.Stmts()) {
			_ = statement.Close() // it would repeat the error of its last step
		}
		db.fail(db.conn.Close())
		db.conn = nil
	}
	db.mount.remove()
	err := db.err
	db.fail(fs.ErrClosed)
	return err
}

// fail keeps the first error. It ignores nil.
func (db *database) fail(err error) {
	switch {
	case db.err != nil, err == nil:
	case errors.Is(err, sqlite3.INTERRUPT):
		db.err = cmp.Or(db.budget.overdrawn(), err)
	case db.mount != nil && db.mount.exceeded:
		db.err = overLimit(db.mount.temporaryLimit, "bytes in a temporary file")
	default:
		db.err = explain(err)
	}
}

// explain gives an error of SQLite its class, and leaves others as they are.
func explain(err error) error {
	cause := strings.TrimPrefix(err.Error(), "sqlite3: ")
	switch {
	case errors.Is(err, sqlite3.CORRUPT), errors.Is(err, sqlite3.NOTADB):
		return record.Corrupt("the GeoPackage is damaged: %s", cause)
	case strings.Contains(cause, "no such function"), strings.Contains(cause, "wrong number of arguments to function"):
		return record.Unsupported("the layer's SQL calls a function that polyq lacks (%s); save the layer as a table with ogr2ogr",
			strings.TrimPrefix(cause, "SQL logic error: "))
	case errors.Is(err, sqlite3.ERROR), errors.Is(err, sqlite3.CONSTRAINT):
		return record.Corrupt("the GeoPackage's tables are not as expected: %s", cause)
	case errors.Is(err, sqlite3.BUSY):
		return fmt.Errorf("the GeoPackage stays locked; finish reading or editing it elsewhere first: %w", err)
	case errors.Is(err, sqlite3.READONLY_ROLLBACK):
		return record.Corrupt("its -journal file shows an unfinished change, and to roll that back needs permission to write")
	case errors.Is(err, sqlite3.TOOBIG), errors.Is(err, sqlite3.NOMEM):
		return record.Limit("a value or a row is larger than the limit for SQLite")
	}
	return err
}

// survive is deferred around the use of SQLite, which panics when its address space is full.
func survive(err *error) {
	if cause := recover(); cause != nil {
		*err = record.Limit("SQLite gave up: %v", cause)
	}
}

// prepare returns a statement with its parameters bound, or nil after an error.
func (db *database) prepare(sql string, parameters ...any) *sqlite3.Stmt {
	if db.err != nil {
		return nil
	}
	statement, _, err := db.conn.Prepare(sql)
	db.fail(err)
	for i, v := range parameters {
		if db.err == nil {
			db.fail(bind(statement, i+1, v))
		}
	}
	if db.err != nil {
		return nil
	}
	return statement
}

func bind(statement *sqlite3.Stmt, parameter int, v any) error {
	switch v := v.(type) {
	case string:
		return statement.BindText(parameter, v)
	case int64:
		return statement.BindInt64(parameter, v)
	case float64:
		return statement.BindFloat(parameter, v)
	}
	return fmt.Errorf("SQLite has no type for %T", v)
}

// step advances a statement, and reports whether it has a row.
func (db *database) step(statement *sqlite3.Stmt) bool {
	if db.err != nil {
		return false
	}
	db.budget.excuse()
	if statement.Step() {
		return true
	}
	db.fail(statement.Err())
	return false
}

// exec runs statements that have no parameters.
func (db *database) exec(sql string) {
	if db.err == nil {
		db.fail(db.conn.Exec(sql))
	}
}

// each calls visit for each row of a query.
func (db *database) each(visit func(row *sqlite3.Stmt), sql string, parameters ...any) {
	statement := db.prepare(sql, parameters...)
	for db.step(statement) {
		visit(statement)
	}
	db.fail(statement.Close())
}

// run runs one statement.
func (db *database) run(sql string, parameters ...any) {
	db.each(func(*sqlite3.Stmt) {}, sql, parameters...)
}

// integer returns the value of a query of one row and column. ok is false if there is none, or it is null.
func (db *database) integer(sql string, parameters ...any) (n int64, ok bool) {
	db.each(func(row *sqlite3.Stmt) {
		ok = row.ColumnType(0) != sqlite3.NULL
		n = row.ColumnInt64(0)
	}, sql, parameters...)
	return n, ok
}

// has reports whether the database has a table, a view, an index or a trigger of this name.
func (db *database) has(name string) bool {
	_, ok := db.integer("SELECT 1 FROM main.sqlite_schema WHERE name = ? COLLATE NOCASE", name)
	return ok
}

// quote makes a name an identifier of SQL. A NUL in it ends the statement early, which is a syntax error.
func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
