package main

import (
	"fmt"
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/guttman"
	"github.com/polyq/polyq/spatialindex/rstar"
)

// rstarAgainstGuttman gives accesses as a percentage of the R*-tree's, as its authors do. Each figure is the
// mean over points, and over windows of 0.001% to 1% of the extent.
func rstarAgainstGuttman() {
	const count, size = 100_000, 50
	table("R*-tree against Guttman's splits: 100,000 boxes, 50 to a page; accesses (R* = 100) / % full",
		"boxes", "linear", "quadratic", "R*")
	var inputs []workload
	for _, f := range rectangleFiles {
		inputs = append(inputs, workload{name: f.name, boxes: f.boxes(count)})
	}
	for _, set := range boxsets.All[:3] {
		inputs = append(inputs, workload{name: set.Name, boxes: set.Boxes(count)})
	}
	var meanCost, meanFull [3]float64
	for _, w := range inputs {
		trees := [3]spatialindex.Paged{
			fill(guttman.NewPaged(guttman.Options{PageSize: size, Split: guttman.Linear}), w.boxes),
			fill(guttman.NewPaged(guttman.Options{PageSize: size}), w.boxes),
			fill(rstar.NewPaged(rstar.Options{PageSize: size}), w.boxes),
		}
		cells := []string{w.name}
		for i, tree := range trees {
			cost := relativeAccesses(tree, trees[2], w.boxes)
			full := 100 * tree.Usage().Utilisation()
			cells = append(cells, fmt.Sprintf("%.0f / %.1f", cost, full))
			meanCost[i] += cost / float64(len(inputs))
			meanFull[i] += full / float64(len(inputs))
		}
		row(cells...)
	}
	cells := []string{"mean"}
	for i, published := range [3][2]float64{{227.5, 62.7}, {130, 68.1}, {100, 73}} {
		cells = append(cells, beside(0, meanCost[i], published[0])+" / "+beside(1, meanFull[i], published[1]))
	}
	row(cells...)
}

func relativeAccesses(index, base spatialindex.Paged, boxes []geom.Box) (percent float64) {
	extent := geom.EmptyBox()
	for _, b := range boxes {
		extent = extent.Union(b)
	}
	shares := []float64{0, 1e-5, 1e-4, 1e-3, 1e-2}
	for _, share := range shares {
		var pages, basePages int
		for _, window := range windows(boxes, 200, math.Sqrt(share*extent.Area())) {
			pages += accesses(index, window)
			basePages += accesses(base, window)
		}
		percent += 100 * float64(pages) / float64(basePages*len(shares))
	}
	return percent
}
