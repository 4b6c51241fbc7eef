// Command summarize totals one layer by the zones of another, with polyq and with GEOS, and checks that they agree.
// It then shows how time and memory grow with the input.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"regexp"
	"runtime"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/testkit/landscape"
)

var (
	only  = flag.String("run", "", "run only the jobs that match this `regexp`")
	alone = flag.Bool("alone", false, "leave GEOS out")
)

func main() {
	workload.Check(flag.Set("budget", "500ms"))
	flag.Parse()
	runtime.GOMAXPROCS(1)
	wanted := regexp.MustCompile(*only)

	workload.Header("job", "features counted", "GEOS, ms", "polyq, ms", "GEOS / polyq")
	for _, job := range peerJobs() {
		if wanted.MatchString(job.name) {
			job.compare()
		}
	}
	fmt.Printf("\nGEOS %s sums the areas of pairs, and does not look for overlaps. CPU time of one thread, cold; neither side validates.\n", geos.Version())

	workload.Header("job", "n", "ms", "MB allocated", "10 n, ms", "MB allocated", "time grows", "memory grows")
	for _, job := range growingJobs() {
		if wanted.MatchString(job.name) {
			job.grow()
		}
	}
}

// summarize does the whole job, and returns its total count and area.
func summarize(zones, data []orb.Geometry, hasArea bool) (total workload.Tally) {
	layer := func(geometries []orb.Geometry) *polyq.Layer {
		return polyq.FromGeometries(geometries, polyq.Invalid(polyq.Trust), polyq.Workers(1))
	}
	for row, err := range polyq.Summarize(layer(zones), layer(data)).Features(context.Background()) {
		workload.Check(err)
		total.Pairs += row.Int("count")
		if hasArea {
			total.Area += row.Float("area")
		}
	}
	return total
}

// peerJob is a summary that GEOS does as an overlay, or as a join of points. Its data do not overlap, beyond slivers.
type peerJob struct {
	name        string
	kind        workload.Kind
	zones, data workload.Source
}

func peerJobs() []peerJob {
	if !workload.HaveReal() {
		land := landscape.Landscape{Seed: 1}
		parcels := func() []orb.Geometry { return land.ParcelLayer(2000) }
		return []peerJob{{"bands by parcels", workload.Overlay, parcels, func() []orb.Geometry { return land.BandLayer(600) }}}
	}
	communes, cantons := workload.Large("communes"), workload.Large("cantons")
	return []peerJob{
		{"communes by cantons", workload.Overlay, cantons, communes},
		{"cantons by communes", workload.Overlay, communes, cantons},
		{"bands by parcels", workload.Overlay, workload.Real("parcels"), workload.Real("bands")},
		{"1M points by county", workload.Intersects, workload.Real("counties"), workload.PointsInStates(1_000_000)},
	}
}

func (j peerJob) compare() {
	zones, data := j.zones(), j.data()
	var got workload.Tally
	seconds := workload.Medians(func() []float64 {
		return []float64{workload.CPUTime(func() { got = summarize(zones, data, j.kind == workload.Overlay) })}
	})[0]
	peer, ratio := "", ""
	if !*alone {
		want, peerSeconds := j.inGEOS(zones, data)
		if got.Pairs != want.Pairs || math.Abs(got.Area-want.Area) > 1e-9*want.Area {
			log.Fatalf("%s: a count of %d and an area of %v, but %d and %v in GEOS", j.name, got.Pairs, got.Area, want.Pairs, want.Area)
		}
		peer = workload.Millis(peerSeconds)
		ratio = fmt.Sprintf("%.1fx", peerSeconds/seconds)
	}
	workload.Row(j.name, fmt.Sprint(got.Pairs), peer, workload.Millis(seconds), ratio)
}

// inGEOS returns the totals of GEOS, which indexes the layer with fewer rows, and its time. A long run is not repeated.
func (j peerJob) inGEOS(many, few []orb.Geometry) (total workload.Tally, seconds float64) {
	if len(many) < len(few) {
		many, few = few, many
	}
	left, right := geos.NewLayer(many), geos.NewLayer(few)
	defer left.Free()
	defer right.Free()
	seconds = workload.AtLeast(1, func() []float64 {
		left.Forget()
		right.Forget()
		return []float64{workload.CPUTime(func() { total = geos.Run(j.kind, left, right) })}
	})[0]
	return total, seconds
}

// growingJob is a summary of generated layers, one of which has a given number of rows.
type growingJob struct {
	name   string
	n      int
	layers func(n int) (zones, data []orb.Geometry)
}

func growingJobs() []growingJob {
	land, other := landscape.Landscape{Seed: 1}, landscape.Landscape{Seed: 2}
	type layer = []orb.Geometry
	return []growingJob{
		{"n parcels in 100 zones", 100_000, func(n int) (layer, layer) { return other.ParcelLayer(100), land.ParcelLayer(n) }},
		{"n scattered polygons in 100 zones", 50_000, func(n int) (layer, layer) { return other.ParcelLayer(100), land.Scattered(n) }},
		{"bands in n parcels", 50_000, func(n int) (layer, layer) { return land.ParcelLayer(n), other.BandLayer(200) }},
		{"n points in 100 zones", 300_000, func(n int) (layer, layer) { return other.ParcelLayer(100), workload.UniformPoints(n, land.Bound)() }},
	}
}

func (j growingJob) grow() {
	cells := []string{j.name, fmt.Sprint(j.n)}
	var seconds, bytes [2]float64
	for i, n := range []int{j.n, 10 * j.n} {
		zones, data := j.layers(n)
		medians := workload.AtLeast(1, func() []float64 {
			before := allocated()
			took := workload.CPUTime(func() { summarize(zones, data, false) })
			return []float64{took, allocated() - before}
		})
		seconds[i], bytes[i] = medians[0], medians[1]
		cells = append(cells, workload.Millis(seconds[i]), fmt.Sprintf("%.0f", bytes[i]/1e6))
	}
	workload.Row(append(cells, fmt.Sprintf("%.1fx", seconds[1]/seconds[0]), fmt.Sprintf("%.1fx", bytes[1]/bytes[0]))...)
}

func allocated() float64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.TotalAlloc)
}
