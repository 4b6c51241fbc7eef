package text

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// byteOrderMarks has UTF-32 before UTF-16, because the one's little-endian mark starts with the other's.
var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", unicode.UTF8},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// Reader returns r's text as UTF-8. A byte-order mark overrides e, which may be nil. Text in no known
// encoding passes unchanged, and String then decodes it value by value.
func Reader(r *bufio.Reader, e encoding.Encoding) io.Reader {
	head, _ := r.Peek(4) // an error comes back at the first read
	if e == nil {
		e = sniffUTF16(head)
	}
	for _, m := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			_, _ = r.Discard(len(m.mark)) // it cannot fail: the mark is in the buffer
			e = m.encoding
			break
		}
	}
	if e == nil || e == unicode.UTF8 {
		return r
	}
	return e.NewDecoder().Reader(r)
}

// sniffUTF16 recognises UTF-16 that has no byte-order mark by its first four bytes: in ASCII characters,
// every other byte is zero. It returns nil for any other text.
func sniffUTF16(head []byte) encoding.Encoding {
	if len(head) < 4 {
		return nil
	}
	isZero := [4]bool{head[0] == 0, head[1] == 0, head[2] == 0, head[3] == 0}
	switch isZero {
	case [4]bool{false, true, false, true}:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case [4]bool{true, false, true, false}:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
