package wkb

// This file moves runs of vertices. WKB and FlatGeobuf both store them as little-endian doubles, which on most
// processors is how they lie in memory, so a run is one copy.

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/paulmach/orb"
	"github.com/polyq/polyq/internal/column"
)

// VertexSize is the bytes of an X and a Y.
const VertexSize = 2 * ordinateSize

var littleEndianHost = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// memoryOf returns the bytes that hold some vertices.
func memoryOf(xy []orb.Point) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(xy))), len(xy)*VertexSize)
}

// AppendXY appends vertices as little-endian doubles.
func AppendXY(dst []byte, xy []orb.Point) []byte {
	if littleEndianHost {
		return append(dst, memoryOf(xy)...)
	}
	for _, p := range xy {
		dst = AppendDoubles(dst, p[0], p[1])
	}
	return dst
}

// AppendDoubles appends numbers as little-endian doubles.
func AppendDoubles(dst []byte, values ...float64) []byte {
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
	}
	return dst
}

// appendPositions appends the vertices of f from first up to end, each with all the ordinates that f has.
func appendPositions(dst []byte, f *column.Flat, first, end int) []byte {
	if len(f.Z) == 0 && len(f.M) == 0 {
		return AppendXY(dst, f.XY[first:end])
	}
	for i := first; i < end; i++ {
		dst = AppendDoubles(dst, f.XY[i][0], f.XY[i][1])
		if len(f.Z) > 0 {
			dst = AppendDoubles(dst, f.Z[i])
		}
		if len(f.M) > 0 {
			dst = AppendDoubles(dst, f.M[i])
		}
	}
	return dst
}

// decodeXY is the inverse of AppendXY on a little-endian processor. The data must be whole vertices.
func decodeXY(dst []orb.Point, data []byte) []orb.Point {
	first, count := len(dst), len(data)/VertexSize
	dst = slices.Grow(dst, count)[:first+count]
	copy(memoryOf(dst[first:]), data)
	return dst
}

// decodeEach appends positions of any byte order and ordinates.
func decodeEach(to *column.Flat, data []byte, h header) {
	next := func() float64 {
		word := binary.LittleEndian.Uint64(data)
		data = data[ordinateSize:]
		if h.bigEndian {
			word = bits.ReverseBytes64(word)
		}
		return math.Float64frombits(word)
	}
	for len(data) > 0 {
		p := orb.Point{next(), next()}
		z, m := math.NaN(), math.NaN()
		if h.ordinates.Has(column.Z) {
			z = next()
		}
		if h.ordinates.Has(column.M) {
			m = next()
		}
		to.AddVertex(p, z, m)
	}
}

// allFinite reports whether no coordinate is NaN or infinite.
func allFinite(xy []orb.Point) bool {
	const exponent = 0x7FF << 52 // all set in NaN and the infinities
	for i := range xy {
		if math.Float64bits(xy[i][0])&exponent == exponent || math.Float64bits(xy[i][1])&exponent == exponent {
			return false
		}
	}
	return true
}
