package geopackage

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders/internal/wkb"
)

func TestEveryEnvelopeIsSkipped(t *testing.T) {
	body, err := wkb.Marshal(orb.Point{1, 2}, 0)
	require.NoError(t, err)
	for flags, doubles := range map[byte]int{0b0000: 0, 0b0011: 4, 0b0100: 6, 0b0111: 6, 0b1001: 8} {
		g, err := parseBlob(&wkb.Parser{}, slices.Concat([]byte{'G', 'P', 0, flags, 0, 0, 0, 0}, make([]byte, 8*doubles), body))
		require.NoError(t, err)
		assert.Equal(t, orb.Point{1, 2}, g)
	}
}

// Whatever is parsed can be written, and reads back the same.
func FuzzBlob(f *testing.F) {
	ring := orb.Ring{{0, 0}, {1, 0}, {0, 1}, {0, 0}}
	for _, g := range []orb.Geometry{orb.Point{1, 2}, orb.MultiPolygon{{ring, ring}}, orb.Collection{orb.LineString{}, orb.MultiPoint(ring)}} {
		blob, _, err := marshalBlob(g, 4326)
		require.NoError(f, err)
		f.Add(blob)
	}
	f.Fuzz(func(t *testing.T, blob []byte) {
		g, err := parseBlob(&wkb.Parser{}, blob)
		if err != nil || g == nil {
			return
		}
		written, _, err := marshalBlob(g, 0)
		require.NoError(t, err)
		again, err := parseBlob(&wkb.Parser{}, written)
		require.NoError(t, err)
		require.True(t, orb.Equal(g, again), "%v became %v", g, again)
	})
}
