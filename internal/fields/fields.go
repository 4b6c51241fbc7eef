// Package fields names the fields of the commands' results.
package fields

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/loaders"
)

// Pair returns left_id and right_id, the fields that a job adds, and then those of its two layers.
func Pair(added, left, right []loaders.Field) []loaders.Field {
	ids := []loaders.Field{{Name: "left_id", Type: loaders.Int}, {Name: "right_id", Type: loaders.Int}}
	return merge(slices.Concat(ids, added), []string{"_left", "_right"}, left, right)
}

// Single returns the fields that a job adds, and then those of its only layer.
func Single(added, own []loaders.Field) []loaders.Field { return merge(added, []string{"_layer"}, own) }

// merge gives a name that would occur twice its layer's suffix, and a number if that is taken too.
func merge(added []loaders.Field, suffixes []string, layers ...[]loaders.Field) []loaders.Field {
	uses := map[string]int{}
	for _, f := range slices.Concat(added, slices.Concat(layers...)) {
		uses[f.Name]++
	}
	merged := slices.Clone(added)
	for i, layer := range layers {
		for _, f := range layer {
			if suffixed := f.Name + suffixes[i]; uses[f.Name] > 1 {
				f.Name = suffixed
				for n := 2; uses[f.Name] > 0; n++ {
					f.Name = fmt.Sprint(suffixed, "_", n)
				}
				uses[f.Name] = 1
			}
			merged = append(merged, f)
		}
	}
	return merged
}
