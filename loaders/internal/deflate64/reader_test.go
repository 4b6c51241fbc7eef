package deflate64

import (
	"bytes"
	"compress/flate"
	"io"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// skewed returns bytes of very unequal frequencies, which get long codes. No long stretch repeats, so
// DEFLATE has no use for the length code 285, and its output is also Deflate64.
func skewed(n int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(bits.TrailingZeros32(random.Uint32())<<2 + random.IntN(4))
	}
	return data
}

func deflate(tb testing.TB, data []byte, level int) []byte {
	tb.Helper()
	var b bytes.Buffer
	w, err := flate.NewWriter(&b, level)
	require.NoError(tb, err)
	_, err = w.Write(data)
	require.NoError(tb, err)
	require.NoError(tb, w.Close())
	return b.Bytes()
}

func inflate(data []byte) ([]byte, error) {
	return io.ReadAll(io.LimitReader(NewReader(bytes.NewReader(data)), 1<<20))
}

func TestAgreesWithDeflate(t *testing.T) {
	for _, n := range []int{0, 1, 30, 5000, 600_000} {
		for _, level := range []int{flate.NoCompression, flate.HuffmanOnly, flate.BestSpeed} {
			got, err := inflate(deflate(t, skewed(n), level))
			require.NoError(t, err)
			require.True(t, bytes.Equal(skewed(n), got), "%d bytes at level %d", n, level)
		}
	}
}

func TestEveryCutIsAnError(t *testing.T) {
	whole := deflate(t, skewed(1000), flate.DefaultCompression)
	for n := range whole {
		_, err := inflate(whole[:n])
		require.Error(t, err, n)
	}
}

// The stream is one fixed block, spelled out bit by bit.
func TestLongestAndFarthestMatches(t *testing.T) {
	var stream []byte
	count := 0
	put := func(value, n int) {
		for i := range n {
			if count%8 == 0 {
				stream = append(stream, 0)
			}
			stream[count/8] |= byte(value >> i & 1 << (count % 8))
			count++
		}
	}
	literal := func(b byte) { put(reverse(0x30+int(b), 8), 8) }
	match := func(length, distanceCode, extra, extraBits int) {
		put(reverse(0xc5, 8), 8) // 285
		put(length-3, 16)
		put(reverse(distanceCode, 5), 5)
		put(extra, extraBits)
	}
	put(1, 1)
	put(fixedBlock, 2)
	literal('a')
	literal('b')
	match(65534, 0, 0, 0)
	for range 6 {
		match(65538, 31, 1<<14-1, 14) // from 65,536 back
	}
	put(0, 7)

	period := append([]byte("a"), bytes.Repeat([]byte("b"), 65535)...)
	got, err := inflate(stream)
	require.NoError(t, err)
	require.True(t, bytes.Equal(bytes.Repeat(period, 8)[:65536+6*65538], got))
}

func FuzzReader(f *testing.F) {
	for _, n := range []int{5, 300} {
		f.Add(deflate(f, skewed(n), flate.NoCompression))
		f.Add(deflate(f, skewed(n), flate.DefaultCompression))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		got, err := inflate(data)
		want, wantErr := io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(data)), 1<<20))
		if wantErr == nil && len(want) < 258 { // too short for the one code that differs
			require.NoError(t, err)
			require.Equal(t, want, got)
		}
	})
}
