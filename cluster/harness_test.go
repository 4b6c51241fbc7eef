package cluster_test

import (
	"cmp"
	"errors"
	"log/slog"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster"
	"github.com/polyq/polyq/cluster/internal/prismtest"
	"github.com/polyq/polyq/cluster/internal/wire"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

func TestMain(m *testing.M) {
	beam.RegisterDoFn(&sourceFn{})
	beam.RegisterDoFn(&pairSinkFn{})
	beam.RegisterDoFn(&pieceSinkFn{})
	beam.RegisterDoFn(&recordsFn{})
	beam.RegisterDoFn(&summarySinkFn{})
	beam.Init()
	slog.SetDefault(slog.New(slog.DiscardHandler))

	// Beam leaves a temporary file behind for each job.
	folder, err := os.MkdirTemp("", "polyq-cluster-test-")
	if err = errors.Join(err, os.Setenv("TMPDIR", folder)); err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	m.Run()
}

// Loopback workers share the test's memory, so inputs and results need no files.
var memory struct {
	sync.Mutex
	inputs  [][]orb.Geometry
	results [][]processor.Piece

	tables    []*loaders.Table
	summaries [][]cluster.Summary
}

type sourceFn struct{ Input int }

func (fn *sourceFn) ProcessElement(_ []byte, emit func(cluster.Feature)) {
	memory.Lock()
	geometries := memory.inputs[fn.Input]
	memory.Unlock()
	for row, g := range geometries {
		emit(cluster.Feature{Row: row, Geometry: g})
	}
}

func source(s beam.Scope, geometries []orb.Geometry) beam.PCollection {
	memory.Lock()
	defer memory.Unlock()
	memory.inputs = append(memory.inputs, geometries)
	return beam.Reshuffle(s, beam.ParDo(s, &sourceFn{len(memory.inputs) - 1}, beam.Impulse(s)))
}

type pieceSinkFn struct{ Output int }

func (fn *pieceSinkFn) ProcessElement(p processor.Piece) {
	memory.Lock()
	defer memory.Unlock()
	memory.results[fn.Output] = append(memory.results[fn.Output], p)
}

type pairSinkFn struct{ Output int }

func (fn *pairSinkFn) ProcessElement(p processor.Pair) {
	(&pieceSinkFn{fn.Output}).ProcessElement(processor.Piece{Pair: p})
}

// cut stands for the overlay in a list of predicates.
const cut processor.Predicate = "overlay"

type trial struct {
	left, right []orb.Geometry
	distance    float64
	metres      polyq.Length // in place of distance
	policy      processor.Policy
}

func (tr trial) onPrism(t testing.TB, p processor.Predicate, options ...cluster.Option) ([]processor.Piece, error) {
	t.Helper()
	prismtest.Require(t)
	memory.Lock()
	output := len(memory.results)
	memory.results = append(memory.results, nil)
	memory.Unlock()

	pipeline, s := beam.NewPipelineWithRoot()
	left, right := source(s, tr.left), source(s, tr.right)
	if options = append(options, cluster.Invalid(tr.policy)); p == processor.DWithin {
		options = append(options, cluster.Distance(tr.distance))
	}
	if tr.metres != 0 {
		options = append(options, cluster.Distance(tr.metres))
	}
	if p == cut {
		pieces, err := cluster.Overlay(s, left, right, overlay.Intersection, options...)
		require.NoError(t, err)
		beam.ParDo0(s, &pieceSinkFn{output}, pieces)
	} else {
		pairs, err := cluster.Join(s, left, right, p, options...)
		require.NoError(t, err)
		beam.ParDo0(s, &pairSinkFn{output}, pairs)
	}
	_, err := prism.Execute(t.Context(), pipeline)

	memory.Lock()
	defer memory.Unlock()
	return slices.SortedFunc(slices.Values(memory.results[output]), func(a, b processor.Piece) int {
		return cmp.Or(cmp.Compare(a.Left, b.Left), cmp.Compare(a.Right, b.Right))
	}), err
}

func (tr trial) onOneMachine(t *testing.T, p processor.Predicate) (pieces []processor.Piece) {
	t.Helper()
	left, err := processor.New(tr.left, processor.Invalid(tr.policy))
	require.NoError(t, err)
	right, err := processor.New(tr.right, processor.Invalid(tr.policy))
	require.NoError(t, err)
	if p == cut {
		for piece, err := range processor.Overlay(t.Context(), left, right, overlay.Intersection) {
			require.NoError(t, err)
			pieces = append(pieces, piece)
		}
		return pieces
	}
	var options []processor.Option
	if p == processor.DWithin {
		options = append(options, processor.Distance(tr.distance))
	}
	for pair, err := range processor.Join(t.Context(), left, right, p, options...) {
		require.NoError(t, err)
		pieces = append(pieces, processor.Piece{Pair: pair})
	}
	return pieces
}

// broadcast stands for that route in a list of partition counts.
const broadcast = -1

// agrees compares the cluster with one machine for each count of partitions, and returns how many results there are.
func (tr trial) agrees(t *testing.T, p processor.Predicate, counts ...int) int {
	t.Helper()
	want := tr.onOneMachine(t, p)
	for _, n := range counts {
		var options []cluster.Option
		if n != broadcast {
			options = []cluster.Option{cluster.Partitions(n), cluster.Broadcast(0)}
		}
		got, err := tr.onPrism(t, p, options...)
		require.NoError(t, err)
		require.Equal(t, len(want), len(got), "%s, %d partitions", p, n)
		for i := range want {
			require.Equal(t, bits(t, want[i]), bits(t, got[i]), "%s, %d partitions: %v", p, n, want[i].Pair)
		}
	}
	return len(want)
}

// bits tells 0 from -0, which == does not.
func bits(t *testing.T, p processor.Piece) []byte {
	data, err := wire.Encode(p.Geometry, p.Left, p.Right)
	require.NoError(t, err)
	return data
}
