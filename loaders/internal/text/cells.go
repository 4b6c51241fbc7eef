package text

import (
	"unsafe"

	"github.com/polyq/polyq/internal/column"
)

// Cells gives the plain values of columns without allocating for each. The zero value is ready for use.
type Cells struct{ scratch []byte }

// Value is [column.Column.Value], but the value's text is good only until the next call.
func (cells *Cells) Value(c *column.Column, row int) column.Value {
	switch c.Type {
	case column.Date, column.Timestamp, column.Bytes, column.Geometry:
		if !c.IsNull(row) {
			cells.scratch = c.AppendText(cells.scratch[:0], row)
			return column.TextValue(unsafe.String(unsafe.SliceData(cells.scratch), len(cells.scratch)))
		}
	}
	return c.Value(row)
}
