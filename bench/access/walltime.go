package main

import (
	"fmt"
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/bang"
	"github.com/polyq/polyq/spatialindex/buddy"
	"github.com/polyq/polyq/spatialindex/grid"
	"github.com/polyq/polyq/spatialindex/guttman"
	"github.com/polyq/polyq/spatialindex/hb"
	"github.com/polyq/polyq/spatialindex/kd"
	"github.com/polyq/polyq/spatialindex/kdb"
	"github.com/polyq/polyq/spatialindex/plop"
	"github.com/polyq/polyq/spatialindex/points"
	"github.com/polyq/polyq/spatialindex/quadtree"
	"github.com/polyq/polyq/spatialindex/rstar"
	"github.com/polyq/polyq/spatialindex/twingrid"
)

// indexes are the dynamic methods of --index.
var indexes = []struct {
	name string
	make func() spatialindex.Dynamic
}{
	{"kdb", kdb.New},
	{"buddy", buddy.New},
	{"rstar", rstar.New},
	{"guttman", guttman.New},
	{"kd", kd.New},
	{"hb", hb.New},
	{"bang", bang.New},
	{"plop", plop.New},
	{"grid", grid.New},
	{"twingrid", twingrid.New},
	{"quadtree", quadtree.New},
}

// entrants returns the peer and then the indexes, with their names.
func entrants() (names []string, all []func() subject) {
	names = []string{"tidwall/rtree"}
	all = []func() subject{func() subject { return &peer{} }}
	for _, index := range indexes {
		names = append(names, index.name)
		all = append(all, func() subject { return index.make() })
	}
	return names, all
}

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

// wallTime prints one row for each method. Its last two columns are for the first input.
func wallTime() {
	names, all := entrants()
	columns := []string{""}
	var timings [][]timing
	for i, w := range append(everyday(100_000, 20_000), mixed("uniform, 1M", boxsets.Uniform.Boxes(1_000_000), 40_000)) {
		w.deletes = i == 0
		columns = append(columns, w.name)
		timings = append(timings, race(w, min(max(500_000/len(w.boxes), 2), 7), all))
	}
	table("Wall time: ns to insert / search for a point / for a window", append(columns, "delete", "bytes a box")...)
	for i, name := range names {
		cells := []string{name}
		for _, t := range timings {
			cells = append(cells, fmt.Sprintf("%.0f / %.0f / %.0f", t[i].insert, t[i].search[0], t[i].search[1]))
		}
		row(append(cells, fixed(0, timings[0][i].delete), fixed(0, timings[0][i].bytes))...)
	}
}

// hardSets leaves out the peer, whose deletions take quadratic time where boxes are identical.
func hardSets() {
	names, all := entrants()
	table("Hard inputs: 100,000 boxes; µs to insert / search for a point / delete", append([]string{""}, names[1:]...)...)
	for _, set := range boxsets.All {
		boxes := set.Boxes(100_000)
		cells := []string{set.Name}
		for _, t := range race(workload{set.Name, boxes, [][]geom.Box{windows(boxes, 200, 0)}, true}, 2, all[1:]) {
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
		"", "plop", "buddy", "grid", "kdb", "quadtree")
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
