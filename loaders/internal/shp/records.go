package shp

import (
	"bufio"
	"io"
	"slices"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A shapeReader cuts a .shp into records.
//
// Editors that change a shape in place leave dead bytes behind it, or move it to the end of the
// file. Only the .shx tells, so it leads where there is one.
type shapeReader struct {
	file    io.Reader
	size    int64
	end     int64 // of the records, by the header
	index   *bufio.Reader
	entries int64 // left in the index
	offset  int64 // just after the last record
	count   int64 // of the records read
	taken   int64 // the bytes in them
	done    bool

	buffer   []byte
	bufferAt int64
}

const bufferSize = 64 << 10

var errBadIndex = record.Corrupt("the .shx and the .shp disagree about a record; if the .shp is sound, remove the .shx")

func newShapeReader(shp, shx File) (*shapeReader, error) {
	r := &shapeReader{file: shp.Reader, size: shp.Size, offset: headerSize}
	head, err := r.bytes(0, headerSize)
	if err != nil {
		return nil, err
	}
	if be.Uint32(head) != fileCode {
		return nil, record.Corrupt("not a shapefile: it starts with %q", head[:4])
	}
	// Writers that stream, or stop early, leave the length at zero or at that of the header.
	if r.end = 2 * int64(be.Uint32(head[24:])); r.end <= headerSize {
		if first, err := r.bytes(headerSize, recordHeaderSize); err == nil && be.Uint32(first) == 1 {
			r.end = r.size
		}
	}
	if shx.Reader != nil {
		index := bufio.NewReader(shx)
		head := make([]byte, headerSize)
		_, err := io.ReadFull(index, head)
		// A damaged index is no reason to fail: a scan does without.
		if size := 2 * int64(be.Uint32(head[24:])); err == nil && be.Uint32(head) == fileCode && size >= headerSize && size <= shx.Size {
			r.index, r.entries = index, (size-headerSize)/indexEntrySize
		}
	}
	return r, nil
}

// next appends a record with its header to b, or nothing after the last.
func (r *shapeReader) next(b []byte) ([]byte, error) {
	at, listed := r.offset, int64(0)
	if r.entries > 0 {
		entry, err := r.index.Peek(indexEntrySize)
		if err != nil {
			return nil, cutOff(err, ".shx")
		}
		r.entries--
		at, listed = 2*int64(be.Uint32(entry)), 2*int64(be.Uint32(entry[4:]))
		_, _ = r.index.Discard(indexEntrySize) // it is in the buffer
		if at < headerSize {
			return nil, errBadIndex
		}
	} else if r.done = r.done || at >= r.end || r.index != nil && !r.continues(); r.done {
		return b, nil
	}
	head, err := r.bytes(at, recordHeaderSize)
	if err != nil {
		return nil, err
	}
	size := recordHeaderSize + 2*int64(be.Uint32(head[4:]))
	// Some writers count the record's header in its length.
	if listed != 0 && listed != size && listed != size-recordHeaderSize {
		return nil, errBadIndex
	}
	if err := r.check(at, size); err != nil {
		return nil, err
	}
	// An index that lists the same bytes over and over would make a small file fill any memory.
	if r.taken += size; r.taken > r.size-headerSize {
		return nil, errBadIndex
	}
	r.offset, r.count = max(r.offset, at+size), r.count+1
	return r.appendRecord(b, at, size)
}

// appendRecord reads a record whose header is in the buffer. A large one goes straight to b.
func (r *shapeReader) appendRecord(b []byte, at, size int64) ([]byte, error) {
	b = grow(b, int(size))
	buffered := r.buffer[at-r.bufferAt:]
	if size-int64(len(buffered)) < bufferSize/4 {
		shape, err := r.bytes(at, size)
		return append(b, shape...), err
	}
	end := len(b) + int(size)
	b = append(b, buffered...)
	r.buffer, r.bufferAt = r.buffer[:0], at+size
	_, err := io.ReadFull(r.file, b[len(b):end])
	return b[:end], cutOff(err, ".shp")
}

// continues reports whether the next record in number follows those that the index lists, as it does
// when the index is stale.
func (r *shapeReader) continues() bool {
	head, err := r.bytes(r.offset, recordHeaderSize)
	return err == nil && int64(be.Uint32(head)) == r.count+1
}

// check returns an error unless n bytes from the offset at can be a record.
func (r *shapeReader) check(at, n int64) error {
	switch {
	case at+n > r.size:
		return record.Corrupt("the .shp is cut off or damaged: it has %d bytes, but a record runs to byte %d", r.size, at+n)
	case n > record.MaxRecord:
		return record.ErrTooLarge
	}
	return nil
}

// bytes returns n bytes from the offset at, valid until the next call.
func (r *shapeReader) bytes(at, n int64) ([]byte, error) {
	if err := r.check(at, n); err != nil {
		return nil, err
	}
	read := r.bufferAt + int64(len(r.buffer))
	if at >= r.bufferAt && at+n <= read {
		return r.buffer[at-r.bufferAt:][:n:n], nil
	}
	var kept []byte
	size := n
	switch {
	case at >= r.bufferAt && at <= read:
		kept = r.buffer[at-r.bufferAt:]
		size = min(max(n, bufferSize), r.size-at)
	default:
		if err := r.seek(read, at); err != nil {
			return nil, err
		}
	}
	buffer := slices.Grow(r.buffer[:0], int(size))[:size]
	if _, err := io.ReadFull(r.file, buffer[copy(buffer, kept):]); err != nil {
		return nil, cutOff(err, ".shp")
	}
	r.buffer, r.bufferAt = buffer, at
	return buffer[:n:n], nil
}

func (r *shapeReader) seek(from, to int64) error {
	if seeker, ok := r.file.(io.Seeker); ok {
		_, err := seeker.Seek(to, io.SeekStart)
		return err
	}
	if to < from {
		return record.Unsupported("the records of the .shp are out of order; unzip it first")
	}
	_, err := io.CopyN(io.Discard, r.file, to-from)
	return cutOff(err, ".shp")
}
