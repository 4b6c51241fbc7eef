package cluster

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/polyq/polyq/cluster/internal/zorder"
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/inventory"
)

const (
	sampleSize = 1 << 16
	// With fewer than four of the sample in a partition, their sizes would be mere chance.
	maxPartitions = sampleSize / 4
	// partitionVertices makes a partition long enough to be worth scheduling, and small beside any worker.
	partitionVertices = 250_000
)

// plan says which route the features take.
type plan struct {
	Broadcast bool
	Ranges    zorder.Ranges
}

// survey is what planning needs to know of some features.
type survey struct {
	Vertices, RightVertices int
	Sample                  []ticket
}

// ticket enters a feature for the sample, which is the lowest lots. A lot depends on the row alone, so the
// sample is the same however the input is bundled, and however often.
type ticket struct {
	Lot    int64
	Centre geom.Point
}

func surveyOf(f Feature, right bool) survey {
	s, side := survey{Vertices: inventory.Vertices(f.Geometry)}, uint64(0)
	if right {
		s.RightVertices, side = s.Vertices, 1
	}
	lot := rand.NewPCG(uint64(f.Row), side).Uint64()
	s.Sample = []ticket{{int64(lot), f.box().Centre()}}
	return s
}

func (s *survey) draw() {
	slices.SortFunc(s.Sample, func(a, b ticket) int {
		return cmp.Or(cmp.Compare(a.Lot, b.Lot), cmp.Compare(a.Centre.X, b.Centre.X), cmp.Compare(a.Centre.Y, b.Centre.Y))
	})
	s.Sample = s.Sample[:min(len(s.Sample), sampleSize)]
}

// planFn combines surveys into a plan.
type planFn struct{ Partitions, Broadcast int }

func (fn *planFn) MergeAccumulators(a, b survey) survey {
	a = survey{a.Vertices + b.Vertices, a.RightVertices + b.RightVertices, append(a.Sample, b.Sample...)}
	if len(a.Sample) >= 2*sampleSize {
		a.draw()
	}
	return a
}

func (fn *planFn) ExtractOutput(s survey) plan {
	if s.RightVertices < fn.Broadcast {
		return plan{Broadcast: true}
	}
	s.draw()
	centres := make([]geom.Point, len(s.Sample))
	for i, t := range s.Sample {
		centres[i] = t.Centre
	}
	n := cmp.Or(fn.Partitions, min(s.Vertices/partitionVertices+1, maxPartitions))
	return plan{Ranges: zorder.New(centres, n)}
}
