package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/raster"
)

// intervals holds a raster's cells the other usual way: as sorted runs of z-values, each of one class.
type intervals struct {
	origin  geom.Point
	scale   float64
	starts  []uint64
	classes []raster.Class
}

func (v *intervals) z(p geom.Point) uint64 {
	return raster.ZValue(uint32((p.X-v.origin.X)*v.scale), uint32((p.Y-v.origin.Y)*v.scale))
}

func newIntervals(r *raster.Raster, box geom.Box) *intervals {
	type run struct {
		start, end uint64
		class      raster.Class
	}
	least, most := math.Inf(1), 0.0
	for cell := range r.Cells() {
		least, most = min(least, cell.MaxX-cell.MinX), max(most, cell.MaxX-cell.MinX)
	}
	v := &intervals{origin: geom.Point{X: math.Floor(box.MinX/most) * most, Y: math.Floor(box.MinY/most) * most}, scale: 1 / least}
	var runs []run
	for cell, class := range r.Cells() {
		start, side := v.z(geom.Point{X: cell.MinX, Y: cell.MinY}), uint64((cell.MaxX-cell.MinX)/least)
		runs = append(runs, run{start, start + side*side, class})
	}
	slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(a.start, b.start) })
	v.starts, v.classes = []uint64{0}, []raster.Class{raster.Outside}
	for _, r := range runs {
		if last := len(v.starts) - 1; v.starts[last] == r.start {
			v.starts, v.classes = v.starts[:last], v.classes[:last]
		}
		if last := len(v.starts) - 1; last < 0 || v.classes[last] != r.class {
			v.starts, v.classes = append(v.starts, r.start), append(v.classes, r.class)
		}
		v.starts, v.classes = append(v.starts, r.end), append(v.classes, raster.Outside)
	}
	return v
}

func (v *intervals) at(p geom.Point) raster.Class {
	i, _ := slices.BinarySearch(v.starts, v.z(p)+1)
	return v.classes[i-1]
}

// cellLookup compares the trie with intervals on the largest polygon of each layer.
func cellLookup() {
	workload.Header("largest polygon of", "trie, ns a point", "z-intervals")
	for _, layer := range workload.Polygons() {
		shape := workload.Largest(layer.Source())
		box, r := shape.Box(), raster.New(shape)
		v, random, points := newIntervals(r, box), rand.New(rand.NewPCG(1, 1)), make([]geom.Point, 1_000_000)
		for i := range points {
			points[i] = workload.PointIn(random, box)
			if r.At(points[i]) != v.at(points[i]) {
				log.Fatalf("%s: the intervals differ at %v", layer.Name, points[i])
			}
		}
		row := []string{layer.Name}
		for _, at := range []func(geom.Point) raster.Class{r.At, v.at} {
			row = append(row, fmt.Sprintf("%.0f", 1e3*workload.Median(func() {
				for _, p := range points {
					at(p)
				}
			})))
		}
		workload.Row(row...)
	}
}
