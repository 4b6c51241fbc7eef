package plan

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// A rowStore holds the features of a table. A geometry is repaired unless it is asked for as given.
type rowStore interface {
	// number returns the layer's number for a row.
	number(row int) int
	// take returns the wanted parts of some rows, which may repeat and may be noRow.
	take(rows []int, wanted column.Parts, asGiven bool) (*column.Batch, error)
	// geometry returns that of a row, which the caller must not change.
	geometry(row int, asGiven bool) (orb.Geometry, error)
	// attributes returns the id of a row and the values of some columns, as the API shows them.
	attributes(row int, columns []int) (loaders.Feature, error)
}

// memoryRows is the store of a batch.
type memoryRows struct {
	batch   *column.Batch
	given   []orb.Geometry // its geometries, as the index has them; nil if they are all points
	index   *processor.Layer
	repairs bool // the index may have other geometries
}

func (m *memoryRows) number(row int) int { return m.batch.Number(row) }

func (m *memoryRows) repaired(row int) bool {
	return m.repairs && m.given != nil && m.index.Flawed(row)
}

func (m *memoryRows) take(rows []int, wanted column.Parts, asGiven bool) (_ *column.Batch, err error) {
	b := m.batch.Take(rows, wanted)
	if wanted.Geometry && !asGiven {
		b.Geometry, err = replaceGeometries(b.Geometry, rows, m.repaired, m.appendRepaired)
	}
	return b, err
}

func (m *memoryRows) appendRepaired(to *column.Flat, row int) error {
	repaired, err := m.index.Shared(row)
	if err != nil {
		return err
	}
	return drape.AppendLike(to, repaired, m.batch.Geometry.At(row))
}

func (m *memoryRows) geometry(row int, asGiven bool) (orb.Geometry, error) {
	switch {
	case m.given == nil:
		return m.batch.Geometry.At(row).Orb(), nil
	case !asGiven && m.repaired(row):
		return m.index.Shared(row)
	}
	return m.given[row], nil
}

func (m *memoryRows) attributes(row int, columns []int) (loaders.Feature, error) {
	f := loaders.Feature{Values: make([]any, len(columns))}
	for i, at := range columns {
		f.Values[i] = m.batch.Column(at).Value(row).Any()
	}
	if m.batch.IDs.Len() > 0 {
		f.ID = m.batch.IDs.Value(row).Any()
	}
	return f, nil
}

// savedRows is the store of an index file.
type savedRows struct{ file *indexfile.File }

func newSavedRows(file *indexfile.File, name string) *indexedRows {
	rows := &indexedRows{rowStore: savedRows{file}, index: file.Layer, name: name, policy: processor.Trust, hasZM: file.HasZM()}
	rows.checked.Store(true)
	return rows
}

func (savedRows) number(row int) int { return row }

func (s savedRows) take(rows []int, wanted column.Parts, _ bool) (*column.Batch, error) {
	b, err := s.file.Take(rows, wanted)
	if err == nil && wanted.Geometry {
		all := func(int) bool { return true }
		b.Geometry, err = replaceGeometries(column.NoGeometries(len(rows)), rows, all, s.file.AppendGeometry)
	}
	return b, err
}

func (s savedRows) geometry(row int, _ bool) (orb.Geometry, error) { return s.file.Layer.Shared(row) }

func (s savedRows) attributes(row int, columns []int) (loaders.Feature, error) {
	f, err := s.file.Attributes(row)
	if err == nil {
		f.Values = pick(f.Values, f.ID, columns)
	}
	return f, err
}

// replaceGeometries is given the geometries of some rows, and fetches others for those that differ. A row that comes
// several times in succession, as on the left of a join, is fetched once.
func replaceGeometries(geometries column.Geometries, rows []int, differs func(row int) bool,
	fetch func(to *column.Flat, row int) error,
) (column.Geometries, error) {
	var fetched column.Geometries
	var places, which []int // among the rows, and among the fetched
	for i, row := range rows {
		if row == noRow || !differs(row) {
			continue
		}
		if i == 0 || row != rows[i-1] {
			if err := fetched.Build(func(to *column.Flat) error { return fetch(to, row) }); err != nil {
				return geometries, err
			}
		}
		places = append(places, i)
		which = append(which, fetched.Len()-1)
	}
	if len(places) == 0 {
		return geometries, nil
	}
	replacements := fetched.Take(which)
	return geometries.Replace(places, &replacements), nil
}
