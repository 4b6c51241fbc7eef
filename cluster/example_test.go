package cluster_test

import (
	"context"
	"log"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/cluster"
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
