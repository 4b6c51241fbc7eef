package dbf

import (
	"bufio"
	"bytes"
	"io"
	"time"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/loaders/internal/record"
)

// The format spells a date 20190325, but some programs write 03/25/2019 or 25.03.2019. A date such as
// 03/04/2019 takes the order of day and month from the other dates of its field. They may be in any
// batch, so the first such date starts a pass of its own through the table.

// A dateOrder is the set of orders that a field's dates have shown.
type dateOrder uint8

const (
	dayFirst dateOrder = 1 << iota
	monthFirst
)

// decodeDate reads a date cell, in which zeros, asterisks or marks alone mean null. A date that is no one
// certain day stays text, with a warning.
func (h *Header) decodeDate(b *record.OldBatch, row, column int, cell []byte) (v any, ok bool) {
	if len(cell) == len(dateLayout) {
		// Some programs pad the month and the day with spaces.
		if day, err := time.Parse(dateLayout, string(bytes.ReplaceAll(cell, []byte(" "), []byte("0")))); err == nil {
			return day.Format(time.DateOnly), true
		}
	}
	if len(bytes.Trim(cell, "0*/-. ")) == 0 {
		return nil, true
	}
	date, ok := calendar.ParseDeclaredDate(string(cell))
	if !ok {
		return nil, false
	}
	var doubt string
	switch day, certain := date.Certain(); {
	case date.Clock != 0:
		doubt = "with a time of day"
	case certain:
		return day.String(), true
	case day == 0:
		doubt = "without a century"
	case h.dateOrders()[column] == dayFirst:
		return date.DayFirst.String(), true
	case h.dateOrders()[column] == monthFirst:
		return date.MonthFirst.String(), true
	default:
		doubt = "whose day and month cannot be told apart"
	}
	message := "field " + h.Columns[column].Name + " has dates " + doubt + "; they are kept as text"
	b.Warnings.Add(record.Note{Kind: record.WarnAttribute, Message: message}, row)
	b.Columns[column].Kinds |= record.HasText | record.Unparsed // so that the field is text, and not of mixed type
	return h.decodeText(cell, h.fields[column].width, &b.Warnings, row), true
}

// findDateOrders returns the orders of each field. If the table cannot be read again, none is known.
func (h *Header) findDateOrders() []dateOrder {
	unknown := make([]dateOrder, len(h.fields))
	if h.Reopen == nil {
		return unknown
	}
	file, err := h.Reopen()
	if file == nil || err != nil {
		return unknown
	}
	defer file.Close()
	r := bufio.NewReader(file)
	if _, err := r.Discard(int(h.size)); err != nil {
		return unknown
	}
	orders := make([]dateOrder, len(h.fields))
	row := make([]byte, h.RowSize)
	for range h.Rows {
		if _, err := io.ReadFull(r, row); err != nil {
			return unknown
		}
		for i, f := range h.fields {
			if f.dbfType == typeDate && !Deleted(row) {
				orders[i] |= orderOf(trimRight(row[f.offset:][:f.width]))
			}
		}
	}
	return orders
}

// orderOf returns the one order in which a cell is a date, or 0.
func orderOf(cell []byte) dateOrder {
	switch date, ok := calendar.ParseDeclaredDate(string(cell)); {
	case ok && date.DayFirst != 0 && date.MonthFirst == 0:
		return dayFirst
	case ok && date.MonthFirst != 0 && date.DayFirst == 0:
		return monthFirst
	}
	return 0
}
