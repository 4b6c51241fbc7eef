package geoparquet

import (
	"encoding/binary"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/bytestreamsplit"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/record"
)

// values are those of a page that are not null. Each is as the plain encoding has it, but a boolean is a whole byte.
type values struct {
	count   int
	width   int // of each value in fixed; 0 if they are in varied
	fixed   []byte
	varied  [][]byte
	indexes []int32 // if not nil, the rest is a dictionary, and these are the page's values
}

func (v *values) at(i int) []byte {
	if v.indexes != nil {
		i = int(v.indexes[i])
	}
	if v.width == 0 {
		return v.varied[i]
	}
	return v.fixed[i*v.width : (i+1)*v.width]
}

var errValues = record.Corrupt("a page does not hold the values that it declares")

// decodeValues decodes count values of a leaf. The dictionary is nil if the chunk has none.
func decodeValues(leaf *node, encoding format.Encoding, src []byte, count int, dictionary *values) (v values, err error) {
	v = values{count: count, width: leaf.width()}
	physical := leaf.Type.V
	switch {
	case count == 0:
	case encoding == format.RLEDictionary || encoding == format.PlainDictionary: //nolint:staticcheck // DuckDB still writes it
		return decodeIndexes(src, count, dictionary)
	case encoding == format.Plain && physical == format.Boolean:
		v.fixed, err = unpackBooleans(src, count)
	case encoding == format.Plain && physical == format.ByteArray:
		v.varied, err = splitByteArrays(src, count)
	case encoding == format.Plain:
		v.fixed = src
	case encoding == format.RLE && physical == format.Boolean:
		if src, _, err = cutPrefixed(src); err == nil {
			v.fixed, err = decodeRuns(src, 1, count)
		}
	case encoding == format.ByteStreamSplit && v.width > 0 && len(src)/v.width == count:
		v.fixed, err = new(bytestreamsplit.Encoding).DecodeFixedLenByteArray(nil, src, v.width)
	case encoding == format.DeltaBinaryPacked && (physical == format.Int32 || physical == format.Int64):
		v.fixed, err = decodeDeltaIntegers(src, count, v.width)
	case encoding == format.DeltaLengthByteArray && physical == format.ByteArray:
		v.varied, err = decodeDeltaLengths(src, count)
	case encoding == format.DeltaByteArray && physical == format.ByteArray:
		v.varied, err = decodeDeltaStrings(src, count)
	case encoding == format.DeltaByteArray && physical == format.FixedLenByteArray:
		v.varied, err = decodeDeltaStrings(src, count)
		v.fixed = slices.Concat(v.varied...)
	default:
		return v, record.Unsupported("this page of %s in the encoding %s cannot be read", physical, encoding)
	}
	if err != nil || v.width > 0 && len(v.fixed)/v.width < count {
		return v, errValues
	}
	return v, nil
}

func unpackBooleans(src []byte, count int) ([]byte, error) {
	if count > 8*len(src) {
		return nil, errValues
	}
	booleans := make([]byte, count)
	for i := range booleans {
		booleans[i] = src[i/8] >> (i % 8) & 1
	}
	return booleans, nil
}

// cutPrefixed cuts off the front of src the bytes that come after their length.
func cutPrefixed(src []byte) (front, rest []byte, err error) {
	if len(src) < lengthSize {
		return nil, nil, errValues
	}
	size := int64(binary.LittleEndian.Uint32(src))
	src = src[lengthSize:]
	if size > int64(len(src)) {
		return nil, nil, errValues
	}
	return src[:size], src[size:], nil
}

func splitByteArrays(src []byte, count int) (arrays [][]byte, err error) {
	if count > len(src)/lengthSize {
		return nil, errValues
	}
	arrays = make([][]byte, count)
	for i := 0; i < count && err == nil; i++ {
		arrays[i], src, err = cutPrefixed(src)
	}
	return arrays, err
}

func decodeIndexes(src []byte, count int, dictionary *values) (values, error) {
	if dictionary == nil || len(src) == 0 || src[0] > 32 {
		return values{}, errValues
	}
	v := *dictionary
	bitWidth := int(src[0])
	runs, err := cutRuns(src[1:], bitWidth, count)
	if err != nil {
		return v, err
	}
	v.indexes = make([]int32, count)
	if bitWidth > 0 {
		v.indexes, err = (&rle.Encoding{BitWidth: bitWidth}).DecodeInt32(v.indexes, runs)
	}
	outside := func(i int32) bool { return i < 0 || int(i) >= dictionary.count }
	if err != nil || len(v.indexes) < count || slices.ContainsFunc(v.indexes[:count], outside) {
		return v, errValues
	}
	v.count = count
	return v, nil
}

// decodeRuns decodes count numbers of up to 8 bits from the hybrid of run lengths and bit packing.
func decodeRuns(src []byte, bitWidth, count int) ([]byte, error) {
	runs, err := cutRuns(src, bitWidth, count)
	if err != nil {
		return nil, err
	}
	numbers, err := (&rle.Encoding{BitWidth: bitWidth}).DecodeLevels(make([]byte, 0, count), runs)
	if err != nil || len(numbers) < count {
		return nil, errValues
	}
	return numbers[:count], nil
}

// cutRuns returns the runs that hold the first count numbers, if they are whole and do not hold far more.
func cutRuns(src []byte, bitWidth, count int) ([]byte, error) {
	const maxPadding = 1 << 16 // writers fill up the last packed run
	end := 0
	for count > 0 {
		header, headerSize := binary.Uvarint(src[end:])
		if headerSize <= 0 || header>>1 > uint64(count+maxPadding) {
			return nil, errValues
		}
		length := int(header >> 1)
		size := (bitWidth + 7) / 8
		if header&1 == 1 { // groups of eight packed numbers
			size = length * bitWidth
			length *= 8
		}
		end += headerSize + size
		if length == 0 || length > count+maxPadding || end > len(src) {
			return nil, errValues
		}
		count -= length
	}
	return src[:end], nil
}
