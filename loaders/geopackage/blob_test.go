package geopackage

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

func blobOf(tb testing.TB, g orb.Geometry) []byte {
	tb.Helper()
	var f column.Flat
	require.NoError(tb, f.AddOrb(g))
	return appendBlob(nil, f, f.Box(), 4326)
}

func parse(blob []byte) (orb.Geometry, error) {
	var f column.Flat
	err := parseBlob(&wkb.Parser{}, &f, blob)
	return f.Orb(), err
}

func TestEveryEnvelopeIsSkipped(t *testing.T) {
	body := blobOf(t, orb.Point{1, 2})[blobHeaderSize:]
	for flags, doubles := range map[byte]int{0b0000: 0, 0b0011: 4, 0b0100: 6, 0b0111: 6, 0b1001: 8} {
		g, err := parse(slices.Concat([]byte{'G', 'P', 0, flags, 0, 0, 0, 0}, make([]byte, 8*doubles), body))
		require.NoError(t, err)
		assert.Equal(t, orb.Point{1, 2}, g)
	}
}

// Whatever is parsed can be written, and reads back the same.
func FuzzBlob(f *testing.F) {
	ring := orb.Ring{{0, 0}, {1, 0}, {0, 1}, {0, 0}}
	for _, g := range []orb.Geometry{orb.Point{1, 2}, orb.MultiPolygon{{ring, ring}}, orb.Collection{orb.LineString{}, orb.MultiPoint(ring)}} {
		f.Add(blobOf(f, g))
	}
	f.Fuzz(func(t *testing.T, blob []byte) {
		g, err := parse(blob)
		if err != nil || g == nil {
			return
		}
		again, err := parse(blobOf(t, g))
		require.NoError(t, err)
		require.True(t, orb.Equal(g, again), "%v became %v", g, again)
	})
}
