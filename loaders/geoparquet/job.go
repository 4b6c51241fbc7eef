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
	groupStart int       // the file's number for the first row of the row group, from which all others here count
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
	if j.request.Geometry && j.geometry == nil {
		j.batch.Geometry = column.NoGeometries(j.batch.Len)
	} else if j.request.Geometry {
		var err error
		selected := j.selection(j.geometry)
		if j.batch.Geometry, err = selected.geometries(j.layer.Dimension); err != nil {
			return nil, err
		}
		for i := 0; j.oriented && i < j.batch.Len; i++ {
			if meridian.TurnsClockwise(j.batch.Geometry.At(i)) {
				return nil, selected.fail(i, record.Unsupported("by the file's orientation, the polygon is all of the earth outside its shell, "+
					"which is not supported; if the inside is meant, reverse the ring or remove the orientation"))
			}
		}
	}
	slices.SortStableFunc(j.batch.Warnings, func(a, b record.Warning) int { return a.Row - b.Row })
	return j.batch, nil
}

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
	for field, n := range j.columns {
		c := &j.batch.Columns[field]
		if !parts.Has(field) || c.Len() > 0 {
			continue
		}
		if n.isScalar() {
			*c, err = j.selection(n).column()
		} else {
			*c, err = j.assemble(n)
		}
		if err != nil {
			return err
		}
		c.Field = j.layer.Schema.Fields[field]
	}
	return nil
}

// loadIdlePages lets the jobs that need the same large pages share the work, where they would otherwise wait for each
// other at every one.
func (j *job) loadIdlePages(parts column.Parts) {
	load := func(leaf *node) {
		for p := range j.selection(leaf).byPage() {
			p.loadIfIdle()
		}
	}
	if parts.Geometry && j.geometry != nil {
		load(j.geometry)
	}
	for field, n := range j.columns {
		if parts.Has(field) && n.isScalar() {
			load(n)
		}
	}
}

// selection returns the entries of a leaf that is in no list, for the rows that are left.
func (j *job) selection(leaf *node) *selection {
	return &selection{leaf: leaf, pages: j.pages[leaf.first], entries: j.rows, rows: j.rows, groupStart: j.groupStart, warnings: &j.batch.Warnings}
}
