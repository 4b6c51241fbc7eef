package geoparquet

import (
	"encoding/binary"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go/encoding/bytestreamsplit"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/record"
)

// values are those of a page that are not null. Each is as the plain encoding has it, but a boolean is a whole byte.
type values struct {
	data   []byte
	width  int      // of each value; 0 if that varies
	starts []uint32 // then the place of the length before each value, and the end of the last
	isUTF8 bool     // the leaf is of strings, and all are valid
}

// place returns where in the data a value starts and ends.
func (v *values) place(i int) (start, end uint32) {
	if v.width == 0 {
		return v.starts[i] + lengthSize, v.starts[i+1]
	}
	return uint32(i * v.width), uint32((i + 1) * v.width)
}

func (v *values) at(i int) []byte {
	start, end := v.place(i)
	return v.data[start:end]
}

var errValues = record.Corrupt("a page does not hold the values that it declares")

// decodeValues decodes count values of a leaf, in any encoding but that of a dictionary.
func decodeValues(leaf *node, encoding format.Encoding, src []byte, count int) (v values, err error) {
	v.width = leaf.width()
	physical := leaf.Type.V
	switch {
	case count < 0:
		return v, errValues
	case count == 0:
	case encoding == format.Plain && physical == format.Boolean:
		v.data, err = unpackBooleans(src, count)
	case encoding == format.Plain:
		v.data = src
	case encoding == format.RLE && physical == format.Boolean:
		if src, _, err = cutPrefixed(src); err == nil {
			v.data, err = decodeRuns(src, 1, count)
		}
	case encoding == format.ByteStreamSplit && v.width > 0 && len(src)/v.width == count:
		v.data, err = new(bytestreamsplit.Encoding).DecodeFixedLenByteArray(nil, src, v.width)
	case encoding == format.DeltaBinaryPacked && (physical == format.Int32 || physical == format.Int64):
		v.data, err = decodeDeltaIntegers(src, count, v.width)
	case encoding == format.DeltaLengthByteArray && physical == format.ByteArray:
		v.data, err = decodeDeltaBytes(src, make([]int64, count), v.width)
	case encoding == format.DeltaByteArray && (physical == format.ByteArray || physical == format.FixedLenByteArray):
		var prefixes []int64
		if prefixes, src, err = cutDeltas(src, count); err == nil {
			v.data, err = decodeDeltaBytes(src, prefixes, v.width)
		}
	case encoding == format.RLEDictionary || encoding == format.PlainDictionary: //nolint:staticcheck // DuckDB still writes it
		return v, record.Corrupt("a page refers to a dictionary, and its column has none")
	default:
		return v, record.Unsupported("this page of %s in the encoding %s cannot be read", physical, encoding)
	}
	if err == nil && v.width == 0 {
		v.starts, err = findByteArrays(v.data, count)
	}
	if err != nil || v.width > 0 && len(v.data)/v.width < count {
		return v, errValues
	}
	v.isUTF8 = leaf.isString()
	for i := 0; i < count && v.isUTF8; i++ {
		v.isUTF8 = utf8.Valid(v.at(i))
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

// findByteArrays returns the starts of values that each come after their length.
func findByteArrays(src []byte, count int) ([]uint32, error) {
	if count > len(src)/lengthSize {
		return nil, errValues
	}
	starts := make([]uint32, count+1)
	var end int64
	for i := range count {
		if end+lengthSize > int64(len(src)) {
			return nil, errValues
		}
		end += lengthSize + int64(binary.LittleEndian.Uint32(src[end:]))
		starts[i+1] = uint32(end)
	}
	if end > int64(len(src)) {
		return nil, errValues
	}
	return starts, nil
}

// decodeIndexes decodes count indexes into a dictionary of so many values.
func decodeIndexes(src []byte, count, values int) ([]int32, error) {
	if len(src) == 0 || src[0] > 32 {
		return nil, errValues
	}
	bitWidth := int(src[0])
	runs, err := cutRuns(src[1:], bitWidth, count)
	if err != nil {
		return nil, err
	}
	indexes := make([]int32, count, count+64) // the last run may be filled up
	if bitWidth > 0 {
		indexes, err = (&rle.Encoding{BitWidth: bitWidth}).DecodeInt32(indexes, runs)
	}
	if err != nil || len(indexes) < count {
		return nil, errValues
	}
	for _, i := range indexes[:count] {
		if uint32(i) >= uint32(values) {
			return nil, errValues
		}
	}
	return indexes[:count], nil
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
