package workload

import (
	"flag"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// Time returns the seconds that f takes, starting from a collected heap.
func Time(f func()) float64 {
	runtime.GC()
	began := time.Now()
	f()
	return time.Since(began).Seconds()
}

// Heap returns the bytes that are in use.
func Heap() float64 {
	runtime.GC()
	runtime.GC() // the second empties the pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// CPUTime returns the seconds of processor time that f takes, starting from a collected heap.
func CPUTime(f func()) float64 {
	used := func() time.Duration {
		var usage syscall.Rusage
		Check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	runtime.GC()
	before := used()
	f()
	return (used() - before).Seconds()
}

var (
	budget = flag.Duration("budget", 3*time.Second, "repeat a trial for about this `long`")
	turns  = flag.Int("turns", 3, "repeat even a long trial so many `times`")
)

// Medians repeats a trial, which returns some times, 3 to 31 times or until the budget is spent, and
// returns the median of each.
func Medians(trial func() []float64) []float64 { return AtLeast(*turns, trial) }

// AtLeast is Medians with another least number of trials.
func AtLeast(n int, trial func() []float64) []float64 {
	var trials [][]float64
	for began := time.Now(); len(trials) < 31 && (len(trials) < n || len(trials)%2 == 0 || time.Since(began) < *budget); {
		trials = append(trials, trial())
	}
	medians := make([]float64, len(trials[0]))
	for i := range medians {
		slices.SortFunc(trials, func(a, b []float64) int { return slices.Compare(a[i:], b[i:]) })
		medians[i] = trials[len(trials)/2][i]
	}
	return medians
}

// Median is Medians for one function.
func Median(f func()) float64 {
	return Medians(func() []float64 { return []float64{Time(f)} })[0]
}

// Header starts a Markdown table.
func Header(columns ...string) {
	fmt.Println()
	Row(columns...)
	Row(slices.Repeat([]string{"---"}, len(columns))...)
}

// Row prints a row of a Markdown table.
func Row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// Millis formats seconds as milliseconds.
func Millis(seconds float64) string {
	if seconds < 0.1 {
		return fmt.Sprintf("%.1f", seconds*1e3)
	}
	return fmt.Sprintf("%.0f", seconds*1e3)
}
