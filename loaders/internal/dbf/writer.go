package dbf

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

const (
	maxText        = 254
	maxFields      = (math.MaxUint16 - blockSize - 1) / blockSize
	portableFields = 255
	portableDigits = 18
)

// A Writer makes each field as wide as its widest value. It learns that only at the end, so until
// then it keeps the cells in a spool, each after a byte that gives its length.
type Writer struct {
	spool    io.ReadWriteSeeker
	fields   []record.Field
	names    []string
	extents  []extent
	rows     int
	numbered bool // the one field is made up
}

// An extent is the room that a field's values need.
type extent struct{ whole, decimals int }

func (e extent) union(other extent) extent {
	return extent{max(e.whole, other.whole), max(e.decimals, other.decimals)}
}

func (e extent) width() int { return e.whole + min(e.decimals, 1) + e.decimals }

// NewWriter returns a writer for a table in UTF-8.
func NewWriter(spool io.ReadWriteSeeker, fields []record.Field, warnings *record.Warnings) (*Writer, error) {
	w := &Writer{spool: spool, fields: fields, numbered: len(fields) == 0}
	switch {
	case w.numbered:
		w.fields = []record.Field{{Name: "FID", Type: record.Int}} // ArcGIS opens no table without a field
	case len(fields) > maxFields:
		return nil, record.Limit("a shapefile holds at most %d fields, not %d", maxFields, len(fields))
	case len(fields) > portableFields:
		message := fmt.Sprintf("some programs read only the first %d fields of a shapefile", portableFields)
		warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, -1)
	}
	w.names = shortNames(w.fields, warnings)
	for _, f := range w.fields {
		least := extent{whole: 1}
		switch f.Type {
		case record.Float:
			least.decimals = 1
		case record.Date:
			least.whole = len("20060102")
		}
		w.extents = append(w.extents, least)
	}
	return w, nil
}

// Encode is as in record.Sink.
func (w *Writer) Encode(first int, features []record.Feature, warnings *record.Warnings) func() error {
	extents := make([]extent, len(w.fields))
	write := record.Encode(w.spool, func(b []byte) []byte {
		for r, f := range features {
			if w.numbered {
				f.Values = []any{int64(first + r)}
			}
			for i, v := range f.Values {
				start := len(b) + 1
				b = appendCell(append(b, 0), w.fields[i].Type, v)
				if problem := w.problem(i, len(b)-start); problem != "" {
					warnings.Add(record.Note{Kind: record.WarnAttribute, Message: problem}, first+r)
					b = b[:start+cutAt(b[start:], maxText)]
				}
				b[start-1] = byte(len(b) - start)
				extents[i] = extents[i].union(extentOf(w.fields[i].Type, b[start:]))
			}
		}
		return b
	})
	return func() error {
		w.rows += len(features)
		for i, e := range extents {
			w.extents[i] = w.extents[i].union(e)
		}
		if w.rowSize() > math.MaxUint16 {
			return record.Limit("a shapefile's row holds at most %d bytes, and these fields need %d", math.MaxUint16, w.rowSize())
		}
		return write()
	}
}

func (w *Writer) problem(field, length int) string {
	switch f := w.fields[field]; {
	case length > maxText:
		return fmt.Sprintf("text in field %s is cut to a shapefile's %d bytes", f.Name, maxText)
	case length > portableDigits && f.Type == record.Int:
		return fmt.Sprintf("field %s has integers of over %d digits, which GDAL and QGIS will round", f.Name, portableDigits)
	}
	return ""
}

func appendCell(b []byte, t record.Type, v any) []byte {
	switch {
	case v == nil:
		return b
	case t == record.Date:
		return append(b, strings.ReplaceAll(v.(string), "-", "")...)
	case t == record.Bool && v.(bool):
		return append(b, 'T')
	case t == record.Bool:
		return append(b, 'F')
	}
	return text.AppendValue(b, v)
}

func extentOf(t record.Type, cell []byte) extent {
	if point := bytes.IndexByte(cell, '.'); t == record.Float && point >= 0 {
		return extent{point, len(cell) - point - 1}
	}
	return extent{whole: len(cell)}
}

func (w *Writer) rowSize() int {
	size := 1
	for _, e := range w.extents {
		size += e.width()
	}
	return size
}

func (w *Writer) headerSize() int { return blockSize*(len(w.fields)+1) + 1 }

// Size returns the size that the table would have if it ended here.
func (w *Writer) Size() int64 { return int64(w.headerSize()) + int64(w.rows)*int64(w.rowSize()) + 1 }

// Finish writes the table.
func (w *Writer) Finish(to io.Writer) error {
	if _, err := w.spool.Seek(0, io.SeekStart); err != nil {
		return err
	}
	in, out := bufio.NewReaderSize(w.spool, 64<<10), bufio.NewWriterSize(to, 256<<10)
	_, _ = out.Write(w.header()) // out keeps its first error for Flush
	blank := bytes.Repeat([]byte{' '}, w.rowSize())
	row := slices.Clone(blank)
	for range w.rows {
		copy(row, blank)
		rest := row[1:]
		for i, e := range w.extents {
			n, err := in.ReadByte()
			if err != nil {
				return err
			}
			cell := rest[:n]
			if t := w.fields[i].Type; t == record.Int || t == record.Float {
				cell = rest[e.width()-int(n) : e.width()]
			}
			if _, err := io.ReadFull(in, cell); err != nil {
				return err
			}
			if n == 0 && w.fields[i].Type == record.Date {
				copy(rest, "00000000") // GDAL's null date
			}
			rest = rest[e.width():]
		}
		_, _ = out.Write(row)
	}
	_ = out.WriteByte(endOfFile)
	return out.Flush()
}

func (w *Writer) header() []byte {
	b := make([]byte, w.headerSize())
	year, month, day := time.Now().Date()
	copy(b, []byte{3, byte(year - 1900), byte(month), byte(day)})
	binary.LittleEndian.PutUint32(b[4:], uint32(w.rows))
	binary.LittleEndian.PutUint16(b[8:], uint16(len(b)))
	binary.LittleEndian.PutUint16(b[10:], uint16(w.rowSize()))
	kinds := [...]byte{record.String: 'C', record.Int: 'N', record.Float: 'N', record.Bool: 'L', record.Date: 'D', record.JSON: 'C'}
	for i, f := range w.fields {
		descriptor := b[blockSize*(i+1):]
		copy(descriptor, w.names[i])
		descriptor[11], descriptor[16], descriptor[17] = kinds[f.Type], byte(w.extents[i].width()), byte(w.extents[i].decimals)
	}
	b[len(b)-1] = endOfFields
	return b
}
