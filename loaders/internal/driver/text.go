package driver

import (
	"bytes"
	"encoding/json"
	"unsafe"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A TextReader reads the cells of a format whose text should be UTF-8. What it returns may share memory with its
// argument or with itself, and so must be appended to a column before the next call.
type TextReader struct {
	Warn    func(record.Note)
	compact bytes.Buffer
}

// String returns a cell as UTF-8.
func (r *TextReader) String(cell []byte) string {
	s, guessed := text.Borrow(cell, nil)
	if guessed {
		r.Warn(record.Note{Kind: record.WarnEncoding, Message: "text is not UTF-8 and was read as Windows-1252"})
	}
	return s
}

// JSON returns the value that a cell stands for. Text that is not JSON stands for itself.
func (r *TextReader) JSON(cell []byte) column.Value {
	s := r.String(cell)
	r.compact.Reset()
	if json.Compact(&r.compact, unsafe.Slice(unsafe.StringData(s), len(s))) != nil {
		return column.TextValue(s)
	}
	compact := r.compact.Bytes()
	if compact[0] == '{' || compact[0] == '[' {
		return column.Value{Kind: column.IsJSON, Text: unsafe.String(&compact[0], len(compact))}
	}
	v, _ := column.ParseJSON(compact) // it is valid
	return v
}

// AppendCell appends the text that is stored for a row that is not null: its plain value, or in a JSON column the JSON
// of that.
func AppendCell(b []byte, c *column.Column, row int) []byte {
	if c.Type == column.JSON {
		return text.AppendJSONValue(b, c.Value(row))
	}
	return c.AppendText(b, row)
}
