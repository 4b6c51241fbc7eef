// Command buffer buffers whole layers with polyq and with GEOS, on one thread, and checks that they agree. Then it
// shows how polyq's time and memory grow with the length of one line.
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

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/buffer"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
)

var only = flag.String("run", "", "run only the jobs that match this `regexp`")

// A job is a layer to buffer, by a distance in the units of its coordinates.
type job struct {
	layer    string
	distance float64
	style    buffer.Style
}

var jobs = []job{
	{"contours", 100, buffer.Style{}},
	{"parcels", 100, buffer.Style{}},
	{"parcels", -20, buffer.Style{}},
	{"parcels", 20, buffer.Style{MitreLimit: 5}},
	{"bands", -30, buffer.Style{}},
	{"forest", 3000, buffer.Style{}},
	{"forest", -1000, buffer.Style{}},
	{"counties", 0.05, buffer.Style{}},
}

func main() {
	workload.Check(flag.Set("budget", "1s"))
	flag.Parse()
	runtime.GOMAXPROCS(1)
	wanted := regexp.MustCompile(*only)

	workload.Header("job", "GEOS, ms", "polyq, ms", "GEOS / polyq", "areas differ by", "rows over 0.1%", "redone by edges")
	for _, j := range jobs {
		if source := j.source(); source != nil && wanted.MatchString(j.String()) {
			compare(j, source())
		}
	}
	fmt.Printf("\nGEOS %s. Times are of the CPU; neither side validates its input.\n", geos.Version())

	workload.Header("job", "10,000 edges, ms", "100,000 edges, ms", "time grows", "allocation grows")
	for _, edges := range []float64{2, 50, 5000} {
		if name := fmt.Sprintf("a winding line by %v edges", edges); wanted.MatchString(name) {
			showGrowth(name, edges)
		}
	}
}

func (j job) String() string {
	if j.style.MitreLimit > 0 {
		return fmt.Sprintf("%s by %v, mitred", j.layer, j.distance)
	}
	return fmt.Sprintf("%s by %v", j.layer, j.distance)
}

// source returns nil for a real layer that is not there, and has no generated one to stand in for it.
func (j job) source() workload.Source {
	switch {
	case workload.HaveReal():
		return workload.Real(j.layer)
	case j.layer == "contours":
		return func() []orb.Geometry { return landscape.Landscape{Seed: 1}.ContourLayer(600) }
	}
	return nil
}

// run makes a layer of the geometries, and passes the buffer of each to visit.
func (j job) run(geometries []orb.Geometry, visit func(orb.Geometry)) {
	layer := polyq.FromGeometries(geometries, polyq.Invalid(polyq.Trust), polyq.Workers(1))
	var options []polyq.Option
	if j.style.MitreLimit > 0 {
		options = append(options, polyq.MitredCorners(j.style.MitreLimit))
	}
	for f, err := range polyq.Buffer(layer, j.distance, options...).Features(context.Background()) {
		workload.Check(err)
		visit(f.Geometry)
	}
}

func compare(j job, geometries []orb.Geometry) {
	peer := geos.NewLayer(geometries)
	defer peer.Free()
	var got, want []float64
	seconds := workload.AtLeast(1, func() []float64 {
		got = got[:0]
		return []float64{
			workload.CPUTime(func() { want = peer.BufferAreas(j.distance, j.style) }),
			workload.CPUTime(func() { j.run(geometries, func(g orb.Geometry) { got = append(got, planar.Area(g)) }) }),
		}
	})
	j.run(geometries, func(g orb.Geometry) { workload.Check(geom.Validate(g)) })

	var total, difference float64
	var rowsOver, redone int
	for row, area := range want {
		if line, ok := geometries[row].(orb.LineString); ok && math.Abs(got[row]-area) > 1e-3*area {
			area = areaByEdges(line, j.distance)
			redone++
		}
		total += area
		difference += math.Abs(got[row] - area)
		if math.Abs(got[row]-area) > 1e-3*area {
			rowsOver++
		}
	}
	workload.Row(j.String(), workload.Millis(seconds[0]), workload.Millis(seconds[1]), fmt.Sprintf("%.1fx", seconds[0]/seconds[1]),
		fmt.Sprintf("%.4f%%", 100*difference/total), fmt.Sprintf("%d of %d", rowsOver, len(want)), fmt.Sprint(redone))
	if difference > 1e-3*total {
		log.Panicf("%v: the areas differ from those of GEOS by over 0.1%%", j)
	}
}

// areaByEdges returns the area of a line's round buffer in GEOS, given each edge as a line of its own. Given the line
// whole, GEOS 3.11 may leave a false hole in the buffer of a small closed one.
func areaByEdges(line orb.LineString, distance float64) float64 {
	var edges orb.MultiLineString
	for i := range line[1:] {
		edges = append(edges, line[i:i+2])
	}
	peer := geos.NewLayer([]orb.Geometry{edges})
	defer peer.Free()
	return peer.BufferAreas(distance, buffer.Style{})[0]
}

func showGrowth(name string, distance float64) {
	var seconds, bytes [2]float64
	for i, edges := range []int{10_000, 100_000} {
		line := []orb.Geometry{windingLine(edges)}
		medians := workload.Medians(func() []float64 {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			took := workload.CPUTime(func() { job{distance: distance}.run(line, func(orb.Geometry) {}) })
			runtime.ReadMemStats(&after)
			return []float64{took, float64(after.TotalAlloc - before.TotalAlloc)}
		})
		seconds[i], bytes[i] = medians[0], medians[1]
	}
	workload.Row(name, workload.Millis(seconds[0]), workload.Millis(seconds[1]),
		fmt.Sprintf("%.1fx", seconds[1]/seconds[0]), fmt.Sprintf("%.1fx", bytes[1]/bytes[0]))
}

// windingLine returns a line that meanders eastward, with edges of length 1.
func windingLine(edges int) orb.LineString {
	random := rand.New(rand.NewPCG(1, 1))
	line := orb.LineString{{0, 0}}
	heading := 0.0
	for i := range edges {
		heading = 0.95*heading + 0.4*random.NormFloat64()
		line = append(line, orb.Point{line[i][0] + math.Cos(heading), line[i][1] + math.Sin(heading)})
	}
	return line
}
