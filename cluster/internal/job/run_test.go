package job

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/cluster/internal/cells"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// This file plays the runner. All that is sent goes through its bytes.

func carry[T any](tb testing.TB, value T, encode func(T) ([]byte, error), decode func([]byte) (T, error)) T {
	data, err := encode(value)
	if err == nil {
		value, err = decode(data)
	}
	if err != nil {
		tb.Fatalf("%T: %v", value, err)
	}
	return value
}

func question(kind Kind, p processor.Predicate, distance float64) Question {
	return Question{Kind: kind, Predicate: string(p), DistanceBits: math.Float64bits(distance), Names: []string{"left", "right"}}
}

func admitted(tb testing.TB, geometries []orb.Geometry, policy processor.Policy) (items []Item) {
	q := Question{Policy: string(policy), Names: []string{"a layer"}}
	for row, g := range geometries {
		a, err := q.Admit(Item{Label: Label{Row: row}, Geometry: g}, Left)
		require.NoError(tb, err)
		if a.Geometry != nil {
			items = append(items, a.Item)
		}
	}
	return items
}

func realLayer(tb testing.TB, name string) *loaders.Table {
	table, err := loaders.Read(testenv.Shared(tb, "data", name+".shp"))
	require.NoError(tb, err)
	return table
}

// planned returns a worker for so many partitions. Their borders pass through vertices, of which any may be chosen.
func planned(tb testing.TB, q Question, sides [2][]Item, partitions int) *Worker {
	var s Survey
	var vertices []geom.Point
	for side, items := range sides {
		for _, it := range items {
			s.Add(it, Side(side))
			own := verticesOf(it.Geometry)
			vertices = append(vertices, own[:min(len(own), 4096-len(vertices))]...)
		}
	}
	plan := s.Plan(&q, partitions, 0)
	if len(vertices) < 4096 && q.CRS == "" {
		plan.Cells = cells.New(vertices, partitions)
	}
	w, err := NewWorker(q, plan)
	require.NoError(tb, err)
	return w
}

// run returns the results of a job, in order.
func run(tb testing.TB, w *Worker, sides [2][]Item) (results []Result) {
	emit := func(r Result) { results = append(results, carry(tb, r, EncodeResult, DecodeResult)) }
	received := make([][2][]Item, len(w.plan.Cells.Boxes))
	for side, items := range sides {
		for _, it := range items {
			it, err := w.Place(it, Side(side))
			require.NoError(tb, err)
			require.NoError(tb, w.Route(it, Side(side), func(partition int, it Item) {
				received[partition][side] = append(received[partition][side], carry(tb, it, EncodeItem, DecodeItem))
			}))
		}
	}
	findings := map[string]*Finding{}
	for partition, items := range slices.Backward(received) {
		require.NoError(tb, w.Partition(tb.Context(), partition, items[Left], items[Right], emit, func(f Finding) {
			f = carry(tb, f, EncodeFinding, DecodeFinding)
			if earlier := findings[string(f.Key())]; earlier != nil {
				earlier.Merge(&f)
			} else {
				findings[string(f.Key())] = &f
			}
		}))
	}
	for f := range maps.Values(findings) {
		require.NoError(tb, w.Settle(f, emit))
	}
	slices.SortFunc(results, func(a, b Result) int { return cmp.Or(a.Left-b.Left, a.Right-b.Right) })
	return results
}
