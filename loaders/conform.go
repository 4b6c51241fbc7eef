package loaders

import (
	"context"
	"errors"
	"io"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A conformer turns the drafts of batches into the columns that a first pass has settled.
type conformer struct {
	schema  *column.Schema
	catalog *record.Catalog // with a column for each field
	ids     record.Column
	wanted  column.Parts
}

// fault returns the error for the first wanted part in which the first pass met a value that cannot be read.
func (c conformer) fault() error {
	for i, field := range c.catalog.Columns() {
		if c.wanted.Has(i) && field.Err() != nil {
			return field.Err()
		}
	}
	if c.wanted.IDs {
		return c.ids.Err()
	}
	return nil
}

// conform fails if the batch has a field or a value that the first pass did not meet.
func (c conformer) conform(b *record.Batch) error {
	b.Columns = column.NewBatch(c.schema).Columns
	for i := range b.Drafts {
		field, known := c.catalog.Find(b.Drafts[i].Name)
		if !known || !convert(&b.Columns[field], &b.Drafts[i], &c.catalog.Columns()[field]) {
			return record.ErrChanged
		}
	}
	for i := range b.Columns {
		if c.wanted.Has(i) && b.Columns[i].Len() == 0 {
			b.Columns[i] = column.Nulls(c.schema.Fields[i], b.Len)
		}
	}
	b.IDs.Field = c.schema.ID
	if c.wanted.IDs && !convert(&b.IDs, &b.DraftID, &c.ids) {
		return record.ErrChanged
	}
	b.Drafts = nil
	b.DraftID = record.Draft{}
	return nil
}

// convert fills an empty column from a draft, and reports whether every value fits. whole is what the file has of it.
func convert(to *column.Column, draft *record.Draft, whole *record.Column) bool {
	if draft.Err() != nil && whole.Err() == nil {
		return false
	}
	values := draft.Values
	if values.Type != to.Type {
		values = column.Column{Field: to.Field}
		values.Grow(draft.Values.Len())
		keepsText := to.Type.Storage() == column.InText
		for i := range draft.Values.Len() {
			var fits bool
			if v := draft.Values.Value(i); v.Kind == column.IsText && !keepsText {
				fits = text.AppendParsed(&values, v.Text, whole.Kinds)
			} else {
				fits = values.AppendValue(v)
			}
			if !fits {
				return false
			}
		}
	}
	values.Field = to.Field
	*to = draft.Spread(values)
	return true
}

// A typedSource is a pass over a file whose schema has been inferred.
type typedSource struct {
	draftSource
	conformer
	end int // the number after the last row
}

func (in *input) typedPass(ctx context.Context, c conformer, end int) (*typedSource, error) {
	if err := c.fault(); err != nil {
		return nil, err
	}
	const cellSize = 16 // even of a null, which takes no room in the file
	request := record.Request{Geometry: c.wanted.Geometry, IDs: c.wanted.IDs, Fields: map[string]bool{}}
	rowSize := cellSize
	for i, field := range c.schema.Fields {
		request.Fields[field.Name] = c.wanted.Has(i)
		if c.wanted.Has(i) {
			request.Attributes = true
			rowSize += cellSize
		}
	}
	request.MaxRows = min(record.BatchRows, column.BatchBytes/rowSize)
	source, err := in.newSource(ctx)
	return &typedSource{draftSource{source, request}, c, end}, err
}

func (s *typedSource) Next() (record.Job, error) {
	job, err := s.draftSource.Next()
	if errors.Is(err, io.EOF) && s.Header().Rows != s.end {
		return nil, record.ErrChanged
	}
	if err != nil {
		return nil, err
	}
	return job.Then(func(b *record.Batch, err error) error {
		switch {
		case err != nil:
			return err
		case b.First+b.Len > s.end:
			return record.ErrChanged
		}
		return s.conform(b)
	}), nil
}
