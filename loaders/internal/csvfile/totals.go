package csvfile

import (
	"bytes"
	"fmt"
	"regexp"

	"github.com/polyq/polyq/loaders/internal/record"
)

// totalLabel matches what spreadsheets, and the people who use them, call a row of totals.
var totalLabel = regexp.MustCompile(`(?i)^(grand )?(totals?|totale|totaal|sum|summe|somme|suma|gesamt|итого|合計|合计)\s*:?$`)

// looksLikeTotals reports whether a record could be the row of totals at the foot of a table: its first
// value is a label such as "Total", and any others have digits. With both an x and a y it is placed, and
// may as well be a petrol station of that name.
func (l *layout) looksLikeTotals(text []byte) (totals, placed bool) {
	cells, _ := splitRecord(nil, text, l.delimiter, true)
	labelled := false
	ordinates := 0
	for i, cell := range cells {
		cell = bytes.TrimSpace(unquote(cell))
		switch {
		case len(cell) == 0:
		case !labelled:
			if !totalLabel.Match(cell) {
				return false, false
			}
			labelled = true
		case i == l.shape || !bytes.ContainsAny(cell, "0123456789"):
			return false, false
		case i == l.x || i == l.y:
			ordinates++
		}
	}
	return labelled, ordinates == 2
}

// endsInTotals reports whether the last of a batch's lines looks like the totals of rows above it.
func (s *Source) endsInTotals(lines []line) bool {
	if !s.mayHaveTotals || len(lines) == 0 || s.header.Rows+len(lines) == 1 {
		return false
	}
	totals, _ := s.looksLikeTotals(lines[len(lines)-1].text)
	return totals
}

// dropTotals returns the last lines of the file without a row of totals.
func (s *Source) dropTotals(lines []line) ([]line, error) {
	if !s.endsInTotals(lines) {
		return lines, nil
	}
	last := len(lines) - 1
	if _, placed := s.looksLikeTotals(lines[last].text); placed {
		return nil, record.At(s.header.Rows+last, lines[last].number, errPlacedTotals)
	}
	message := fmt.Sprintf("skipped the row of totals on line %d", lines[last].number)
	s.header.Warnings.Add(record.Note{Kind: record.WarnFile, Message: message}, -1)
	return lines[:last], nil
}

var errPlacedTotals = record.Unsupported("the last row looks like one of totals, but has coordinates; " +
	"delete it, or if it is a feature, move it up or give the file a .csvt")
