package plan

import (
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"unsafe"

	"github.com/polyq/polyq/internal/column"
)

// A spool keeps batches, so that they can be read again: the first in memory, and the rest in a temporary file. The batches
// have every column and the geometry, but no ids, and their rows follow on.
type spool struct {
	schema *column.Schema
	room   int // how many more bytes may stay in memory
	kept   []*column.Batch

	file    *os.File
	named   bool // the file has still to be removed
	size    int64
	spilled []spilledBatch
}

type spilledBatch struct {
	offset             int64
	bytes, first, rows int
}

func (s *spool) len() int { return len(s.kept) + len(s.spilled) }

func (s *spool) add(b *column.Batch) (err error) {
	size := b.Size()
	if s.room -= size; s.room >= 0 {
		s.kept = append(s.kept, b)
		return nil
	}
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "polyq-rows-"); err != nil {
			return err
		}
		s.named = os.Remove(s.file.Name()) != nil // where an open file can be removed, not even a crash leaves it behind
	}
	data := make([]byte, 0, size)
	for row := range b.Len {
		for i := range b.Columns {
			data = b.Columns[i].Stored(row).AppendTagged(data)
		}
		f := b.Geometry.At(row)
		data = appendArray(data, f.Parts)
		data = appendArray(data, f.XY)
		data = appendArray(data, f.Z)
		data = appendArray(data, f.M)
	}
	if _, err := s.file.Write(data); err != nil {
		return err
	}
	s.spilled = append(s.spilled, spilledBatch{offset: s.size, bytes: len(data), first: b.First, rows: b.Len})
	s.size += int64(len(data))
	return nil
}

func (s *spool) batch(i int) (*column.Batch, error) {
	if i < len(s.kept) {
		return s.kept[i], nil
	}
	at := s.spilled[i-len(s.kept)]
	data := make([]byte, at.bytes)
	if _, err := s.file.ReadAt(data, at.offset); err != nil {
		return nil, err
	}
	b := column.NewBatch(s.schema)
	b.First, b.Len = at.first, at.rows
	var f column.Flat
	for range b.Len {
		for i := range b.Columns {
			value, size := column.ReadTagged(data)
			b.Columns[i].AppendStored(value)
			data = data[size:]
		}
		data = readArray(data, &f.Parts)
		data = readArray(data, &f.XY)
		data = readArray(data, &f.Z)
		data = readArray(data, &f.M)
		b.Geometry.Append(f)
	}
	return b, nil
}

func (s *spool) close() error {
	s.kept = nil
	if s.file == nil {
		return nil
	}
	err := s.file.Close()
	if s.named {
		return errors.Join(err, os.Remove(s.file.Name()))
	}
	return err
}

// appendArray appends the length and the memory of an array whose elements hold no pointer.
func appendArray[T any](data []byte, array []T) []byte {
	return append(binary.AppendUvarint(data, uint64(len(array))), memoryOf(array)...)
}

// readArray is the inverse of appendArray. It returns the rest of the data.
func readArray[T any](data []byte, array *[]T) []byte {
	length, size := binary.Uvarint(data)
	*array = slices.Grow((*array)[:0], int(length))[:length]
	size += copy(memoryOf(*array), data[size:])
	return data[size:]
}

func memoryOf[T any](array []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), len(array)*int(unsafe.Sizeof(array[0])))
}
