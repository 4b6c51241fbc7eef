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
	"runtime/pprof"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/bench/internal/workload"
)

var (
	large   = flag.Bool("large", false, "run the large generated jobs instead")
	only    = flag.String("run", "", "run only the jobs that match this `regexp`")
	alone   = flag.Bool("alone", false, "run polyq without its peers")
	profile = flag.String("cpuprofile", "", "write a CPU profile to this `file`")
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
	workload.Header("job", "results", "polyq", "GEOS", "ratio", "target", "tidwall/geojson")
	for _, job := range jobs {
		if pattern.MatchString(job.Name) {
			workload.Row(compare(job)...)
		}
	}
}

func compare(job workload.Job) []string {
	in := job.Load()
	want := in.Start().Do(true)
	ours := workload.Medians(func() []float64 {
		var run *workload.Run
		cold := workload.Time(func() { run = in.Start(); run.Do(false) })
		return []float64{cold, workload.Time(func() { run.Do(false) })}
	})
	row := []string{job.Name, strconv.Itoa(want.Pairs), both(ours)}
	if *alone {
		return row
	}
	theirs := timeGEOS(job, in.Left, in.Right, want)
	target := "–"
	if job.Cold > 0 {
		target = fmt.Sprintf("%gx", job.Cold)
	}
	if job.Warm > 0 {
		target += fmt.Sprintf(" / %gx", job.Warm)
	}
	if theirs[0] < job.Cold*ours[0] || theirs[1] < job.Warm*ours[1] {
		target += " MISSED"
	}
	ratio := fmt.Sprintf("%.1fx / %.1fx", theirs[0]/ours[0], theirs[1]/ours[1])
	return append(row, both(theirs), ratio, target, timeTidwall(job.Kind, in.Left, in.Right, want))
}

func both(seconds []float64) string {
	return workload.Millis(seconds[0]) + " / " + workload.Millis(seconds[1])
}

func timeGEOS(job workload.Job, left, right []orb.Geometry, want workload.Tally) []float64 {
	a, b := geos.NewLayer(left), geos.NewLayer(right)
	defer a.Free()
	defer b.Free()
	run := func() {
		if got := geos.Run(job.Kind, a, b); !got.Agrees(want) {
			log.Fatalf("%s: GEOS finds %+v, and polyq %+v", job.Name, got, want)
		}
	}
	return workload.Medians(func() []float64 {
		a.Forget()
		b.Forget()
		return []float64{workload.Time(run), workload.Time(run)}
	})
}
