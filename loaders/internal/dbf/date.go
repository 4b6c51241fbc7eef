package dbf

import (
	"bytes"
	"io"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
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

// date reads a date cell, in which zeros, asterisks or marks alone mean null, as text such as 2019-03-25. A date that is
// no one certain day stays as it is, with a warning.
func (d *cellDecoder) date(cell []byte) (v column.Value, ok bool) {
	if len(cell) == len(dateLayout) {
		d.day = append(d.day[:0], cell[0], cell[1], cell[2], cell[3], '-', cell[4], cell[5], '-', cell[6], cell[7])
		for i, c := range d.day {
			if c == ' ' { // some programs pad the month and the day with spaces
				d.day[i] = '0'
			}
		}
		if day, _ := text.View(d.day); calendar.IsISODate(day) {
			return column.TextValue(day), true
		}
	}
	if len(bytes.Trim(cell, "0*/-. ")) == 0 {
		return column.Value{}, true
	}
	date, ok := calendar.ParseDeclaredDate(string(cell))
	if !ok {
		return column.Value{}, false
	}
	var doubt string
	switch day, certain := date.Certain(); {
	case date.Clock != 0:
		doubt = "with a time of day"
	case certain:
		return column.TextValue(day.String()), true
	case day == 0:
		doubt = "without a century"
	case d.dateOrders()[d.index] == dayFirst:
		return column.TextValue(date.DayFirst.String()), true
	case d.dateOrders()[d.index] == monthFirst:
		return column.TextValue(date.MonthFirst.String()), true
	default:
		doubt = "whose day and month cannot be told apart"
	}
	d.warn("field " + d.draft.Name + " has dates " + doubt + "; they are kept as text")
	d.draft.Kinds |= record.HasText | record.Unparsed // so that the field is text, and not of mixed type
	return d.textValue(cell, false), true
}

// findDateOrders returns the orders of each field. If the table cannot be read again, none is known.
func (h *Header) findDateOrders() []dateOrder {
	unknown := make([]dateOrder, len(h.fields))
	r, err := h.rowsFrom(0)
	if err != nil {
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
