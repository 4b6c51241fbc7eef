package geoparquet

import (
	"encoding/binary"
	"slices"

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

func decodeDeltaLengths(src []byte, count int) ([][]byte, error) {
	lengths, src, err := cutDeltas(src, count)
	arrays := make([][]byte, len(lengths))
	for i, wide := range lengths {
		length := int(int32(wide))
		if length < 0 || length > len(src) {
			return nil, errValues
		}
		arrays[i] = src[:length]
		src = src[length:]
	}
	return arrays, err
}

// decodeDeltaStrings decodes values that each start with some bytes of the one before.
func decodeDeltaStrings(src []byte, count int) ([][]byte, error) {
	limit := grownSize(len(src))
	prefixes, src, err := cutDeltas(src, count)
	if err != nil {
		return nil, err
	}
	arrays, err := decodeDeltaLengths(src, count)
	var previous []byte
	for i, suffix := range arrays {
		prefix := int(int32(prefixes[i]))
		limit -= int64(prefix)
		if prefix < 0 || prefix > len(previous) || limit < 0 {
			return nil, errValues
		}
		arrays[i] = slices.Concat(previous[:prefix], suffix)
		previous = arrays[i]
	}
	return arrays, err
}

// grownSize is the most that compressed bytes may grow to.
func grownSize(compressed int) int64 {
	return max(record.FreeUnzipped, record.MaxRatio*int64(compressed))
}
