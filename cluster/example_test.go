package cluster_test

import (
	"context"
	"log"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// A program calls beam.Init first. Mind that Prism listens on every interface.
func ExampleJoin() {
	pipeline, s := beam.NewPipelineWithRoot()
	wells := beam.Create(s,
		cluster.Feature{Row: 0, Geometry: orb.Point{1, 9}},
		cluster.Feature{Row: 1, Geometry: orb.Point{5, 1}},
	)
	rivers := beam.Create(s, cluster.Feature{Row: 0, Geometry: orb.LineString{{0, 0}, {10, 0}}})

	pairs, err := cluster.Join(s, wells, rivers, processor.DWithin, cluster.Distance(2))
	if err != nil {
		log.Panic(err)
	}
	passert.Equals(s, pairs, processor.Pair{Left: 1, Right: 0})
	if _, err := prism.Execute(context.Background(), pipeline); err != nil {
		log.Panic(err)
	}
}

func ExampleOverlay() {
	pipeline, s := beam.NewPipelineWithRoot()
	roads := beam.Create(s, cluster.Feature{Row: 0, Geometry: orb.LineString{{-5, 1}, {5, 1}}})
	parks := beam.Create(s, cluster.Feature{Row: 0, Geometry: orb.Polygon{{{0, 0}, {2, 0}, {2, 2}, {0, 2}, {0, 0}}}})

	pieces, err := cluster.Overlay(s, roads, parks, overlay.Intersection,
		cluster.Invalid(processor.Skip), cluster.Broadcast(0), cluster.Partitions(4))
	if err != nil {
		log.Panic(err)
	}
	passert.Equals(s, pieces, processor.Piece{Geometry: orb.LineString{{0, 1}, {2, 1}}})
	if _, err := prism.Execute(context.Background(), pipeline); err != nil {
		log.Panic(err)
	}
}

func ExampleSummarize() {
	pipeline, s := beam.NewPipelineWithRoot()
	square := func(side float64) orb.Geometry {
		return orb.Bound{Min: orb.Point{700_000, 6_600_000}, Max: orb.Point{700_000 + side, 6_600_000 + side}}
	}
	zones := beam.Create(s, cluster.Feature{Row: 0, Geometry: square(200)})
	farms := beam.Create(s, cluster.Record{Row: 0, Geometry: square(100), Values: []any{"rye", int64(8)}})
	schema := loaders.Schema{
		Fields: []loaders.Field{{Name: "crop", Type: loaders.String}, {Name: "cows", Type: loaders.Int}},
		CRS:    "EPSG:2154",
	}

	totals, err := cluster.Summarize(s, zones, farms, schema,
		cluster.By("crop"), cluster.Aggregate("sum(cows)"), cluster.Predicate(processor.Covers), cluster.Units(polyq.Hectares))
	if err != nil {
		log.Panic(err)
	}
	passert.Equals(s, totals, cluster.Summary{
		Class: []any{"rye"}, Count: 1, Dimension: 2, Size: 1, Share: 0.25, Aggregates: []any{int64(8)},
	})
	if _, err := prism.Execute(context.Background(), pipeline); err != nil {
		log.Panic(err)
	}
}

// On the ellipsoid, sizes do not depend on the map's distortion.
func ExampleGeodesic() {
	_, s := beam.NewPipelineWithRoot()
	zones := beam.Create(s, cluster.Feature{Row: 0, Geometry: orb.Bound{Max: orb.Point{1e5, 1e5}}})
	roads := beam.Create(s, cluster.Feature{Row: 0, Geometry: orb.LineString{{0, 10}, {2e5, 10}}})
	if _, err := cluster.Summarize(s, zones, roads, loaders.Schema{CRS: "EPSG:32631"}, cluster.Geodesic()); err != nil {
		log.Panic(err)
	}
}
