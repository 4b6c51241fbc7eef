package geoparquet

import (
	"encoding/binary"
	"math"

	"github.com/parquet-go/parquet-go/encoding/delta"

	"github.com/polyq/polyq/loaders/internal/record"
)

// The delta encodings. A sequence of integers is a header and blocks. A block is its least delta, the bit width of
// each of its miniblocks, and those miniblocks that have any values. The encodings of bytes start with such
// sequences, of lengths.

// cutDeltas decodes the sequence of count integers that starts src. Those of 32 bits are right in their low half.
func cutDeltas(src []byte, count int) (integers []int64, rest []byte, err error) {
	size, ok := measureDeltas(src, count)
	if !ok {
		return nil, nil, errValues
	}
	integers, err = new(delta.BinaryPackedEncoding).DecodeInt64(nil, src[:size])
	if err != nil || len(integers) != count {
		return nil, nil, errValues
	}
	return integers, src[size:], nil
}

// measureDeltas returns the bytes in a sequence, and whether it is whole, with count integers and possible widths.
func measureDeltas(src []byte, count int) (size int, ok bool) {
	const maxBlock = 1 << 16
	ok = true
	varint := func() uint64 {
		n, length := binary.Uvarint(src[size:])
		ok = ok && length > 0
		size += max(length, 0)
		return n
	}
	perBlock := varint()
	miniblocks := varint()
	declared := varint()
	varint() // the first value
	if !ok || declared != uint64(count) || perBlock > maxBlock || miniblocks == 0 || miniblocks > perBlock {
		return 0, false
	}
	perMiniblock := int(perBlock / miniblocks)
	for left := count - 1; left > 0; {
		varint() // the least delta
		if !ok || int(miniblocks) > len(src)-size {
			return 0, false
		}
		widths := src[size:][:miniblocks]
		size += len(widths)
		for i := 0; i < len(widths) && left > 0; i++ {
			size += perMiniblock * int(widths[i]) / 8
			left -= perMiniblock
			if widths[i] > 64 || size > len(src) {
				return 0, false
			}
		}
	}
	return size, true
}

func decodeDeltaIntegers(src []byte, count, width int) ([]byte, error) {
	integers, _, err := cutDeltas(src, count)
	plain := make([]byte, 0, len(integers)*width+8)
	for i, n := range integers {
		plain = binary.LittleEndian.AppendUint64(plain, uint64(n))[:(i+1)*width]
	}
	return plain, err
}

// decodeDeltaBytes returns the plain encoding of values that each start with so many bytes of the one before. The
// source is the lengths of the rest of each, and then those bytes.
func decodeDeltaBytes(src []byte, prefixes []int64, width int) ([]byte, error) {
	limit := min(grownSize(len(src)), math.MaxInt32)
	lengths, src, err := cutDeltas(src, len(prefixes))
	plain := make([]byte, 0, len(src)+lengthSize*len(lengths))
	var previous []byte
	for i := range lengths {
		prefix := int(int32(prefixes[i]))
		rest := int(int32(lengths[i]))
		if prefix < 0 || prefix > len(previous) || rest < 0 || rest > len(src) || int64(len(plain)+prefix+rest) > limit {
			return nil, errValues
		}
		if width == 0 {
			plain = binary.LittleEndian.AppendUint32(plain, uint32(prefix+rest))
		}
		start := len(plain)
		plain = append(plain, previous[:prefix]...)
		plain = append(plain, src[:rest]...)
		previous = plain[start:]
		src = src[rest:]
	}
	return plain, err
}

// grownSize is the most that compressed bytes may grow to.
func grownSize(compressed int) int64 {
	return max(record.FreeUnzipped, record.MaxRatio*int64(compressed))
}
