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
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(p[0]))
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(p[1]))
	}
	return dst
}

// decodeXY is the inverse of AppendXY. The data must be whole vertices.
func decodeXY(dst []orb.Point, data []byte) []orb.Point {
	if !littleEndianHost {
		return decodeEach(dst, data, VertexSize, false)
	}
	first, count := len(dst), len(data)/VertexSize
	dst = slices.Grow(dst, count)[:first+count]
	copy(memoryOf(dst[first:]), data)
	return dst
}

// decodeEach appends the X and Y of positions of so many bytes each.
func decodeEach(dst []orb.Point, data []byte, size int, bigEndian bool) []orb.Point {
	for ; len(data) > 0; data = data[size:] {
		x := binary.LittleEndian.Uint64(data)
		y := binary.LittleEndian.Uint64(data[ordinateSize:])
		if bigEndian {
			x = bits.ReverseBytes64(x)
			y = bits.ReverseBytes64(y)
		}
		dst = append(dst, orb.Point{math.Float64frombits(x), math.Float64frombits(y)})
	}
	return dst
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
