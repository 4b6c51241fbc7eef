package workload

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

// LargePath returns a shapefile of "communes", "cantons" or "timezones", with its invalid features repaired.
// The first call makes it, in the user's cache folder.
func LargePath(name string) string {
	folder := filepath.Join(Must(os.UserCacheDir()), "polyq-bench")
	path := filepath.Join(folder, name+".shp")
	if _, err := os.Stat(path); err == nil {
		return path
	}
	Check(os.MkdirAll(folder, 0o777))
	source := testenv.Root("..", "shared", "data", "large", name)
	if name != "timezones" {
		Check(Must(polyq.Open(source+".geojsonl.gz")).Write(context.Background(), path))
		return path
	}
	script := exec.Command(source) // it prints them
	zones := Must(script.StdoutPipe())
	Check(script.Start())
	layer := polyq.FromTable(Must(loaders.Decode(zones)))
	Check(script.Wait())
	Check(layer.Write(context.Background(), path))
	return path
}

// Large reads a large real layer.
func Large(name string) Source {
	return func() []orb.Geometry { return Must(loaders.Read(LargePath(name), loaders.SkipAttributes())).Geometries }
}

// WorldPoints returns so many uniform points between 60° S and 80° N.
func WorldPoints(n int) Source {
	return UniformPoints(n, func() orb.Bound { return orb.Bound{Min: orb.Point{-180, -60}, Max: orb.Point{180, 80}} })
}

// Trips returns so many points in no order, as those of the large tables are: around a town in each zone, where the
// towns' sizes follow a power law.
func Trips(n int, zones Source) Source {
	const exponent, spread = 1.1, 0.01
	return func() []orb.Geometry {
		random := rand.New(rand.NewPCG(5, 5))
		var towns []orb.Point
		var totals []float64 // of the sizes of the towns so far
		total := 0.0
		for _, zone := range zones() {
			total += math.Exp(random.ExpFloat64() / exponent)
			towns = append(towns, zone.Bound().Center())
			totals = append(totals, total)
		}
		points := make([]orb.Geometry, n)
		for i := range points {
			town, _ := slices.BinarySearch(totals, total*random.Float64())
			points[i] = orb.Point{towns[town][0] + spread*random.NormFloat64(), towns[town][1] + spread*random.NormFloat64()}
		}
		return points
	}
}

func jobsOnLargeLayers() []Job {
	zones, communes := Large("timezones"), Large("communes")
	return []Job{
		{"1M points in time zones, as a join", Intersects, WorldPoints(1_000_000), zones, 10, 30},
		{"100,000 points in time zones, as a join", Intersects, WorldPoints(100_000), zones, 4, 0},
		{"10,000 points in time zones, as a join", Intersects, WorldPoints(10_000), zones, 4, 0},
		{"1,000 points in time zones, as a join", Intersects, WorldPoints(1000), zones, 4, 0},
		{"100,000 points in land, as a join", Intersects, WorldPoints(100_000), Real("land"), 8, 0},
		{"1M trips in communes", Points, Trips(1_000_000, communes), communes, 8, 0},
		{"1M trips in communes, streamed", Streamed, Trips(1_000_000, communes), communes, 8, 0},
		{"communes intersects time zones", Intersects, communes, zones, 6, 6},
		{"communes touches communes", Touches, communes, communes, 15, 15},
		{"overlay communes, cantons", Overlay, communes, Large("cantons"), 12, 0},
	}
}
