package csvfile

import (
	"slices"
	"strings"
	"unicode"
)

// A table has no geometry columns that would show which record is its header, so its shape has to. Most records have
// the same number of cells, and the header is the first that fills them. Titles and notes above it are shorter or
// longer, mostly empty, or set off by a blank line.

// sniffTable returns the layout of a file without geometry that starts with b, or nil if it finds no header. Of several
// delimiters, the one that divides the most records wins.
func sniffTable(b []byte, atEOF bool, types []declaration) *layout {
	var best *layout
	most := -1
	for _, delimiter := range []byte(delimiters) {
		samples := firstRecords(b, delimiter, atEOF)
		if len(samples) == 0 {
			continue
		}
		if len(types) == len(samples[0].cells) {
			return newLayout(delimiter, samples, 0)
		}
		at := tableHeader(samples)
		if at < 0 {
			continue
		}
		l := newLayout(delimiter, samples, at)
		divided := count(samples[at:], func(s sample) bool { return len(s.cells) > 1 && len(s.cells) <= len(l.names) })
		if divided > most {
			best, most = l, divided
		}
	}
	if best != nil {
		best.dropTrailingColumns(best.firstRows)
	}
	return best
}

// tableHeader returns which of the first records is the header, or -1 if there is none.
func tableHeader(samples []sample) int {
	width := usualWidth(samples)
	if 2*count(samples, func(s sample) bool { return s.setOff && len(s.cells) == width }) > len(samples) {
		for i := range samples {
			samples[i].setOff = false // the whole file is double-spaced
		}
	}
	at := max(slices.IndexFunc(samples, func(s sample) bool { return !s.mayBeTitle(width) }), 0)
	for at > 0 && samples[at-1].reaches(width) && !headsRows(samples, at) {
		at-- // a header with empty cells, or over short rows
	}
	names := samples[at].cells
	isWord := func(name string) bool { return strings.ContainsFunc(name, unicode.IsLetter) }
	if !slices.ContainsFunc(names, isWord) || slices.ContainsFunc(names, func(name string) bool { return isGeometry([]byte(name)) }) {
		return -1
	}
	return at
}

// usualWidth returns the commonest number of cells. Of equally common ones it takes the last, since titles come first.
func usualWidth(samples []sample) (width int) {
	records := map[int]int{}
	for _, s := range samples {
		if records[len(s.cells)]++; records[len(s.cells)] >= records[width] {
			width = len(s.cells)
		}
	}
	return width
}

// mayBeTitle reports whether a record is unlike the header of a table of some width.
func (s sample) mayBeTitle(width int) bool {
	filled := count(s.cells, func(cell string) bool { return cell != "" })
	isNote := strings.HasSuffix(s.cells[0], ":") || strings.HasPrefix(s.cells[0], "# ")
	return len(s.cells) != width || 2*filled <= width || isNote || s.setOff
}

// reaches reports whether a record has enough cells for the header of a table, and is no title that is padded with empty ones.
func (s sample) reaches(width int) bool {
	return len(s.cells) >= width && (width == 1 || slices.ContainsFunc(s.cells[1:], func(cell string) bool { return cell != "" }))
}

// headsRows reports whether a record is plainly a header: it has no number, and there is one below it or a gap above.
func headsRows(samples []sample, at int) bool {
	return !samples[at].hasNumber() && (samples[at-1].setOff || slices.ContainsFunc(samples[at+1:], sample.hasNumber))
}

func (s sample) hasNumber() bool {
	return slices.ContainsFunc(s.cells, func(cell string) bool { return kindOf(cell).IsNumber() })
}

// isRowOf reports whether the layout's header is only a row of a table, with a value such as "geometry": the table's own
// header is above it, and no row has anything that could be a place.
func (l *layout) isRowOf(table *layout) bool {
	placed := func(row sample) bool {
		cell := max(l.shape, l.x)
		return cell < len(row.cells) && (isGeometry([]byte(row.cells[cell])) || l.shape < 0 && kindOf(row.cells[cell]).IsNumber())
	}
	return table != nil && table.preamble < l.preamble && len(table.names) == len(l.names) && !slices.ContainsFunc(l.firstRows, placed)
}

func count[T any](items []T, counts func(T) bool) (n int) {
	for _, item := range items {
		if counts(item) {
			n++
		}
	}
	return n
}
