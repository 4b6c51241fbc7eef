package geoparquet

import (
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A job decodes one batch. It reads the columns of the conditions first. Of the others it then loads only the pages that
// have a row which is left, and converts only those rows.
type job struct {
	*file
	request    driver.Request
	groupStart int       // the layer's number for the first row of the row group, from which all others here count
	fileStart  int       // how many rows the file has before that one
	first, end int       // the rows
	pages      [][]*page // by leaf

	batch *record.Batch
	rows  []int // those that are left
}

// start makes a batch of all the rows, without their values.
func (j *job) start() {
	j.batch = &record.Batch{Batch: *column.NewBatch(&j.layer.Schema)}
	j.batch.First = j.groupStart + j.first
	j.batch.Len = j.end - j.first
	j.rows = make([]int, j.batch.Len)
	for i := range j.rows {
		j.rows[i] = j.first + i
	}
}

func (j *job) run() (*record.Batch, error) {
	j.start()
	var tested column.Parts
	for _, condition := range j.request.Conditions {
		tested = tested.With(condition.Columns()...)
	}
	if err := j.readColumns(tested); err != nil {
		return nil, err
	}
	filtered := j.filter(tested)
	if err := j.readColumns(j.request.Parts); err != nil {
		return nil, err
	}
	if filtered {
		j.batch.Compact() // a few rows must not keep whole pages in memory
	}
	if j.request.Geometry {
		if err := j.readGeometry(); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(j.batch.Warnings, func(a, b record.Warning) int { return a.Row - b.Row })
	return j.batch, nil
}

// readGeometry gives the batch its geometry, or postpones some of its rows. It loads the pages of all.
func (j *job) readGeometry() (err error) {
	switch {
	case j.geometry == nil || len(j.rows) == 0:
		j.batch.Geometry = column.NoGeometries(j.batch.Len)
	case j.geometry.arrow != nil:
		j.batch.Geometry, err = j.arrowGeometries(j.geometry)
	default:
		j.batch.Geometry, err = j.selection(j.geometry).geometries(j.layer.Dimension)
	}
	if err != nil {
		return err
	}
	later := *j
	later.rows = j.rows[j.batch.Geometry.Len():]
	j.batch.Postpone(func(rest *record.Batch) error {
		later.batch = rest
		return later.readGeometry()
	})
	for i := 0; j.oriented && i < j.batch.Len; i++ {
		if meridian.TurnsClockwise(j.batch.Geometry.At(i)) {
			return inColumn(j.batch.Number(i), j.geometry, errOutside)
		}
	}
	return nil
}

var errOutside = record.Unsupported("by the file's orientation, the polygon is all of the earth outside its shell, " +
	"which is not supported; if the inside is meant, reverse the ring or remove the orientation")

// filter leaves out the rows that fail a condition, and reports whether there were any.
func (j *job) filter(tested column.Parts) bool {
	if len(j.request.Conditions) == 0 {
		return false
	}
	kept, err := expr.Filter(j.request.Conditions, &j.batch.Batch)
	if err != nil || len(kept) == len(j.rows) { // package loaders tests the rows again, and reports the error
		return false
	}
	j.batch.Batch = *j.batch.Take(kept, tested)
	j.rows = j.rows[:len(kept)]
	for i, row := range kept {
		j.rows[i] = j.first + row
	}
	return true
}

// readColumns adds those of some parts that the batch lacks.
func (j *job) readColumns(parts column.Parts) (err error) {
	if len(j.rows) == 0 {
		return nil
	}
	j.loadIdlePages(parts)
	for field := range j.batch.Columns {
		c := &j.batch.Columns[field]
		if !parts.Has(field) || c.Len() > 0 {
			continue
		}
		if *c, err = j.column(field); err != nil {
			return err
		}
		c.Field = j.layer.Schema.Fields[field]
	}
	return nil
}

// column returns a field's values in the rows that are left.
func (j *job) column(field int) (column.Column, error) {
	if field >= len(j.columns) {
		return j.implied[field-len(j.columns)].at(j.fileStart, j.rows), nil
	}
	switch n := j.columns[field]; {
	case n.isScalar():
		return j.selection(n).column()
	case n.arrow != nil:
		return j.arrowWKB(n)
	default:
		return j.assemble(n)
	}
}

// loadIdlePages lets the jobs that need the same large pages share the work, where they would otherwise wait for each
// other at every one.
func (j *job) loadIdlePages(parts column.Parts) {
	load := func(leaf *node) {
		for p := range j.selection(leaf).byPage() {
			p.loadIfIdle()
		}
	}
	if parts.Geometry && j.geometry != nil && j.geometry.isScalar() {
		load(j.geometry)
	}
	for field, n := range j.columns {
		if parts.Has(field) && n.isScalar() {
			load(n)
		}
	}
}

// selection returns the entries that a leaf has in the rows that are left.
func (j *job) selection(leaf *node) *selection {
	s := &selection{leaf: leaf, pages: j.pages[leaf.first], entries: j.rows, rows: j.rows, groupStart: j.groupStart, warnings: &j.batch.Warnings}
	if leaf.repetition > 0 {
		s.entries, s.rows = listEntries(s.pages, j.rows)
	}
	return s
}
