package flatgeobuf

// Package flatbuffers trusts its input, and panics where that is damaged. This file checks each offset and
// length before it is followed. Reading goes on after a fault, with empty values, and the error is looked at
// once for each buffer.

import (
	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/polyq/polyq/loaders/internal/record"
)

var errDamaged = record.Corrupt("the data is damaged: an offset or a length leads out of its record")

// A buffer is one FlatBuffer, without its length.
type buffer struct {
	bytes []byte
	// unread is how many bytes of vectors may still be read. Offsets may lead to one place many times, so
	// without a limit a few bytes could stand for a geometry of any size.
	unread int64
	err    error // the first
}

// root starts on new bytes, and returns their root table.
func (b *buffer) root(bytes []byte) table {
	*b = buffer{bytes: bytes, unread: 2 * int64(len(bytes))}
	return b.tableAt(b.follow(0))
}

func (b *buffer) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// holds reports whether size bytes at a position are in the buffer, and fails if they are not.
func (b *buffer) holds(position, size int64) bool {
	if position < 0 || position+size > int64(len(b.bytes)) {
		b.fail(errDamaged)
	}
	return b.err == nil
}

// follow returns where the offset at a position leads.
func (b *buffer) follow(position int64) int64 {
	if !b.holds(position, lengthSize) {
		return 0
	}
	return position + int64(flatbuffers.GetUOffsetT(b.bytes[position:]))
}

// A table has a value in some of its slots. One that is absent has none.
type table struct {
	*buffer
	position int64
	slots    []byte // the offset of each value from position, in two bytes; 0 for none
	present  bool
}

func (b *buffer) tableAt(position int64) table {
	const vtableHeader = flatbuffers.VtableMetadataFields * flatbuffers.SizeVOffsetT
	if !b.holds(position, flatbuffers.SizeSOffsetT) {
		return table{buffer: b}
	}
	vtable := position - int64(flatbuffers.GetSOffsetT(b.bytes[position:]))
	if !b.holds(vtable, vtableHeader) {
		return table{buffer: b}
	}
	size := int64(flatbuffers.GetVOffsetT(b.bytes[vtable:]))
	if size < vtableHeader || !b.holds(vtable, size) {
		b.fail(errDamaged)
		return table{buffer: b}
	}
	return table{buffer: b, position: position, slots: b.bytes[vtable+vtableHeader : vtable+size], present: true}
}

// find returns the position of a slot's value, if it has one.
func (t table) find(slot int) (position int64, ok bool) {
	if (slot+1)*flatbuffers.SizeVOffsetT > len(t.slots) {
		return 0, false
	}
	offset := flatbuffers.GetVOffsetT(t.slots[slot*flatbuffers.SizeVOffsetT:])
	return t.position + int64(offset), offset != 0
}

// number returns an unsigned integer of size bytes, or the schema's default for it.
func (t table) number(slot int, size int64, absent uint64) uint64 {
	position, ok := t.find(slot)
	if !ok || !t.holds(position, size) {
		return absent
	}
	return unsigned(t.bytes[position : position+size])
}

// unsigned reads a little-endian integer of up to eight bytes.
func unsigned(b []byte) uint64 {
	var widened [8]byte
	copy(widened[:], b)
	return flatbuffers.GetUint64(widened[:])
}

func (t table) child(slot int) table {
	position, ok := t.find(slot)
	if !ok {
		return table{buffer: t.buffer}
	}
	return t.tableAt(t.follow(position))
}

// span returns where the elements of a vector start and end.
func (t table) span(slot int, elementSize int64) (start, end int64) {
	position, ok := t.find(slot)
	if !ok {
		return 0, 0
	}
	position = t.follow(position)
	if !t.holds(position, lengthSize) {
		return 0, 0
	}
	size := int64(flatbuffers.GetUint32(t.bytes[position:])) * elementSize
	start = position + lengthSize
	if !t.holds(start, size) {
		return 0, 0
	}
	if t.unread -= size; t.unread < 0 {
		t.fail(record.Corrupt("the data is damaged: parts of a record overlap"))
		return 0, 0
	}
	return start, start + size
}

func (t table) vector(slot int, elementSize int64) []byte {
	start, end := t.span(slot, elementSize)
	return t.bytes[start:end]
}

func (t table) text(slot int) string { return string(t.vector(slot, 1)) }

// tables is a vector of tables.
type tables struct {
	*buffer
	start int64
	count int
}

func (t table) children(slot int) tables {
	start, end := t.span(slot, lengthSize)
	return tables{t.buffer, start, int((end - start) / lengthSize)}
}

func (v tables) at(i int) table { return v.tableAt(v.follow(v.start + int64(i)*lengthSize)) }
