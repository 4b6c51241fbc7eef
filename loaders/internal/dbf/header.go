package dbf

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strings"
	"sync"

	"golang.org/x/text/encoding"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A Header describes the rows of a table.
type Header struct {
	Rows    int // that the file holds
	Counted int // the rows that its header claims; only the shapes can tell which is right if the two differ
	RowSize int
	Columns []record.Column
	Memos   *Memos // nil if there is no memo file

	reopen     func() (io.Reader, error)
	fields     []field
	encoding   encoding.Encoding  // nil if nothing names it
	nullFlags  field              // of width 0 if there is none
	size       int64              // of the header itself
	dateOrders func() []dateOrder // for each field; reads the table at its first call
}

type field struct {
	dbfType  byte
	offset   int // of its cell in a row
	width    int
	decimals int

	nullBit, shortBit int // in the null flags, or noBit
}

// ReadHeader reads up to the first row of a file of the given size. If e is nil, the table's own
// language driver ID names the encoding. Reopen opens the table again, to settle a date or a count that is in doubt.
func ReadHeader(r io.Reader, size int64, e encoding.Encoding, reopen func() (io.Reader, error)) (*Header, error) {
	head := make([]byte, fileHeaderSize)
	if err := readFull(r, head); err != nil {
		return nil, err
	}
	rows := int64(binary.LittleEndian.Uint32(head[rowCountOffset:]))
	headerSize := int64(binary.LittleEndian.Uint16(head[headerSizeOffset:]))
	rowSize := int64(binary.LittleEndian.Uint16(head[rowSizeOffset:]))
	switch {
	case head[0]&versionMask == versionDBase7:
		return nil, record.Unsupported("the .dbf is a dBASE 7 table, which shapefiles do not use")
	case headerSize < fileHeaderSize || headerSize > size || rowSize == 0:
		return nil, record.Corrupt("the .dbf is cut off or is not a dBASE table: its header is impossible")
	}
	h := &Header{Counted: int(min(rows, math.MaxInt)), RowSize: int(rowSize), encoding: e, size: headerSize, reopen: reopen}
	if err := h.findRows(size); err != nil {
		return nil, err
	}
	h.dateOrders = sync.OnceValue(h.findDateOrders)
	if page, known := codePages[head[languageDriverOffset]]; known && e == nil {
		h.encoding = text.CodePage(page)
	}
	descriptors := make([]byte, headerSize-fileHeaderSize)
	if err := readFull(r, descriptors); err != nil {
		return nil, err
	}
	return h, h.parseDescriptors(descriptors)
}

// findRows sets h.Rows, given the size of the file. Rows beyond the count go on up to the end mark, if there is one.
func (h *Header) findRows(size int64) error {
	whole := int((size - h.size) / int64(h.RowSize))
	h.Rows = min(whole, h.Counted)
	if whole < h.Counted && size-h.Offset(whole) > 1 { // more is left than an end mark
		return record.At(whole, 0, CutOff(whole, h.Counted))
	}
	if whole == h.Rows {
		return nil
	}
	r, err := h.rowsFrom(h.Rows)
	if err != nil {
		return err
	}
	for row := make([]byte, h.RowSize); h.Rows < whole; h.Rows++ {
		if _, err := io.ReadFull(r, row); err != nil || row[0] == endOfFile {
			return err
		}
	}
	return nil
}

// CutOff returns the error for a table that holds fewer rows than it should.
func CutOff(held, counted int) error {
	return record.Corrupt("the .dbf is cut off: it holds %d of its %d rows", held, counted)
}

// rowsFrom returns a new reader of the table, at the start of a row.
func (h *Header) rowsFrom(row int) (io.Reader, error) {
	file, err := h.reopen()
	if err != nil {
		return nil, err
	}
	_, err = io.CopyN(io.Discard, file, h.Offset(row))
	return bufio.NewReader(file), err
}

// Offset returns where a row starts in the file.
func (h *Header) Offset(row int) int64 { return h.size + int64(row)*int64(h.RowSize) }

func readFull(r io.Reader, b []byte) error {
	_, err := io.ReadFull(r, b)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return record.Corrupt("the .dbf is cut off in its header")
	}
	return err
}

// parseDescriptors fills in the fields and columns from the field descriptors in b.
func (h *Header) parseDescriptors(b []byte) error {
	var names []string
	decoder := text.NewDecoder(h.encoding)
	var bits flagCounter
	offset := deletionFlagSize
	for ; startsWithDescriptor(b); b = b[descriptorSize:] {
		f := field{
			dbfType:  b[typeOffset],
			offset:   offset,
			width:    int(b[widthOffset]),
			decimals: int(b[decimalsOffset]),
		}
		if f.dbfType == typeCharacter && f.decimals > 0 && h.hasClipperWidths(b, offset) {
			f.width += f.decimals << 8
		}
		offset += f.width
		if offset > h.RowSize {
			return record.Corrupt("the fields of the .dbf are wider than its rows of %d bytes", h.RowSize)
		}
		if f.dbfType == typeNullFlags {
			h.nullFlags = f
			continue
		}
		f.shortBit = bits.next(f.dbfType == typeVarchar || f.dbfType == typeVarbinary)
		f.nullBit = bits.next(b[flagsOffset]&nullableFlag != 0)
		h.fields = append(h.fields, f)
		rawName, _, _ := bytes.Cut(b[:typeOffset], []byte{0})
		name, ok := decoder.String(rawName, h.mayBeCut(rawName, maxName))
		if !ok {
			name += "\xff" // which is not UTF-8, and so makes it a fault
		}
		names = append(names, strings.Clone(strings.TrimSpace(name)))
	}
	h.Columns = record.NewColumns(names)
	for i, f := range h.fields {
		h.Columns[i].Kinds = f.kinds()
	}
	return nil
}

// mayBeCut reports whether text fills the room that it had, so that its writer may have cut a character in two. Where no
// encoding is named, an odd last byte is more likely the sign of a code page.
func (h *Header) mayBeCut(text []byte, room int) bool { return h.encoding != nil && len(text) >= room }

func startsWithDescriptor(b []byte) bool { return len(b) >= descriptorSize && b[0] != endOfFields }

// hasClipperWidths reports whether the descriptors b, read as Clipper writes them, fill the row exactly
// from offset on. Clipper keeps the high byte of a character field's width in its count of decimals.
func (h *Header) hasClipperWidths(b []byte, offset int) bool {
	for ; startsWithDescriptor(b); b = b[descriptorSize:] {
		offset += int(b[widthOffset])
		if b[typeOffset] == typeCharacter {
			offset += int(b[decimalsOffset]) << 8
		}
	}
	return offset == h.RowSize
}

// kinds returns the kind of value that the descriptor declares.
func (f field) kinds() record.Kinds {
	switch f.dbfType {
	case typeNumeric:
		if f.decimals > 0 {
			return record.HasFloat
		}
		return record.HasInt
	case typeFloat, typeDouble, typeCurrency:
		return record.HasFloat
	case typeInteger:
		return record.HasInt
	case typeLogical:
		return record.HasBool
	case typeDate:
		return record.HasDate
	case typeDateTime:
		return record.HasInstant
	}
	return record.HasText
}
