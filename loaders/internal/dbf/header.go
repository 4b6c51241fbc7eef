// Package dbf reads and writes the dBASE tables that hold a shapefile's attributes.
package dbf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

const (
	blockSize   = 32 // of the fixed header, and of each field's descriptor
	endOfFields = 0x0d
	endOfFile   = 0x1a
)

// A Header describes the rows of a table.
type Header struct {
	Rows, RowSize int
	Columns       []record.Column
	Warnings      record.Warnings

	fields   []field
	encoding encoding.Encoding // nil if nothing names it
}

type field struct {
	kind          byte
	offset, width int
	decimals      int
}

// ReadHeader reads up to the first row of a file of the given size. If e is nil, the table's own
// language byte names the encoding.
func ReadHeader(r io.Reader, size int64, e encoding.Encoding) (*Header, error) {
	head := make([]byte, blockSize)
	if err := readFull(r, head); err != nil {
		return nil, err
	}
	rows := int64(binary.LittleEndian.Uint32(head[4:]))
	headerSize, rowSize := int64(binary.LittleEndian.Uint16(head[8:])), int64(binary.LittleEndian.Uint16(head[10:]))
	switch {
	case head[0]&7 == 4:
		return nil, record.Unsupported("the .dbf is a dBASE 7 table, which shapefiles do not use")
	case headerSize < blockSize || headerSize > size || rowSize == 0:
		return nil, record.Corrupt("the .dbf is cut off or is not a dBASE table: its header is impossible")
	case headerSize+rows*rowSize > size:
		whole := (size - headerSize) / rowSize
		return nil, record.At(int(whole), 0, record.Corrupt("the .dbf is cut off: it holds %d of its %d rows", whole, rows))
	}
	h := &Header{Rows: int(rows), RowSize: int(rowSize), encoding: e}
	if page := languagePages[head[29]]; e == nil && page != 0 {
		h.encoding = text.CodePage(page)
	}
	descriptors := make([]byte, headerSize-blockSize)
	if err := readFull(r, descriptors); err != nil {
		return nil, err
	}
	return h, h.describe(descriptors)
}

func readFull(r io.Reader, b []byte) error {
	_, err := io.ReadFull(r, b)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return record.Corrupt("the .dbf is cut off in its header")
	}
	return err
}

func (h *Header) describe(b []byte) error {
	var names []string
	offset := 1 // after the mark of deletion
	for ; len(b) >= blockSize && b[0] != endOfFields; b = b[blockSize:] {
		f := field{kind: b[11], offset: offset, width: int(b[16]), decimals: int(b[17])}
		if f.kind == 'C' && f.decimals > 0 && h.clipper(b, offset) {
			f.width += f.decimals << 8
		}
		if offset += f.width; offset > h.RowSize {
			return record.Corrupt("the fields of the .dbf are wider than its rows of %d bytes", h.RowSize)
		}
		raw, _, _ := bytes.Cut(b[:11], []byte{0})
		name, guessed := h.text(raw, maxName)
		if guessed {
			h.Warnings.Add(record.Guessed, -1)
		}
		if strings.IndexByte("CNFLDI", f.kind) < 0 || f.kind == 'I' && f.width != 4 {
			message := fmt.Sprintf("field %s has the dBASE type %q, which is not read; its values are null", name, f.kind)
			h.Warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, -1)
			f.kind = 0
		}
		h.fields, names = append(h.fields, f), append(names, strings.TrimSpace(name))
	}
	for i, name := range record.Distinct(names) {
		h.Columns = append(h.Columns, record.Column{Name: name, Kinds: h.fields[i].kinds()})
	}
	return nil
}

// clipper reports whether the descriptors b, read as Clipper writes them, fill the row exactly from
// offset on. Clipper keeps the high byte of a text field's width in its count of decimals.
func (h *Header) clipper(b []byte, offset int) bool {
	for ; len(b) >= blockSize && b[0] != endOfFields; b = b[blockSize:] {
		if offset += int(b[16]); b[11] == 'C' {
			offset += int(b[17]) << 8
		}
	}
	return offset == h.RowSize
}

func (f field) kinds() record.Kinds {
	switch {
	case f.kind == 'F', f.kind == 'N' && f.decimals > 0:
		return record.HasFloat
	case f.kind == 'N', f.kind == 'I':
		return record.HasInt
	case f.kind == 'L':
		return record.HasBool
	case f.kind == 'D':
		return record.HasDate
	}
	return record.HasText
}

// languagePages maps language bytes to code pages. 0x57, "the system's", is left out: programs
// write it whatever the text is.
var languagePages = map[byte]int{
	0x01: 437, 0x02: 850, 0x03: 1252, 0x04: 10000, 0x08: 865, 0x09: 437, 0x0a: 850, 0x0b: 437,
	0x0d: 437, 0x0e: 850, 0x0f: 437, 0x10: 850, 0x11: 437, 0x12: 850, 0x13: 932, 0x14: 850,
	0x15: 437, 0x16: 850, 0x17: 865, 0x18: 437, 0x19: 437, 0x1a: 850, 0x1b: 437, 0x1c: 863,
	0x1d: 850, 0x1f: 852, 0x22: 852, 0x23: 852, 0x24: 860, 0x25: 850, 0x26: 866, 0x37: 850,
	0x40: 852, 0x4d: 936, 0x4e: 949, 0x4f: 950, 0x50: 874, 0x58: 1252, 0x59: 1252, 0x64: 852,
	0x65: 866, 0x66: 865, 0x6c: 863, 0x78: 950, 0x79: 949, 0x7a: 936, 0x7b: 932, 0x7c: 874,
	0x7d: 1255, 0x7e: 1256, 0x87: 852, 0x96: 10007, 0xc8: 1250, 0xc9: 1251, 0xca: 1254,
	0xcb: 1253, 0xcc: 1257,
}
