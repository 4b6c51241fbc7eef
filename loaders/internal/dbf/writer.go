package dbf

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

const (
	maxText   = 254                                                    // bytes in a cell
	maxFields = (math.MaxUint16 - fileHeaderSize - 1) / descriptorSize // the header's size is a uint16

	// Beyond these a table is valid, but other programs misread it.
	portableFields = 255
	portableDigits = 18
)

// dbfTypes gives the field type that each type of value is written as.
var dbfTypes = [...]byte{
	column.String: typeCharacter,
	column.Int:    typeNumeric,
	column.Float:  typeNumeric,
	column.Bool:   typeLogical,
	column.Date:   typeDate,
	column.JSON:   typeCharacter,
}

// A Writer makes each field as wide as its widest value. It learns that only at the end, so it works
// in two passes: Encode puts the cells in a temporary file, the spool, each after a byte that gives
// its length, and Finish copies them into the table with their padding.
type Writer struct {
	spool        io.ReadWriteSeeker
	fields       []column.Field // of plain types
	names        []string
	sizes        []fieldSize
	longIntegers []record.Note // the warning for each field
	rows         int
	numbered     bool // there are no fields, so one with the row number is written
}

// A fieldSize is the room that a field's values need: the bytes before the decimal point, or all of
// them if there is none, and the digits after it.
type fieldSize struct{ whole, decimals int }

func (s fieldSize) union(other fieldSize) fieldSize {
	return fieldSize{max(s.whole, other.whole), max(s.decimals, other.decimals)}
}

func (s fieldSize) width() int {
	point := min(s.decimals, 1)
	return s.whole + point + s.decimals
}

// NewWriter returns a writer for a table in UTF-8.
func NewWriter(spool io.ReadWriteSeeker, fields []column.Field, warnings *record.Warnings) (*Writer, error) {
	w := &Writer{spool: spool, numbered: len(fields) == 0}
	for _, f := range fields {
		w.fields = append(w.fields, f.Plain())
	}
	switch {
	case w.numbered:
		w.fields = []column.Field{{Name: "FID", Type: column.Int}} // ArcGIS opens no table without a field
	case len(fields) > maxFields:
		return nil, record.Limit("a shapefile holds at most %d fields, not %d", maxFields, len(fields))
	case len(fields) > portableFields:
		message := fmt.Sprintf("some programs read only the first %d fields of a shapefile", portableFields)
		warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, -1)
	}
	w.names = shortNames(w.fields, warnings)
	for _, f := range w.fields {
		least := fieldSize{whole: 1}
		switch f.Type {
		case column.Float:
			least.decimals = 1
		case column.Date:
			least.whole = len(dateLayout)
		}
		w.sizes = append(w.sizes, least)
		message := fmt.Sprintf("field %s has integers of over %d digits, which GDAL and QGIS will round", f.Name, portableDigits)
		w.longIntegers = append(w.longIntegers, record.Note{Kind: record.WarnAttribute, Message: message})
	}
	return w, nil
}

// Encode formats the cells of a batch, and returns the function that adds them to the spool. As in
// record.Sink, it may run for several batches at once, and the functions are called in order.
func (w *Writer) Encode(batch *column.Batch, warnings *record.Warnings) (func() error, error) {
	sizes := make([]fieldSize, len(w.fields))
	var err error
	write := record.Encode(w.spool, func(b []byte) []byte {
		for row := range batch.Len {
			for i := range w.fields {
				t := w.fields[i].Type
				b = append(b, 0) // the cell's length, filled in below
				start := len(b)
				if w.numbered {
					b = strconv.AppendInt(b, int64(batch.First+row), 10)
				} else {
					b = appendCell(b, t, &batch.Columns[i], row)
				}
				if problem := problemOf(b[start:]); problem != "" {
					err = record.At(batch.First+row, 0, record.Limit("field %s: %s; write another format, or leave the field out", w.fields[i].Name, problem))
					return b
				}
				if t == column.Int && len(b)-start > portableDigits {
					warnings.Add(w.longIntegers[i], batch.First+row)
				}
				b[start-1] = byte(len(b) - start)
				sizes[i] = sizes[i].union(sizeOf(t, b[start:]))
			}
		}
		return b
	})
	return func() error {
		w.rows += batch.Len
		for i, s := range sizes {
			w.sizes[i] = w.sizes[i].union(s)
		}
		if w.rowSize() > math.MaxUint16 {
			return record.Limit("a shapefile's row holds at most %d bytes, and these fields need %d", math.MaxUint16, w.rowSize())
		}
		return write()
	}, err
}

// problemOf says why a table cannot hold a cell, or returns "".
func problemOf(cell []byte) string {
	switch {
	case len(cell) > maxText:
		return fmt.Sprintf("a shapefile holds %d bytes of text, and this value has %d", maxText, len(cell))
	case bytes.IndexByte(cell, 0) >= 0:
		return "a shapefile's text ends at a zero byte, and this value has one"
	}
	return ""
}

// appendCell appends a row of a column, for a field that is declared as t.
func appendCell(b []byte, t column.Type, c *column.Column, row int) []byte {
	switch {
	case c.IsNull(row) && t == column.Bool:
		return append(b, '?') // GDAL reads a blank as false
	case c.IsNull(row):
		return b
	case t == column.Float:
		return appendReal(b, c, row)
	case t == column.Date:
		start := len(b)
		b = c.AppendText(b, row)
		digits := slices.DeleteFunc(b[start:], func(c byte) bool { return c == '-' })
		return b[:start+len(digits)]
	case t == column.Bool:
		return append(b, "FT"[c.Ints[row]])
	}
	return c.AppendText(b, row)
}

// appendReal appends a number without an exponent, since other programs round it to the decimals that its field
// declares. Only one that is too long for that keeps it.
func appendReal(b []byte, c *column.Column, row int) []byte {
	const most = 1e100 // so that the longest whole part and the longest fraction fit one field
	start := len(b)
	b = c.AppendText(b, row)
	if size := math.Abs(c.Value(row).Float); bytes.IndexByte(b[start:], 'e') < 0 || size > most || size < 1/most {
		return b
	}
	x, _ := text.Float(b[start:])
	return strconv.AppendFloat(b[:start], x, 'f', -1, 64)
}

func sizeOf(t column.Type, cell []byte) fieldSize {
	point := bytes.IndexByte(cell, '.')
	if t == column.Float && point >= 0 {
		return fieldSize{whole: point, decimals: len(cell) - point - 1}
	}
	return fieldSize{whole: len(cell)}
}

func (w *Writer) rowSize() int {
	size := deletionFlagSize
	for _, s := range w.sizes {
		size += s.width()
	}
	return size
}

// headerSize includes the descriptors and the byte that ends them.
func (w *Writer) headerSize() int { return fileHeaderSize + descriptorSize*len(w.fields) + 1 }

// Size returns the size that the table would have if it ended here, with its end-of-file byte.
func (w *Writer) Size() int64 { return int64(w.headerSize()) + int64(w.rows)*int64(w.rowSize()) + 1 }

// Finish writes the table.
func (w *Writer) Finish(to io.Writer) error {
	if _, err := w.spool.Seek(0, io.SeekStart); err != nil {
		return err
	}
	in := bufio.NewReaderSize(w.spool, 64<<10)
	out := bufio.NewWriterSize(to, 256<<10)
	_, _ = out.Write(w.header()) // out keeps its first error for Flush
	blank := bytes.Repeat([]byte{' '}, w.rowSize())
	row := slices.Clone(blank)
	for range w.rows {
		copy(row, blank)
		rest := row[deletionFlagSize:]
		for i, s := range w.sizes {
			n, err := in.ReadByte()
			if err != nil {
				return err
			}
			cell := rest[:n]
			if t := w.fields[i].Type; t == column.Int || t == column.Float {
				cell = rest[s.width()-int(n) : s.width()] // numbers are right-aligned
			}
			if _, err := io.ReadFull(in, cell); err != nil {
				return err
			}
			if n == 0 && w.fields[i].Type == column.Date {
				copy(rest, "00000000") // GDAL's null date
			}
			rest = rest[s.width():]
		}
		_, _ = out.Write(row)
	}
	_ = out.WriteByte(endOfFile)
	return out.Flush()
}

func (w *Writer) header() []byte {
	b := make([]byte, w.headerSize())
	year, month, day := time.Now().Date()
	copy(b, []byte{versionDBase3, byte(year - 1900), byte(month), byte(day)})
	binary.LittleEndian.PutUint32(b[rowCountOffset:], uint32(w.rows))
	binary.LittleEndian.PutUint16(b[headerSizeOffset:], uint16(len(b)))
	binary.LittleEndian.PutUint16(b[rowSizeOffset:], uint16(w.rowSize()))
	for i, f := range w.fields {
		descriptor := b[fileHeaderSize+descriptorSize*i:]
		copy(descriptor, w.names[i])
		descriptor[typeOffset] = dbfTypes[f.Type]
		descriptor[widthOffset] = byte(w.sizes[i].width())
		descriptor[decimalsOffset] = byte(w.sizes[i].decimals)
	}
	b[len(b)-1] = endOfFields
	return b
}
