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
	unzip      func() (*io.SectionReader, error)
	tableRows  int64 // in the .dbf, or noTable
	fileSize   int64
	recordsEnd int64 // the file's length according to its header

	index       *bufio.Reader // nil without a usable .shx
	entriesLeft int64         // in the index

	offset      int64 // just after the furthest record read
	recordCount int64 // of the records read
	recordBytes int64 // in the records read
	done        bool

	skipsMeasures bool // the gap after the latest record could be its measures

	// The buffer holds the file's bytes from bufferOffset up to the file's own read position.
	buffer       []byte
	bufferOffset int64
}

const bufferSize = 64 << 10

// noTable stands for the rows of a .dbf that is absent.
const noTable = -1

func newShapeReader(files Files, tableRows int64) (*shapeReader, error) {
	r := &shapeReader{file: files.SHP.Reader, unzip: files.UnzipSHP, fileSize: files.SHP.Size, tableRows: tableRows, offset: headerSize}
	header, err := r.bytesAt(0, headerSize)
	if err != nil {
		return nil, err
	}
	if be.Uint32(header) != fileCode {
		return nil, record.Corrupt("not a shapefile: it starts with %q", header[:intSize])
	}
	r.recordsEnd = readLength(header[fileLengthOffset:])
	// Writers that stream, or stop early, leave the length at zero or at that of the header.
	if first, err := r.statedAt(headerSize); r.recordsEnd <= headerSize && err == nil && first.number == 1 {
		r.recordsEnd = r.fileSize
	}
	if files.SHX.Reader != nil {
		r.openIndex(files.SHX)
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
	if be.Uint32(header) != fileCode {
		return
	}
	size := readLength(header[fileLengthOffset:])
	switch {
	case shx.Size == headerSize+r.tableRows*indexEntrySize: // whatever its header says, it has an entry for each row
		size = shx.Size
	case size < headerSize || size > shx.Size:
		return
	}
	r.index = index
	r.entriesLeft = (size - headerSize) / indexEntrySize
}

// nextSlot takes an entry from the index, which must have one left.
func (r *shapeReader) nextSlot() (slot, error) {
	entries, err := r.index.Peek(int(min(r.entriesLeft, 2)) * indexEntrySize)
	if err != nil {
		return slot{}, cutOff(err, ".shx")
	}
	e := slot{at: readLength(entries), listed: readLength(entries[contentLengthOffset:])}
	if e.at < headerSize {
		return slot{}, errBadIndex
	}
	end := r.fileSize
	if following := entries[indexEntrySize:]; len(following) > 0 && readLength(following) > e.at {
		end = readLength(following)
	}
	e.room = end - e.at - recordHeaderSize
	r.entriesLeft--
	_, err = r.index.Discard(indexEntrySize)
	return e, err
}

// next appends a record to b, or nothing after the last. The record has its header, with the right length.
func (r *shapeReader) next(b []byte) (_ []byte, err error) {
	e := slot{at: r.offset, room: r.fileSize - r.offset - recordHeaderSize}
	if r.entriesLeft > 0 {
		if e, err = r.nextSlot(); err != nil {
			return nil, err
		}
	} else if r.done = r.done || r.atEnd(); r.done {
		return b, nil
	}
	contentLength, err := r.contentLength(e)
	if err != nil {
		return nil, err
	}
	at, size := e.at, recordHeaderSize+contentLength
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
	start := len(b)
	if b, err = r.appendRecord(b, at, size); err != nil {
		return nil, err
	}
	be.PutUint32(b[start+contentLengthOffset:], words(contentLength))
	return b, nil
}

// atEnd reports whether the records have ended, given that the index lists no more. What follows is either dead bytes, or
// records that a stale index or a wrong length in the header leaves out. The .dbf helps to tell which.
func (r *shapeReader) atEnd() bool {
	next, err := r.statedAt(r.offset)
	inSequence := err == nil && next.number == r.recordCount+1
	isRecord := inSequence || err == nil && r.index == nil && next.fills(next.length)
	switch {
	case isRecord && (r.recordCount < r.tableRows || r.index == nil && r.tableRows == noTable && inSequence):
		return false
	case r.offset >= r.recordsEnd:
		return true
	case r.index != nil, r.recordCount == r.tableRows && r.looksCutOff():
		return !isRecord
	}
	return false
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

// seek moves the file's read position. A member of a zip archive can only skip forward, and is unzipped to go back.
func (r *shapeReader) seek(from, to int64) error {
	if seeker, ok := r.file.(io.Seeker); ok {
		return seek(seeker, to)
	}
	if to < from {
		unzipped, err := r.unzip()
		if err != nil {
			return err
		}
		r.file = io.NewSectionReader(unzipped, 0, unzipped.Size()) // with a position of its own
		return r.seek(from, to)
	}
	_, err := io.CopyN(io.Discard, r.file, to-from)
	return cutOff(err, ".shp")
}
