package driver

import (
	"bytes"
	"encoding/json"
	"unicode/utf8"
	"unsafe"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A TextReader reads the cells of a format whose text should be UTF-8. What it returns may share memory with its
// argument or with itself, and so must be appended to a column before the next call.
type TextReader struct{ compact bytes.Buffer }

// ErrNotUTF8 is the error for text in a format that allows no other encoding.
var ErrNotUTF8 = record.Corrupt("the text is not UTF-8, as the format requires")

// Text returns a cell as a string.
func (r *TextReader) Text(cell []byte) (column.Value, error) {
	if !utf8.Valid(cell) {
		return column.Value{}, ErrNotUTF8
	}
	return column.TextValue(unsafe.String(unsafe.SliceData(cell), len(cell))), nil
}

// JSON returns the value that a cell stands for. Text that is not JSON stands for itself.
func (r *TextReader) JSON(cell []byte) (column.Value, error) {
	plain, err := r.Text(cell)
	r.compact.Reset()
	if err != nil || json.Compact(&r.compact, cell) != nil {
		return plain, err
	}
	compact := r.compact.Bytes()
	if compact[0] == '{' || compact[0] == '[' {
		return column.Value{Kind: column.IsJSON, Text: unsafe.String(&compact[0], len(compact))}, nil
	}
	return column.ParseJSON(compact)
}

// AppendCell appends the text that is stored for a row that is not null: its plain value, or in a JSON column the JSON
// of that.
func AppendCell(b []byte, c *column.Column, row int) []byte {
	if c.Type == column.JSON {
		return c.Value(row).AppendJSON(b)
	}
	return c.AppendText(b, row)
}
