package indexfile

import (
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

// savedSchema is the block of JSON that describes the attributes.
type savedSchema struct {
	Fields []savedField `json:"fields"`
	CRS    loaders.CRS  `json:"crs"`
	HasIDs bool         `json:"ids"`
	ID     *savedField  `json:"id,omitempty"`
	// Checked says that every value is of its field's type. Files of older releases do not have it.
	Checked bool `json:"checked,omitempty"`
}

// A savedField has a plain type, which is that of its values, and may have an exact one as well.
type savedField struct {
	Name      string `json:"name"`
	Type      string `json:"type"`
	Exact     string `json:"exact,omitempty"`
	Precision uint8  `json:"precision,omitempty"`
	Scale     uint8  `json:"scale,omitempty"`
	UTC       bool   `json:"utc,omitempty"`
	CRS       string `json:"crs,omitempty"`
}

func saveSchema(s *column.Schema, system loaders.CRS) savedSchema {
	saved := savedSchema{CRS: system, HasIDs: s.HasIDs, Checked: true}
	for _, f := range s.Fields {
		saved.Fields = append(saved.Fields, saveField(f))
	}
	if s.HasIDs {
		saved.ID = new(saveField(s.ID))
	}
	return saved
}

func saveField(f column.Field) savedField {
	saved := savedField{Name: f.Name, Type: f.Plain().Type.String(), Precision: f.Precision, Scale: f.Scale, UTC: f.UTC, CRS: f.CRS}
	if f.Type != f.Plain().Type {
		saved.Exact = f.Type.String()
	}
	return saved
}

func (s savedSchema) load() *column.Schema {
	schema := &column.Schema{HasIDs: s.HasIDs}
	for _, f := range s.Fields {
		schema.Fields = append(schema.Fields, f.load())
	}
	switch {
	case s.ID != nil:
		schema.ID = s.ID.load()
	case s.HasIDs:
		schema.ID.Type = column.JSON
	}
	return schema
}

func (f savedField) load() column.Field {
	t, known := column.TypeNamed(f.Exact)
	if !known {
		t, known = column.TypeNamed(f.Type)
	}
	const nanoseconds = 9
	if !known || t == column.Timestamp && f.Scale > nanoseconds {
		return column.Field{Name: f.Name, Type: column.JSON} // which holds any plain value
	}
	return column.Field{Name: f.Name, Type: t, Precision: f.Precision, Scale: f.Scale, UTC: f.UTC, CRS: f.CRS}
}
