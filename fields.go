package polyq

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/loaders"
)

// The fields that jobs add.
var (
	leftRowField  = loaders.Field{Name: "left_id", Type: loaders.Int}
	rightRowField = loaders.Field{Name: "right_id", Type: loaders.Int}
	rowField      = loaders.Field{Name: "row_id", Type: loaders.Int}
	countField    = loaders.Field{Name: "count", Type: loaders.Int}
	distanceField = loaders.Field{Name: "distance", Type: loaders.Float}
	sureField     = loaders.Field{Name: "sure", Type: loaders.Bool}
	reasonField   = loaders.Field{Name: "reason", Type: loaders.String}
)

// pairFields returns left_id and right_id, the fields that a job adds, those of its two layers, and then a
// field for the feature ids of each layer that has them.
func pairFields(added []loaders.Field, left, right loaders.Schema) []loaders.Field {
	first := append([]loaders.Field{leftRowField, rightRowField}, added...)
	fields := mergeFields(first, []string{"_left", "_right"}, left.Fields, right.Fields)
	uses := countNames(fields)
	if left.HasIDs {
		fields = append(fields, loaders.Field{Name: unusedName("left_fid", uses), Type: loaders.JSON})
	}
	if right.HasIDs {
		fields = append(fields, loaders.Field{Name: unusedName("right_fid", uses), Type: loaders.JSON})
	}
	return fields
}

// singleFields returns the fields that a job adds, and then those of its only layer.
func singleFields(added, own []loaders.Field) []loaders.Field {
	return mergeFields(added, []string{"_layer"}, own)
}

// mergeFields gives a name that would occur twice its layer's suffix, and a number if that is taken too.
func mergeFields(added []loaders.Field, suffixes []string, layers ...[]loaders.Field) []loaders.Field {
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

func countNames(fields []loaders.Field) map[string]int {
	uses := map[string]int{}
	for _, f := range fields {
		uses[f.Name]++
	}
	return uses
}

func unusedName(stem string, uses map[string]int) string {
	name := stem
	for n := 2; uses[name] > 0; n++ {
		name = fmt.Sprint(stem, "_", n)
	}
	return name
}

func fieldNames(fields []loaders.Field) []string {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.Name
	}
	return names
}

func allPlaces(fields []loaders.Field) []int {
	places := make([]int, len(fields))
	for i := range places {
		places[i] = i
	}
	return places
}
