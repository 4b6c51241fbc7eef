package geopackage

import (
	"cmp"
	"errors"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A file is a layer that is open for reading. It never changes, and each scan has a connection of its own.
type file struct {
	*input
	stamp     stamp
	table     *table
	layer     driver.Layer
	numbering numbering
}

func open(in driver.Input) (driver.File, error) {
	opened, err := openInput(in)
	if err != nil {
		return nil, err
	}
	f := &file{input: opened}
	db := f.connect()
	db.exec("BEGIN")
	db.checkIsGeoPackage()
	if db.err == nil || errors.Is(db.err, record.ErrCorrupt) {
		db.err = cmp.Or(f.checkSize(), db.err)
	}
	if db.err == nil {
		db.fail(f.describe(db, in.ChooseLayer))
	}
	if err := db.close(); err != nil {
		_ = f.Close()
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
	db.settleComputed(t)
	f.table = t
	f.stamp = f.readStamp(db, name)
	f.numbering = newNumbering(db, t)
	f.layer = driver.Layer{Schema: t.schema(), Rows: f.numbering.rows, Indexed: t.index != "", Extent: db.extent(t.name)}
	f.layer.CRS = db.readSystem(t.systemID, &f.layer.Warnings)
	f.layer.Dimension = geom.Areas // nothing holds a table to the type of geometry that it declares
	if t.geometry == "" {
		f.layer.Dimension = geom.Nothing
		f.layer.Schema.Tabular = true
	}
	return nil
}

func (f *file) Layer() driver.Layer { return f.layer }

func (f *file) Close() error {
	_ = f.logFile.Close() // it was only read, and may be nil
	return nil
}
