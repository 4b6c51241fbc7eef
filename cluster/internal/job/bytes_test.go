package job

import (
	"runtime"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/processor"
)

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// BenchmarkBytes measures, for docs/cluster.md, the bytes for each vertex of the input: those that are shuffled, those
// of the results, and the most that are live in a partition, which it looks at now and then.
func BenchmarkBytes(b *testing.B) {
	land := landscape.Landscape{Seed: 1}
	parcels, bands := land.ParcelLayer(200_000), land.BandLayer(600)
	ofParcels := geom.CountVertices(orb.Collection(parcels))
	vertices := float64(ofParcels + geom.CountVertices(orb.Collection(bands)))
	b.Logf("%d parcels have %d of %.0f vertices", len(parcels), ofParcels, vertices)
	sides := [2][]Item{admitted(b, parcels, processor.Repair), admitted(b, bands, processor.Repair)}

	for name, q := range map[string]Question{"intersects": question(Join, processor.Intersects, 0), "overlay": question(Overlay, "", 0)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				w := planned(b, q, sides, 0)
				shuffled, output, live := measureBytes(b, w, sides)
				b.ReportMetric(float64(shuffled)/vertices, "shuffled-B/vertex")
				b.ReportMetric(float64(output)/vertices, "output-B/vertex")
				b.ReportMetric(live, "live-B/vertex")
			}
		})
	}
}

func measureBytes(b *testing.B, w *Worker, sides [2][]Item) (shuffled, output int, livePerVertex float64) {
	size := func(data []byte, err error) int {
		require.NoError(b, err)
		return len(data)
	}
	received := make([][2][]Item, len(w.plan.Cells.Boxes))
	for side, items := range sides {
		for _, it := range items {
			require.NoError(b, w.Route(it, Side(side), func(partition int, it Item) {
				shuffled += size(EncodeItem(it))
				received[partition][side] = append(received[partition][side], it)
			}))
		}
	}
	for partition, shared := range received {
		before := liveBytes()
		var own [2][]Item
		vertices := 0
		for side, items := range shared {
			for _, it := range items {
				own[side] = append(own[side], carry(b, it, EncodeItem, DecodeItem))
				vertices += it.Vertices()
			}
		}
		results := 0
		look := func(Result) {
			if results++; results%10_000 == 0 {
				livePerVertex = max(livePerVertex, (liveBytes()-before)/float64(vertices))
			}
		}
		count := func(f Finding) { shuffled += len(f.Key()) + size(EncodeFinding(f)) }
		require.NoError(b, w.Partition(b.Context(), partition, own[Left], own[Right], look, count))
	}
	for _, r := range run(b, w, sides) {
		output += size(EncodeResult(r))
	}
	return shuffled, output, livePerVertex
}

// atDepth calls a function under so many frames.
//
//go:noinline
func atDepth(frames int, call func()) {
	if frames == 0 {
		call()
		return
	}
	atDepth(frames-1, call)
}

// At some of these depths a new goroutine's stack grows, and so moves, in the middle of a ring. The comment on wire's
// Decoder.line says why that matters. The fault does not show in a test of that package alone.
func TestDecodingOnAStackThatMoves(t *testing.T) {
	want := orb.MultiPolygon{square(0, 0, 1), square(2, 2, 1)}
	data, err := EncodeItem(Item{Geometry: want})
	require.NoError(t, err)
	for frames := range 1000 {
		var got Item
		var decoding sync.WaitGroup
		decoding.Go(func() { atDepth(frames, func() { got, err = DecodeItem(data) }) })
		decoding.Wait()
		require.NoError(t, err)
		require.Equal(t, want, got.Geometry)
	}
}
