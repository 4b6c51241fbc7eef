package plan

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

// Append is the verb that gives the rows of its layers one after another, with the fields of them all.
type Append struct{}

// An appended is one of those layers.
type appended struct {
	Input
	columns []int // for each field of the result: its own, column.Key, or missing
}

// missing stands for a field that a layer lacks, or in which it has only nulls.
const missing = -1

// Bind opens the layers, and settles the system and the fields.
func (Append) Bind(j *Job) (Input, error) {
	if j.reading == copiedWhole { // a file says that all of its edges are spherical, or none
		j.reading = copied
	}
	inputs, system, err := j.openAlike()
	if err != nil {
		return nil, err
	}
	layers, fields := matchFields(inputs)
	for i := range fields {
		fields[i] = j.widestField(layers, i, fields[i].Name)
	}
	produce := func(wanted column.Parts) Stream {
		return produced(func(emit func(*column.Batch) error) error {
			done, total := 0, 0
			for _, layer := range layers {
				total += layer.Describe().rows
			}
			for _, layer := range layers {
				err := each(layer.conformed(j, fields, wanted), func(b *column.Batch) error {
					j.stats.Rows += b.Len
					done += b.Len
					j.report(done, max(done, total))
					return emit(b)
				})
				if err != nil {
					return err
				}
			}
			j.report(max(done, total), max(done, total))
			return nil
		})
	}
	all := j.Result(Result{Schema: column.Schema{Fields: fields}, CRS: system, From: inputs, GeometryFrom: inputs, Produce: produce, KeepsDimension: true})
	all = relabel(all, func(s *Schema) {
		s.verbatim = j.reading.copies() || j.reading == standing
		for _, in := range inputs {
			s.unfollowed = cmp.Or(s.unfollowed, in.Describe().unfollowed)
		}
	})
	return j.asAsked(all, new(cache))
}

// openAlike opens all of a job's inputs, in one coordinate system. Either all are tables, or none is.
func (j *Job) openAlike() (inputs []Input, system loaders.CRS, err error) {
	var placed Schema // the first layer to name a system, or else the first
	for i := range j.layer.inputs {
		in, err := j.Open(i, Streamed)
		if err == nil {
			in, err = j.inSystem(in, new(cache))
		}
		if err != nil {
			return nil, "", err
		}
		inputs = append(inputs, in)
		next := in.Describe()
		switch {
		case i == 0:
			placed = *next
		case next.Tabular != placed.Tabular:
			return nil, "", cmp.Or(placed.needGeometry(), next.needGeometry())
		case !next.Tabular:
			if system, err = j.commonCRS(&placed, next); err != nil {
				return nil, "", err
			}
			if placed.CRS == "" {
				placed = *next
			}
			placed.CRS = system
		}
	}
	return inputs, placed.CRS, nil
}

// matchFields returns the names of all fields, in the order in which they first occur, and where each layer has them. A
// name matches in another letter case, if the layer lacks it in the same. Keys would no longer tell the rows apart, so
// they become a field.
func matchFields(inputs []Input) (layers []appended, fields []column.Field) {
	for _, in := range inputs {
		own := in.Describe()
		names, indexes := column.Names(own.Fields), column.UpTo(len(own.Fields))
		if own.HasIDs {
			name := own.ID.Name
			if name == "" || strings.EqualFold(name, "fid") {
				name = "source_fid"
			}
			names, indexes = append(names, unusedName(name, countNames(own.Fields))), append(indexes, column.Key)
		}
		columns := slices.Repeat([]int{missing}, len(fields))
		for i, name := range names {
			at, err := column.Find(fields[:len(columns)], name)
			if err != nil || columns[at] != missing || fields[at].Name != name && slices.Contains(names, fields[at].Name) {
				at = len(fields)
				fields, columns = append(fields, column.Field{Name: name}), append(columns, missing)
			}
			columns[at] = indexes[i]
		}
		layers = append(layers, appended{in, columns})
	}
	for i := range layers {
		layers[i].columns = append(layers[i].columns, slices.Repeat([]int{missing}, len(fields)-len(layers[i].columns))...)
	}
	return layers, fields
}

// widestField returns a field that holds the values of all layers. A layer that has only nulls in it has no say, since
// its type is then a guess. It warns if values become text.
func (j *Job) widestField(layers []appended, at int, name string) column.Field {
	fieldsOf := func() (fields []column.Field) {
		for _, layer := range layers {
			if index := layer.columns[at]; index != missing {
				field := layer.Describe().Field(index)
				field.Name = name
				fields = append(fields, field)
			}
		}
		return slices.Compact(fields)
	}
	fields := fieldsOf()
	if len(fields) > 1 {
		for _, layer := range layers {
			if index := layer.columns[at]; index != missing && hasOnlyNulls(layer, index) {
				layer.columns[at] = missing
			}
		}
		if telling := fieldsOf(); len(telling) > 0 {
			fields = telling
		}
	}
	widest := fields[0]
	for _, field := range fields[1:] {
		widest = column.Wider(widest, field)
	}
	if other := slices.IndexFunc(fields, func(f column.Field) bool { return f.Type != column.String }); widest.Type == column.String && other >= 0 {
		message := fmt.Sprintf("the field %s is of type %s in one layer and not in another, so it becomes text", name, fields[other].Type)
		j.layer.log.add(loaders.Warning{Kind: loaders.WarnAttribute, Message: message, Row: noRow, Count: 1})
	}
	return widest
}

// conformed yields the wanted parts of the layer's rows, with the fields of the result.
func (a appended) conformed(j *Job, fields []column.Field, wanted column.Parts) Stream {
	own := column.Parts{Geometry: wanted.Geometry}
	for i, index := range a.columns {
		if wanted.Has(i) && index != missing {
			own = own.With(index)
		}
	}
	batches := a.Batches(Need{Parts: own})
	if j.reading.copies() && wanted.Geometry {
		batches = a.Describe().readableAgain(batches)
	}
	return onWorkers(j, batches, func(_ context.Context, b *column.Batch) (*column.Batch, error) {
		conformed := column.NewBatch(&column.Schema{Fields: fields})
		conformed.Len, conformed.Geometry = b.Len, b.Geometry
		for i, field := range fields {
			switch index := a.columns[i]; {
			case !wanted.Has(i):
			case index == missing:
				conformed.Columns[i] = column.Nulls(field, b.Len)
			default:
				from := b.Column(index)
				if row := conformed.Columns[i].Widen(from); row != column.NoRow {
					return nil, a.Describe().errorAt(b.Number(row), fmt.Errorf(
						"the field %s is of type %s in the result, which cannot hold this value exactly; cast it to one type in all layers first",
						field.Name, field.Type))
				}
			}
		}
		return conformed, nil
	})
}
