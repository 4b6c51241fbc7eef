package geoparquet

import (
	"encoding/binary"
	"errors"
	"iter"
	"math"
	"slices"
	"unsafe"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// A selection is some entries of a leaf, in order. It makes a column with a row for each, in two steps: it gathers their
// values as they are stored, and then converts those, in place where it can.
type selection struct {
	leaf       *node
	pages      []*page
	entries    []int
	rows       []int // that of each entry, in the row group
	groupStart int
	warnings   *record.Warnings
	err        error // of the first value that cannot be read
}

func (s *selection) warn(i int, n record.Note) { s.warnings.Add(n, s.groupStart+s.rows[i]) }
func (s *selection) fail(i int, err error) error {
	return inColumn(s.groupStart+s.rows[i], s.leaf, err)
}

// byPage yields each page that has some of the entries, with those entries.
func (s *selection) byPage() iter.Seq2[*page, []int] {
	return func(yield func(*page, []int) bool) {
		rest := s.entries
		for _, p := range s.pages {
			n, _ := slices.BinarySearch(rest, p.firstEntry+p.entries)
			if n > 0 && !yield(p, rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// load loads the pages that have some of the entries.
func (s *selection) load() error {
	done := 0
	for p, entries := range s.byPage() {
		if err := p.load(); err != nil {
			return s.fail(done, err)
		}
		done += len(entries)
	}
	return nil
}

func (s *selection) column() (column.Column, error) {
	if err := s.load(); err != nil {
		return column.Column{}, err
	}
	c := s.leaf.scalar.read(s)
	return c, s.err
}

// setNull makes a row null in a column that has an element for every entry.
func (s *selection) setNull(c *column.Column, i int) {
	if c.Nulls == nil {
		c.Nulls = make([]bool, len(s.entries))
	}
	c.Nulls[i] = true
}

// integers gathers values of 1, 4 or 8 bytes as signed integers.
func (s *selection) integers() column.Column {
	ints := make([]int64, len(s.entries))
	c := column.Column{Field: s.leaf.scalar.field, Ints: ints}
	i := 0
	for p, entries := range s.byPage() {
		data, width := p.values.data, p.values.width
		for _, entry := range entries {
			switch v := p.valueOf(entry); {
			case v == noValue:
				s.setNull(&c, i)
			case width == 8:
				ints[i] = int64(binary.LittleEndian.Uint64(data[8*v:]))
			case width == 4:
				ints[i] = int64(int32(binary.LittleEndian.Uint32(data[4*v:])))
			default:
				ints[i] = int64(data[v])
			}
			i++
		}
	}
	return c
}

// floats gathers values of 4 or 8 bytes.
func (s *selection) floats() column.Column {
	c := s.integers()
	bits := c.Ints
	c.Ints = nil
	c.Floats = unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(bits))), len(bits))
	if c.Type == column.Float32 {
		for i, narrow := range bits {
			c.Floats[i] = float64(math.Float32frombits(uint32(narrow)))
		}
	}
	for i, x := range c.Floats {
		if math.IsNaN(x) {
			c.Floats[i] = 0
			s.setNull(&c, i)
		}
	}
	return c
}

// bytes gathers values of any width as views of their pages.
func (s *selection) bytes() column.Column {
	views := make([]column.View, len(s.entries))
	c := column.Column{Field: s.leaf.scalar.field, Text: column.Texts{Views: views}}
	var dictionary *page
	var buffer uint32
	i := 0
	for p, entries := range s.byPage() {
		if p.dictionary == nil || p.dictionary != dictionary {
			buffer = c.Text.Share(p.values.data)
			dictionary = p.dictionary
		}
		for _, entry := range entries {
			if v := p.valueOf(entry); v == noValue {
				s.setNull(&c, i)
			} else {
				start, end := p.values.place(v)
				views[i] = column.View{Buffer: buffer, Start: start, End: end}
			}
			i++
		}
	}
	return c
}

// strings is bytes, unless a page has some that are not UTF-8, which may be in other rows.
func (s *selection) strings() column.Column {
	for p := range s.byPage() {
		if !p.values.isUTF8 {
			return s.convert(stringValue)
		}
	}
	return s.bytes()
}

// convert makes the column of a type that is not used as it is stored.
func (s *selection) convert(value valueFunc) column.Column {
	c := column.Column{Field: s.leaf.scalar.field}
	rows, err := s.eachDistinct(func(b []byte, _ func(record.Note)) error {
		v, err := value(b)
		if err == nil && !c.AppendValue(v) {
			return record.Corrupt("the value %s is beyond the bounds in the file's statistics", v.Text)
		}
		return err
	})
	s.err = err
	return c.Take(rows)
}

// eachDistinct calls a function for the value of each entry, but once for all that have the same one of a dictionary,
// since a long value in many rows would otherwise fill the memory. It returns the number of each entry's call, or
// column.NoRow for a null. If the function returns errEnough, that entry and those after it are left out.
func (s *selection) eachDistinct(do func(b []byte, warn func(record.Note)) error) ([]int, error) {
	calls := make([]int, 0, len(s.entries))
	callOfValue := map[int]int{} // for those of the dictionary
	var notes [][]record.Note    // by call
	warn := func(n record.Note) {
		if latest := &notes[len(notes)-1]; !slices.Contains(*latest, n) {
			*latest = append(*latest, n)
		}
	}
	for p, entries := range s.byPage() {
		for _, entry := range entries {
			v := p.valueOf(entry)
			if v == noValue {
				calls = append(calls, column.NoRow)
				continue
			}
			call, known := callOfValue[v]
			if !known || p.dictionary == nil {
				call = len(notes)
				notes = append(notes, nil)
				if err := do(p.values.at(v), warn); errors.Is(err, errEnough) {
					return calls, nil
				} else if err != nil {
					return nil, s.fail(len(calls), err)
				}
			}
			if !known && p.dictionary != nil {
				callOfValue[v] = call
			}
			for _, n := range notes[call] {
				s.warn(len(calls), n)
			}
			calls = append(calls, call)
		}
	}
	return calls, nil
}

var errEnough = errors.New("the batch is full")

// geometries parses the values as WKB, until it has record.MaxBatchVertices. None may be of a higher dimension than the
// file declares.
func (s *selection) geometries(highest geom.Dimension) (column.Geometries, error) {
	var parsed column.Geometries
	if err := s.load(); err != nil {
		return parsed, err
	}
	if points, ok := s.points(); ok {
		parsed.AppendPoints(points)
		return parsed, nil
	}
	parsed.Grow(len(s.entries), len(s.entries), s.plainBytes()/(2*ordinateSize))
	var parser wkb.Parser
	vertices := 0
	rows, err := s.eachDistinct(func(b []byte, warn func(record.Note)) error {
		if vertices >= record.MaxBatchVertices {
			return errEnough
		}
		parser.Warn = warn
		return parsed.Build(func(to *column.Flat) error {
			if len(b) == 0 {
				return nil
			}
			err := parser.Append(to, b)
			vertices = len(to.XY)
			return err
		})
	})
	parsed = parsed.Take(rows)
	for i := 0; i < parsed.Len() && highest < geom.Areas; i++ {
		if f := parsed.At(i); f.Dimension() > highest {
			return parsed, s.fail(i, record.Corrupt("a %s is not among the geometry_types in the file's metadata", f.Form()))
		}
	}
	return parsed, err
}

// plainBytes returns the size of the values that are not those of a dictionary.
func (s *selection) plainBytes() (size int) {
	for p, entries := range s.byPage() {
		for _, entry := range entries {
			if v := p.valueOf(entry); v != noValue && p.dictionary == nil {
				size += len(p.values.at(v))
			}
		}
	}
	return size
}

// A point in two dimensions, as nearly every writer has it, is this header and two little-endian ordinates.
const (
	pointHeader  = "\x01\x01\x00\x00\x00"
	ordinateSize = 8
	pointSize    = len(pointHeader) + 2*ordinateSize
)

// points returns the values as points, if each is such a point and is finite.
func (s *selection) points() ([]orb.Point, bool) {
	var points []orb.Point
	for p, entries := range s.byPage() {
		for _, entry := range entries {
			v := p.valueOf(entry)
			if v == noValue {
				return nil, false
			}
			b := p.values.at(v)
			if len(b) != pointSize || string(b[:len(pointHeader)]) != pointHeader {
				return nil, false
			}
			x := math.Float64frombits(binary.LittleEndian.Uint64(b[len(pointHeader):]))
			y := math.Float64frombits(binary.LittleEndian.Uint64(b[len(pointHeader)+ordinateSize:]))
			if !(math.Abs(x) <= math.MaxFloat64 && math.Abs(y) <= math.MaxFloat64) {
				return nil, false
			}
			if points == nil {
				points = make([]orb.Point, 0, len(s.entries))
			}
			points = append(points, orb.Point{x, y})
		}
	}
	return points, true
}
