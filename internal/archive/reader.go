package archive

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync/atomic"
)

// Blocks are copied out of the file, and not mapped. A mapping faults when it is used after closing, or when the
// file has shrunk, and its bytes can change after they have passed their checksum. A copy stays good for as long
// as any goroutine holds it.

// Reader reads an archive. It is safe for concurrent use.
type Reader struct {
	name       string
	file       io.ReaderAt
	version    uint64
	tableStart uint64
	table      []atomic.Pointer[[]byte] // its pages, as far as they have been read
	size       uint64
	sections   map[string]span
	closed     atomic.Bool
	cache      cache
}

// Open reads the head of an archive of the given size. Errors start with the name.
func Open(name string, file io.ReaderAt, size int64) (*Reader, error) {
	r := &Reader{name: name, file: file, size: uint64(size), cache: cache{limit: cacheLimit()}}
	if err := r.readHeader(); err != nil {
		return nil, r.named(err)
	}
	if err := r.readTable(); err != nil {
		return nil, r.named(err)
	}
	return r, nil
}

func (r *Reader) named(err error) error { return fmt.Errorf("%s: %w", r.name, err) }

func (r *Reader) readHeader() error {
	header, err := r.read(0, min(headerSize, r.size))
	if err != nil {
		return err
	}
	if len(header) < headerSize || !bytes.HasPrefix(header, []byte(magic)) {
		return fmt.Errorf("%w: it does not start as an index does", ErrCorrupt)
	}
	r.version = order.Uint64(header[len(magic):])
	if r.version < 1 || r.version > version {
		return fmt.Errorf("%w: it is version %d, and the newest known is %d", ErrVersion, r.version, version)
	}
	return nil
}

// readTable reads the footer and the list of sections.
func (r *Reader) readTable() error {
	errNoEnd := fmt.Errorf("%w: its end is missing or damaged", ErrCorrupt)
	if r.size < headerSize+footerSize {
		return errNoEnd
	}
	footer, err := r.read(r.size-footerSize, footerSize)
	if err != nil {
		return err
	}
	if order.Uint64(footer[16:]) != checksum(0, footer[:16], nil) {
		return errNoEnd
	}
	blocks := order.Uint64(footer[8:])
	tableFits := blocks > 0 && blocks <= (r.size-headerSize-footerSize)/entrySize
	if order.Uint64(footer) != r.size || !tableFits {
		return fmt.Errorf("%w: part of it is missing", ErrCorrupt)
	}
	r.tableStart = r.size - footerSize - blocks*entrySize
	r.table = make([]atomic.Pointer[[]byte], blocks*entrySize/pageSize+1)
	contents, ok, err := r.block(int(blocks) - 1)
	if err != nil {
		return err
	}
	ok = ok && json.Unmarshal(contents, &r.sections) == nil
	for _, s := range r.sections {
		ok = ok && s.First >= 0 && s.Count >= 0 && s.Count <= int(blocks)-s.First
	}
	if !ok {
		return fmt.Errorf("%w: its list of sections is damaged", ErrCorrupt)
	}
	return nil
}

// read returns bytes of the file.
func (r *Reader) read(offset, size uint64) ([]byte, error) {
	data := make([]byte, size)
	n, err := r.file.ReadAt(data, int64(offset))
	switch {
	case n == len(data):
		return data, nil
	case errors.Is(err, io.EOF):
		return nil, fmt.Errorf("%w: it has been cut short since it was opened", ErrCorrupt)
	}
	return nil, err
}

// pageSize is how much of the table is read at once. A large file has so many blocks that all of it would take longer to
// read than a small job does.
const pageSize = 512 * entrySize

// entry returns the entry of a block in the table.
func (r *Reader) entry(number int) ([]byte, error) {
	n, offset := number*entrySize/pageSize, number*entrySize%pageSize
	if r.table[n].Load() == nil {
		start := r.tableStart + uint64(n)*pageSize
		page, err := r.read(start, min(pageSize, r.size-footerSize-start))
		if err != nil {
			return nil, err
		}
		r.table[n].Store(&page)
	}
	return (*r.table[n].Load())[offset:], nil
}

// block returns a block by its number in the whole archive, and whether it is there and passes its checksum.
func (r *Reader) block(number int) (data []byte, ok bool, err error) {
	entry, err := r.entry(number)
	if err != nil {
		return nil, false, err
	}
	offset := order.Uint64(entry)
	size := order.Uint64(entry[8:])
	if offset > r.size || size > r.size-offset {
		return nil, false, nil
	}
	data, err = r.read(offset, size)
	return data, err == nil && order.Uint64(entry[16:]) == checksum(number, entry[:16], data), err
}

// Version returns the version of the archive's format.
func (r *Reader) Version() int { return int(r.version) }

// Blocks returns the number of blocks in a section.
func (r *Reader) Blocks(section string) int { return r.sections[section].Count }

// Block reads a block of a section, and tests its checksum.
func (r *Reader) Block(section string, i int) ([]byte, error) {
	s := r.sections[section]
	if i < 0 || i >= s.Count {
		return nil, r.Damaged(section, i)
	}
	data, ok, err := r.block(s.First + i)
	switch {
	case r.closed.Load():
		return nil, r.Err()
	case err != nil:
		return nil, r.named(err)
	case !ok:
		return nil, r.Damaged(section, i)
	}
	return data, nil
}

// Damaged returns the error for a block that cannot be used.
func (r *Reader) Damaged(section string, i int) error {
	return r.named(fmt.Errorf("%w: block %d of its %s is damaged", ErrCorrupt, i, section))
}

// Err returns an error that matches fs.ErrClosed once the reader is closed, and nil until then.
func (r *Reader) Err() error {
	if r.closed.Load() {
		return r.named(fs.ErrClosed)
	}
	return nil
}

// Close makes every later read fail, and drops the cached blocks. It reports whether the reader was open. The
// file is the caller's to close.
func (r *Reader) Close() bool {
	wasOpen := !r.closed.Swap(true)
	r.cache.close()
	return wasOpen
}
