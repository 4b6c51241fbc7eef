package main

import (
	"fmt"
	"log"
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/kdb"
	"github.com/polyq/polyq/spatialindex/points"
)

// attributeKeys compares one search by window and height with a search by the window, whose answers are then filtered.
func attributeKeys() {
	const searches = 200
	r := seeded()
	boxes := boxsets.Uniform.Boxes(100_000)
	byBox := fill(points.Hybrid(kdb.Method(kdb.Options{}), 0), boxes)
	byBoth := points.NewAttributed(kdb.Method(kdb.Options{}), 1)
	for id, b := range boxes {
		if err := byBoth.Insert(id, b, points.Attributes{1000 * r.Float64()}); err != nil {
			log.Fatal(err)
		}
	}
	table("Attribute keys: 100,000 uniform boxes with uniform heights, on kdb; accesses for a search",
		"window, % of the area", "by the window alone", "with 1% of the heights", "with 10%", "with all")
	for _, area := range []float64{0.001, 0.01, 0.1} {
		queries := windows(boxes, searches, math.Sqrt(area))
		mean := func(search func(geom.Box) int) string {
			total := 0
			for _, window := range queries {
				total += search(window)
			}
			return fixed(0, float64(total)/searches)
		}
		cells := []string{fmt.Sprint(100 * area), mean(func(window geom.Box) int { return accesses(byBox, window) })}
		for _, span := range []float64{10, 100, 1000} {
			cells = append(cells, mean(func(window geom.Box) int {
				low := (1000 - span) * r.Float64()
				_, pages := byBoth.Search(nil, spatialindex.Intersects, window, points.Attributes{low}, points.Attributes{low + span})
				return pages
			}))
		}
		row(cells...)
	}
}
