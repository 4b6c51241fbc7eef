// Command points times point queries with the point directory and without it: for 1 to 10 million points, and
// in layers that have changed. It gives processor time, and checks that the answers agree.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/processor"
)

var (
	only    = flag.String("run", "", "take only the layers that match this `regexp`")
	least   = flag.Int("min", 1, "start the sweep at so many `points`")
	most    = flag.Int("max", 10_000_000, "end the sweep at so many `points`")
	tables  = flag.String("tables", "sweep|changes", "print the tables that match this `regexp`")
	alone   = flag.Bool("alone", false, "leave out the runs without the directory")
	profile = flag.String("cpuprofile", "", "write a CPU profile to this `file`")
)

func main() {
	flag.Parse()
	log.SetFlags(0)
	runtime.GOMAXPROCS(1)
	if *profile != "" {
		workload.Check(pprof.StartCPUProfile(workload.Must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	wanted := workload.Must(regexp.Compile(*tables))
	if wanted.MatchString("sweep") {
		fmt.Println("Milliseconds on a new layer, New included, and then for the same points again.")
		workload.Header("layer", "points", "Points", "off", "over off", "Point", "off", "over off")
		eachCase(sweep)
	}
	if wanted.MatchString("changes") {
		fmt.Println("\nNanoseconds for a warm Layer.Point, straight after some of the rows have been updated.")
		workload.Header("layer", "unchanged", "one row", "a tenth of the rows", "every row", "µs for an update")
		eachCase(changes)
	}
}

func eachCase(do func(c pointCase, layer []orb.Geometry)) {
	pattern := workload.Must(regexp.Compile(*only))
	for _, c := range cases() {
		if pattern.MatchString(c.name) {
			do(c, c.layer())
		}
	}
}

func newLayer(geometries []orb.Geometry, options ...processor.Option) *processor.Layer {
	return workload.Must(processor.New(geometries, append(options, processor.Invalid(processor.Trust), processor.Borrow())...))
}

type lookup func(layer *processor.Layer, points []orb.Point) workload.Tally

func together(layer *processor.Layer, points []orb.Point) (t workload.Tally) {
	for pair, err := range layer.Points(context.Background(), points) {
		t.Add(workload.Must(pair.Left, err), pair.Right)
	}
	return t
}

func oneByOne(layer *processor.Layer, points []orb.Point) (t workload.Tally) {
	for i, p := range points {
		for row, err := range layer.Point(p) {
			t.Add(i, workload.Must(row, err))
		}
	}
	return t
}

// sweep prints a row for each power of ten. It leaves out the larger counts once a run has taken seconds.
func sweep(c pointCase, geometries []orb.Geometry) {
	const patience = 5 // seconds
	withOff := !*alone
	for n := *least; n <= *most; n *= 10 {
		points := c.points(geometries, n)
		row := []string{c.name, strconv.Itoa(n)}
		var slowest float64
		for _, look := range []lookup{together, oneByOne} {
			run := func(options ...processor.Option) (seconds []float64, t workload.Tally) {
				debug.FreeOSMemory()
				var layer *processor.Layer
				cold := workload.CPUTime(func() {
					layer = newLayer(geometries, options...)
					t = look(layer, points)
				})
				return []float64{cold, workload.CPUTime(func() { look(layer, points) })}, t
			}
			seconds := workload.AtLeast(1, func() []float64 {
				on, got := run()
				if !withOff {
					return on
				}
				off, want := run(processor.NoRaster())
				if !got.Agrees(want) {
					log.Fatalf("%s: %+v with the directory, and %+v without", c.name, got, want)
				}
				return append(append(on, off...), on[0]/off[0], on[1]/off[1])
			})
			if withOff {
				slowest = max(slowest, seconds[2])
				row = append(row, both(seconds), both(seconds[2:]), fmt.Sprintf("%.2f / %.2f", seconds[4], seconds[5]))
			} else {
				row = append(row, both(seconds), "–", "–")
			}
		}
		workload.Row(row...)
		withOff = withOff && slowest < patience
	}
}

func both(seconds []float64) string {
	return workload.Millis(seconds[0]) + " / " + workload.Millis(seconds[1])
}

// changes prints a row for a layer in which more and more rows are replaced, each by a slightly smaller copy.
func changes(c pointCase, geometries []orb.Geometry) {
	const n = 1_000_000
	layer, points := newLayer(geometries), c.points(geometries, n)
	nanoseconds := func() string {
		return fmt.Sprintf("%.0f", 1e9*workload.CPUTime(func() { oneByOne(layer, points) })/n)
	}
	for range 3 {
		oneByOne(layer, points)
	}
	row := []string{c.name, nanoseconds()}
	order := rand.New(rand.NewPCG(1, 1)).Perm(len(geometries))
	var updating float64
	done := 0
	for _, count := range []int{1, len(order) / 10, len(order)} {
		updating += workload.CPUTime(func() {
			for ; done < count; done++ {
				workload.Check(layer.Update(order[done], shrunk(geometries[order[done]])))
			}
		})
		row = append(row, nanoseconds())
	}
	workload.Row(append(row, fmt.Sprintf("%.0f", math.Ceil(1e6*updating/float64(done))))...)
}
