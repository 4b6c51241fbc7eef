package loaders

// A table of a format that declares its schema, such as plain Parquet, has geometry only if the user names its columns.

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/csvfile"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
	"github.com/polyq/polyq/loaders/internal/wkt"
)

// A placedFile is a table with geometry from its fields. As in CSV, an x and a y stay fields, and a column of WKB or WKT does not.
type placedFile struct {
	driver.File
	layer   driver.Layer
	columns []int // of the table: the one, or the x and the y
}

// placed returns a file whose geometry is in the named columns. It returns any but a table as it is.
func placed(file driver.File, names []string) (driver.File, error) {
	f := &placedFile{File: file, layer: file.Layer()}
	schema := &f.layer.Schema
	if !schema.Tabular || len(names) == 0 {
		return file, nil
	}
	for _, name := range names {
		at, err := column.Find(schema.Fields, name)
		if err != nil {
			return nil, err
		}
		t := schema.Fields[at].Type
		plain := schema.Fields[at].Plain().Type
		if len(names) == 2 && plain != column.Int && plain != column.Float || len(names) == 1 && t != column.Bytes && t != column.String {
			return nil, record.BadArgument("the column %s is of type %s; name one of WKB or WKT, or two of numbers", name, t)
		}
		f.columns = append(f.columns, at)
	}
	schema.Tabular = false
	if len(names) == 2 {
		f.layer.Dimension, f.layer.LonLat = geom.Points, csvfile.NamesLonLat(names[0], names[1])
		return f, nil
	}
	f.layer.Dimension = geom.Areas
	schema.Fields = slices.Delete(slices.Clone(schema.Fields), f.columns[0], f.columns[0]+1)
	return f, nil
}

func (f *placedFile) Layer() driver.Layer { return f.layer }

// Scan leaves the conditions to its caller, since they number the fields otherwise than the table does.
func (f *placedFile) Scan(r driver.Request) (driver.Source, error) {
	parts := column.Parts{Columns: r.Columns, IDs: r.IDs}
	if at := f.columns[0]; len(f.columns) == 1 && at < len(parts.Columns) {
		parts.Columns = slices.Insert(slices.Clone(parts.Columns), at, false)
	}
	if r.Geometry {
		parts = parts.With(f.columns...)
	}
	source, err := f.File.Scan(driver.Request{Parts: parts})
	return placedSource{source, f.columns, r.Geometry}, err
}

type placedSource struct {
	driver.Source
	columns  []int
	geometry bool // it is wanted
}

func (s placedSource) Next() (record.Job, error) {
	job, err := s.Source.Next()
	return func() (*record.Batch, error) {
		b, err := job()
		if err == nil && s.geometry {
			err = s.addGeometry(b)
		}
		if err == nil && len(s.columns) == 1 {
			b.Columns = slices.Delete(b.Columns, s.columns[0], s.columns[0]+1)
		}
		return b, err
	}, err
}

func (s placedSource) addGeometry(b *record.Batch) error {
	first, last := &b.Columns[s.columns[0]], &b.Columns[s.columns[len(s.columns)-1]]
	row := 0
	warn := func(n record.Note) { b.Warnings.Add(n, b.Number(row)) }
	binary, text := wkb.Parser{Warn: warn}, wkt.Parser{Warn: warn}
	build := func(to *column.Flat) error {
		switch {
		case first.IsNull(row) || last.IsNull(row):
			warn(record.NoCoordinates)
			return nil
		case first.Type == column.Bytes:
			return binary.Append(to, first.Text.Bytes(row))
		case first.Type == column.String:
			return text.Append(to, first.Text.Bytes(row))
		}
		x, y := first.Value(row), last.Value(row)
		p := orb.Point{x.Float + float64(x.Int), y.Float + float64(y.Int)}
		if !record.Finite(p) {
			return record.ErrNotFinite
		}
		to.AddPath(column.Point, p)
		return nil
	}
	for ; row < b.Len; row++ {
		if err := b.Geometry.Build(build); err != nil {
			return record.At(b.Number(row), 0, fmt.Errorf("column %s: %w", first.Name, err))
		}
	}
	return nil
}
