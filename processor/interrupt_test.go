package processor_test

import (
	"context"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// impatient is a context that is cancelled once it has been asked so many times.
type impatient struct {
	context.Context
	left *atomic.Int64
}

func (c impatient) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancelledRepairIsTakenUpAgain(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var scribble orb.Ring
	for range 80 {
		scribble = append(scribble, orb.Point{random.Float64(), random.Float64()})
	}
	scribble = append(scribble, scribble[0])
	layer, err := processor.New([]orb.Geometry{orb.Polygon{scribble}})
	require.NoError(t, err)

	ctx := impatient{t.Context(), new(atomic.Int64)}
	ctx.left.Store(200)
	require.ErrorIs(t, layer.CheckAll(ctx), context.Canceled)
	require.Greater(t, ctx.left.Load(), int64(-20), "the repair went on")
	flaws, _ := layer.Checked()
	require.Empty(t, flaws)

	want, err := overlay.Repair(scribble)
	require.NoError(t, err)
	require.Len(t, layer.Flaws(), 1)
	got, err := layer.Geometry(0)
	require.NoError(t, err)
	require.Equal(t, want, got)
}
