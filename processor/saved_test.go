package processor_test

import (
	"bytes"
	"cmp"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/layerfile"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/processor"
)

func save(t *testing.T, layer *processor.Layer) []byte {
	t.Helper()
	var data bytes.Buffer
	out := archive.NewWriter(&data)
	require.NoError(t, cmp.Or(layerfile.Write(out, layer.Len(), layer.Shared), out.Close()))
	return data.Bytes()
}

func restore(data []byte, options ...processor.Option) (*processor.Layer, error) {
	return restoreFrom(bytes.NewReader(data), len(data), options...)
}

// restoreFrom opens the geometry of an index file, as indexfile.Open does.
func restoreFrom(file io.ReaderAt, size int, options ...processor.Option) (*processor.Layer, error) {
	r, err := archive.Open("test", file, int64(size))
	if err != nil {
		return nil, err
	}
	geometry, err := layerfile.Open(r)
	if err != nil {
		return nil, err
	}
	return processor.New(nil, append(slices.Clip(options), layerfile.Option[processor.Option](geometry))...)
}

func TestRestoredLayersAnswerLikeTheOriginals(t *testing.T) {
	t.Parallel()
	for seed, options := range variants {
		src := awkward.New(seed, 24)
		geometries := awkwardLayer(src, seed%2 == 0)
		restored, err := restore(save(t, layerOf(t, geometries, options...)), options...)
		require.NoError(t, err)
		for round := range 20 {
			requireQueries(t, restored, shapesOf(geometries), src.Point(), src.Bound(4), src.Geometry(4))
			if round == 10 {
				geometries[1] = src.Geometry(9)
				require.NoError(t, restored.Update(1, geometries[1]))
				restored, err = restore(save(t, restored))
				require.NoError(t, err)
			}
		}
	}
}

func TestRestoredLayerOfManyBlocks(t *testing.T) {
	t.Parallel()
	land, random := landscape.Landscape{}, rand.New(rand.NewPCG(1, 1))
	geometries := slices.Concat(land.ParcelLayer(9000), land.BandLayer(100))
	data := save(t, layerOf(t, geometries))
	require.Equal(t, data, save(t, layerOf(t, geometries, processor.Workers(1))), "the same layer gives the same bytes")
	restored, err := restore(data)
	require.NoError(t, err)
	shapes := shapesOf(geometries)
	for range 20 {
		p := pointIn(random, land.Bound())
		requireQueries(t, restored, shapes, p, p.Bound().Pad(30), square(p[0], p[1], 3000))
	}
}

func TestDamageGivesAnErrorOrNoHarm(t *testing.T) {
	t.Parallel()
	land := landscape.Landscape{}
	layer := layerOf(t, slices.Concat(land.ParcelLayer(70), land.BandLayer(20)))
	data, centre := save(t, layer), land.Bound().Center()
	want := collect(t, layer.Point(centre))
	for at := 0; at < len(data); at += 1 + min(at, len(data)-at)/20 {
		_, err := restore(data[:at])
		require.ErrorIs(t, err, archive.ErrCorrupt, "cut at %d", at)

		damaged := bytes.Clone(data)
		damaged[at] ^= 4
		restored, err := restore(damaged)
		if err == nil && cmp.Or(failure(restored.Point(centre)), failure(restored.Nearest(orb.Point{}, 1))) == nil && failure(restored.Point(centre)) == nil {
			require.Equal(t, want, collect(t, restored.Point(centre)), "byte %d", at)
		}
		if _, err = restore(damaged, processor.Eager()); at >= 8 && at < 16 {
			require.ErrorIs(t, err, archive.ErrVersion)
		} else if data[at] != 0 { // padding has no checksum
			require.ErrorIs(t, err, archive.ErrCorrupt, "byte %d", at)
		}
	}
}
