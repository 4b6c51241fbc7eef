package processor_test

import (
	"runtime"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/kdb"
)

func TestNilOptionIsIgnored(t *testing.T) {
	layer := layerOf(t, []orb.Geometry{square(0, 0, 1)}, nil)
	assert.Equal(t, []int{0}, collect(t, layer.Point(orb.Point{}, nil)))
	assert.Len(t, collect(t, processor.Join(t.Context(), layer, layer, processor.Equals, nil)), 1)
}

func TestLayerThatIsNotFromNew(t *testing.T) {
	g := square(0, 0, 1)
	for _, l := range []*processor.Layer{nil, {}} {
		_, insertErr := l.Insert(g)
		for i, err := range []error{
			failure(l.Point(orb.Point{})), failure(l.Points(t.Context(), []orb.Point{{}})), failure(l.Window(g.Bound())),
			failure(l.Region(g)), failure(l.Enclosure(g)), failure(l.Containment(g)), failure(l.Nearest(orb.Point{}, 1)),
			failure(l.Approximate(processor.Within, g)), insertErr, l.Update(0, g), l.Delete(0),
		} {
			assert.ErrorIs(t, err, processor.ErrArgument, i)
		}
		_, err := l.Geometry(0)
		assert.ErrorIs(t, err, processor.ErrNoRow)
		_, covers := l.Bound()
		assert.False(t, covers)
		assert.Equal(t, geom.Nothing, l.Dimension())
		assert.Empty(t, l.Flaws())
	}
}

// panickingIndex is an index whose searches panic.
type panickingIndex struct{ spatialindex.Dynamic }

func (panickingIndex) Search([]int, spatialindex.Relation, geom.Box) []int { panic("mine") }

func TestPanicInACallbackReachesTheCaller(t *testing.T) {
	squares := slices.Repeat([]orb.Geometry{square(0, 0, 1)}, 20)
	layer := layerOf(t, squares)
	indexed := layerOf(t, squares, processor.Index(func() spatialindex.Dynamic { return panickingIndex{kdb.New()} }))
	keep := func(int) bool { panic("mine") }
	ctx, workers := t.Context(), processor.Workers(4)
	join := func(right *processor.Layer, option processor.Option) error {
		return failure(processor.Join(ctx, layer, right, processor.Intersects, workers, option))
	}
	for i, call := range []func() error{
		func() error { return join(layer, processor.FilterLeft(keep)) },
		func() error { return join(layer, processor.Progress(func(int, int) { panic("mine") })) },
		func() error { return join(indexed, nil) },
		func() error { return failure(indexed.Points(ctx, make([]orb.Point, 99), workers)) },
		func() error {
			return failure(processor.Overlay(ctx, layer, layer, overlay.Union, workers, processor.FilterRight(keep)))
		},
		func() error {
			return failure(processor.Dissolve(ctx, layer, [][]int{{0}, {1, 2}}, workers, processor.Filter(keep)))
		},
	} {
		assert.PanicsWithValue(t, "mine", func() { _ = call() }, i)
	}
	assert.NoError(t, indexed.Delete(0), "no lock is left held")

	defer func() {
		err, isRuntime := recover().(runtime.Error)
		require.True(t, isRuntime)
		assert.ErrorContains(t, err, "misuse_test.go", "it tells where the worker was")
	}()
	_ = join(layer, processor.FilterRight(func(row int) bool { return squares[row+20] != nil }))
}

func TestFilterOfNearestMayChangeTheLayer(t *testing.T) {
	for _, index := range []processor.Option{nil, processor.Index(kdb.New)} {
		layer := layerOf(t, []orb.Geometry{square(0, 0, 1)}, index)
		for x := 1.0; x < 100; x++ {
			_, err := layer.Insert(square(2*x, 0, 1))
			require.NoError(t, err)
		}
		deleteOdd := processor.Filter(func(row int) bool { return row%2 == 0 || layer.Delete(row) != nil })
		found := collect(t, layer.Nearest(orb.Point{}, 30, deleteOdd))
		require.Len(t, found, 30)
		for i, n := range found {
			assert.Equal(t, processor.Neighbour{Row: 2 * i, Distance: float64(4 * i)}, n)
		}
	}
}
