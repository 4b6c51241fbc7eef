package plan

import (
	"context"
	"reflect"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/structs"
)

// Scan sets a variable of a struct type to each of the layer's features in turn, and calls visit, up to its first error.
// It checks the type against the fields first, and reads only those that it has.
func (l *Layer) Scan(ctx context.Context, variable reflect.Value, visit func() error) error {
	return l.run(ctx, Streamed, copied, nil, func(j *Job, in Input) error {
		schema := in.Describe()
		layout, err := structs.LayoutOf(variable.Type(), schema.Fields)
		if err != nil || schema.hasLostItsFields() {
			return err
		}
		columns, err := columnsForMembers(layout, in)
		if err != nil {
			return err
		}
		need := Need{Parts: column.Parts{Geometry: layout.Geometry != nil}.With(columns...)}
		j.charge(&j.stats.Write)
		return each(j.handOut(in, need), func(b *column.Batch) error {
			for row := range b.Len {
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := layout.Load(variable, b, columns, row); err != nil {
					return schema.errorAt(b.Number(row), err)
				}
				if err := visit(); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

// columnsForMembers returns the column of a node for each member of a layout, or an error if one is missing or of another type.
func columnsForMembers(layout *structs.Layout, n Node) (columns []int, _ error) {
	schema := n.Describe()
	if err := layout.CheckSettable(); err != nil {
		return nil, err
	}
	if layout.Geometry != nil && schema.Tabular {
		return nil, schema.errorAt(noRow, misuse.Errorf("it is a table, and has no geometry for %s", layout.Geometry.Name))
	}
	for _, member := range layout.Members {
		at, err := schema.find(member.Name)
		if err != nil {
			return nil, err
		}
		if err := member.Check(schema.Field(at), func() bool { return hasOnlyNulls(n, at) }); err != nil {
			return nil, schema.errorAt(noRow, err)
		}
		columns = append(columns, at)
	}
	return columns, nil
}
