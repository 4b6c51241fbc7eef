package archive

import (
	"bytes"
	"io/fs"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"
)

func TestTheCacheKeepsToItsLimit(t *testing.T) {
	var data bytes.Buffer
	out := NewWriter(&data)
	for i := range 10 {
		out.Add("section", bytes.Repeat([]byte{byte(i)}, 100))
	}
	require.NoError(t, out.Close())
	r, err := Open("test", bytes.NewReader(data.Bytes()), int64(data.Len()))
	require.NoError(t, err)
	r.cache.limit = 3 * decodedSize * 100
	section := NewSection(r, "section", func(block []byte) (*byte, bool) { return &block[0], true })
	for i := range 20 {
		value, err := section.Get(i % 10)
		require.NoError(t, err)
		require.EqualValues(t, i%10, *value)
	}
	for i := range 10 {
		require.Equal(t, i >= 7, section.Cached(i) != nil, "block %d", i)
	}
	r.Close()
	_, err = section.Get(9)
	require.ErrorIs(t, err, fs.ErrClosed)
}

func TestGeometriesComeBackBitForBit(t *testing.T) {
	ring := orb.Ring{{0, 0}, {1, 0}, {1, 1}, {math.Copysign(0, -1), 0}}
	var out Encoder
	out.Geometry(orb.MultiPolygon{{ring}})
	in := Decoder{Data: out.Data}
	polygons, _ := in.Geometry().(orb.MultiPolygon)
	require.True(t, in.Done())
	require.Equal(t, ring, polygons[0][0])
	require.True(t, math.Signbit(polygons[0][0][3][0]))
	for size := range out.Data {
		in := Decoder{Data: out.Data[:size]}
		in.Geometry()
		require.False(t, in.Done(), "cut at %d", size)
	}
}
