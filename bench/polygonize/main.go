// Command polygonize finds the faces that lines enclose, with polyq and with GEOS, and checks that they agree.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"regexp"
	"runtime"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/bench/internal/geos"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
)

var only = flag.String("run", "", "run only the layers that match this `regexp`")

func main() {
	flag.Parse()
	runtime.GOMAXPROCS(1)
	wanted := regexp.MustCompile(*only)
	workload.Header("lines", "vertices", "faces", "hairlines", "differing", "polyq, ms", "GEOS node, ms", "GEOS union, ms", "quicker GEOS / polyq")
	for _, layer := range layers() {
		if wanted.MatchString(layer.Name) {
			compare(layer.Name, linesOf(layer.Source()))
		}
	}
	fmt.Printf("\nGEOS %s nodes by GEOSNode or by GEOSUnaryUnion, and then polygonizes. Times are those of the processor, and +Inf where it fails.\n", geos.Version())
}

func layers() []workload.Named {
	land := landscape.Landscape{Seed: 1}
	all := []workload.Named{
		{Name: "random sticks", Source: func() []orb.Geometry { return walks(10_000, 2, 0.04) }},
		{Name: "random walks", Source: func() []orb.Geometry { return walks(300, 500, 0.002) }},
		{Name: "generated parcels", Source: func() []orb.Geometry { return land.ParcelLayer(10_000) }},
		{Name: "generated contours", Source: func() []orb.Geometry { return land.ContourLayer(600) }},
	}
	if !workload.HaveReal() {
		return all
	}
	for _, name := range []string{"contours", "parcels", "counties", "forest"} {
		all = append(all, workload.Named{Name: name, Source: workload.Real(name)})
	}
	both := func() []orb.Geometry { return append(workload.Real("contours")(), workload.Real("parcels")()...) }
	return append(all, workload.Named{Name: "contours and parcels", Source: both})
}

// walks returns n lines that start in the unit square, and turn a little after each step.
func walks(n, vertices int, step float64) (lines []orb.Geometry) {
	random := rand.New(rand.NewPCG(1, 1))
	for range n {
		at := orb.Point{random.Float64(), random.Float64()}
		heading := 2 * math.Pi * random.Float64()
		var line orb.LineString
		for range vertices {
			line = append(line, at)
			heading += random.NormFloat64() / 4
			at = orb.Point{at[0] + step*math.Cos(heading), at[1] + step*math.Sin(heading)}
		}
		lines = append(lines, line)
	}
	return lines
}

// linesOf returns the single lines and rings of a layer, as lines.
func linesOf(layer []orb.Geometry) (lines []orb.Geometry) {
	walker := geom.Walker{
		Line: func(line orb.LineString) { lines = append(lines, line) },
		Polygon: func(polygon orb.Polygon) {
			for _, ring := range polygon {
				lines = append(lines, orb.LineString(ring))
			}
		},
	}
	walker.Walk(orb.Collection(layer))
	return lines
}

func compare(name string, lines []orb.Geometry) {
	given := geos.NewCollection(lines)
	defer given.Free()
	var got []orb.Polygon
	var want orb.Collection
	peer := func(byUnion bool) float64 {
		var faces geos.Collection
		var ok bool
		seconds := workload.CPUTime(func() { faces, ok = given.Polygonize(byUnion) })
		if !ok {
			return math.Inf(1)
		}
		defer faces.Free()
		if want == nil {
			want = faces.Members()
		}
		return seconds
	}
	times := workload.Medians(func() []float64 {
		own := workload.CPUTime(func() { got = new(cut.Cutter).Polygonize(lines) })
		return []float64{own, peer(false), peer(true)}
	})
	hairlines, differing := match(got, want)
	// Where GEOSNode fails, the union snaps lines together, and so may close a narrow neck.
	if differing > 0 && !math.IsInf(times[1], 1) {
		log.Panicf("%s: %d faces are not those of GEOS", name, differing)
	}
	ratio := fmt.Sprintf("%.1fx", min(times[1], times[2])/times[0])
	vertices := fmt.Sprint(geom.CountVertices(orb.Collection(lines)))
	workload.Row(name, vertices, fmt.Sprint(len(got)), fmt.Sprint(hairlines), fmt.Sprint(differing),
		workload.Millis(times[0]), workload.Millis(times[1]), workload.Millis(times[2]), ratio)
}

// match counts the faces that only one library has, and ends the program if one of polyq's is invalid. Where lines lie within
// rounding of each other, either may leave a hairline face between them. Those are left out, and polyq's are counted apart.
func match(got []orb.Polygon, want orb.Collection) (hairlines, differing int) {
	extent := geom.BoxOf(want.Bound())
	hair := 1e-12 * max(-extent.MinX, extent.MaxX, -extent.MinY, extent.MaxY)
	slack := func(face orb.Geometry) float64 { return hair * planar.Length(face) }
	var faces []*geom.Shape
	for _, face := range got {
		shape := geom.ShapeOf(face)
		if !geos.Valid(face) {
			log.Fatalf("the face in %v is not valid", shape.Box())
		}
		if shape.Area() > slack(face) {
			faces = append(faces, shape)
		}
	}
	tree := geom.NewBoxTree(len(faces), func(i int) geom.Box { return faces[i].Box() })
	var cutter cut.Cutter
	for _, face := range want {
		peer := geom.ShapeOf(face)
		area, slack := peer.Area(), slack(face)
		differs := func(i int) bool {
			if faces[i] == nil || math.Abs(faces[i].Area()-area) > slack || area-cutter.Measure(faces[i], peer) > slack {
				return true
			}
			faces[i] = nil
			return false
		}
		if area > slack && tree.Search(peer.Box(), differs) {
			differing++
		}
	}
	hairlines = len(got) - len(faces)
	unmatched := slices.DeleteFunc(faces, func(s *geom.Shape) bool { return s == nil })
	return hairlines, differing + len(unmatched)
}
