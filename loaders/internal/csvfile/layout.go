package csvfile

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
	"github.com/polyq/polyq/loaders/internal/wkt"
)

// A CSV file does not say what its delimiter is, which record is its header, or which columns hold its
// geometry. This file sniffs all three together from the first records. Under each delimiter in turn, the
// header is the first record in which geometry columns can be found. If that works for several
// delimiters, the one that gives the most columns wins.

// maxPreamble is how many records, such as a title or notes, may stand above the header.
const maxPreamble = 50

// A layout says how a file is cut into cells and where its geometry is.
type layout struct {
	delimiter       byte
	start           int      // the offset of the first row
	preamble        int      // how many records above the header are not blank
	names           []string // the header's cells
	guessedEncoding bool     // whether a name is not UTF-8
	strayQuote      bool     // whether a stray quote in the header has swallowed rows
	wkt, x, y       int      // the geometry's columns, or -1
	lonLat          bool     // whether x and y are named as longitude and latitude
	srid            string   // the SRID of the first WKT value, if it has one
}

// The usual names of geometry columns, in order of preference and as normalizeName spells them.
var (
	wktNames    = []string{"wkt", "geometry", "geom", "thegeom", "wktgeom", "geometrywkt"}
	lonLatNames = [][2]string{
		{"longitude", "latitude"}, {"lon", "lat"}, {"long", "lat"}, {"lng", "lat"},
		{"decimallongitude", "decimallatitude"},
	}
	xyNames = slices.Concat([][2]string{{"x", "y"}}, lonLatNames, [][2]string{
		{"easting", "northing"}, {"pointx", "pointy"}, {"xcoord", "ycoord"}, {"coordx", "coordy"},
		{"xcoordinate", "ycoordinate"},
	})
)

// A sample is one of the first records of a file, under a trial delimiter.
type sample struct {
	cells           []string // unquoted and trimmed
	end             int      // the offset of the next record
	guessedEncoding bool
	strayQuote      bool
}

// sniff returns the layout of a file that starts with b, or nil if it finds no geometry. columns are
// the names that the user gave for the geometry's columns, if any.
func sniff(b []byte, atEOF bool, columns []string) *layout {
	var best *layout
	for _, delimiter := range []byte("\t;|,") {
		l := findHeader(firstRecords(b, delimiter, atEOF), delimiter, columns)
		if l == nil {
			continue
		}
		if best == nil || len(l.names) > len(best.names) {
			best = l
		}
	}
	return best
}

// findHeader returns the layout whose header is the first sample to have geometry columns, or nil.
func findHeader(samples []sample, delimiter byte, columns []string) *layout {
	for i, header := range samples {
		l := &layout{
			delimiter:       delimiter,
			start:           header.end,
			preamble:        i,
			names:           header.cells,
			guessedEncoding: header.guessedEncoding,
			strayQuote:      header.strayQuote,
		}
		rows := samples[i+1:]
		if l.findGeometry(rows, columns) {
			l.dropTrailingColumns(rows)
			return l
		}
	}
	return nil
}

// firstRecords returns the records of b that could be the header: the first few that are not blank.
func firstRecords(b []byte, delimiter byte, atEOF bool) []sample {
	var samples []sample
	end := 0
	for len(samples) <= maxPreamble {
		cells, n := splitRecord(nil, b[end:], delimiter, atEOF)
		if n == 0 {
			break
		}
		end += n
		if allBlank(cells) {
			continue
		}
		s := sample{end: end, strayQuote: slices.ContainsFunc(cells, hasStrayQuote)}
		cells = cells[:min(len(cells), record.MaxFields+1)] // enough to show that there are too many
		for _, cell := range cells {
			value, guessed := text.String(unquote(cell), nil)
			s.cells = append(s.cells, strings.TrimSpace(value))
			s.guessedEncoding = s.guessedEncoding || guessed
		}
		samples = append(samples, s)
	}
	return samples
}

// findGeometry sets the geometry's columns, and reports whether it found any. Unless columns names
// them, it takes the first of these that there is:
//
//  1. a column with a usual name for WKT, whose first value is WKT;
//  2. two columns with usual names for x and y;
//  3. a column with a usual name for WKT, whatever it holds;
//  4. any column whose first value is WKT.
func (l *layout) findGeometry(rows []sample, columns []string) bool {
	l.wkt = -1
	l.x, l.y = -1, -1
	switch len(columns) {
	case 1:
		return l.useWKT(l.findColumn(columns[0]), rows)
	case 2:
		return l.useXY(columns[0], columns[1])
	}
	named := l.namedWKTColumn()
	if named >= 0 && isWKT(firstValue(rows, named)) {
		return l.useWKT(named, rows)
	}
	for _, pair := range xyNames {
		if l.useXY(pair[0], pair[1]) {
			return true
		}
	}
	if named >= 0 {
		return l.useWKT(named, rows)
	}
	// No name shows that this record is the header. It is not if it is shorter than the next, as a title
	// is, or if it holds WKT itself, as a row does.
	coversNextRow := len(rows) > 0 && len(rows[0].cells) <= len(l.names)
	if !coversNextRow || slices.ContainsFunc(l.names, isWKT) {
		return false
	}
	return l.useWKT(wktColumn(rows, len(l.names)), rows)
}

// namedWKTColumn returns the column that has the most preferred of wktNames, or -1.
func (l *layout) namedWKTColumn() int {
	for _, name := range wktNames {
		if column := l.findColumn(name); column >= 0 {
			return column
		}
	}
	return -1
}

// useWKT makes a column the geometry's. It returns false if the column is -1.
func (l *layout) useWKT(column int, rows []sample) bool {
	if column < 0 {
		return false
	}
	l.wkt = column
	srid, _ := wkt.SRID([]byte(firstValue(rows, column)))
	l.srid = string(srid)
	return true
}

// useXY makes two named columns the geometry's. It returns false if either is missing.
func (l *layout) useXY(xName, yName string) bool {
	x, y := l.findColumn(xName), l.findColumn(yName)
	if x < 0 || y < 0 {
		return false
	}
	l.x, l.y = x, y
	l.lonLat = slices.Contains(lonLatNames, [2]string{normalizeName(xName), normalizeName(yName)})
	return true
}

// dropTrailingColumns drops the last columns while they have neither a name nor a value. A delimiter
// at the end of each line makes such columns.
func (l *layout) dropTrailingColumns(rows []sample) {
	lastGeometry := max(l.wkt, l.x, l.y)
	for last := len(l.names) - 1; last > lastGeometry; last-- {
		if l.names[last] != "" || firstValue(rows, last) != "" {
			return
		}
		l.names = l.names[:last]
	}
}

// findColumn returns the column with exactly this name, or else with the same normalized name, or -1.
func (l *layout) findColumn(name string) int {
	if i := slices.Index(l.names, name); i >= 0 {
		return i
	}
	name = normalizeName(name)
	return slices.IndexFunc(l.names, func(have string) bool { return normalizeName(have) == name })
}

// normalizeName drops case, punctuation and a unit in brackets: "Point_X (m)" becomes "pointx".
func normalizeName(name string) string {
	opening := strings.IndexAny(name, "([")
	closing := strings.IndexAny(name, ")]")
	if opening > 0 && closing == len(name)-1 {
		name = name[:opening]
	}
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-.#", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// firstValue returns the first cell of a column that is neither empty nor a word for null, or "".
func firstValue(rows []sample, column int) string {
	for _, row := range rows {
		if column < len(row.cells) && !isNull([]byte(row.cells[column])) {
			return row.cells[column]
		}
	}
	return ""
}

// wktColumn returns the first column whose first value is WKT, or -1. It looks past null geometries:
// otherwise, in a file that starts with some, the last of those rows would be taken for the header.
func wktColumn(rows []sample, columns int) int {
	for column := range columns {
		if isWKT(firstValue(rows, column)) {
			return column
		}
	}
	return -1
}

func isWKT(cell string) bool {
	_, err := new(wkt.Parser).Parse([]byte(cell))
	return err == nil
}

// noGeometry returns the error for a file that starts with b, and in which sniff has found no layout.
func noGeometry(b []byte, columns []string) error {
	line, _, _ := bytes.Cut(bytes.TrimSpace(b), []byte{'\n'})
	if len(columns) > 0 {
		return record.Corrupt("no header has the columns %q; the file starts %.120q", columns, line)
	}
	return record.Corrupt("found no header with a WKT column or with x and y, or lon and lat, columns; "+
		"name the geometry columns. The file starts %.120q", line)
}
