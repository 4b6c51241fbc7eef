// Command dissolve unites whole layers with polyq and with the unary union of GEOS, and checks that they agree.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"reflect"
	"regexp"
	"runtime"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

var (
	only  = flag.String("run", "", "run only the layers that match this `regexp`")
	alone = flag.Bool("alone", false, "leave GEOS out")
)

func main() {
	workload.Check(flag.Set("budget", "300ms"))
	flag.Parse()
	wanted := regexp.MustCompile(*only)
	workload.Header("layer", "features", "GEOS, ms", "polyq, ms", "GEOS / polyq", "2 workers, ms", "gain")
	for _, layer := range layers() {
		if wanted.MatchString(layer.Name) {
			compare(layer.Name, layer.Source())
		}
	}
	fmt.Printf("\nGEOS %s. Times of polyq include making the layer; neither side validates.\n", geos.Version())
}

func compare(name string, geometries []orb.Geometry) {
	union, one := dissolve(geometries, 1)
	again, two := dissolve(geometries, 2)
	if !reflect.DeepEqual(union, again) {
		log.Fatalf("%s: two workers give another result than one", name)
	}
	workload.Check(geom.Validate(union))
	peer, ratio := "", ""
	if !*alone {
		want, seconds := unaryUnion(geometries)
		if got := size(union); math.Abs(got-want) > 1e-9*want {
			log.Fatalf("%s: the union measures %v, but %v in GEOS", name, got, want)
		}
		peer = workload.Millis(seconds)
		ratio = fmt.Sprintf("%.1fx", seconds/one)
	}
	gain := fmt.Sprintf("%.1fx", one/two)
	workload.Row(name, fmt.Sprint(len(geometries)), peer, workload.Millis(one), ratio, workload.Millis(two), gain)
}

// dissolve returns the union of the geometries, and the time that it takes on so many cores.
func dissolve(geometries []orb.Geometry, workers int) (union orb.Geometry, seconds float64) {
	runtime.GOMAXPROCS(workers)
	rows := make([]int, len(geometries))
	for i := range rows {
		rows[i] = i
	}
	seconds = workload.Median(func() {
		layer := workload.Must(processor.New(geometries, processor.Invalid(processor.Trust), processor.Workers(workers)))
		for group, err := range processor.Dissolve(context.Background(), layer, [][]int{rows}, processor.Workers(workers)) {
			workload.Check(err)
			union = group.Geometry
		}
	})
	return union, seconds
}

// unaryUnion returns the size of the union in GEOS, and the time that it takes. A long run is not repeated.
func unaryUnion(geometries []orb.Geometry) (size, seconds float64) {
	collection := geos.NewCollection(geometries)
	defer collection.Free()
	trial := func() []float64 {
		return []float64{workload.Time(func() { size = collection.UnaryUnion() })}
	}
	seconds = workload.AtLeast(1, trial)[0]
	return size, seconds
}

// size returns the area of polygons, or the length of lines.
func size(g orb.Geometry) float64 {
	shape := workload.Must(geom.NewShape(g))
	if shape.Dimension() == geom.Areas {
		return shape.Area()
	}
	return shape.Length()
}
