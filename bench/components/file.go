package main

import (
	"context"
	"fmt"
	"iter"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// farm is a few parcels side by side.
type farm struct {
	parcels *processor.Layer
	first   orb.Polygon
}

// job is a question about a farm, which returns its results.
type job struct {
	name string
	run  func(f farm, layer *processor.Layer) any
}

func jobs() []job {
	ctx := context.Background()
	type layer = *processor.Layer
	return []job{
		{"point", func(f farm, l layer) any { return all(l.Point(f.first[0][0])) }},
		{"window", func(f farm, l layer) any { return all(l.Window(f.first.Bound())) }},
		{"region", func(f farm, l layer) any { return all(l.Region(f.first)) }},
		{"containment", func(f farm, l layer) any { return all(l.Containment(f.first)) }},
		{"nearest", func(f farm, l layer) any { return all(l.Nearest(f.first[0][0], 1)) }},
		{"join, intersects", func(f farm, l layer) any { return all(processor.Join(ctx, f.parcels, l, processor.Intersects)) }},
		{"join, within", func(f farm, l layer) any { return all(processor.Join(ctx, f.parcels, l, processor.Within)) }},
		{"overlay, intersection", func(f farm, l layer) any { return all(processor.Overlay(ctx, f.parcels, l, overlay.Intersection)) }},
		{"overlay, identity", func(f farm, l layer) any { return all(processor.Overlay(ctx, f.parcels, l, overlay.Identity)) }},
	}
}

func all[T any](results iter.Seq2[T, error]) (list []T) {
	for result, err := range results {
		workload.Check(err)
		list = append(list, result)
	}
	return list
}

// farms returns farms of five parcels, each 1/2000 of a huge polygon across. The first list lies anywhere in such polygons,
// and the second on their borders.
func farms(geometries []orb.Geometry) (inside, onBorder []farm) {
	const count, parcels = 30, 5
	var huge []*geom.Shape
	for _, g := range geometries {
		if shape := shapeOf(g); len(shape.Vertices()) >= hugeVertices {
			huge = append(huge, shape)
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range count {
		shape := huge[random.IntN(len(huge))]
		box := shape.Box()
		radius := min(box.MaxX-box.MinX, box.MaxY-box.MinY) / 4000
		farmAt := func(p geom.Point) farm {
			var row []orb.Geometry
			for i := range parcels {
				row = append(row, hexagon(geom.Point{X: p.X + 2*radius*float64(i), Y: p.Y}, radius, radius))
			}
			return farm{workload.Must(processor.New(row, processor.Eager())), hexagon(p, radius, radius)}
		}
		p := workload.PointIn(random, box)
		for !shape.Covers(p) {
			p = workload.PointIn(random, box)
		}
		inside = append(inside, farmAt(p))
		onBorder = append(onBorder, farmAt(shape.Vertices()[random.IntN(len(shape.Vertices()))]))
	}
	return inside, onBorder
}

// firstJobs measures the first job against the index file of a layer, with the components off and on.
func firstJobs(name string, geometries []orb.Geometry) {
	folder := workload.Must(os.MkdirTemp("", "polyq-bench"))
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "layer.polyq")
	workload.Check(indexfile.Write(path, workload.Must(processor.New(geometries)), nil))
	inside, onBorder := farms(geometries)

	workload.Header(name+", a first job", "where", "off, µs", "on, µs", "gain", "off, KB allocated", "on, KB")
	for _, job := range jobs() {
		for i, farms := range [][]farm{inside, onBorder} {
			off := runFirst(path, job, farms, processor.NoDecomposition())
			on := runFirst(path, job, farms)
			if !reflect.DeepEqual(off.results, on.results) {
				log.Panicf("%s: the components disagree with whole rows", job.name)
			}
			workload.Row(job.name, []string{"inside", "on the border"}[i],
				fmt.Sprint(off.took.Microseconds()), fmt.Sprint(on.took.Microseconds()),
				fmt.Sprintf("%.1fx", float64(off.took)/float64(on.took)), fmt.Sprint(off.bytes>>10), fmt.Sprint(on.bytes>>10))
		}
	}
}

// outcome is the results of a job for each farm, and its mean cost. The bytes include those of opening the file.
type outcome struct {
	results []any
	took    time.Duration
	bytes   uint64
}

func runFirst(path string, job job, farms []farm, options ...processor.Option) (out outcome) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, f := range farms {
		file := workload.Must(indexfile.Open(path, options...))
		runtime.GC() // so that no job pays for the garbage of others
		began := cpuTime()
		out.results = append(out.results, job.run(f, file.Layer))
		out.took += cpuTime() - began
		workload.Check(file.Close())
	}
	out.took /= time.Duration(len(farms))
	runtime.ReadMemStats(&after)
	out.bytes = (after.TotalAlloc - before.TotalAlloc) / uint64(len(farms))
	return out
}
