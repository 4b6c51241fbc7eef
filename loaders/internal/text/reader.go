package text

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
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

// Reader returns r's text as UTF-8, in which bytes that do not decode are still not UTF-8. So whoever splits it into
// values can tell which are sound. A byte-order mark overrides e, which is nil for UTF-8.
func Reader(r *bufio.Reader, e encoding.Encoding) io.Reader {
	head, _ := r.Peek(4) // an error comes back at the first read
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
	return transform.NewReader(r, newStrictDecoder(e))
}
