package main

import (
	"fmt"
	"math"
	"slices"
	"syscall"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/crs"
)

// timeBoth times one system of each method from its own longitude and latitude and back, and one with a datum shift.
// PROJ gets all points in one call, with its operation chosen beforehand.
func timeBoth(_ []listing) {
	const count = 100_000
	all := listSystems()
	fmt.Printf("%-52s %18s %18s\n%-52s %9s %8s %9s %8s\n", "CPU time for a point, ns", "forward", "back", "", "polyq", "PROJ", "polyq", "PROJ")
	for _, code := range []int{32633, 2154, 5070, 3035, 3395, 3857, 3031, 28992, 3375, 2056, 27700} {
		l := all[slices.IndexFunc(all, func(l listing) bool { return l.code == code })]
		system := create(l.name())
		base := system.base()
		title := l.name() + ", " + l.method
		if code == 27700 {
			base = create("EPSG:4326")
			title += " and a shift"
		}
		from, to := crs.Parse(base.id()), crs.Parse(l.name())
		theirs := operation(base, system, nil)
		points := inUnitsOf(base, scatter(l.area, count, 1))
		images := slices.Clone(points)
		theirs.forward(images)
		fmt.Printf("%-52s %9.0f %8.0f %9.0f %8.0f\n", title,
			nanoseconds(ourBatch(from, to), points), nanoseconds(theirs.forward, points),
			nanoseconds(ourBatch(to, from), images), nanoseconds(theirs.back, images))
	}
}

func ourBatch(from, to crs.System) func([]orb.Point) {
	f := workload.Must(crs.NewTransformation(from, to, orb.Bound{})).Point
	return func(points []orb.Point) {
		for i, p := range points {
			points[i] = workload.Must(f(p))
		}
	}
}

// nanoseconds returns the CPU time for a point, in the best of three runs.
func nanoseconds(transform func([]orb.Point), points []orb.Point) float64 {
	best := math.Inf(1)
	for range 3 {
		batch := slices.Clone(points)
		start := cpuTime()
		transform(batch)
		best = min(best, float64(cpuTime()-start)/float64(len(points)))
	}
	return best
}

func cpuTime() int64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on bad arguments
	return usage.Utime.Nano() + usage.Stime.Nano()
}
