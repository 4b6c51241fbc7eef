package indexfile

import (
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
)

func schemaOf(s *column.Schema, system loaders.CRS) loaders.Schema {
	schema := loaders.Schema{CRS: system, HasIDs: s.HasIDs}
	for _, f := range s.Fields {
		schema.Fields = append(schema.Fields, loaders.Field{Name: f.Name, Type: loaders.Type(f.Plain().Type)})
	}
	return schema
}

func batchOf(t *loaders.Table) (*column.Schema, *column.Batch, error) {
	s := &column.Schema{HasIDs: t.HasIDs, ID: column.Field{Type: column.JSON}}
	for _, f := range t.Fields {
		s.Fields = append(s.Fields, column.Field{Name: f.Name, Type: column.Type(f.Type)})
	}
	b := column.NewBatch(s)
	b.Len = t.Len()
	if t.Rows != nil && len(t.Rows) != b.Len || t.IDs != nil && len(t.IDs) != b.Len {
		return nil, nil, misuse.Errorf("the table is ragged")
	}
	columns := savedColumns(b)
	for row := range b.Len {
		f := t.Feature(row)
		if len(f.Values) != len(t.Fields) {
			return nil, nil, misuse.Errorf("row %d: %d values for %d fields", row, len(f.Values), len(t.Fields))
		}
		for i, given := range append([]any{f.ID}, f.Values...) {
			if v, err := column.ValueOf(given); err != nil || !columns[i].AppendValue(v) {
				return nil, nil, misuse.Errorf("row %d: field %s cannot hold %#v", row, columns[i].Name, given)
			}
		}
	}
	return s, b, nil
}
