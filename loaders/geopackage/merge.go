package geopackage

// A layer is first written to a GeoPackage of its own. If its destination exists, the finished table and its index are
// then added to that in one transaction, under SQLite's locks and journal. So the destination is locked only for a
// moment at the end of a job, and not while the job runs, which may be reading it.

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/loaders/internal/record"
)

// checkDestination finds out before the job, and not after it, that a database cannot take the layer. It returns the
// encoding of its text, which a database must share to be attached to it.
func (s *sink) checkDestination() (encoding string, err error) {
	encoding = "UTF-8"
	if s.Into == "" {
		return encoding, nil
	}
	db := connectShared(s.Into, "rw", math.MaxInt64)
	db.exec("BEGIN")
	if !db.isBlank() {
		db.checkIsGeoPackage()
		db.hasLayer(s.Layer)
		db.each(func(row *sqlite3.Stmt) { encoding = row.ColumnText(0) }, "PRAGMA encoding")
	}
	return encoding, db.close()
}

func (s *sink) AddTo(path string) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer survive(&err)
	if err := s.ctx.Err(); err != nil {
		return err
	}
	staged := mountOutput(s.file)
	defer staged.remove()
	db := connectShared(path, "rwc", math.MaxInt64)
	defer db.close() // it rolls back after a panic
	if db.err != nil {
		return db.err
	}
	db.conn.SetInterrupt(s.ctx)
	db.loadRTree()
	db.exec("PRAGMA foreign_keys = OFF; PRAGMA synchronous = EXTRA")
	db.run("ATTACH ? AS staged", staged.uri()+"&mode=ro")
	db.exec("BEGIN IMMEDIATE")
	if db.isBlank() {
		db.createCatalog()
	}
	db.checkIsGeoPackage()
	db.dropLayer(s.Layer)
	s.layer.copyTo(db, db.addSystem(s.CRS))
	db.exec("COMMIT")
	return db.close()
}

// isBlank reports whether a database has no table yet.
func (db *database) isBlank() bool {
	_, hasTable := db.integer("SELECT 1 FROM main.sqlite_schema")
	return !hasTable
}

func (db *database) checkIsGeoPackage() {
	if !db.has("gpkg_contents") {
		db.fail(record.Unsupported("this is an SQLite database, but not a GeoPackage; convert it with ogr2ogr"))
	}
}

// copyTo adds a finished layer to another database, in which its own is attached as staged, and its system has an id.
func (l *layer) copyTo(db *database, systemID int64) {
	columns := "*"
	if l.geometry != "" && systemID != l.systemID {
		db.defineSetSystem(systemID)
		columns = quote(l.key) + ", set_system(" + quote(l.geometry) + ")"
		for _, f := range l.fields {
			columns += ", " + quote(f.Name)
		}
	}
	l.db = db
	l.systemID = systemID
	db.exec(l.definition("main.", l.geometryType))
	db.exec("INSERT INTO main." + quote(l.name) + " SELECT " + columns + " FROM staged." + quote(l.name))
	l.enterInCatalog()
	if l.geometry == "" {
		return
	}
	db.createIndex(&l.table)
	for _, suffix := range []string{"_node", "_parent", "_rowid"} {
		name := quote(l.index + suffix)
		db.exec("DELETE FROM main." + name + "; INSERT INTO main." + name + " SELECT * FROM staged." + name)
	}
}

// defineSetSystem adds the function set_system, which gives a geometry blob another id of its coordinate system.
func (db *database) defineSetSystem(id int64) {
	if db.err != nil {
		return
	}
	db.fail(db.conn.CreateFunction("set_system", 1, sqlite3.DETERMINISTIC, func(ctx sqlite3.Context, geometry ...sqlite3.Value) {
		if blob := slices.Clone(geometry[0].RawBlob()); len(blob) >= blobHeaderSize { // or else it is null
			binary.LittleEndian.PutUint32(blob[blobSystemOffset:], uint32(id))
			ctx.ResultBlob(blob)
		}
	}))
}
