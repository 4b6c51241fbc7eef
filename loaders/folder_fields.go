package loaders

// The files of a folder need not have the same columns. The layer has those of all, by name, and then the keys.

import (
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A mergedField is a field of the layer, as far as the members so far have settled it.
type mergedField struct {
	column.Field
	typedBy *member // the first to give it a type
	clash   *member // the first whose type makes it text
}

// add widens the field to hold a member's values too.
func (f *mergedField) add(field column.Field, m *member) {
	if f.typedBy == nil {
		f.Field, f.typedBy = field, m
		return
	}
	wide := column.Wider(f.Field, field)
	if f.clash == nil && wide.Type == column.String && f.Field != field {
		f.clash = m
	}
	f.Field = wide
}

// settleFields gives the layer its fields, and tells each member where it has them. Where a file stores a key as a column
// too, that is what is read.
func (p *partitioned) settleFields(keys []column.Column) {
	var fields []mergedField
	index := map[string]int{}
	list := func(field column.Field) {
		if _, known := index[field.Name]; !known {
			index[field.Name] = len(fields)
			fields = append(fields, mergedField{Field: field})
		}
	}
	for _, m := range p.telling() {
		for _, field := range m.Schema.Fields {
			if p.layer.Schema.Tabular || !m.Schema.Tabular || field.Name != p.layer.Geometry { // or else it is the geometry, all null
				list(field)
			}
		}
	}
	stored := len(fields)
	for i := range keys {
		list(keys[i].Field)
	}

	for row, m := range p.members {
		if m.Rows == 0 {
			continue
		}
		m.fields = slices.Repeat([]int{lacking}, len(fields))
		for own, field := range m.Schema.Fields {
			if at := index[field.Name]; !slices.Contains(m.Untyped, own) {
				m.fields[at] = own
				fields[at].add(field, m)
			}
		}
		for i := range keys {
			if at := index[keys[i].Name]; m.fields[at] == lacking {
				m.fields[at] = len(m.Schema.Fields) + len(m.keys)
				m.keys = append(m.keys, keys[i].Slice(row, row+1))
				fields[at].add(keys[i].Field, m)
			}
		}
	}

	for _, f := range fields {
		p.layer.Schema.Fields = append(p.layer.Schema.Fields, f.Field)
		if f.clash != nil && !p.skipAttributes {
			p.warn(record.WarnAttribute, "the field %s is not of the same type in %s and %s, so it becomes text", f.Name, f.typedBy.name, f.clash.name)
		}
	}
	p.keys = &column.Batch{Len: len(p.members), Columns: make([]column.Column, len(fields))}
	for _, m := range p.members {
		p.keys.Numbers = append(p.keys.Numbers, m.first)
	}
	for _, key := range keys {
		if at := index[key.Name]; at >= stored {
			p.keys.Columns[at] = key
		}
	}
}
