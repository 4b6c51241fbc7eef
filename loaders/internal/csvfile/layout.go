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

// maxTitle is how many records may stand above the header.
const maxTitle = 50

// A layout says how a file is cut into cells and where its geometry is.
type layout struct {
	delimiter byte
	start     int // where the rows begin
	titles    int // the records above the header that are not blank
	names     []string
	guessed   bool // whether the names needed a guess at their encoding
	runaway   bool // whether a stray quote among them has swallowed rows
	wkt, x, y int  // columns, or -1
	lonLat    bool // whether x and y are named as degrees
	srid      string
}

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
	cells   []string
	end     int
	guessed bool
	runaway bool
}

// sniff finds the delimiter and the header: they are those that give geometry, and of several such,
// the most columns. columns names the geometry's, and may be empty.
func sniff(b []byte, atEOF bool, columns []string) (best *layout) {
	for _, delimiter := range []byte("\t;|,") {
		samples := firstRecords(b, delimiter, atEOF)
		for i, header := range samples {
			l := &layout{delimiter: delimiter, start: header.end, titles: i, names: header.cells, guessed: header.guessed, runaway: header.runaway}
			if l.locate(samples[i+1:], columns) {
				if l.trim(samples[i+1:]); best == nil || len(l.names) > len(best.names) {
					best = l
				}
				break
			}
		}
	}
	return best
}

func firstRecords(b []byte, delimiter byte, atEOF bool) []sample {
	var samples []sample
	for end := 0; len(samples) <= maxTitle; {
		cells, n := split(nil, b[end:], delimiter, atEOF)
		if end += n; n == 0 {
			break
		}
		if blank(cells) {
			continue
		}
		s := sample{end: end, runaway: slices.ContainsFunc(cells, runaway)}
		for _, cell := range cells[:min(len(cells), record.MaxFields+1)] {
			value, guessed := text.String(unquote(cell), nil)
			s.cells, s.guessed = append(s.cells, strings.TrimSpace(value)), s.guessed || guessed
		}
		samples = append(samples, s)
	}
	return samples
}

// locate looks for the geometry's columns, by name and then by what the rows hold.
func (l *layout) locate(rows []sample, columns []string) bool {
	l.wkt, l.x, l.y = -1, -1, -1
	switch len(columns) {
	case 1:
		return l.useWKT(l.find(columns[0]), rows)
	case 2:
		return l.useXY(columns[0], columns[1])
	}
	named := -1
	for _, name := range wktNames {
		if named = l.find(name); named >= 0 {
			break
		}
	}
	if named >= 0 && isWKT(firstValue(rows, named)) {
		return l.useWKT(named, rows)
	}
	for _, pair := range xyNames {
		if l.useXY(pair[0], pair[1]) {
			return true
		}
	}
	if named < 0 && len(rows) > 0 && len(rows[0].cells) <= len(l.names) && !slices.ContainsFunc(l.names, isWKT) {
		named = wktColumn(rows, len(l.names))
	}
	return l.useWKT(named, rows)
}

func (l *layout) useWKT(column int, rows []sample) bool {
	if l.wkt = column; column >= 0 {
		srid, _ := wkt.SRID([]byte(firstValue(rows, column)))
		l.srid = string(srid)
	}
	return column >= 0
}

func (l *layout) useXY(xName, yName string) bool {
	x, y := l.find(xName), l.find(yName)
	if x >= 0 && y >= 0 {
		l.x, l.y = x, y
		l.lonLat = slices.Contains(lonLatNames, [2]string{simplify(xName), simplify(yName)})
	}
	return l.x >= 0
}

// trim drops the last columns while they have neither a name nor a value: they come of a delimiter
// at the end of each line.
func (l *layout) trim(rows []sample) {
	for last := len(l.names) - 1; last > max(l.wkt, l.x, l.y) && l.names[last] == "" && firstValue(rows, last) == ""; last-- {
		l.names = l.names[:last]
	}
}

func (l *layout) find(name string) int {
	if i := slices.Index(l.names, name); i >= 0 {
		return i
	}
	name = simplify(name)
	return slices.IndexFunc(l.names, func(have string) bool { return simplify(have) == name })
}

// simplify drops case, punctuation and a unit in brackets: "Point_X (m)" becomes "pointx".
func simplify(name string) string {
	if i := strings.IndexAny(name, "(["); i > 0 && strings.IndexAny(name, ")]") == len(name)-1 {
		name = name[:i]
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
		if column < len(row.cells) && !absent([]byte(row.cells[column])) {
			return row.cells[column]
		}
	}
	return ""
}

// wktColumn returns the first column whose first value is WKT, or -1. It looks past null geometries,
// or the last row that has one would pass for the header.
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

func noGeometry(b []byte, columns []string) error {
	line, _, _ := bytes.Cut(bytes.TrimSpace(b), []byte{'\n'})
	if len(columns) > 0 {
		return record.Corrupt("no header has the columns %q; the file starts %.120q", columns, line)
	}
	return record.Corrupt("found no header with a WKT column or with x and y, or lon and lat, columns; "+
		"name the geometry columns. The file starts %.120q", line)
}
