// Command nearest times the nearest join against GEOS and at two sizes, and joins by distance on the ground against those
// in the plane. All are cold, on one thread.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"regexp"
	"runtime"
	"syscall"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/processor"
)

const pointCount = 100_000

var wgs84 = processor.OnGround(ground.WGS84)

var only = flag.String("run", "", "print only the tables that match this `regexp`: geos, growth, ground")

func main() {
	workload.Check(flag.Set("budget", "500ms"))
	flag.Parse()
	if !workload.HaveReal() {
		log.Fatal("this benchmark needs the real layers beside the checkout")
	}
	runtime.GOMAXPROCS(1)
	wanted := regexp.MustCompile(*only)
	if wanted.MatchString("geos") {
		againstGEOS()
	}
	if wanted.MatchString("growth") {
		growth()
	}
	if wanted.MatchString("ground") {
		onTheGround()
		growthOnTheGround()
	}
	fmt.Printf("\nGEOS %s. Times are CPU time, and include making the layers and every index; neither side validates.\n", geos.Version())
}

func againstGEOS() {
	contours := workload.Real("contours")()
	points := pointsIn(boxOf(contours), pointCount)
	left, right := geos.NewLayer(points), geos.NewLayer(contours)
	defer left.Free()
	defer right.Free()
	var got, want []float64
	peer := cpuTime(func() { want = geos.NearestDistances(left, right) })
	own := workload.Medians(func() []float64 {
		return []float64{cpuTime(func() { got = nearest(newLayer(points), newLayer(contours)) })}
	})[0]
	if len(got) != len(want) {
		log.Panicf("%d points have a nearest contour, but %d in GEOS", len(got), len(want))
	}
	for i := range want {
		if math.Abs(got[i]-want[i]) > 1e-9*max(want[i], 1) {
			log.Panicf("point %d is %v from a contour, but %v in GEOS", i, got[i], want[i])
		}
	}
	workload.Header("job", "GEOS, ms", "polyq, ms", "GEOS / polyq")
	workload.Row("the nearest contour for 100,000 points", workload.Millis(peer), workload.Millis(own), times(peer/own))
}

// growth lays copies of the contours side by side, with as many points for each.
func growth() {
	contours := workload.Real("contours")()
	box := boxOf(contours)
	workload.Header("points", "contours", "ms", "MB in the layers and the result")
	for _, copies := range []int{1, 10} {
		var lines []orb.Geometry
		for i := range copies {
			east := float64(i) * (box.MaxX - box.MinX)
			for _, g := range contours {
				lines = append(lines, project.Geometry(orb.Clone(g), func(p orb.Point) orb.Point { return orb.Point{p[0] + east, p[1]} }))
			}
		}
		points := pointsIn(boxOf(lines), copies*pointCount)
		measured := workload.AtLeast(1, func() []float64 {
			var left, right *processor.Layer
			var distances []float64
			before := workload.Heap()
			seconds := cpuTime(func() {
				left, right = newLayer(points), newLayer(lines)
				distances = nearest(left, right)
			})
			bytes := workload.Heap() - before
			runtime.KeepAlive(left)
			runtime.KeepAlive(right)
			runtime.KeepAlive(distances)
			return []float64{seconds, bytes}
		})
		workload.Row(fmt.Sprint(len(points)), fmt.Sprint(len(lines)), workload.Millis(measured[0]), fmt.Sprintf("%.0f", measured[1]/1e6))
	}
}

// onTheGround sets each join by metres beside one by the degrees that make about as many pairs.
func onTheGround() {
	const metresPerDegree = 98e3 // the mean of a degree east and a degree north, in the middle of the counties
	counties := workload.Real("counties")()
	points := pointsIn(geom.Box{MinX: -125, MinY: 24, MaxX: -66, MaxY: 50}, pointCount)
	workload.Header("dwithin", "planar pairs", "ms", "ground pairs", "ms", "ground / planar")
	for _, left := range []workload.Named{
		{Name: "counties", Source: func() []orb.Geometry { return counties }},
		{Name: "100,000 points", Source: func() []orb.Geometry { return points }},
	} {
		for _, metres := range []float64{100, 5e3, 50e3} {
			var planarPairs, groundPairs int
			seconds := workload.Medians(func() []float64 {
				return []float64{
					cpuTime(func() { planarPairs = countWithin(left.Source(), counties, metres/metresPerDegree, nil) }),
					cpuTime(func() { groundPairs = countWithin(left.Source(), counties, metres, wgs84) }),
				}
			})
			workload.Row(fmt.Sprintf("%s, %g km from counties", left.Name, metres/1e3), fmt.Sprint(planarPairs), workload.Millis(seconds[0]),
				fmt.Sprint(groundPairs), workload.Millis(seconds[1]), times(seconds[1]/seconds[0]))
		}
	}
}

// growthOnTheGround times the inputs on which a loose bound would make each search take in a fixed share of the layer.
func growthOnTheGround() {
	town := func(lon, lat float64) func(int) []orb.Geometry {
		return func(n int) []orb.Geometry {
			return pointsIn(geom.Box{MinX: lon, MinY: lat, MaxX: lon + 0.1, MaxY: lat + 0.1}, n)
		}
	}
	river := func(n int) []orb.Geometry {
		line := make(orb.LineString, n)
		for i := range line {
			share := float64(i) / float64(n)
			line[i] = orb.Point{10 + 0.1*share, 50 + 0.1*share + 0.002*math.Sin(30*share)}
		}
		return []orb.Geometry{line}
	}
	workload.Header("the nearest", "points", "planar, ms", "ground, ms", "ground / planar")
	for _, c := range []struct {
		name        string
		left, right func(int) []orb.Geometry
	}{
		{"a finely drawn river", town(10, 50), river},
		{"the same from 1,000 km", town(15, 59), river},
		{"a town from 1,000 km", town(10, 59), town(10, 50)},
		{"a town from 10,000 km", town(100, -10), town(10, 50)},
	} {
		for n := 1000; n <= pointCount; n *= 10 {
			left, right := c.left(n), c.right(n)
			planar := cpuTime(func() { nearest(newLayer(left), newLayer(right)) })
			geodesic := cpuTime(func() { nearest(newLayer(left), newLayer(right), wgs84) })
			workload.Row(c.name, fmt.Sprint(n), workload.Millis(planar), workload.Millis(geodesic), times(geodesic/planar))
		}
	}
}

func newLayer(geometries []orb.Geometry) *processor.Layer {
	return workload.Must(processor.New(geometries, processor.Invalid(processor.Trust)))
}

func nearest(left, right *processor.Layer, options ...processor.Option) []float64 {
	distances := make([]float64, 0, left.Len())
	for pair, err := range processor.JoinNearest(context.Background(), left, right, 1, options...) {
		workload.Check(err)
		distances = append(distances, pair.Distance)
	}
	return distances
}

func countWithin(left, right []orb.Geometry, distance float64, surface processor.Option) (pairs int) {
	for _, err := range processor.Join(context.Background(), newLayer(left), newLayer(right), processor.DWithin, processor.Distance(distance), surface) {
		workload.Check(err)
		pairs++
	}
	return pairs
}

func boxOf(geometries []orb.Geometry) geom.Box { return geom.BoxOf(orb.Collection(geometries).Bound()) }

func pointsIn(box geom.Box, n int) []orb.Geometry {
	random := rand.New(rand.NewPCG(1, 2))
	points := make([]orb.Geometry, n)
	for i := range points {
		points[i] = workload.PointIn(random, box).Orb()
	}
	return points
}

func times(ratio float64) string { return fmt.Sprintf("%.1fx", ratio) }

// cpuTime is workload.Time by the processor's clock, which other programs disturb less.
func cpuTime(f func()) float64 {
	used := func() float64 {
		var usage syscall.Rusage
		workload.Check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
	}
	runtime.GC()
	before := used()
	f()
	return used() - before
}
