package column

import (
	"slices"
	"unsafe"
)

// Texts is a byte string for each row. The zero value has no rows.
type Texts struct {
	Views []View // by row
	shelf[[]byte]
}

// A View is the place of one row's bytes. The zero value is empty.
type View struct{ Buffer, Start, End uint32 }

// At returns the bytes of a row, without copying them.
func (t *Texts) At(row int) string {
	b := t.Bytes(row)
	return unsafe.String(unsafe.SliceData(b), len(b))
}

// Bytes is At for a caller that needs a slice, which it must not change.
func (t *Texts) Bytes(row int) []byte {
	v := t.Views[row]
	if v.Start == v.End {
		return nil
	}
	return t.buffers[v.Buffer][v.Start:v.End:v.End]
}

// Append adds a row with a copy of s.
func (t *Texts) Append(s string) { t.Build(func(b []byte) []byte { return append(b, s...) }) }

// Build adds a row with the bytes that a function appends.
func (t *Texts) Build(appendTo func([]byte) []byte) {
	buffer, number := t.ownBuffer()
	start := len(*buffer)
	*buffer = appendTo(*buffer)
	t.Views = append(t.Views, View{number, uint32(start), uint32(len(*buffer))})
}

// Grow makes room for more rows, with so many bytes in all.
func (t *Texts) Grow(rows, bytes int) {
	t.Views = slices.Grow(t.Views, rows)
	buffer, _ := t.ownBuffer()
	*buffer = slices.Grow(*buffer, bytes)
}

// Share adds a buffer that never changes again, such as a page or a dictionary of a file, and returns its number. The
// caller then appends to Views.
func (t *Texts) Share(buffer []byte) uint32 {
	return t.adopt(&shelf[[]byte]{buffers: [][]byte{buffer}})
}

func (t *Texts) ownBuffer() (*[]byte, uint32) { return t.own(func(b *[]byte) int { return len(*b) }) }

func (t *Texts) extend(more *Texts) {
	first := t.adopt(&more.shelf)
	for _, v := range more.Views {
		v.Buffer += first
		t.Views = append(t.Views, v)
	}
}

// size returns the bytes that the rows would take if none shared them.
func (t *Texts) size() int {
	size := len(t.Views) * int(unsafe.Sizeof(View{}))
	for _, v := range t.Views {
		size += int(v.End - v.Start)
	}
	return size
}

// compact returns the same rows in a buffer of their own, if that is smaller than those that they keep alive.
func (t *Texts) compact() Texts {
	held := 0
	for _, buffer := range t.buffers {
		held += len(buffer)
	}
	size := t.size()
	if size >= held {
		return *t
	}
	var compacted Texts
	compacted.Grow(len(t.Views), min(size, maxBuffer))
	for row := range t.Views {
		compacted.Append(t.At(row))
	}
	return compacted
}
