// Package geojson reads and writes GeoJSON and sequences of it.
package geojson

import (
	"errors"
	"io"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A Source reads any succession of collections, features, geometries and arrays of features.
type Source struct {
	in    *text.Window
	parts record.Parts
	step  func() error // what the grammar expects next
	crs   string
	row   int

	inCollection bool // the open array is a "features" member
	items        []item
	bytes        int
}

// An item is the text of one feature or bare geometry.
type item struct {
	text []byte
	line int
}

// errShort means that a step ran out of text. It has taken none, and will be tried again.
var errShort = errors.New("short of text")

// NewSource returns a source for UTF-8 text.
func NewSource(r io.Reader, parts record.Parts) *Source {
	s := &Source{in: text.NewWindow(r), parts: parts}
	s.step = s.document
	return s
}

// Header implements record.Source.
func (s *Source) Header() record.Header { return record.Header{CRS: s.crs, LonLat: true} }

// Next implements record.Source.
func (s *Source) Next() (record.Job, error) {
	first := s.row
	s.items, s.bytes = nil, 0
	for s.bytes < record.BatchBytes && len(s.items) < record.BatchRows {
		err := s.advance()
		if err == nil {
			continue
		}
		if len(s.items) > 0 {
			// The features before a fault go first: one of them may be its true cause.
			s.step = func() error { return err }
			break
		}
		if errors.Is(err, io.EOF) {
			return nil, io.EOF
		}
		return nil, record.At(s.row, s.in.Line, err)
	}
	items := s.items
	return func() (*record.Batch, error) { return decode(items, first, s.parts) }, nil
}

func (s *Source) advance() error {
	s.in.Take(skipSpace(s.in.Rest, 0))
	err := s.step()
	switch {
	case !errors.Is(err, errShort):
		return err
	case !s.in.EOF:
		return s.in.Grow()
	}
	// A stray quote or brace looks like a cut, so the decoder has the first word.
	if d := (decoder{b: s.in.Rest}); len(d.b) > 0 && d.b[0] == '{' {
		if d.skip(); d.err != nil && d.i < len(s.in.Rest)-len("false") {
			return d.err
		}
	}
	return record.Corrupt("the file is cut off: it ends inside a JSON value")
}

func (s *Source) emit(n int) {
	line := s.in.Line
	s.items = append(s.items, item{s.in.Take(n), line})
	s.bytes += n
	s.row++
}

func (s *Source) unexpected(i int, want string) error {
	s.in.Take(i)
	return syntaxError(s.in.Rest, want)
}

// document expects a top-level value, or the end.
func (s *Source) document() error {
	switch b := s.in.Rest; {
	case len(b) == 0 && s.in.EOF:
		return io.EOF
	case len(b) == 0:
		return errShort
	case b[0] == '[':
		s.in.Take(1)
		s.inCollection, s.step = false, s.element
		return nil
	case b[0] != '{':
		return s.unexpected(0, "a GeoJSON object")
	}
	end, features, err := s.members(1)
	switch {
	case err != nil:
		return err
	case features:
		s.in.Take(end)
		s.inCollection, s.step = true, s.element
	default:
		s.emit(end)
	}
	return nil
}

// members walks a top-level object from i, to its end or into its array of features.
func (s *Source) members(i int) (end int, features bool, err error) {
	for b := s.in.Rest; ; {
		if i = skipSpace(b, i); i < len(b) && b[i] == ',' {
			i = skipSpace(b, i+1)
		}
		switch {
		case i == len(b):
			return 0, false, errShort
		case b[i] == '}':
			return i + 1, false, nil
		case b[i] != '"':
			return 0, false, s.unexpected(i, "a member name")
		}
		if end = stringEnd(b, i); end == short {
			return 0, false, errShort
		}
		name, colon := string(b[i+1:end-1]), skipSpace(b, end)
		if i = skipSpace(b, colon+1); i >= len(b) {
			return 0, false, errShort
		}
		if b[colon] != ':' {
			return 0, false, s.unexpected(colon, `":"`)
		}
		if name == "features" && b[i] == '[' {
			return i + 1, true, nil
		}
		if end = valueEnd(b, i); end == short {
			return 0, false, errShort
		}
		if name == "crs" {
			if err := s.setCRS(b[i:end]); err != nil {
				return 0, false, err
			}
		}
		i = end
	}
}

// element expects a feature of an array, or the array's end.
func (s *Source) element() error {
	b := s.in.Rest
	switch {
	case len(b) == 0:
		return errShort
	case b[0] == ']':
		return s.separator()
	case b[0] != '{':
		return s.unexpected(0, "a feature")
	}
	end := objectEnd(b, 0)
	if end == short {
		return errShort
	}
	s.emit(end)
	s.step = s.separator
	return nil
}

// separator expects what follows a feature of an array.
func (s *Source) separator() error {
	switch b := s.in.Rest; {
	case len(b) == 0:
		return errShort
	case b[0] == ',':
		s.step = s.element
	case b[0] != ']':
		return s.unexpected(0, `"," or "]"`)
	case s.inCollection:
		s.step = s.tail
	default:
		s.step = s.document
	}
	s.in.Take(1)
	return nil
}

// tail expects the members of a collection that follow its features.
func (s *Source) tail() error {
	end, features, err := s.members(0)
	if err != nil {
		return err
	}
	if features {
		return record.Corrupt(`the collection has two "features" members`)
	}
	s.in.Take(end)
	s.step = s.document
	return nil
}
