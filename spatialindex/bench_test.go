package spatialindex_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex"
)

func eachDefault(b *testing.B, run func(*testing.B, func() spatialindex.Dynamic, []geom.Box)) {
	for _, name := range slices.Sorted(maps.Keys(defaults)) {
		for _, set := range boxsets.All {
			b.Run(name+"/"+set.Name, func(b *testing.B) { run(b, defaults[name], set.Boxes(100_000)) })
		}
	}
}

func BenchmarkFill(b *testing.B) {
	eachDefault(b, func(b *testing.B, newIndex func() spatialindex.Dynamic, boxes []geom.Box) {
		for b.Loop() {
			filled(newIndex(), boxes)
		}
	})
}

func BenchmarkFillAndEmpty(b *testing.B) {
	eachDefault(b, func(b *testing.B, newIndex func() spatialindex.Dynamic, boxes []geom.Box) {
		for b.Loop() {
			index := filled(newIndex(), boxes)
			for id, box := range boxes {
				index.Delete(id, box)
			}
		}
	})
}

func BenchmarkSearch(b *testing.B) {
	eachDefault(b, func(b *testing.B, newIndex func() spatialindex.Dynamic, boxes []geom.Box) {
		index := filled(newIndex(), boxes)
		var ids []int
		for i := 0; b.Loop(); i += 7919 {
			ids = index.Search(ids[:0], spatialindex.Intersects, boxes[i%len(boxes)])
		}
	})
}
