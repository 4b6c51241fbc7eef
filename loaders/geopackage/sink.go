package geopackage

import (
	"context"
	"os"
	"strings"
	"sync"

	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// SQLite allows a table 2,000 columns. The fids, the geometry and ids that cannot be fids take three.
const maxFields = 2000 - 3

// A sink writes one layer to a GeoPackage of its own.
type sink struct {
	driver.Output
	systemID int64
	file     *os.File
	ctx      context.Context // its end interrupts SQLite
	cancel   func()

	mu      sync.Mutex // guards the rest, against Abort
	db      *database
	scratch *mount
	layer   *layer
}

func newSink(file *os.File, o driver.Output) (driver.Database, error) {
	if err := checkOutput(o); err != nil {
		return nil, err
	}
	s := &sink{Output: o, file: file, db: &database{}}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	if err := s.begin(); err != nil {
		s.Abort()
		return nil, err
	}
	return s, nil
}

func checkOutput(o driver.Output) error {
	name := foldCase(o.Layer)
	if strings.HasPrefix(name, "gpkg_") || strings.HasPrefix(name, "sqlite_") || strings.Contains(name, "\x00") {
		return record.BadArgument("a GeoPackage's layer cannot be named %q; give another name with %s",
			o.Layer, wording.Option("polyq.LayerName", "--output-layer"))
	}
	if len(o.Schema.Fields) > maxFields {
		return record.Limit("a GeoPackage's layer can have %d fields, and this has %d", maxFields, len(o.Schema.Fields))
	}
	return nil
}

func (s *sink) begin() (err error) {
	defer survive(&err)
	encoding, err := s.checkDestination()
	if err != nil {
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
	db.conn.SetInterrupt(s.ctx)
	db.exec("PRAGMA encoding = " + quote(encoding))
	db.run("ATTACH ? AS scratch", s.scratch.uri())
	db.exec("PRAGMA scratch.page_size = 32768; PRAGMA scratch.journal_mode = OFF; BEGIN")
	db.createCatalog()
	s.systemID = db.addSystem(s.CRS)
	s.layer = newLayer(db, s.Output, s.systemID)
	return db.err
}

func (s *sink) write(c *chunk, shapes []shape) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer survive(&err)
	s.layer.add(c, shapes)
	return s.db.err
}

func (s *sink) Finish() (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer survive(&err)
	s.layer.finish()
	s.db.exec("COMMIT")
	defer s.scratch.remove()
	return s.db.close()
}

func (s *sink) Abort() {
	s.cancel()
	s.mu.Lock()
	defer s.mu.Unlock()
	_ = s.db.close() // the file is thrown away, or was finished
	s.scratch.remove()
}
