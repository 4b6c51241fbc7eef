// Package archive is the container of the index file: named sections of numbered blocks, each with a
// checksum that is tested when the block is read. An archive is written in one pass, and read a block at a time:
//
//	header    the magic string and the version
//	blocks    each padded to 8 bytes; the last is JSON that lists the sections
//	table     for each block its offset, size and checksum
//	footer    the size of the file, the number of blocks, and a checksum of those two
//
// Numbers are 8 bytes, little-endian. docs/index-files.md has the details.
package archive

import (
	"encoding/binary"
	"encoding/json"
	"errors"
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
	version    = 2 // the one that is written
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
	a := &Writer{w: w, sections: map[string]span{}}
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
