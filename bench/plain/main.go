// Command plain times single calls of the functions in packages geom and overlay beside GEOS and simplefeatures, and
// those of a prepared geometry beside tidwall/geojson. It checks that the answers agree with those of GEOS.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"runtime/pprof"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/project"
	simple "github.com/peterstace/simplefeatures/geom"
	"github.com/tidwall/geojson/geometry"

	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/bench/internal/tidwall"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/geom"
	engine "github.com/polyq/polyq/internal/geom"
)

var (
	only    = flag.String("run", "", "run only the rows that match this `regexp`")
	profile = flag.String("cpuprofile", "", "write a profile to this `file`")
)

// A class is polygons of about one size.
type class struct {
	name        string
	least, most int // vertices
	count       int
}

var classes = []class{{"small", 4, 20, 100}, {"medium", 50, 300, 30}, {"large", 2000, 20000, 4}}

func main() {
	workload.Check(flag.Set("budget", "100ms"))
	flag.Parse()
	runtime.GOMAXPROCS(1)
	wanted := regexp.MustCompile(*only)
	if *profile != "" {
		workload.Check(pprof.StartCPUProfile(workload.Must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	var all []orb.Geometry
	for _, layer := range workload.Polygons() {
		all = append(all, layer.Source()...)
	}
	samples := map[class][]orb.Geometry{}
	for _, c := range classes {
		samples[c] = c.sample(all)
	}

	workload.Header("call", "polyq, µs", "GEOS, checked", "simplefeatures, checked", "GEOS, unchecked", "simplefeatures, unchecked")
	for _, f := range functions {
		for _, c := range classes {
			if name := f.name + ", " + c.name; wanted.MatchString(name) && len(samples[c]) > 0 {
				compare(name, f, samples[c])
			}
		}
	}
	fmt.Printf("\nGEOS %s. A peer's column is its CPU time over polyq's, on geometries that have its types already.\n", geos.Version())
	fmt.Println("polyq always checks that its arguments are valid. A peer does so only in the columns that say so.")

	workload.Header("a point in a prepared polygon", "polyq, ns", "tidwall/geojson, ns", "tidwall / polyq")
	for _, c := range classes {
		if name := "Prepared.Covers, " + c.name; wanted.MatchString(name) && len(samples[c]) > 0 {
			comparePrepared(name, samples[c])
		}
	}
}

// sample returns valid polygons of the class, from all over a list.
func (c class) sample(all []orb.Geometry) (chosen []orb.Geometry) {
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(len(all)) {
		if n := engine.CountVertices(all[i]); c.least <= n && n <= c.most && len(chosen) < c.count && geom.Validate(all[i]) == nil {
			chosen = append(chosen, all[i])
		}
	}
	return chosen
}

// An operand is one geometry in the types of each library.
type operand struct {
	orb    orb.Geometry
	geos   geos.Geometry
	simple simple.Geometry
	width  float64
}

func newOperand(g orb.Geometry) *operand {
	return &operand{g, geos.NewGeometry(g), workload.Must(simple.UnmarshalWKB(wkb.MustMarshal(g))), g.Bound().Right() - g.Bound().Left()}
}

// moved returns the function that copies a geometry, so many of its widths to the east and a little to the north.
func moved(widths float64) func(orb.Geometry) orb.Geometry {
	return func(g orb.Geometry) orb.Geometry {
		step := widths * (g.Bound().Right() - g.Bound().Left())
		return project.Geometry(orb.Clone(g), func(p orb.Point) orb.Point { return orb.Point{p[0] + step, p[1] + step/7} })
	}
}

func centre(g orb.Geometry) orb.Geometry { return g.Bound().Center() }

func compare(name string, f function, geometries []orb.Geometry) {
	var pairs [][2]*operand
	for _, g := range geometries {
		pair := [2]*operand{newOperand(g)}
		if f.other != nil {
			pair[1] = newOperand(f.other(g))
		}
		if got, want := f.polyq(pair[0], pair[1]), f.geos(pair[0], pair[1]); math.Abs(got-want) > max(f.tolerance, 1e-6)*math.Abs(want) {
			log.Panicf("%s: polyq has %v, and GEOS %v", name, got, want)
		}
		pairs = append(pairs, pair)
	}
	timeOf := func(c call) float64 {
		return perCall(len(pairs), func() {
			for _, pair := range pairs {
				c(pair[0], pair[1])
			}
		})
	}
	own := timeOf(f.polyq)
	ratios := func(peer call, valid func(*operand) bool) (checked, unchecked string) {
		if peer == nil {
			return "–", "–"
		}
		withCheck := func(a, b *operand) float64 {
			if !valid(a) || b != nil && !valid(b) {
				log.Panicf("%s: a peer finds a geometry invalid", name)
			}
			return peer(a, b)
		}
		if f.isCheck {
			return fmt.Sprintf("%.1fx", timeOf(peer)/own), "–"
		}
		return fmt.Sprintf("%.1fx", timeOf(withCheck)/own), fmt.Sprintf("%.2fx", timeOf(peer)/own)
	}
	geosChecked, geosUnchecked := ratios(f.geos, func(o *operand) bool { return o.geos.Valid() })
	simpleChecked, simpleUnchecked := ratios(f.simple, func(o *operand) bool { return o.simple.Validate() == nil })
	workload.Row(name, fmt.Sprintf("%.2f", own*1e6), geosChecked, simpleChecked, geosUnchecked, simpleUnchecked)
}

// comparePrepared asks each polygon about points that are uniform in its box.
func comparePrepared(name string, geometries []orb.Geometry) {
	random := rand.New(rand.NewPCG(1, 1))
	objects := tidwall.Objects(geometries)
	prepared := make([]*geom.Prepared, len(geometries))
	points := make([][2000]orb.Point, len(geometries))
	for i, g := range geometries {
		prepared[i] = workload.Must(geom.Prepare(g))
		for j := range points[i] {
			points[i][j] = workload.PointIn(random, engine.BoxOf(g.Bound())).Orb()
		}
	}
	var got, want int
	own := perCall(len(points)*len(points[0]), func() {
		got = 0
		for i, polygon := range prepared {
			for _, p := range &points[i] {
				got += count(workload.Must(polygon.Covers(p)))
			}
		}
	})
	peer := perCall(len(points)*len(points[0]), func() {
		want = 0
		for i, object := range objects {
			polygon := object.Spatial()
			for _, p := range &points[i] {
				want += count(polygon.IntersectsPoint(geometry.Point{X: p[0], Y: p[1]}))
			}
		}
	})
	if got != want {
		log.Panicf("%s: polyq finds %d points, and tidwall/geojson %d", name, got, want)
	}
	workload.Row(name, fmt.Sprintf("%.0f", own*1e9), fmt.Sprintf("%.0f", peer*1e9), fmt.Sprintf("%.1fx", peer/own))
}

// perCall returns the CPU seconds for one of the calls that a pass makes.
func perCall(calls int, pass func()) float64 {
	const enough = 0.02 // seconds, for the clock to be right
	passes := 1
	repeat := func() {
		for range passes {
			pass()
		}
	}
	for workload.CPUTime(repeat) < enough {
		passes *= 4
	}
	return workload.AtLeast(1, func() []float64 { return []float64{workload.CPUTime(repeat)} })[0] / float64(passes*calls)
}
