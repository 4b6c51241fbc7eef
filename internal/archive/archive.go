// Package archive is the container of the index file: named sections of numbered blocks, each with a
// checksum that is tested when the block is asked for. An archive is written in one pass, and read in place:
//
//	header    the magic string and the version
//	blocks    each padded to 8 bytes; the last is JSON that lists the sections
//	table     for each block its offset, size and checksum
//	footer    the size of the file, the number of blocks, and a checksum of those two
//
// Numbers are 8 bytes, little-endian. docs/index-files.md has the details.
package archive

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
)

// The ways in which reading fails.
var (
	ErrCorrupt = errors.New("the index is corrupt")
	ErrVersion = errors.New("the index has a format that this version of polyq cannot read")
)

const (
	magic      = "\x89POLYQ\r\n"
	version    = 1
	headerSize = 16
	entrySize  = 24
	footerSize = 24
	alignment  = 8
)

var (
	order      = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// span is the range of block numbers that make up a section.
type span struct {
	First int `json:"first"`
	Count int `json:"count"`
}

// checksum returns the CRC-32C of a block. It also covers the block's number and location (its offset and size,
// as in the table), so that the table needs no checksum of its own.
func checksum(number int, location, block []byte) uint64 {
	sum := crc32.Update(uint32(number), castagnoli, location)
	return uint64(crc32.Update(sum, castagnoli, block))
}

// padding returns how many bytes take size up to a multiple of alignment.
func padding(size int) int { return (alignment - size%alignment) % alignment }

// checkByteOrder refuses a big-endian machine, since arrays are stored as they lie in memory.
func checkByteOrder() error {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		return fmt.Errorf("index files on a big-endian machine: %w", errors.ErrUnsupported)
	}
	return nil
}

// Writer writes an archive. It keeps its first error for Close.
type Writer struct {
	w        io.Writer
	size     int64
	table    []byte
	sections map[string]span
	err      error
}

// NewWriter starts an archive.
func NewWriter(w io.Writer) *Writer {
	a := &Writer{w: w, sections: map[string]span{}, err: checkByteOrder()}
	a.write(order.AppendUint64([]byte(magic), version))
	return a
}

func (a *Writer) write(data []byte) {
	if a.err == nil {
		var n int
		n, a.err = a.w.Write(data)
		a.size += int64(n)
	}
}

// Add appends a block to a section. The blocks of a section must follow each other.
func (a *Writer) Add(section string, block []byte) {
	s, ok := a.sections[section]
	if !ok {
		s.First = len(a.table) / entrySize
	}
	s.Count++
	a.sections[section] = s
	a.add(block)
}

// add writes a block and enters it in the table.
func (a *Writer) add(block []byte) {
	location := order.AppendUint64(nil, uint64(a.size))
	location = order.AppendUint64(location, uint64(len(block)))
	sum := checksum(len(a.table)/entrySize, location, block)
	a.table = append(a.table, location...)
	a.table = order.AppendUint64(a.table, sum)
	a.write(block)
	a.write(make([]byte, padding(len(block))))
}

// Close ends the archive.
func (a *Writer) Close() error {
	contents, err := json.Marshal(a.sections)
	a.add(contents)
	a.write(a.table)
	footer := order.AppendUint64(nil, uint64(a.size+footerSize))
	footer = order.AppendUint64(footer, uint64(len(a.table)/entrySize))
	a.write(order.AppendUint64(footer, checksum(0, footer, nil)))
	return errors.Join(a.err, err)
}

// Reader reads an archive in place. It is safe for concurrent use.
type Reader struct {
	name        string
	data, table []byte
	sections    map[string]span
}

// Open reads an archive, whose data is aligned to 8 bytes as a mapped file is. Errors start with the name.
func Open(name string, data []byte) (r *Reader, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("%s: %w", name, err)
		}
	}()
	if err := errors.Join(checkByteOrder(), checkHeader(data)); err != nil {
		return nil, err
	}
	footer := data[max(len(data)-footerSize, 0):]
	if len(footer) < footerSize || order.Uint64(footer[16:]) != checksum(0, footer[:16], nil) {
		return nil, fmt.Errorf("%w: its end is missing or damaged", ErrCorrupt)
	}
	size := order.Uint64(footer)
	blocks := order.Uint64(footer[8:])
	sizeFits := size == uint64(len(data)) && size >= headerSize+footerSize
	tableFits := blocks > 0 && blocks <= (size-headerSize-footerSize)/entrySize
	if !sizeFits || !tableFits {
		return nil, fmt.Errorf("%w: part of it is missing", ErrCorrupt)
	}
	tableEnd := size - footerSize
	r = &Reader{name: name, data: data, table: data[tableEnd-blocks*entrySize : tableEnd]}
	contents, ok := r.block(int(blocks) - 1)
	if !ok || json.Unmarshal(contents, &r.sections) != nil {
		return nil, fmt.Errorf("%w: its list of sections is damaged", ErrCorrupt)
	}
	return r, nil
}

func checkHeader(data []byte) error {
	if len(data) < headerSize || !bytes.HasPrefix(data, []byte(magic)) {
		return fmt.Errorf("%w: it does not start as an index does", ErrCorrupt)
	}
	if v := order.Uint64(data[len(magic):]); v != version {
		return fmt.Errorf("%w: it is version %d, and the newest known is %d", ErrVersion, v, version)
	}
	return nil
}

// Count returns the number of blocks in a section.
func (r *Reader) Count(section string) int { return r.sections[section].Count }

// Block returns a block of a section, once it has passed its checksum.
func (r *Reader) Block(section string, i int) ([]byte, error) {
	if s := r.sections[section]; i >= 0 && i < s.Count {
		if block, ok := r.block(s.First + i); ok {
			return block, nil
		}
	}
	return nil, r.Damaged(section, i)
}

// Damaged returns the error for a block that cannot be used.
func (r *Reader) Damaged(section string, i int) error {
	return fmt.Errorf("%s: %w: block %d of its %s is damaged", r.name, ErrCorrupt, i, section)
}

// block returns a block by its number in the whole archive, and whether it is there and passes its checksum.
func (r *Reader) block(number int) ([]byte, bool) {
	if number < 0 || number >= len(r.table)/entrySize {
		return nil, false
	}
	entry := r.table[number*entrySize:]
	offset := order.Uint64(entry)
	size := order.Uint64(entry[8:])
	inFile := offset <= uint64(len(r.data)) && size <= uint64(len(r.data))-offset
	if !inFile || offset%alignment != 0 {
		return nil, false
	}
	block := r.data[offset : offset+size]
	return block, order.Uint64(entry[16:]) == checksum(number, entry[:16], block)
}
