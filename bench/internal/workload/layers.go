// Package workload holds the layers and jobs of the benchmarks, and how they are timed.
package workload

import (
	"log"
	"math/rand/v2"
	"os"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

// Path returns where a real layer would be.
func Path(name string) string { return testenv.Root("..", "shared", "data", name+".shp") }

// HaveReal reports whether the real layers lie beside the checkout.
func HaveReal() bool {
	_, err := os.Stat(Path("parcels"))
	return err == nil
}

// Source makes the geometries of a layer.
type Source func() []orb.Geometry

// Real reads a real layer.
func Real(name string) Source {
	return func() []orb.Geometry { return Must(loaders.Read(Path(name), loaders.SkipAttributes())).Geometries }
}

// Must ends the benchmark on an error.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check ends the benchmark on an error.
func Check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

// Largest returns the shape of a layer that has the most vertices.
func Largest(layer []orb.Geometry) *geom.Shape {
	largest := new(geom.Shape)
	for _, g := range layer {
		if shape := Must(geom.NewShape(g)); len(shape.Vertices()) > len(largest.Vertices()) {
			largest = shape
		}
	}
	return largest
}

// PointIn returns a point that is uniform in a box.
func PointIn(random *rand.Rand, b geom.Box) geom.Point {
	return geom.Point{X: b.MinX + random.Float64()*(b.MaxX-b.MinX), Y: b.MinY + random.Float64()*(b.MaxY-b.MinY)}
}

// UniformPoints returns so many points that are uniform in a bound.
func UniformPoints(n int, in func() orb.Bound) Source {
	return func() []orb.Geometry {
		b, random, points := in(), rand.New(rand.NewPCG(1, 2)), make([]orb.Geometry, n)
		for i := range points {
			points[i] = PointIn(random, geom.BoxOf(b)).Orb()
		}
		return points
	}
}

func generated(seed uint64, layer func(landscape.Landscape, int) []orb.Geometry, n int) Source {
	return func() []orb.Geometry { return layer(landscape.Landscape{Seed: seed}, n) }
}

// Named is a layer with its name.
type Named struct {
	Name string
	Source
}

// Polygons returns the real layers of polygons, or generated ones without them.
func Polygons() (layers []Named) {
	if !HaveReal() {
		return []Named{{"parcels", generatedParcels}, {"bands", generatedBands}}
	}
	for _, name := range []string{"parcels", "bands", "forest", "tundra", "counties", "land"} {
		layers = append(layers, Named{name, Real(name)})
	}
	return layers
}

var (
	generatedParcels = generated(1, landscape.Landscape.ParcelLayer, 2000)
	generatedBands   = generated(1, landscape.Landscape.BandLayer, 1200)
)
