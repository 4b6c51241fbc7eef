// Command bench runs the join, point and overlay jobs in polyq, GEOS and tidwall/geojson, one thread
// each, checks that the results agree, and prints the ratios.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"strconv"

	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/bench/internal/workload"
)

var (
	large       = flag.Bool("large", false, "run the large generated jobs instead")
	only        = flag.String("run", "", "run only the jobs that match this `regexp`")
	alone       = flag.Bool("alone", false, "run polyq without its peers")
	withTidwall = flag.Bool("tidwall", false, "time tidwall/geojson too, which takes minutes")
	profile     = flag.String("cpuprofile", "", "write a CPU profile to this `file`")
)

func main() {
	flag.Parse()
	log.SetFlags(0)
	runtime.GOMAXPROCS(1) // so the collector's work counts too
	if *profile != "" {
		workload.Check(pprof.StartCPUProfile(workload.Must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	jobs, pattern := workload.Jobs(), workload.Must(regexp.Compile(*only))
	if *large {
		jobs = workload.LargeJobs()
	}
	fmt.Printf("%s, GEOS %s; real layers: %t. Milliseconds and ratios are cold / warm.\n", runtime.Version(), geos.Version(), workload.HaveReal() && !*large)
	columns := []string{"job", "results", "polyq", "GEOS", "ratio", "target"}
	if *withTidwall {
		columns = append(columns, "tidwall/geojson")
	}
	workload.Header(columns...)
	for _, job := range jobs {
		if pattern.MatchString(job.Name) {
			workload.Row(compare(job)...)
		}
	}
}

// compare lets polyq and GEOS take turns, so that both meet the same moods of the machine.
func compare(job workload.Job) []string {
	in := job.Load()
	want := in.Start().Do(true)
	var a, b geos.Layer
	if !*alone {
		a, b = geos.NewLayer(in.Left), geos.NewLayer(in.Right)
		defer a.Free()
		defer b.Free()
	}
	runGEOS := func() {
		if got := geos.Run(job.Kind, a, b); !got.Agrees(want) {
			log.Fatalf("%s: GEOS finds %+v, and polyq %+v", job.Name, got, want)
		}
	}
	if job.Kind.Plain() {
		in.Left = nil // polyq takes plain points, and its collector should not have to look at these
	}
	seconds := workload.Medians(func() []float64 {
		debug.FreeOSMemory() // a cold job pays for fresh pages, as it does in a new process
		var run *workload.Run
		ours := []float64{workload.Time(func() { run = in.Start(); run.Do(false) }), workload.Time(func() { run.Do(false) })}
		if *alone {
			return ours
		}
		a.Forget()
		b.Forget()
		cold, warm := workload.Time(runGEOS), workload.Time(runGEOS)
		return append(ours, cold, warm, cold/ours[0], warm/ours[1])
	})
	row := []string{job.Name, strconv.Itoa(want.Pairs), both(seconds)}
	if *alone {
		return row
	}
	cold, warm := seconds[4], seconds[5] // the medians of each turn's own ratios
	row = append(row, both(seconds[2:]), fmt.Sprintf("%.1fx / %.1fx", cold, warm), target(job, cold, warm))
	if *withTidwall {
		row = append(row, timeTidwall(job, want))
	}
	return row
}

func target(job workload.Job, cold, warm float64) string {
	text := "–"
	if job.Cold > 0 {
		text = fmt.Sprintf("%gx", job.Cold)
	}
	if job.Warm > 0 {
		text += fmt.Sprintf(" / %gx", job.Warm)
	}
	if cold < job.Cold || warm < job.Warm {
		text += ", missed"
	}
	return text
}

func both(seconds []float64) string {
	return workload.Millis(seconds[0]) + " / " + workload.Millis(seconds[1])
}
