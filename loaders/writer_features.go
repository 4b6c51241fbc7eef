package loaders

// This file is the public edge of writing: it turns features into the batches that a Writer works on.

import (
	"cmp"
	"io"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Write saves a table, as Create does.
func Write(path string, t *Table, opts ...Option) ([]Warning, error) {
	w, err := Create(path, t.Schema, opts...)
	if err != nil {
		return nil, err
	}
	defer w.Abort()
	if err := w.WriteTable(t); err != nil {
		return nil, err
	}
	err = w.Close()
	return w.Warnings(), err
}

// Create starts a file in the format of path's extension; ".gz" after it compresses, and ".zip" is a
// zipped shapefile. Nothing at path changes until Close succeeds. Then the file appears with all that
// goes with it, such as a .dbf and a .prj, and what went with an older file of that name is removed.
// If path is a symbolic link, all this happens at its target. A GeoPackage that is there already is not
// replaced: one layer of it is, or is added.
func Create(path string, schema Schema, opts ...Option) (*Writer, error) {
	return takeFeatures(CreateBatches(path, schema.columns(), schema.CRS, opts...))
}

// NewWriter writes to a stream, in GeoJSON unless As or Name says otherwise. A shapefile is zipped.
// Close does not close w.
func NewWriter(w io.Writer, schema Schema, opts ...Option) (*Writer, error) {
	return takeFeatures(NewBatchWriter(w, schema.columns(), schema.CRS, opts...))
}

// takeFeatures lets a writer of GeoJSON, which declares no ids, keep that of any feature that has one.
func takeFeatures(w *Writer, err error) (*Writer, error) {
	if err == nil && (w.out.format == GeoJSON || w.out.format == GeoJSONSeq) {
		w.out.schema.HasIDs = true
	}
	return w, err
}

// WriteTable adds the features of a table that has the writer's fields.
func (w *Writer) WriteTable(t *Table) error {
	if err := t.checkLengths(); err != nil {
		return err
	}
	for i := range t.Len() {
		if err := w.Write(t.Feature(i)); err != nil {
			return err
		}
	}
	return nil
}

// Write adds a copy of a feature. Values may be of the fields' types or of others that convert, such as int.
// NaN is written as null, and an infinity is an error in a format that has none.
func (w *Writer) Write(f Feature) error {
	if err := w.checkOpen(); err != nil {
		return err
	}
	size, err := w.gather(f)
	if err != nil {
		err = record.At(w.rows+w.gathered.Len, 0, err)
		w.gathered = w.gathered.Slice(0, w.gathered.Len) // without what was taken of f
		return w.fail(cmp.Or(w.drain(), err))            // an earlier row may have a fault too
	}
	if !w.countGathered(1, size) {
		return nil
	}
	return w.fail(w.replaceGathered(roomLike(w.gathered, &w.out.schema)))
}

// roomLike returns a batch without rows that has room for a little more than b holds. To grow one row by row would
// take longer than to write it.
func roomLike(b *column.Batch, s *column.Schema) *column.Batch {
	more := func(n int) int { return min(n+n/4, column.BatchBytes/8) }
	next := column.NewBatch(s)
	grow := func(c, like *column.Column) {
		c.Grow(more(like.Len()))
		if views := like.Text.Views; len(views) > 0 {
			c.Text.Grow(0, more(int(views[len(views)-1].End)))
		}
	}
	for i := range b.Columns {
		grow(&next.Columns[i], &b.Columns[i])
	}
	grow(&next.IDs, &b.IDs)
	parts, vertices := 0, 0
	for row := range b.Len {
		f := b.Geometry.At(row)
		parts += len(f.Parts)
		vertices += len(f.XY)
	}
	next.Geometry.Grow(more(b.Len), more(parts), more(vertices))
	return next
}

// gather appends the parts of a feature to the gathered rows, and returns about how many bytes they take there.
func (w *Writer) gather(f Feature) (int, error) {
	const perRow, perItem = 32, 16
	b := w.gathered
	if len(f.Values) != len(b.Columns) {
		return 0, record.Corrupt("%d values for %d fields", len(f.Values), len(b.Columns))
	}
	size := perRow
	for i, given := range f.Values {
		n, err := gatherValue(&b.Columns[i], given)
		if err != nil {
			return 0, err
		}
		size += perItem + n
	}
	if w.out.schema.HasIDs {
		n, err := gatherValue(&b.IDs, f.ID)
		if err != nil {
			return 0, err
		}
		size += perItem + n
	}
	if w.out.noGeometry {
		f.Geometry = nil
	}
	if bound, ok := f.Geometry.(orb.Bound); ok {
		f.Geometry = bound.ToPolygon() // even one without area, so that a layer of boxes has one type
	}
	if err := appendGeometry(&b.Geometry, f.Geometry, f.ZM); err != nil {
		return 0, record.Unsupported("%w", err)
	}
	return size + perItem*b.Geometry.Vertices(b.Len), nil
}

// gatherValue adds a row to a column, and returns the length of its text.
func gatherValue(c *column.Column, given any) (int, error) {
	if x, ok := given.(float64); ok && math.IsInf(x, 0) {
		given = nil // which a field of any type can hold
	}
	if err := appendAny(c, given); err != nil {
		return 0, record.Corrupt("%w", err)
	}
	if rows := len(c.Text.Views); rows > 0 {
		return len(c.Text.Bytes(rows - 1)), nil
	}
	return 0, nil
}
