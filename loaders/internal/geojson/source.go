// Package geojson reads and writes GeoJSON (RFC 7946) and sequences of it (RFC 8142).
//
// Reading has two stages. A Source goes through the file on one goroutine, and only finds where each
// feature starts and ends (source.go, scan.go). It hands them out in batches, which decoders parse in
// parallel (feature.go, geometry.go, json.go). So the file is never in memory whole.
package geojson

import (
	"bytes"
	"errors"
	"io"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A Source reads any succession of collections, features, geometries and arrays of features.
//
// It is a state machine. Each state is a method that consumes what it expects at the start of the
// window, and sets the next state:
//
//	document       a top-level value; on to element if that is an array or has "features"
//	element        a feature of the array; on to separator
//	separator      "," and back to element, or "]" and on to collectionEnd or document
//	collectionEnd  the members that follow "features"; on to document
type Source struct {
	in    *text.Window
	state func(*Source) error
	crs   string
	row   int // the row number of the next item

	plainPart bool // see record.Header
	cutShort  bool // a collection has said that it is only a part of an answer

	top          topLevel // the value that is being read
	inCollection bool     // whether the open array is a "features" member
	items        []item   // the batch being gathered
	itemBytes    int      // the length of their text
}

// An item is the text of one feature or bare geometry.
type item struct {
	text []byte
	line int
}

// errIncomplete means that a state reached the end of the window. It has consumed nothing, and runs
// again when more has been read.
var errIncomplete = errors.New("short of text")

// NewSource returns a source for UTF-8 text.
func NewSource(r io.Reader) *Source {
	s := &Source{in: text.NewWindow(r)}
	s.state = (*Source).document
	return s
}

// Header implements record.Source.
func (s *Source) Header() record.Header {
	h := record.Header{CRS: s.crs, LonLat: true, PlainPart: s.plainPart, Rows: s.row}
	if s.cutShort {
		h.Warnings.Add(cutShort, -1)
	}
	return h
}

// Next implements record.Source.
func (s *Source) Next(r record.Request) (record.Job, error) {
	first := s.row
	s.items = make([]item, 0, len(s.items))
	s.itemBytes = 0
	for s.itemBytes < record.BatchBytes && len(s.items) < r.MaxRows {
		err := s.advance()
		if err == nil {
			continue
		}
		if len(s.items) > 0 {
			// Keep the error for the next call. Its true cause may be in one of the features before it,
			// and decoding them will then report that.
			s.state = func(*Source) error { return err }
			break
		}
		if errors.Is(err, io.EOF) {
			return nil, io.EOF
		}
		return nil, record.At(s.row, s.in.Line, err)
	}
	items := s.items
	return func() (*record.Batch, error) { return decode(items, first, r) }, nil
}

// advance runs the current state once, and reads more of the file if the state needs it.
func (s *Source) advance() error {
	s.in.Take(skipSpace(s.in.Rest, 0))
	err := s.state(s)
	switch {
	case !errors.Is(err, errIncomplete):
		return err
	case !s.in.EOF:
		return s.in.Grow()
	}
	return unterminatedError(s.in.Rest)
}

// unterminatedError returns the error for a value, rest, that has not ended when the file does. Either
// the file is truncated, or a stray quote or brace has hidden the value's end. Parsing tells which: a
// truncated value has no syntax error before its last token.
func unterminatedError(rest []byte) error {
	const longestLiteral = len("false")
	if len(rest) > 0 && rest[0] == '{' {
		d := decoder{text: rest, batch: new(record.Batch)}
		d.skip()
		if d.err != nil && d.pos < len(rest)-longestLiteral {
			return d.err
		}
	}
	return record.Corrupt("the file is cut off: it ends inside a JSON value")
}

// takeItem moves the first n bytes of the window into the batch, as one item.
func (s *Source) takeItem(n int) {
	line := s.in.Line
	if !s.plainPart {
		s.top.noteItem(s.in.Rest[:n])
	}
	s.items = append(s.items, item{s.in.Take(n), line})
	s.itemBytes += n
	s.row++
}

// unexpected returns a syntax error at index i of the window. It moves the window there, so that the
// error gets the right line number.
func (s *Source) unexpected(i int, want string) error {
	s.in.Take(i)
	return syntaxError(s.in.Rest, want)
}

// document expects a top-level value, or the end of the file.
func (s *Source) document() error {
	s.top = topLevel{}
	switch b := s.in.Rest; {
	case len(b) == 0 && s.in.EOF:
		return io.EOF
	case len(b) == 0:
		return errIncomplete
	case b[0] == '[':
		s.in.Take(1)
		s.inCollection = false
		s.state = (*Source).element
		return nil
	case b[0] == 'n' && s.row > 0:
		return s.takeNull()
	case b[0] != '{':
		return s.unexpected(0, "a GeoJSON object")
	case s.row == 0 && s.in.EOF && string(bytes.TrimSpace(b)) == "{}":
		return record.Corrupt("the file holds only an empty object: it is not GeoJSON")
	}
	end, atFeatures, err := s.scanMembers(1)
	switch {
	case err != nil:
		return err
	case atFeatures:
		s.in.Take(end)
		s.inCollection = true
		s.state = (*Source).element
		return s.setCRS(s.top.crs)
	}
	s.takeItem(end)
	s.plainPart = s.plainPart || s.top.isPlain()
	return nil
}

// takeNull expects null in the place of a feature, and moves it into the batch.
func (s *Source) takeNull() error {
	const null = "null"
	switch b := s.in.Rest; {
	case len(b) < len(null) && !s.in.EOF:
		return errIncomplete
	case !bytes.HasPrefix(b, []byte(null)):
		return s.unexpected(0, "a feature")
	}
	s.takeItem(len(null))
	return nil
}

// scanMembers goes through the members of a top-level object from index i of the window, and notes
// them in s.top. It stops after the bracket that opens "features", with atFeatures true, or else after the
// object's closing brace. end is the index at which it stopped.
func (s *Source) scanMembers(i int) (end int, atFeatures bool, err error) {
	b := s.in.Rest
	for {
		i = skipSpace(b, i)
		if i < len(b) && b[i] == ',' {
			i = skipSpace(b, i+1)
		}
		switch {
		case i == len(b):
			return 0, false, errIncomplete
		case b[i] == '}':
			return i + 1, false, nil
		case b[i] != '"':
			return 0, false, s.unexpected(i, "a member name")
		}

		nameEnd := stringEnd(b, i)
		if nameEnd == incomplete {
			return 0, false, errIncomplete
		}
		name := string(b[i+1 : nameEnd-1])
		colon := skipSpace(b, nameEnd)
		valueStart := skipSpace(b, colon+1)
		if valueStart >= len(b) {
			return 0, false, errIncomplete
		}
		if b[colon] != ':' {
			return 0, false, s.unexpected(colon, `":"`)
		}
		if name == "features" && b[valueStart] == '[' {
			return valueStart + 1, true, nil
		}

		i = valueEnd(b, valueStart)
		if i == incomplete {
			return 0, false, errIncomplete
		}
		s.top.noteMember(name, b[valueStart:i])
		if name == "geometryType" && bytes.HasPrefix(b[valueStart:i], []byte(`"esri`)) && !bytes.Contains(b, []byte(`"Feature`)) {
			return 0, false, errEsriJSON
		}
	}
}

// element expects a feature of an array, or the array's end.
func (s *Source) element() error {
	b := s.in.Rest
	switch {
	case len(b) == 0:
		return errIncomplete
	case b[0] == ']':
		return s.separator()
	case b[0] == 'n':
		err := s.takeNull()
		if err == nil {
			s.state = (*Source).separator
		}
		return err
	case b[0] != '{':
		return s.unexpected(0, "a feature")
	}
	end := objectEnd(b, 0)
	if end == incomplete {
		return errIncomplete
	}
	s.takeItem(end)
	s.state = (*Source).separator
	return nil
}

// separator expects what follows a feature of an array.
func (s *Source) separator() error {
	switch b := s.in.Rest; {
	case len(b) == 0:
		return errIncomplete
	case b[0] == ',':
		s.state = (*Source).element
	case b[0] != ']':
		return s.unexpected(0, `"," or "]"`)
	case s.inCollection:
		s.state = (*Source).collectionEnd
	default:
		s.plainPart = s.plainPart || s.top.isPlain()
		s.state = (*Source).document
	}
	s.in.Take(1)
	return nil
}

// collectionEnd expects the members of a collection that follow its features, and its closing brace.
func (s *Source) collectionEnd() error {
	end, atFeatures, err := s.scanMembers(0)
	if err != nil {
		return err
	}
	if atFeatures {
		return record.Corrupt(`the collection has two "features" members`)
	}
	s.in.Take(end)
	s.state = (*Source).document
	s.plainPart = s.plainPart || s.top.isPlain()
	s.cutShort = s.cutShort || s.top.isCutShort()
	return s.setCRS(s.top.crs)
}
