package main

import (
	"fmt"
	"math"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/buddy"
	"github.com/polyq/polyq/spatialindex/grid"
	"github.com/polyq/polyq/spatialindex/kdb"
	"github.com/polyq/polyq/spatialindex/plop"
	"github.com/polyq/polyq/spatialindex/points"
	"github.com/polyq/polyq/spatialindex/quadtree"
	"github.com/polyq/polyq/spatialindex/rstar"
)

var (
	names    = []string{"tidwall/rtree", "rstar", "plop", "buddy", "grid", "kdb", "quadtree"}
	entrants = []func() subject{
		func() subject { return &peer{} },
		func() subject { return rstar.New() },
		func() subject { return plop.New() },
		func() subject { return buddy.New() },
		func() subject { return grid.New() },
		func() subject { return kdb.New() },
		func() subject { return quadtree.New() },
	}
)

// mixed searches for points, and for windows that would hold 100 boxes if those were uniform.
func mixed(name string, boxes []geom.Box, queries int) workload {
	extent := geom.EmptyBox()
	for _, b := range boxes {
		extent = extent.Union(b)
	}
	side := math.Sqrt(extent.Area() * 100 / float64(len(boxes)))
	return workload{name, boxes, [][]geom.Box{windows(boxes, queries, 0), windows(boxes, queries/10, side)}, true}
}

// everyday returns uniform, clustered and sorted boxes, and those of the real layer.
func everyday(n, queries int) (all []workload) {
	for _, set := range boxsets.All[:3] {
		all = append(all, mixed(set.Name, set.Boxes(n), queries))
	}
	if boxes := realBoxes(); len(boxes) > 0 {
		all = append(all, mixed("real layer", boxes, queries))
	}
	return all
}

func wallTime() {
	for _, w := range append(everyday(100_000, 20_000), mixed("uniform", boxsets.Uniform.Boxes(1_000_000), 40_000)) {
		table(fmt.Sprintf("Wall time, ns: %d boxes, %s", len(w.boxes), w.name),
			"", "insert", "point", "window", "delete", "bytes a box")
		for i, t := range race(w, min(max(1_000_000/len(w.boxes), 3), 7), entrants) {
			row(names[i], fixed(0, t.insert), fixed(0, t.search[0]), fixed(0, t.search[1]), fixed(0, t.delete), fixed(0, t.bytes))
		}
	}
}

// hardSets leaves out the peer, whose deletions take quadratic time where boxes are identical.
func hardSets() {
	table("Hard inputs: 100,000 boxes; µs to insert / search for a point / delete", append([]string{""}, names[1:]...)...)
	for _, set := range boxsets.All {
		boxes := set.Boxes(100_000)
		cells := []string{set.Name}
		for _, t := range race(workload{set.Name, boxes, [][]geom.Box{windows(boxes, 200, 0)}, true}, 2, entrants[1:]) {
			cells = append(cells, fmt.Sprintf("%.1f / %.1f / %.1f", t.insert/1e3, t.search[0]/1e3, t.delete/1e3))
		}
		row(cells...)
	}
}

// techniquesByTime is the measurement behind the technique that each method's New uses.
func techniquesByTime() {
	methods := []points.Method{
		plop.Method(plop.Options{}), buddy.Method(buddy.Options{}), grid.Method(grid.Options{}),
		kdb.Method(kdb.Options{}), quadtree.Method(quadtree.Options{}),
	}
	const side = 0.005 // about that of the larger boxes
	techniques := []struct {
		name string
		make technique
	}{
		{"overlapping", points.Overlapping},
		{"corner", corner},
		{"centre", centre},
		{"clipping", points.Clipping},
		{"controlled clipping", func(m points.Method) spatialindex.Paged { return points.ControlledClipping(m, side) }},
		{"multi-layer", points.MultiLayer},
		{"hybrid, no clipping", func(m points.Method) spatialindex.Paged { return points.Hybrid(m, 0) }},
	}
	workloads := everyday(20_000, 2000)
	for _, set := range boxsets.All {
		if set.Name == "long and thin" {
			workloads = append(workloads, mixed(set.Name, set.Boxes(5000), 300))
		}
	}
	table("Techniques by time: ns to insert / search, geometric mean over the inputs",
		append([]string{""}, names[2:]...)...)
	for _, technique := range techniques {
		cells := []string{technique.name}
		for _, method := range methods {
			insert, search := 1.0, 1.0
			for _, w := range workloads {
				w.deletes = false
				t := race(w, 3, []func() subject{func() subject { return technique.make(method) }})[0]
				insert *= math.Pow(t.insert, 1/float64(len(workloads)))
				search *= math.Pow(t.search[0]*t.search[1], 0.5/float64(len(workloads)))
			}
			cells = append(cells, fmt.Sprintf("%.0f / %.0f", insert, search))
		}
		row(cells...)
	}
}
