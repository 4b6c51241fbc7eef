package geopackage

import (
	"context"
	"os"
	"strings"
	"sync"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// SQLite allows a table 2,000 columns. The fids, the geometry and ids that cannot be fids take three.
const maxFields = 2000 - 3

// A sink writes one layer.
type sink struct {
	driver.Output
	systemID int64
	original *original   // nil for a new file
	staged   staging.Set // has the original's copy
	file     *os.File    // that copy, or the new file
	cancel   func()      // interrupts SQLite

	mu      sync.Mutex // guards the rest, against Abort
	db      *database
	scratch *mount
	layer   *layer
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
	return s, nil
}

func checkOutput(o driver.Output) error {
	name := foldCase(o.Layer)
	if strings.HasPrefix(name, "gpkg_") || strings.HasPrefix(name, "sqlite_") || strings.Contains(name, "\x00") {
		return record.BadArgument("a GeoPackage's layer cannot be named %q; give another name with polyq.LayerName", o.Layer)
	}
	if len(o.Schema.Fields) > maxFields {
		return record.Limit("a GeoPackage's layer can have %d fields, and this has %d", maxFields, len(o.Schema.Fields))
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
	s.scratch = mountOutput(scratch)
	s.db = connectOutput(s.file)
	db := s.db
	if db.err != nil {
		return db.err
	}
	db.conn.SetInterrupt(ctx)
	db.run("ATTACH ? AS scratch", s.scratch.uri())
	db.exec("PRAGMA scratch.page_size = 32768; PRAGMA scratch.journal_mode = OFF; BEGIN")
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
	s.layer = newLayer(db, s.Output, s.systemID)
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

func (s *sink) write(c *chunk, shapes []shape) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer survive(&err)
	s.layer.add(c, shapes)
	return s.db.err
}

func (s *sink) Finish() (err error) {
	defer s.Abort() // frees what is left
	s.mu.Lock()
	defer s.mu.Unlock()
	defer survive(&err)
	s.layer.finish()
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
	s.scratch.remove()
	_ = s.file.Close() // it may be closed already, or nil
}
