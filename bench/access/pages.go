package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/boxsets"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/bang"
	"github.com/polyq/polyq/spatialindex/buddy"
	"github.com/polyq/polyq/spatialindex/grid"
	"github.com/polyq/polyq/spatialindex/hb"
	"github.com/polyq/polyq/spatialindex/points"
	"github.com/polyq/polyq/spatialindex/twingrid"
)

// pagesOfEachIndex counts what the searches of wallTime read, with each method as its New makes it.
func pagesOfEachIndex() {
	var inputs []workload
	columns := []string{""}
	for _, set := range boxsets.All {
		if slices.Contains([]string{"uniform", "clustered", "sorted", "diagonal", "long and thin"}, set.Name) {
			inputs = append(inputs, mixed(set.Name, set.Boxes(100_000), 2000))
			columns = append(columns, set.Name)
		}
	}
	table("Pages: 100,000 boxes; % full / accesses for a point / for a window", columns...)
	for _, index := range indexes {
		cells := []string{index.name}
		for _, w := range inputs {
			paged := fill(index.make().(spatialindex.Paged), w.boxes)
			cells = append(cells, fmt.Sprintf("%.0f / %.1f / %.0f",
				100*paged.Usage().Utilisation(), meanAccesses(paged, w.queries[0]), meanAccesses(paged, w.queries[1])))
		}
		row(cells...)
	}
}

func meanAccesses(index spatialindex.Paged, queries []geom.Box) float64 {
	pages := 0
	for _, query := range queries {
		pages += accesses(index, query)
	}
	return float64(pages) / float64(len(queries))
}

// someKeys are uniform, correlated and skewed.
var someKeys = []struct {
	name string
	key  func(*rand.Rand) points.Key
}{
	{"uniform", correlated(1)},
	{"Kor(0.7)", correlated(0.7)},
	{"diagonal", correlated(0.5)},
	{"Geo(0.2)", geometric(0.2)},
}

// twinAgainstGrid follows the files through two doublings, since their utilisation swings with each.
func twinAgainstGrid() {
	table("Twin grid file: 25,000 to 100,000 keys, 50 to a page; grid / twin grid, mean over growth",
		"keys", "% full", "accesses for a key", "for a window of area 0.0001", "for a window of area 0.1")
	for _, keys := range someKeys {
		single := meansOverGrowth(grid.Method(grid.Options{PageSize: 50}), keys.key)
		twins := meansOverGrowth(twingrid.Method(twingrid.Options{PageSize: 50}), keys.key)
		cells := []string{keys.name}
		for i, digits := range []int{0, 1, 1, 0} {
			cells = append(cells, fixed(digits, single[i])+" / "+fixed(digits, twins[i]))
		}
		row(cells...)
	}
}

// meansOverGrowth samples a file each time that it has grown by 5%. It returns the percentage full, and
// the accesses for a stored key, and for a small and a large window about one.
func meansOverGrowth(m points.Method, key func(*rand.Rand) points.Key) (means [4]float64) {
	r := seeded()
	file := points.NewFile(m, 2)
	var keys []points.Key
	samples := 0
	for size := 25_000; size <= 100_000; size += size / 20 {
		for id := len(keys); id < size; id++ {
			keys = append(keys, key(r))
			file.Insert(id, keys[id])
		}
		full := 100 * file.Usage().Utilisation()
		for range 50 {
			at := keys[r.IntN(size)]
			_, exact := file.Exact(nil, at)
			for i, x := range []float64{full, float64(exact), accessesAbout(file, at, 1e-4), accessesAbout(file, at, 0.1)} {
				means[i] += x
			}
			samples++
		}
	}
	for i := range means {
		means[i] /= float64(samples)
	}
	return means
}

func accessesAbout(file *points.File, at points.Key, area float64) float64 {
	half := math.Sqrt(area) / 2
	_, pages := file.Range(nil, points.Key{at[0] - half, at[1] - half}, points.Key{at[0] + half, at[1] + half})
	return float64(pages)
}

// directoriesOnCorrelatedKeys gives the grid file directory pages of 256 cells, and the trees 50 entries:
// a cell is only a pointer, and an entry has a region too.
func directoriesOnCorrelatedKeys() {
	methods := []points.Method{
		grid.Method(grid.Options{PageSize: 50}),
		bang.Method(bang.Options{PageSize: 50}),
		hb.Method(hb.Options{PageSize: 50}),
		buddy.Method(buddy.Options{PageSize: 50}),
	}
	table("Directories: 50 keys to a page; directory pages for 100,000 keys / for a million / % full at a million",
		"keys", "grid", "bang", "hb", "buddy")
	for _, keys := range someKeys {
		cells := []string{keys.name}
		for _, method := range methods {
			r := seeded()
			file := points.NewFile(method, 2)
			var early spatialindex.Usage
			for id := range 1_000_000 {
				if id == 100_000 {
					early = file.Usage()
				}
				file.Insert(id, keys.key(r))
			}
			late := file.Usage()
			cells = append(cells, fmt.Sprintf("%d / %d / %.0f", early.DirectoryPages, late.DirectoryPages, 100*late.Utilisation()))
		}
		row(cells...)
	}
}
