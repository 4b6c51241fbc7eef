package shp

import (
	"bufio"
	"io"
	"slices"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A shapeReader cuts a .shp into records, without decoding them.
//
// Editors that change a shape in place leave dead bytes behind it, or move it to the end of the
// file. Only the .shx tells where the records then are, so the reader follows it if there is one.
// Without it, each record is taken to start where the one before it ended.
type shapeReader struct {
	file       io.Reader
	fileSize   int64
	recordsEnd int64 // the file's length according to its header

	index       *bufio.Reader // nil without a usable .shx
	entriesLeft int64         // in the index

	offset      int64 // just after the furthest record read
	recordCount int64 // of the records read
	recordBytes int64 // in the records read
	done        bool

	// The buffer holds the file's bytes from bufferOffset up to the file's own read position.
	buffer       []byte
	bufferOffset int64
}

const bufferSize = 64 << 10

var errBadIndex = record.Corrupt("the .shx and the .shp disagree about a record; if the .shp is sound, remove the .shx")

func newShapeReader(shp, shx File) (*shapeReader, error) {
	r := &shapeReader{file: shp.Reader, fileSize: shp.Size, offset: headerSize}
	header, err := r.bytesAt(0, headerSize)
	if err != nil {
		return nil, err
	}
	if be.Uint32(header) != fileCode {
		return nil, record.Corrupt("not a shapefile: it starts with %q", header[:intSize])
	}
	r.recordsEnd = readLength(header[fileLengthOffset:])
	// Writers that stream, or stop early, leave the length at zero or at that of the header.
	if r.recordsEnd <= headerSize && r.nextInSequence() {
		r.recordsEnd = r.fileSize
	}
	if shx.Reader != nil {
		r.openIndex(shx)
	}
	return r, nil
}

// openIndex reads the header of the .shx. A damaged one is ignored, since the .shp can be read without it.
func (r *shapeReader) openIndex(shx File) {
	index := bufio.NewReader(shx)
	header := make([]byte, headerSize)
	if _, err := io.ReadFull(index, header); err != nil {
		return
	}
	size := readLength(header[fileLengthOffset:])
	if be.Uint32(header) != fileCode || size < headerSize || size > shx.Size {
		return
	}
	r.index = index
	r.entriesLeft = (size - headerSize) / indexEntrySize
}

// next appends a record with its header to b, or nothing after the last.
func (r *shapeReader) next(b []byte) ([]byte, error) {
	at := r.offset
	var indexedLength int64 // the content length according to the index, or 0
	if r.entriesLeft > 0 {
		entry, err := r.index.Peek(indexEntrySize)
		if err != nil {
			return nil, cutOff(err, ".shx")
		}
		r.entriesLeft--
		at = readLength(entry)
		indexedLength = readLength(entry[contentLengthOffset:])
		_, _ = r.index.Discard(indexEntrySize) // cannot fail after Peek
		if at < headerSize {
			return nil, errBadIndex
		}
	} else if r.atEnd() {
		r.done = true
		return b, nil
	}
	header, err := r.bytesAt(at, recordHeaderSize)
	if err != nil {
		return nil, err
	}
	contentLength := readLength(header[contentLengthOffset:])
	size := recordHeaderSize + contentLength
	// Some writers count the record's header in the length that they put in the index.
	if indexedLength != 0 && indexedLength != contentLength && indexedLength != size {
		return nil, errBadIndex
	}
	if err := r.checkRange(at, size); err != nil {
		return nil, err
	}
	// An index that lists the same bytes over and over would make a small file fill any memory.
	r.recordBytes += size
	if r.recordBytes > r.fileSize-headerSize {
		return nil, errBadIndex
	}
	r.offset = max(r.offset, at+size)
	r.recordCount++
	return r.appendRecord(b, at, size)
}

// atEnd reports whether the records have ended, given that the index lists no more.
func (r *shapeReader) atEnd() bool {
	if r.done || r.offset >= r.recordsEnd {
		return true
	}
	// What follows the indexed records is either dead bytes, or records that a stale index lacks.
	return r.index != nil && !r.nextInSequence()
}

// appendRecord appends to b a record whose header is in the buffer. If much of the record is still
// to be read, that goes straight from the file to b, which saves a copy.
func (r *shapeReader) appendRecord(b []byte, at, size int64) ([]byte, error) {
	b = grow(b, int(size))
	buffered := r.buffer[at-r.bufferOffset:]
	unread := size - int64(len(buffered))
	if unread < bufferSize/4 {
		shape, err := r.bytesAt(at, size)
		return append(b, shape...), err
	}
	end := len(b) + int(size)
	b = append(b, buffered...)
	r.buffer = r.buffer[:0]
	r.bufferOffset = at + size
	_, err := io.ReadFull(r.file, b[len(b):end])
	return b[:end], cutOff(err, ".shp")
}

// nextInSequence reports whether the bytes at r.offset start with the next record number.
func (r *shapeReader) nextInSequence() bool {
	header, err := r.bytesAt(r.offset, recordHeaderSize)
	return err == nil && int64(be.Uint32(header)) == r.recordCount+1
}

// checkRange returns an error unless n bytes from the offset at can be a record.
func (r *shapeReader) checkRange(at, n int64) error {
	switch {
	case at+n > r.fileSize:
		return record.Corrupt("the .shp is cut off or damaged: it has %d bytes, but a record runs to byte %d", r.fileSize, at+n)
	case n > record.MaxRecord:
		return record.ErrTooLarge
	}
	return nil
}

// bytesAt returns n bytes from the offset at, valid until the next call. It reads ahead only while
// the reading is sequential: after a seek, the next record may well be elsewhere again.
func (r *shapeReader) bytesAt(at, n int64) ([]byte, error) {
	if err := r.checkRange(at, n); err != nil {
		return nil, err
	}
	bufferEnd := r.bufferOffset + int64(len(r.buffer))
	if at >= r.bufferOffset && at+n <= bufferEnd {
		return r.buffer[at-r.bufferOffset:][:n:n], nil
	}
	var kept []byte
	size := n
	sequential := at >= r.bufferOffset && at <= bufferEnd
	if sequential {
		kept = r.buffer[at-r.bufferOffset:]
		size = min(max(n, bufferSize), r.fileSize-at)
	} else if err := r.seek(bufferEnd, at); err != nil {
		return nil, err
	}
	buffer := slices.Grow(r.buffer[:0], int(size))[:size]
	filled := copy(buffer, kept)
	if _, err := io.ReadFull(r.file, buffer[filled:]); err != nil {
		return nil, cutOff(err, ".shp")
	}
	r.buffer = buffer
	r.bufferOffset = at
	return buffer[:n:n], nil
}

// seek moves the file's read position. A member of a zip archive can only skip forward.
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
