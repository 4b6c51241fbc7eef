//go:build unix

package cluster_test

import (
	"syscall"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/cluster"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/processor"
)

func cpuNanoseconds(b *testing.B) float64 {
	var usage syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return float64(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkCPU measures, for docs/cluster.md, the processor time of the runner and the workers together.
func BenchmarkCPU(b *testing.B) {
	land := landscape.Landscape{Seed: 1}
	tr := trial{left: land.ParcelLayer(200_000), right: land.BandLayer(600)}
	vertices := geom.CountVertices(orb.Collection(tr.left)) + geom.CountVertices(orb.Collection(tr.right))
	for _, p := range []processor.Predicate{processor.Intersects, cut} {
		b.Run(string(p), func(b *testing.B) {
			start := cpuNanoseconds(b)
			for b.Loop() {
				_, err := tr.onPrism(b, p, cluster.Broadcast(0))
				require.NoError(b, err)
			}
			b.ReportMetric((cpuNanoseconds(b)-start)/float64(b.N)/float64(vertices), "cpu-ns/vertex")
		})
	}
}
