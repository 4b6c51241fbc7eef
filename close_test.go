package polyq_test

import (
	"cmp"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/indexfile"
)

// indexOfStack writes an index file of many squares that all hold the origin.
func indexOfStack(t *testing.T) string {
	t.Helper()
	squares := make([]orb.Geometry, 200)
	for i := range squares {
		squares[i] = orb.Bound{}.Pad(float64(i + 1)).ToPolygon()
	}
	path := filepath.Join(t.TempDir(), "stack.polyq")
	require.NoError(t, polyq.FromGeometries(squares).Write(t.Context(), path))
	return path
}

func lastErrorAtOrigin(layer *polyq.Layer) (last error) {
	for _, err := range layer.At(orb.Point{}) {
		last = err
	}
	return last
}

func TestCloseLetsARunningCallFinish(t *testing.T) {
	path := indexOfStack(t)
	for want, features := range map[int]func(*polyq.Layer) iter.Seq2[polyq.Feature, error]{
		200: func(l *polyq.Layer) iter.Seq2[polyq.Feature, error] { return l.At(orb.Point{}) },
		200 * 200: func(l *polyq.Layer) iter.Seq2[polyq.Feature, error] {
			return polyq.Join(l, l, polyq.Intersects).Features(t.Context())
		},
	} {
		layer := open(t, path)
		got := 0
		for _, err := range features(layer) {
			require.NoError(t, cmp.Or(err, layer.Close()))
			got++
		}
		assert.Equal(t, want, got)
		require.ErrorIs(t, lastErrorAtOrigin(layer), fs.ErrClosed)
	}
}

func TestClosingAnIndexFileBesideLookups(t *testing.T) {
	path := indexOfStack(t)
	for round := range 20 {
		layer := open(t, path)
		var lookups sync.WaitGroup
		for range 3 {
			lookups.Go(func() {
				var err error
				for err == nil {
					err = lastErrorAtOrigin(layer)
				}
				assert.ErrorIs(t, err, fs.ErrClosed)
			})
		}
		for range round {
			require.NoError(t, lastErrorAtOrigin(layer))
		}
		require.NoError(t, layer.Close())
		lookups.Wait()
	}
}

func TestAnIndexFileCutShortWhileOpen(t *testing.T) {
	path := indexOfStack(t)
	layer := open(t, path)
	require.NoError(t, os.Truncate(path, 0))
	require.ErrorIs(t, lastErrorAtOrigin(layer), indexfile.ErrCorrupt)
	_, err := polyq.Join(layer, layer, polyq.Intersects).Count(t.Context())
	require.ErrorIs(t, err, indexfile.ErrCorrupt)
	require.ErrorContains(t, err, path)
}
