// Command layers shows what the raster filter and decompositions earn, what a layer's memory is, and what a second worker gives.
package main

import (
	"flag"
	"fmt"
	"regexp"
	"runtime"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

var only = flag.String("run", "", "compare the filters only on the jobs that match this `regexp`")

func main() {
	flag.Parse()
	cores := runtime.GOMAXPROCS(1)
	ablation(regexp.MustCompile(*only))
	memory()
	cellLookup()
	runtime.GOMAXPROCS(cores)
	workers()
}

func ablation(wanted *regexp.Regexp) {
	workload.Header("job, warm, ms", "on demand", "eager", "eager, no raster", "eager, no decomposition", "neither", "decided by the raster")
	eager, noRaster, noDecomposition := processor.Eager(), processor.NoRaster(), processor.NoDecomposition()
	for _, job := range workload.Jobs() {
		if job.Kind == workload.EachPoint || job.Kind == workload.Streamed || !wanted.MatchString(job.Name) {
			continue
		}
		in, row := job.Load(), []string{job.Name}
		var runs []*workload.Run
		for i, options := range [][]processor.Option{nil, {eager}, {eager, noRaster}, {eager, noDecomposition}, {noRaster, noDecomposition}} {
			runs = append(runs, in.Start(options...))
			runs[i].Do(false)
		}
		// They take turns, so that all meet the same moods of the machine.
		for _, median := range workload.Medians(func() (seconds []float64) {
			for _, run := range runs {
				seconds = append(seconds, workload.Time(func() { run.Do(false) }))
			}
			return seconds
		}) {
			row = append(row, workload.Millis(median))
		}
		var stats processor.Stats
		in.Start(eager, processor.Record(&stats)).Do(false)
		workload.Row(append(row, fmt.Sprintf("%.0f%%", 100*float64(stats.ByRaster)/float64(stats.Candidates)))...)
	}
}

func memory() {
	workload.Header("layer", "vertices", "bytes a vertex, new", "eager")
	for _, layer := range workload.Polygons() {
		geometries := layer.Source()
		vertices := geom.CountVertices(orb.Collection(geometries))
		row := []string{layer.Name, fmt.Sprint(vertices)}
		for _, options := range [][]processor.Option{nil, {processor.Eager()}} {
			size := sizeOf(geometries, options) / float64(vertices)
			row = append(row, fmt.Sprintf("%.1f (%.2fx)", size, size/16))
		}
		workload.Row(row...)
	}
}

func sizeOf(geometries []orb.Geometry, options []processor.Option) float64 {
	before := workload.Heap()
	layer := workload.Must(processor.New(geometries, options...))
	defer runtime.KeepAlive(layer)
	defer runtime.KeepAlive(geometries)
	return workload.Heap() - before
}

func workers() {
	workload.Header("job, cold, ms", "one core", "two", "gain")
	for _, job := range workload.LargeJobs() {
		in := job.Load()
		seconds := workload.Medians(func() (seconds []float64) {
			for _, n := range []int{1, 2} {
				before := runtime.GOMAXPROCS(n)
				seconds = append(seconds, workload.Time(func() { in.Start(processor.Workers(n)).Do(false) }))
				runtime.GOMAXPROCS(before)
			}
			return seconds
		})
		workload.Row(job.Name, workload.Millis(seconds[0]), workload.Millis(seconds[1]), fmt.Sprintf("%.2fx", seconds[0]/seconds[1]))
	}
}
