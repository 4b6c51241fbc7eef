package loaders

// This file looks at the first rows of a table, to tell which of its columns hold its geometry.

import (
	"bytes"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/csvfile"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// firstCells returns the text of some fields in the first rows of a table, by row. It leaves a fault to a scan.
func firstCells(file driver.File, fields ...int) (rows [][]string) {
	const sampleRows = 1000
	source, err := file.Scan(driver.Request{Parts: column.Parts{}.With(fields...)})
	if err != nil {
		return nil
	}
	defer source.Close()
	for len(rows) < sampleRows {
		b, err := nextBatch(source)
		if err != nil {
			break
		}
		for row := range min(b.Len, sampleRows-len(rows)) {
			cells := make([]string, len(fields))
			for i, field := range fields {
				cells[i] = string(bytes.TrimSpace(b.Columns[field].AppendText(nil, row)))
			}
			rows = append(rows, cells)
		}
	}
	return rows
}

// guessGeometry returns the columns of a table that would be taken for its geometry in CSV, among those with usual names.
func guessGeometry(file driver.File, projected bool) []string {
	schema := file.Layer().Schema
	var likely []int
	var names []string
	for i, field := range schema.Fields {
		if csvfile.NamesOrdinate(field.Name) && mayBeOrdinate(field) || csvfile.NamesShape(field.Name) && mayBeShape(field) {
			likely, names = append(likely, i), append(names, field.Name)
		}
	}
	if !schema.Tabular || len(likely) == 0 {
		return nil
	}
	rows := firstCells(file, likely...)
	for i, name := range names {
		if !suitsItsName(name, rows, i) {
			names[i] = ""
			for _, cells := range rows {
				cells[i] = ""
			}
		}
	}
	return csvfile.GuessGeometry(names, rows, projected)
}

// suitsItsName reports whether a column of some rows has a value of the kind that its name suggests, or else has none at all.
func suitsItsName(name string, rows [][]string, at int) bool {
	isShape, isBlank := csvfile.NamesShape(name), true
	for _, cells := range rows {
		cell := []byte(cells[at])
		if record.IsMissingCoordinate(cell) {
			continue
		}
		if _, isNumber := text.Decimal(cells[at]); isShape && csvfile.IsShape(cell) || !isShape && isNumber {
			return true
		}
		isBlank = false
	}
	return isBlank
}
