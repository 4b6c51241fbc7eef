package column

// A packed row is the wanted parts of one row as bytes, for a sort or a spool. They are in the machine's own order, and only the process
// that wrote them reads them.

import (
	"encoding/binary"
	"math"
	"slices"
	"unsafe"
)

// AppendPacked appends the wanted parts of a row.
func (b *Batch) AppendPacked(to []byte, row int, wanted Parts) []byte {
	for i := range b.Columns {
		if wanted.Has(i) {
			to = b.Columns[i].appendPacked(to, row)
		}
	}
	if wanted.IDs {
		to = b.IDs.appendPacked(to, row)
	}
	if wanted.Geometry {
		g := b.Geometry.At(row)
		to = appendArray(to, g.Parts)
		to = appendArray(to, g.XY)
		to = appendArray(to, g.Z)
		to = appendArray(to, g.M)
	}
	return to
}

// Unpack adds a row that was packed with the same parts, and returns the bytes after it.
func (b *Batch) Unpack(packed []byte, wanted Parts) (rest []byte) {
	b.Len++
	for i := range b.Columns {
		if wanted.Has(i) {
			packed = b.Columns[i].unpack(packed)
		}
	}
	if wanted.IDs {
		packed = b.IDs.unpack(packed)
	}
	if wanted.Geometry {
		_ = b.Geometry.Build(func(to *Flat) error {
			first := len(to.XY)
			var z, m []float64
			to.Parts, packed = readArray(to.Parts, packed)
			to.XY, packed = readArray(to.XY, packed)
			z, packed = readArray(z, packed)
			m, packed = readArray(m, packed)
			to.SetValues(first, z, m)
			return nil
		})
	}
	return packed
}

// appendPacked appends a byte that says whether there is a value, and then any value.
func (c *Column) appendPacked(to []byte, row int) []byte {
	switch {
	case c.IsNull(row):
		return append(to, 0)
	case len(c.Ints) > 0:
		return binary.NativeEndian.AppendUint64(append(to, 1), uint64(c.Ints[row]))
	case len(c.Floats) > 0:
		return binary.NativeEndian.AppendUint64(append(to, 1), math.Float64bits(c.Floats[row]))
	}
	return appendArray(append(to, 1), c.Text.Bytes(row))
}

func (c *Column) unpack(packed []byte) (rest []byte) {
	hasValue, rest := packed[0] == 1, packed[1:]
	switch storage := c.Type.Storage(); {
	case !hasValue:
		c.AppendNull()
	case storage == InInts:
		c.Ints = append(c.Ints, int64(binary.NativeEndian.Uint64(rest)))
		rest = rest[8:]
	case storage == InFloats:
		c.Floats = append(c.Floats, math.Float64frombits(binary.NativeEndian.Uint64(rest)))
		rest = rest[8:]
	default:
		c.Text.Build(func(text []byte) []byte {
			text, rest = readArray(text, rest)
			return text
		})
	}
	return rest
}

// appendArray appends the length and the memory of an array without pointers.
func appendArray[T any](to []byte, array []T) []byte {
	return append(binary.AppendUvarint(to, uint64(len(array))), memoryOf(array)...)
}

// readArray appends the elements of such an array to another.
func readArray[T any](to []T, packed []byte) (longer []T, rest []byte) {
	length, size := binary.Uvarint(packed)
	longer = slices.Grow(to, int(length))[:len(to)+int(length)]
	size += copy(memoryOf(longer[len(to):]), packed[size:])
	return longer, packed[size:]
}

func memoryOf[T any](array []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), len(array)*int(unsafe.Sizeof(*new(T))))
}
