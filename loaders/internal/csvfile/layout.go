package csvfile

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A CSV file does not say what its delimiter is, which record is its header, or which columns hold its
// geometry. This file sniffs all three together from the first records. Under each delimiter in turn, the
// header is the first record in which geometry columns can be found. If that works for several
// delimiters, the one that gives the most columns wins.
//
// What a column holds is judged by every record of the sample, not by the first. If the choice could
// still change, because a column named for geometry has none so far, the sample grows. A file in which none is
// found is a table (table.go).

// maxPreamble is how many records, such as a title or notes, may stand above the header.
const maxPreamble = 50

// delimiters are those that are tried.
const delimiters = "\t;|,"

// A layout says how a file is cut into cells and where its geometry is.
type layout struct {
	delimiter      byte
	start          int           // the offset of the first row
	preamble       int           // how many records above the header are not blank
	names          []string      // the header's cells
	strayQuote     bool          // whether a stray quote in the header has swallowed rows
	quotesOnlyText bool          // whether the header is that of GDAL or polyq, which leave fractions bare
	types          []declaration // one for each name
	shape, x, y    int           // the geometry's one column or two; -1 for those not used
	lonLat         bool          // whether x and y are named as longitude and latitude
	guessed        bool          // whether neither the user nor a .csvt has named the geometry's columns
	firstRows      []sample
	passedOver     int  // a column named for geometry that has none in the sample, or -1
	provisional    bool // whether more of the file could change the choice of columns
}

// The usual names of geometry columns, in order of preference and as normalizeName spells them.
var (
	// A column with one of shapeNames is the geometry even if it is empty. One with any other of
	// likelyShapeNames has to hold a geometry.
	shapeNames       = []string{"wkt", "geometry", "geom", "thegeom", "wktgeom", "geometrywkt", "wkbgeometry"}
	likelyShapeNames = slices.Concat(shapeNames, []string{
		"wkb", "ewkt", "ewkb", "geojson", "geo", "geog", "geography", "shape", "geoshape", "shapewkt", "geomwkt",
		"stastext", "stasewkt", "stasgeojson", "multipolygon", "polygon", "boundary",
	})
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
	cells      []string // unquoted and trimmed
	end        int      // the offset of the next record
	strayQuote bool
	setOff     bool // a blank line follows
	bareWKT    bool // the first cell is WKT, without quotes
}

// sniff returns the layout of a file that starts with b, or nil if it finds no geometry. columns are
// the names that the user gave for the geometry's columns, if any, and types are those of a .csvt.
func sniff(b []byte, atEOF bool, columns []string, types []declaration) *layout {
	var best *layout
	for _, delimiter := range []byte(delimiters) {
		l := findHeader(b, delimiter, atEOF, columns, types)
		if l == nil {
			continue
		}
		// A .csvt fits any header of the right length. It comes from GDAL, whose delimiter is the last here.
		winsTie := types != nil && len(l.names) > 1
		if best == nil || len(l.names) > len(best.names) || winsTie && len(l.names) == len(best.names) {
			best = l
		}
	}
	return best
}

// newLayout returns that of a table whose header is one of the first records.
func newLayout(delimiter byte, samples []sample, header int) *layout {
	return &layout{
		delimiter:      delimiter,
		start:          samples[header].end,
		preamble:       header,
		names:          samples[header].cells,
		strayQuote:     samples[header].strayQuote,
		quotesOnlyText: samples[header].bareWKT,
		firstRows:      samples[header+1:],
		shape:          -1,
		x:              -1,
		y:              -1,
		passedOver:     -1,
	}
}

// tabular reports whether no column is the geometry's.
func (l *layout) tabular() bool { return l.shape < 0 && l.x < 0 }

// findHeader returns the layout whose header is the first record to have geometry columns, or nil.
func findHeader(b []byte, delimiter byte, atEOF bool, columns []string, types []declaration) *layout {
	samples := firstRecords(b, delimiter, atEOF)
	ends := sync.OnceValue(func() []int { return geometryEnds(b, delimiter, atEOF) })
	for i, header := range samples {
		l := newLayout(delimiter, samples, i)
		rows := l.firstRows
		holdsGeometry := func(column int) bool {
			inFirstRows := func(row sample) bool { return column < len(row.cells) && isGeometry([]byte(row.cells[column])) }
			return slices.ContainsFunc(rows, inFirstRows) || column < len(ends()) && ends()[column] > header.end
		}
		if l.useNamed(columns) || len(columns) == 0 && (i == 0 && l.useDeclared(types) || l.guessGeometry(rows, holdsGeometry)) {
			l.dropTrailingColumns(rows)
			return l
		}
	}
	return nil
}

// geometryEnds returns, for each column, the offset in b of the end of the last record that has a
// geometry in it, or 0.
func geometryEnds(b []byte, delimiter byte, atEOF bool) []int {
	var ends []int
	var cells [][]byte
	for end := 0; ; {
		var n int
		if cells, n = splitRecord(cells[:0], b[end:], delimiter, atEOF); n == 0 {
			return ends
		}
		end += n
		for column, cell := range cells[:min(len(cells), record.MaxFields)] {
			if column == len(ends) {
				ends = append(ends, 0)
			}
			if isGeometry(bytes.TrimSpace(unquote(cell))) {
				ends[column] = end
			}
		}
	}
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
			if len(samples) > 0 {
				samples[len(samples)-1].setOff = true
			}
			continue
		}
		s := sample{end: end, strayQuote: slices.ContainsFunc(cells, hasStrayQuote), bareWKT: string(cells[0]) == "WKT"}
		cells = cells[:min(len(cells), record.MaxFields+1)] // enough to show that there are too many
		for _, cell := range cells {
			s.cells = append(s.cells, string(bytes.TrimSpace(unquote(cell))))
		}
		samples = append(samples, s)
	}
	return samples
}

// useNamed takes the geometry's columns that the user has named, and reports whether they are there.
func (l *layout) useNamed(columns []string) bool {
	switch len(columns) {
	case 1:
		l.shape = l.findColumn(columns[0])
		return l.shape >= 0
	case 2:
		return l.useXY(columns[0], columns[1])
	}
	return false
}

// useDeclared takes the geometry's columns from a .csvt, and reports whether that has any for this header.
func (l *layout) useDeclared(types []declaration) bool {
	if len(types) != len(l.names) {
		return false
	}
	l.shape = slices.Index(types, declaredShape)
	x := slices.Index(types, declaredX)
	y := slices.Index(types, declaredY)
	return l.shape >= 0 || x >= 0 && y >= 0 && l.useXY(l.names[x], l.names[y])
}

// guessGeometry sets the geometry's columns, and reports whether it found any. It takes the first of
// these that there is:
//
//  1. a column with a likely name that holds a geometry;
//  2. two columns with usual names for x and y;
//  3. a column with one of shapeNames, whatever it holds;
//  4. any column that holds a geometry.
func (l *layout) guessGeometry(rows []sample, holdsGeometry func(column int) bool) bool {
	l.guessed = true
	normalized := make([]string, len(l.names))
	for i, name := range l.names {
		normalized[i] = normalizeName(name)
	}
	named := -1
	for _, name := range likelyShapeNames {
		column := slices.Index(normalized, name)
		if column < 0 {
			continue
		}
		if holdsGeometry(column) {
			l.shape = column
			return true
		}
		if l.passedOver < 0 {
			l.passedOver = column
		}
		if named < 0 && slices.Contains(shapeNames, name) {
			named = column
		}
	}
	l.provisional = l.passedOver >= 0
	for _, pair := range xyNames {
		if l.useXY(pair[0], pair[1]) {
			return true
		}
	}
	l.passedOver = -1
	if named >= 0 {
		l.shape = named
		return true
	}
	// No name shows that this record is the header. It is not if it is shorter than the next, as a title
	// is, or if it holds a geometry itself, as a row does.
	coversNextRow := len(rows) > 0 && len(rows[0].cells) <= len(l.names)
	if !coversNextRow || slices.ContainsFunc(l.names, func(name string) bool { return isGeometry([]byte(name)) }) {
		return false
	}
	for column := range l.names {
		if holdsGeometry(column) && !l.headerIsBelow(column, rows) {
			l.shape = column
			return true
		}
	}
	return false
}

// suitSystem chooses again if the rows have both coordinates on a map and degrees. The former are meant if the file is
// said to be in a projected system. Otherwise only the latter have a known place, unless the two are the same.
func (l *layout) suitSystem(projected bool) {
	if !l.guessed || l.shape >= 0 || l.lonLat != projected {
		return
	}
	for _, pair := range xyNames {
		other := *l
		if !other.useXY(pair[0], pair[1]) || other.lonLat == l.lonLat {
			continue
		}
		elsewhere := func(row sample) bool { return differ(row, l.x, other.x) || differ(row, l.y, other.y) }
		if slices.ContainsFunc(l.firstRows, elsewhere) {
			*l = other
			return
		}
	}
}

// differ reports whether two cells of a row are numbers, and too far apart to be one place in degrees.
func differ(row sample, i, j int) bool {
	if max(i, j) >= len(row.cells) {
		return false
	}
	a, aLength := text.Float([]byte(row.cells[i]))
	b, bLength := text.Float([]byte(row.cells[j]))
	return aLength > 0 && bLength > 0 && math.Abs(a-b) > 1
}

// headerIsBelow reports whether a value above a column's first geometry is a better name for it than the one it has. This
// record is then a title, which a spreadsheet has padded with empty cells.
func (l *layout) headerIsBelow(column int, rows []sample) bool {
	for _, row := range rows {
		if column >= len(row.cells) || record.IsMissingCoordinate([]byte(row.cells[column])) {
			continue
		}
		value := row.cells[column]
		if isGeometry([]byte(value)) {
			return false
		}
		if l.names[column] == "" || slices.Contains(likelyShapeNames, normalizeName(value)) {
			return true
		}
	}
	return false
}

// useXY makes two named columns the geometry's. It returns false if either is missing.
func (l *layout) useXY(xName, yName string) bool {
	x, y := l.findColumn(xName), l.findColumn(yName)
	if x < 0 || y < 0 {
		return false
	}
	l.x, l.y = x, y
	l.lonLat = NamesLonLat(xName, yName)
	return true
}

// NamesLonLat reports whether two names are usual ones for longitude and latitude.
func NamesLonLat(x, y string) bool {
	return slices.Contains(lonLatNames, [2]string{normalizeName(x), normalizeName(y)})
}

// NamesShape reports whether a name is a usual one for a column of geometry.
func NamesShape(name string) bool { return slices.Contains(likelyShapeNames, normalizeName(name)) }

// NamesOrdinate reports whether a name is a usual one for an x or a y.
func NamesOrdinate(name string) bool {
	name = normalizeName(name)
	return slices.ContainsFunc(xyNames, func(pair [2]string) bool { return pair[0] == name || pair[1] == name })
}

// GuessGeometry chooses the geometry's columns for a table of another format, given the cells of its first rows. It returns
// the name of one, those of an x and a y, or none. projected is as in [Options].
func GuessGeometry(names []string, rows [][]string, projected bool) []string {
	samples := []sample{{cells: names}}
	for _, cells := range rows {
		samples = append(samples, sample{cells: cells})
	}
	l := newLayout(0, samples, 0)
	holdsGeometry := func(column int) bool {
		return slices.ContainsFunc(rows, func(cells []string) bool { return isGeometry([]byte(cells[column])) })
	}
	if !l.guessGeometry(l.firstRows, holdsGeometry) {
		return nil
	}
	if l.suitSystem(projected); l.shape >= 0 {
		return []string{names[l.shape]}
	}
	return []string{names[l.x], names[l.y]}
}

// dropTrailingColumns drops the last columns while they have neither a name nor a value. A delimiter
// at the end of each line makes such columns.
func (l *layout) dropTrailingColumns(rows []sample) {
	lastGeometry := max(l.shape, l.x, l.y)
	for last := len(l.names) - 1; last > lastGeometry; last-- {
		hasValue := func(row sample) bool { return last < len(row.cells) && row.cells[last] != "" }
		if l.names[last] != "" || slices.ContainsFunc(rows, hasValue) {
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
	const longest = 200 // a longer cell is a value, in a record that is being tried as the header
	if len(name) > longest {
		return name
	}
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

// noHeader returns the error for a file that starts with b, and for which no layout was found.
func noHeader(b []byte, columns []string) error {
	line, _, _ := bytes.Cut(bytes.TrimSpace(b), []byte{'\n'})
	if len(columns) > 0 {
		return record.Corrupt("no header has the columns %q; the file starts %.120q", columns, line)
	}
	return record.Corrupt("found no header; add a line that names the columns. The file starts %.120q", line)
}
