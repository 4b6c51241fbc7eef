package processor_test

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/processor"
)

func imageOf(t *testing.T, layer *processor.Layer) []byte {
	t.Helper()
	var image bytes.Buffer
	out := archive.NewWriter(&image)
	require.NoError(t, cmp.Or(processor.Save(out, layer), out.Close()))
	return image.Bytes()
}

func restore(image []byte, options ...processor.Option) (*processor.Layer, error) {
	r, err := archive.Open("test", image)
	if err != nil {
		return nil, err
	}
	return processor.Restore(r, options...)
}

func TestViewsAnswerLikeTheirLayers(t *testing.T) {
	t.Parallel()
	for seed, options := range variants {
		src := awkward.New(seed, 24)
		geometries := awkwardLayer(src, seed%2 == 0)
		view, err := restore(imageOf(t, layerOf(t, geometries, options...)), options...)
		require.NoError(t, err)
		for round := range 20 {
			requireQueries(t, view, shapesOf(geometries), src.Point(), src.Bound(4), src.Geometry(4))
			if round == 10 {
				geometries[1] = src.Geometry(9)
				require.NoError(t, view.Update(1, geometries[1]))
				view, err = restore(imageOf(t, view))
				require.NoError(t, err)
			}
		}
	}
}

func TestViewOfManyBlocks(t *testing.T) {
	t.Parallel()
	land, random := landscape.Landscape{}, rand.New(rand.NewPCG(1, 1))
	geometries := slices.Concat(land.ParcelLayer(9000), land.BandLayer(100))
	image := imageOf(t, layerOf(t, geometries))
	require.Equal(t, image, imageOf(t, layerOf(t, geometries, processor.Workers(1))), "the same layer gives the same bytes")
	view, err := restore(image)
	require.NoError(t, err)
	shapes := shapesOf(geometries)
	for range 20 {
		p := pointIn(random, land.Bound())
		requireQueries(t, view, shapes, p, p.Bound().Pad(30), square(p[0], p[1], 3000))
	}
}

func TestDamageGivesAnErrorOrNoHarm(t *testing.T) {
	t.Parallel()
	land := landscape.Landscape{}
	layer := layerOf(t, slices.Concat(land.ParcelLayer(70), land.BandLayer(20)))
	image, centre := imageOf(t, layer), land.Bound().Center()
	want := collect(t, layer.Point(centre))
	for at := 0; at < len(image); at += 1 + min(at, len(image)-at)/20 {
		_, err := restore(image[:at])
		require.ErrorIs(t, err, archive.ErrCorrupt, "cut at %d", at)

		damaged := bytes.Clone(image)
		damaged[at] ^= 4
		view, err := restore(damaged)
		if err == nil && cmp.Or(failure(view.Point(centre)), failure(view.Nearest(orb.Point{}, 1))) == nil && failure(view.Point(centre)) == nil {
			require.Equal(t, want, collect(t, view.Point(centre)), "byte %d", at)
		}
		if _, err = restore(damaged, processor.Eager()); at >= 8 && at < 16 {
			require.ErrorIs(t, err, archive.ErrVersion)
		} else if image[at] != 0 { // padding has no checksum
			require.ErrorIs(t, err, archive.ErrCorrupt, "byte %d", at)
		}
	}
}
