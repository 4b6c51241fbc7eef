package geojson

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A sequence is divided by its bytes. It is cut only at a seam: a "}" and a "{" with nothing but white space between
// them, some of it a newline or a record separator. No JSON value has one inside, however it is indented. A stretch
// runs from the first seam whose "}" it has to the first seam of a later stretch, and is empty if it has none.

const byteOrderMark = "\xef\xbb\xbf"

// A FileSource is a Source that can be narrowed to a stretch of its file.
type FileSource struct {
	*Source
	file *io.SectionReader
}

// In returns the source as one of a file, whose text it is reading.
func (s *Source) In(file *io.SectionReader) *FileSource { return &FileSource{s, file} }

// Length implements record.Divisible. Only UTF-8 can be divided; in UTF-16 and UTF-32, a zero byte comes early.
func (s *FileSource) Length() int64 {
	if bytes.IndexByte(s.head(), 0) >= 0 {
		return 0
	}
	return s.file.Size()
}

func (s *FileSource) head() []byte {
	head := make([]byte, 4)
	n, _ := s.file.ReadAt(head, 0) // an error comes back when the text is read
	return head[:n]
}

// Narrow implements record.Divisible.
func (s *FileSource) Narrow(from record.Position, to int64) error {
	if to == record.ToEnd {
		to = s.file.Size()
	}
	start, end, err := s.stretch(from.Unit, to)
	if err != nil {
		return err
	}
	s.in = text.NewWindow(io.NewSectionReader(s.file, start, end-start))
	s.in.Line += from.Newlines
	s.row = from.Row
	s.crs = from.CRS
	s.plainPart = from.PlainPart
	s.cutShort = from.CutShort
	return nil
}

// End implements record.Divisible.
func (s *FileSource) End() record.Position {
	return record.Position{Newlines: s.in.Line - 1, CRS: s.crs, PlainPart: s.plainPart, CutShort: s.cutShort}
}

// stretch returns the offsets of the text that belongs to the bytes between from and to.
func (s *FileSource) stretch(from, to int64) (start, end int64, err error) {
	switch {
	case from > 0:
		start, err = s.seam(from, to)
	case bytes.HasPrefix(s.head(), []byte(byteOrderMark)):
		start = int64(len(byteOrderMark))
	}
	if err != nil || start == s.file.Size() {
		return start, start, err
	}
	end, err = s.seam(to, s.file.Size())
	return start, end, err
}

// seam returns the offset of the "{" of the first seam whose "}" is between from and to, or else the file's size.
func (s *FileSource) seam(from, to int64) (int64, error) {
	size := s.file.Size()
	r := bufio.NewReaderSize(io.NewSectionReader(s.file, from, size-from), 16<<10)
	for at := from; at < to; {
		passed, err := r.ReadSlice('}')
		at += int64(len(passed))
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case errors.Is(err, io.EOF) || at > to:
			return size, nil
		case err != nil:
			return 0, err
		}
		spaces, isSeam, err := passSpace(r)
		at += spaces
		if isSeam || err != nil {
			return at, err
		}
	}
	return size, nil
}

// passSpace reads the white space after a "}", and reports whether that is a seam.
func passSpace(r *bufio.Reader) (spaces int64, isSeam bool, err error) {
	const recordSeparator = 0x1e
	separated := false
	for ; ; spaces++ {
		c, err := r.ReadByte()
		switch {
		case errors.Is(err, io.EOF):
			return spaces, false, nil
		case err != nil:
			return spaces, false, err
		case c > ' ':
			return spaces, separated && c == '{', r.UnreadByte()
		}
		separated = separated || c == '\n' || c == '\r' || c == recordSeparator
	}
}
