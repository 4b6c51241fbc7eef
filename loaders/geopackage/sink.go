package geopackage

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"

	"github.com/ncruces/go-sqlite3"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A table's definition depends on all its rows: on whether their geometries are of one type, and on whether
// their ids can be fids. So the rows first go to the spool, a table in a scratch database, and Finish moves
// them to the layer.

// The spool's columns. After these come the fields, as c0, c1 and so on.
const (
	spoolColumns     = "id, blob, minx, maxx, miny, maxy"
	spoolColumnCount = 6
	maxFields        = 2000 - spoolColumnCount // SQLite allows a table 2,000 columns
)

// A sink writes one layer.
type sink struct {
	driver.Output
	systemID int64
	original *original   // nil for a new file
	staged   staging.Set // has the original's copy
	file     *os.File    // that copy, or the new file
	cancel   func()      // interrupts SQLite

	mu     sync.Mutex // guards the rest, against Abort
	db     *database
	spool  mount
	insert *sqlite3.Stmt
	seen   contents
}

func beginUpdate(path string, o driver.Output) (driver.Transaction, error) {
	if err := checkOutput(o); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	s := &sink{Output: o, cancel: cancel, db: &database{}}
	if err := s.begin(ctx, path); err != nil {
		s.Abort()
		return nil, err
	}
	return struct {
		record.Sink
		aborter
	}{record.AdaptSink(s), s}, nil
}

type aborter interface{ Abort() }

func checkOutput(o driver.Output) error {
	name := foldCase(o.Layer)
	if strings.HasPrefix(name, "gpkg_") || strings.HasPrefix(name, "sqlite_") || strings.Contains(name, "\x00") {
		return record.BadArgument("a GeoPackage's layer cannot be named %q; give another name with polyq.LayerName", o.Layer)
	}
	if len(o.Fields) > maxFields {
		return record.Limit("a GeoPackage's layer can have %d fields, and this has %d", maxFields, len(o.Fields))
	}
	return nil
}

func (s *sink) begin(ctx context.Context, path string) (err error) {
	defer survive(&err)
	if err := s.openFile(path); err != nil {
		return err
	}
	scratch, err := s.Scratch()
	if err != nil {
		return err
	}
	s.spool = mountOutput(scratch)
	s.db = connectOutput(s.file)
	db := s.db
	if db.err != nil {
		return db.err
	}
	db.conn.SetInterrupt(ctx)
	db.run("ATTACH ? AS scratch", s.spool.uri())
	db.exec("PRAGMA scratch.journal_mode = OFF; BEGIN")
	if s.Existing {
		db.dropLayer(s.Layer)
	} else {
		db.createCatalog()
	}
	system := crs.Parse(s.CRS)
	s.systemID = db.addSystem(system)
	if s.systemID == undefinedCartesian && s.CRS != "" {
		message := "no coordinate system is written, since there is no definition at hand of " + system.String()
		s.Warnings.Add(record.Note{Kind: record.WarnCRS, Message: message}, -1)
	}
	db.exec("CREATE TABLE scratch.spool (" + spoolColumns + s.spoolFields() + ")")
	s.insert = db.prepare("INSERT INTO scratch.spool VALUES (?" + strings.Repeat(", ?", spoolColumnCount+len(s.Fields)-1) + ")")
	return db.err
}

func (s *sink) openFile(path string) (err error) {
	if !s.Existing {
		s.file, err = os.OpenFile(path, os.O_RDWR, 0)
		return err
	}
	if s.file, err = s.staged.Create(path); err != nil {
		return err
	}
	s.original = &original{path: path}
	if err := s.original.copyTo(s.file); err != nil {
		return explain(err)
	}
	return nil
}

// spoolFields lists the spool's columns for the fields, each after a comma.
func (s *sink) spoolFields() string {
	var list strings.Builder
	for i := range s.Fields {
		fmt.Fprintf(&list, ", c%d", i)
	}
	return list.String()
}

// A spooledRow is a feature with its geometry encoded and its values storable.
type spooledRow struct {
	record.Feature
	blob []byte     // nil for no geometry
	box  *orb.Bound // nil for an empty one too
}

func (s *sink) Encode(first int, features []record.Feature, _ *record.Warnings) (func() error, error) {
	rows := make([]spooledRow, len(features))
	for i, f := range features {
		row := &rows[i]
		row.Feature = f
		if _, isInteger := f.ID.(int64); !isInteger {
			row.ID = storable(f.ID, record.String)
		}
		for j, field := range s.Fields {
			row.Values[j] = storable(f.Values[j], field.Type)
		}
		if f.Geometry == nil {
			continue
		}
		var err error
		if row.blob, row.box, err = marshalBlob(f.Geometry, int32(s.systemID)); err != nil {
			return nil, record.At(first+i, 0, err)
		}
	}
	return func() error { return s.write(rows) }, nil
}

func (s *sink) write(rows []spooledRow) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer survive(&err)
	var parameters []any
	for _, row := range rows {
		s.seen.add(row)
		parameters = append(parameters[:0], row.ID, row.blob)
		if row.box == nil {
			parameters = append(parameters, nil, nil, nil, nil)
		} else {
			parameters = append(parameters, row.box.Min[0], row.box.Max[0], row.box.Min[1], row.box.Max[1])
		}
		parameters = append(parameters, row.Values...)
		s.db.repeat(s.insert, parameters...)
	}
	return s.db.err
}

func (s *sink) Finish() (err error) {
	defer s.Abort() // frees what is left
	s.mu.Lock()
	defer s.mu.Unlock()
	defer survive(&err)
	s.createLayer()
	s.db.exec("COMMIT")
	if err := s.db.close(); err != nil {
		return err
	}
	if s.original == nil {
		return s.file.Close()
	}
	// Unlike other output, this file holds data that no second run could make again.
	if err := s.file.Sync(); err != nil {
		return err
	}
	if err := s.original.checkReplaceable(); err != nil {
		return explain(err)
	}
	return s.staged.Commit(s.original.companions())
}

func (s *sink) Abort() {
	s.cancel()
	s.staged.Abort()
	s.mu.Lock()
	defer s.mu.Unlock()
	_ = s.db.close() // the file is thrown away, or was finished
	s.spool.remove()
	_ = s.file.Close() // it may be closed already, or nil
}
