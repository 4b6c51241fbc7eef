package indexfile_test

import (
	"cmp"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

// count returns the number of results before the first error, and that error.
func count[T any](results iter.Seq2[T, error]) (int, error) {
	n := 0
	for _, err := range results {
		if err != nil {
			return n, err
		}
		n++
	}
	return n, nil
}

func failure[T any](_ T, err error) error { return err }

// uses returns the error of each way to read a file. The point must lie in one of its rows.
func uses(t *testing.T, file *indexfile.File, p orb.Point) map[string]error {
	t.Helper()
	layer, window, two := file.Layer, p.Bound().Pad(1), processor.Workers(2)
	points, err := processor.New([]orb.Geometry{p})
	require.NoError(t, err)
	return map[string]error{
		"Point":       failure(count(layer.Point(p))),
		"Window":      failure(count(layer.Window(window))),
		"Region":      failure(count(layer.Region(window))),
		"Containment": failure(count(layer.Containment(p))),
		"Nearest":     failure(count(layer.Nearest(p, 1))),
		"Geometry":    failure(layer.Geometry(0)),
		"Attributes":  failure(file.Attributes(0)),
		"left":        failure(count(processor.Join(t.Context(), layer, points, processor.Intersects, two))),
		"right":       failure(count(processor.Join(t.Context(), points, layer, processor.Intersects, two))),
		"Overlay":     failure(count(processor.Overlay(t.Context(), layer, layer, overlay.Intersection, two))),
		"Encode":      indexfile.Encode(io.Discard, layer, nil),
	}
}

// copies returns a copy of the sample in each version.
func copies(t *testing.T) (paths []string) {
	t.Helper()
	for _, name := range []string{"version1.polyq", "version2.polyq"} {
		data, err := os.ReadFile(testenv.Root("testdata", name))
		require.NoError(t, err)
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, os.WriteFile(path, data, 0o600))
		paths = append(paths, path)
	}
	return paths
}

func open(t *testing.T, path string, options ...processor.Option) *indexfile.File {
	t.Helper()
	file, err := indexfile.Open(path, options...)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, file.Close()) })
	return file
}

func TestUseAfterCloseIsAnError(t *testing.T) {
	for _, path := range copies(t) {
		cold, warm := open(t, path), open(t, path, processor.Eager())
		_, err := survey(warm.Layer)
		require.NoError(t, err)
		for _, file := range []*indexfile.File{cold, warm} {
			require.NoError(t, file.Close())
			for _, p := range []orb.Point{{200, 100}, {-5000, 5000}} {
				for use, err := range uses(t, file, p) {
					require.ErrorIs(t, err, fs.ErrClosed, use)
					require.ErrorContains(t, err, path, use)
				}
			}
			require.ErrorIs(t, file.Layer.Delete(2), fs.ErrClosed)
			require.ErrorIs(t, failure(file.Layer.Insert(orb.Point{})), fs.ErrClosed)
		}
	}
}

func TestAFileThatChangesWhileOpenGivesErrors(t *testing.T) {
	for _, keepSize := range []bool{false, true} {
		for _, path := range copies(t) {
			file := open(t, path)
			info, err := os.Stat(path)
			require.NoError(t, err)
			require.NoError(t, os.Truncate(path, 0))
			if keepSize {
				require.NoError(t, os.Truncate(path, info.Size()))
			}
			for use, err := range uses(t, file, orb.Point{200, 100}) {
				require.ErrorIs(t, err, indexfile.ErrCorrupt, use)
				require.ErrorContains(t, err, path, use)
			}
		}
	}
}

func TestWhatHasBeenReadOutlivesTheFile(t *testing.T) {
	for _, path := range copies(t) {
		file := open(t, path)
		want, err := survey(file.Layer)
		require.NoError(t, err)
		require.NoError(t, os.Truncate(path, 100))
		found, err := survey(file.Layer)
		require.NoError(t, err)
		require.Equal(t, want, found)
	}
}

func writeParcels(t *testing.T) (path string, bound orb.Bound) {
	t.Helper()
	layer, err := processor.New(landscape.Landscape{}.ParcelLayer(3000))
	require.NoError(t, err)
	path = filepath.Join(t.TempDir(), "parcels.polyq")
	require.NoError(t, indexfile.Write(path, layer, nil))
	bound, _ = layer.Bound()
	return path, bound
}

func TestCloseInTheBodyOfALoop(t *testing.T) {
	path, bound := writeParcels(t)
	file := open(t, path)
	var last error
	for _, err := range file.Layer.Window(bound) {
		last = cmp.Or(err, file.Close())
	}
	require.ErrorIs(t, last, fs.ErrClosed)

	file = open(t, path)
	for _, err := range processor.Join(t.Context(), file.Layer, file.Layer, processor.Touches, processor.Workers(2)) {
		last = cmp.Or(err, file.Close())
	}
	require.ErrorIs(t, last, fs.ErrClosed)
}

func TestCloseBesideRunningQueries(t *testing.T) {
	path, bound := writeParcels(t)
	queries := []func(*processor.Layer) (int, error){
		func(l *processor.Layer) (int, error) { return count(l.Window(bound)) },
		func(l *processor.Layer) (int, error) { return count(l.Point(bound.Center())) },
		func(l *processor.Layer) (int, error) { return count(l.Nearest(bound.Center(), 500)) },
		func(l *processor.Layer) (int, error) {
			return count(processor.Join(t.Context(), l, l, processor.Equals, processor.Workers(2)))
		},
	}
	for _, query := range queries {
		file := open(t, path)
		want, err := query(file.Layer)
		require.NoError(t, err)
		var running, done sync.WaitGroup
		for range 3 {
			running.Add(1)
			done.Go(func() {
				running.Done()
				n, err := want, error(nil)
				for err == nil && assert.Equal(t, want, n) {
					n, err = query(file.Layer)
				}
				assert.ErrorIs(t, err, fs.ErrClosed)
			})
		}
		running.Wait()
		require.NoError(t, file.Close())
		done.Wait()
	}
}
