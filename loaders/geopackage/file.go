package geopackage

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/driver"
)

// A file is a layer that is open for reading. It never changes, and each scan has a connection of its own.
type file struct {
	snapshot  *snapshot
	table     *table
	layer     driver.Layer
	numbering numbering
}

func open(in driver.Input) (driver.File, error) {
	s, err := openSnapshot(in.File, in.Path)
	if err != nil {
		return nil, err
	}
	f := &file{snapshot: s}
	s.fail(f.describe(s.database, in.ChooseLayer))
	if err := s.database.close(); err != nil {
		_ = s.close()
		return nil, err
	}
	return f, nil
}

func (f *file) describe(db *database, choose func(names []string) (string, error)) (err error) {
	defer survive(&err)
	name, err := choose(db.layerNames())
	if err != nil {
		return err
	}
	t := db.readTable(name)
	db.widenFields(t)
	f.table = t
	f.numbering = newNumbering(db, t)
	f.layer = driver.Layer{Schema: t.schema(), Rows: f.numbering.rows, Indexed: t.index != "", Extent: db.extent(t.name)}
	f.layer.CRS = db.readSystem(t.systemID, &f.layer.Warnings)
	f.layer.Dimension = geom.Areas // nothing holds a table to the type of geometry that it declares
	if t.geometry == "" {
		f.layer.Dimension = geom.Nothing
	}
	return nil
}

func (f *file) Layer() driver.Layer { return f.layer }

func (f *file) Close() error {
	_ = f.snapshot.close() // it was only read
	return nil
}
