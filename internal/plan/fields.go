package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// The fields that jobs add.
var (
	leftRowField  = column.Field{Name: "left_id", Type: column.Int}
	rightRowField = column.Field{Name: "right_id", Type: column.Int}
	rowField      = column.Field{Name: "row_id", Type: column.Int}
	countField    = column.Field{Name: "count", Type: column.Int}
	distanceField = column.Field{Name: "distance", Type: column.Float}
	sureField     = column.Field{Name: "sure", Type: column.Bool}
	reasonField   = column.Field{Name: "reason", Type: column.String}
)

// sideSuffixes tell apart the fields of one name in a job's two layers.
var sideSuffixes = []string{"_left", "_right"}

// singleFields returns the fields that a job adds, and then those of its only layer.
func singleFields(added, own []column.Field) []column.Field {
	return mergeFields(added, []string{"_layer"}, own)
}

// mergeFields gives a name that would occur twice its layer's suffix, and a number if that is taken too.
func mergeFields(added []column.Field, suffixes []string, layers ...[]column.Field) []column.Field {
	uses := countNames(slices.Concat(added, slices.Concat(layers...)))
	merged := slices.Clone(added)
	for i, layer := range layers {
		for _, f := range layer {
			if uses[f.Name] > 1 {
				f.Name = unusedName(f.Name+suffixes[i], uses)
				uses[f.Name] = 1
			}
			merged = append(merged, f)
		}
	}
	return merged
}

func countNames(fields []column.Field) map[string]int {
	uses := map[string]int{}
	for _, f := range fields {
		uses[f.Name]++
	}
	return uses
}

// repeatedName returns the first name that several fields have, or "".
func repeatedName(fields []column.Field) string {
	uses := countNames(fields)
	for _, f := range fields {
		if uses[f.Name] > 1 {
			return f.Name
		}
	}
	return ""
}

func unusedName(stem string, uses map[string]int) string {
	name := stem
	for n := 2; uses[name] > 0; n++ {
		name = fmt.Sprint(stem, "_", n)
	}
	return name
}

// numberColumn returns a column of row numbers, with null for noRow.
func numberColumn(field column.Field, numbers []int) column.Column {
	c := column.Column{Field: field, Ints: make([]int64, 0, len(numbers))}
	for _, number := range numbers {
		if number == noRow {
			c.AppendNull()
			continue
		}
		c.Ints = append(c.Ints, int64(number))
	}
	return c
}

// findingColumn returns a column of what a job has found of each of its results: a size, a distance, or whether it is
// sure, as 1 or 0. NaN stands for null.
func findingColumn[T any](field column.Field, results []T, finding func(T) float64) column.Column {
	c := column.Column{Field: field}
	c.Grow(len(results))
	for _, result := range results {
		switch x := finding(result); {
		case math.IsNaN(x):
			c.AppendNull()
		case field.Type == column.Bool:
			c.Ints = append(c.Ints, int64(x))
		default:
			c.Floats = append(c.Floats, x)
		}
	}
	return c
}

// sureness returns the finding of an approximate answer.
func sureness(sure bool) float64 {
	if sure {
		return 1
	}
	return 0
}

// named returns columns under the names that a schema has for them.
func named(fields []column.Field, columns ...[]column.Column) []column.Column {
	all := slices.Concat(columns...)
	for i := range all {
		all[i].Field = fields[i]
	}
	return all
}

// partsAt returns those of an input whose fields stand in a result's from first on.
func partsAt(wanted column.Parts, first int, input *column.Schema) column.Parts {
	columns := wanted.Columns[min(first, len(wanted.Columns)):]
	return column.Parts{Columns: columns[:min(len(columns), len(input.Fields))]}
}
