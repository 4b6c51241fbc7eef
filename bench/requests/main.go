// Command requests shows what one warm request costs a server: to a loaded layer, and to a set of zones that change.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/pprof"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/loaders"
)

var (
	only     = flag.String("run", "", "time only the requests that match this `regexp`")
	side     = flag.Int("side", 300, "the parcels along a side of the layer")
	requests = flag.Int("n", 20_000, "the requests of each kind")
	profile  = flag.String("profile", "", "write a CPU profile of the requests to this `file`")
)

const (
	utm     loaders.CRS = "EPSG:32633"
	lonLat  loaders.CRS = "EPSG:4326"
	spacing             = 100 // metres between parcels
)

type parcel struct {
	Name  string
	Use   string
	Rent  int
	Shape orb.Polygon
}

// A place is where one request asks, in both systems.
type place struct {
	n             int
	point, degree orb.Point
}

func (p place) window() orb.Bound { return p.point.Bound().Pad(spacing) }

func (p place) region(options ...polyq.Option) *polyq.Layer {
	return polyq.FromGeometries([]orb.Geometry{disc(p.point, spacing)}, options...)
}

func (p place) regionInDegrees(options ...polyq.Option) *polyq.Layer {
	return polyq.FromGeometries([]orb.Geometry{disc(p.degree, 0.001)}, options...)
}

type request struct {
	name string
	ask  func(place) (found int)
}

func main() {
	flag.Parse()
	var parcels []parcel
	for i := range *side * *side {
		centre := orb.Point{500_000 + spacing*float64(i%*side), 5_500_000 + spacing*float64(i / *side)}
		parcels = append(parcels, parcel{fmt.Sprint("p", i), []string{"farm", "wood", "town"}[i%3], i % 1000, disc(centre, 0.6*spacing)})
	}
	toDegrees := workload.Must(crs.NewTransformation(crs.Parse(string(utm)), crs.Parse(string(lonLat)), orb.Bound{})).Point
	random := rand.New(rand.NewPCG(1, 2))
	places := make([]place, *requests)
	for i := range places {
		width := spacing * float64(*side-1)
		p := orb.Point{500_000 + width*random.Float64(), 5_500_000 + width*random.Float64()}
		places[i] = place{i, p, workload.Must(toDegrees(p))}
	}

	wanted := regexp.MustCompile(*only)
	all := append(toLayers(parcels), toSet(parcels)...)
	if *profile != "" {
		workload.Check(pprof.StartCPUProfile(workload.Must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	workload.Header("warm request", "features", "µs of CPU", "allocations")
	for _, r := range all {
		if wanted.MatchString(r.name) {
			r.time(places)
		}
	}
}

func (r request) time(places []place) {
	found := 0
	askAll := func() {
		found = 0
		for _, p := range places {
			found += r.ask(p)
		}
	}
	for spent := 0.0; spent < 1; { // indexes grow with the requests that they serve
		spent += workload.Time(askAll)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	seconds := workload.CPUTime(askAll)
	runtime.ReadMemStats(&after)
	each := func(total float64) string { return fmt.Sprintf("%.1f", total/float64(len(places))) }
	workload.Row(r.name, each(float64(found)), each(1e6*seconds), each(float64(after.Mallocs-before.Mallocs)))
}

func toLayers(parcels []parcel) []request {
	ctx := context.Background()
	layer := loadShapefile(ctx, parcels)
	system := layer.CRS()
	count := func(features iter.Seq2[polyq.Feature, error]) (n int) {
		for _, err := range features {
			workload.Check(err)
			n++
		}
		return n
	}
	of := func(name string, query func(place) *polyq.Layer) request {
		return request{name, func(p place) int { return count(query(p).Features(ctx)) }}
	}
	fixed := polyq.Where("Use <> 'wood' AND Rent < 800")
	changing := func(p place) polyq.Option { return polyq.WhereArgs("Use <> ? AND Rent < ?", "wood", p.n) }
	return []request{
		{"At", func(p place) int { return count(layer.At(p.point)) }},
		of("point", func(p place) *polyq.Layer { return layer.Point(p.point) }),
		of("point, Where", func(p place) *polyq.Layer { return layer.Point(p.point, fixed) }),
		of("point, WhereArgs", func(p place) *polyq.Layer { return layer.Point(p.point, changing(p)) }),
		of("point, in degrees", func(p place) *polyq.Layer { return layer.Point(p.degree, polyq.CRS(lonLat)) }),
		of("window", func(p place) *polyq.Layer { return layer.Window(p.window()) }),
		of("window, WhereArgs", func(p place) *polyq.Layer { return layer.Window(p.window(), changing(p)) }),
		of("nearest 3", func(p place) *polyq.Layer { return layer.Nearest(p.point, 3) }),
		of("region", func(p place) *polyq.Layer { return layer.Region(p.region()) }),
		of("region, WhereArgs", func(p place) *polyq.Layer { return layer.Region(p.region(), changing(p)) }),
		of("region, in degrees", func(p place) *polyq.Layer { return layer.Region(p.regionInDegrees(), polyq.CRS(lonLat)) }),
		of("region, transformed to the layer", func(p place) *polyq.Layer {
			return layer.Region(p.regionInDegrees(polyq.AssumeCRS(lonLat), polyq.CRS(system)))
		}),
		{"point, as GeoJSON", func(p place) int {
			result := layer.Point(p.point)
			workload.Check(result.Encode(ctx, io.Discard))
			return result.Stats().Features
		}},
	}
}

// loadShapefile returns the parcels as a server would have them, with their system in ESRI's words.
func loadShapefile(ctx context.Context, parcels []parcel) *polyq.Layer {
	folder := workload.Must(os.MkdirTemp("", "requests"))
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "parcels.shp")
	workload.Check(polyq.FromStructs(parcels, polyq.AssumeCRS(utm)).Write(ctx, path))
	layer := workload.Must(polyq.Open(path))
	workload.Check(layer.Load(ctx))
	return layer
}

func toSet(parcels []parcel) []request {
	set := workload.Must(polyq.NewSet[string, int](polyq.AssumeCRS(lonLat)))
	for p, err := range polyq.Scan[parcel](context.Background(), polyq.FromStructs(parcels, polyq.AssumeCRS(utm), polyq.CRS(lonLat))) {
		workload.Check(err)
		workload.Check(set.Put(p.Name, p.Shape, p.Rent))
	}
	return []request{
		{"Set.At", func(p place) (n int) {
			for range set.At(p.degree) {
				n++
			}
			return n
		}},
		{"Set.Region", func(p place) (n int) {
			for range workload.Must(set.Region(disc(p.degree, 0.001))) {
				n++
			}
			return n
		}},
		{"Set.Nearest 3, in metres", func(p place) int { return len(workload.Must(set.Nearest(p.degree, 3))) }},
		{"Set.Put, of a zone that moves", func(p place) int {
			workload.Check(set.Put("moving", disc(p.degree, 0.001), p.n))
			return 1
		}},
	}
}

// disc returns a polygon of 16 edges.
func disc(centre orb.Point, radius float64) orb.Polygon {
	const edges = 16
	ring := make(orb.Ring, edges+1)
	for i := range ring {
		sin, cos := math.Sincos(2 * math.Pi * float64(i%edges) / edges)
		ring[i] = orb.Point{centre[0] + radius*cos, centre[1] + radius*sin}
	}
	return orb.Polygon{ring}
}
