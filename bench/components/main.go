// Command components shows what the components of huge polygons gain and cost: in a first job against an index file, in
// one polygon's exact test, and in the queries of a layer in memory.
package main

import (
	"flag"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
)

var (
	only     = flag.String("layer", "", "measure only the layers whose names hold this `text`")
	fileOnly = flag.Bool("file", false, "measure only the first jobs against an index file")
)

// hugeVertices is the size from which a polygon is measured.
const hugeVertices = 10_000

const slantingName = "star and comb"

func main() {
	flag.Parse()
	runtime.GOMAXPROCS(1)
	for _, layer := range layers() {
		if !strings.Contains(layer.Name, *only) {
			continue
		}
		all := layer.Source()
		if layer.Name != slantingName { // its two polygons cross millions of times, which no index spares an overlay
			firstJobs(layer.Name, all)
		}
		if *fileOnly {
			continue
		}
		huge := slices.DeleteFunc(all, func(g orb.Geometry) bool { return len(shapeOf(g).Vertices()) < hugeVertices })
		exactTests(layer.Name, huge)
		layerQueries(layer.Name, huge)
	}
}

func layers() []workload.Named {
	slanting := workload.Named{Name: slantingName, Source: func() []orb.Geometry {
		return []orb.Geometry{landscape.Star(hugeVertices), landscape.Comb(hugeVertices)}
	}}
	if !workload.HaveReal() {
		return []workload.Named{slanting}
	}
	return []workload.Named{{Name: "bands", Source: workload.Real("bands")}, {Name: "time zones", Source: workload.Large("timezones")}, slanting}
}

func shapeOf(g orb.Geometry) *geom.Shape { return workload.Must(geom.NewShape(g)) }

// query is a point, a window or a region, placed for one polygon.
type query struct {
	polygon int
	box     geom.Box
	region  orb.Geometry // nil for a point or a window
	shape   *geom.Shape  // of the region
}

// columns names the sets that queries returns.
var columns = []string{"point", "window", "region", "point at the border", "window there", "region there"}

// queries returns a set of n for each column. The first three are uniform in a polygon's box, and the others lie within
// an edge's length of one of its vertices. A window is 1/200 of that box each way, and a region is a hexagon in one.
func queries(shapes []*geom.Shape, n int) [][]query {
	random := rand.New(rand.NewPCG(1, 1))
	sets := make([][]query, len(columns))
	for range n {
		polygon := random.IntN(len(shapes))
		shape := shapes[polygon]
		box := shape.Box()
		dx := (box.MaxX - box.MinX) / 400
		dy := (box.MaxY - box.MinY) / 400
		edge := shape.Edge(random.IntN(len(shape.Vertices()) - 1))
		for i, p := range []geom.Point{workload.PointIn(random, box), workload.PointIn(random, edge.Box())} {
			window := geom.Box{MinX: p.X - dx, MinY: p.Y - dy, MaxX: p.X + dx, MaxY: p.Y + dy}
			region := hexagon(p, dx, dy)
			sets[3*i] = append(sets[3*i], query{polygon: polygon, box: p.Box()})
			sets[3*i+1] = append(sets[3*i+1], query{polygon: polygon, box: window})
			sets[3*i+2] = append(sets[3*i+2], query{polygon: polygon, box: geom.BoxOf(region.Bound()), region: region, shape: shapeOf(region)})
		}
	}
	return sets
}

func hexagon(centre geom.Point, dx, dy float64) orb.Polygon {
	var ring orb.Ring
	for i := range 6 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 3)
		ring = append(ring, orb.Point{centre.X + dx*cos, centre.Y + dy*sin})
	}
	return orb.Polygon{append(ring, ring[0])}
}

// cpuTime returns the processor time that the program has used, which other programs disturb less than the clock.
func cpuTime() time.Duration {
	var usage syscall.Rusage
	workload.Check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// measure returns the median nanoseconds of a query, and the sum of its answers.
func measure(set []query, ask func(*query) int) (nanoseconds float64, answers int) {
	var times []float64
	for began := cpuTime(); len(times) < 3 || len(times) < 21 && cpuTime()-began < 20*time.Millisecond; {
		answers = 0
		start := cpuTime()
		for i := range set {
			answers += ask(&set[i])
		}
		times = append(times, float64(cpuTime()-start)/float64(len(set)))
	}
	slices.Sort(times)
	return times[len(times)/2], answers
}

// cost returns the bytes that build leaves on the heap, and the nanoseconds that it takes, for each vertex.
func cost(shapes []*geom.Shape, build func()) (bytes, nanoseconds float64) {
	vertices := 0.0
	for _, shape := range shapes {
		vertices += float64(len(shape.Vertices()))
	}
	before := workload.Heap()
	began := cpuTime()
	build()
	took := cpuTime() - began
	return (workload.Heap() - before) / vertices, float64(took) / vertices
}
