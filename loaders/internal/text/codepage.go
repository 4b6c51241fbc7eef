package text

import (
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

// A singleByte is a code page of upperHalves. It is its own decoder, and has no state.
type singleByte struct {
	transform.NopResetter
	upper []rune
}

func (c *singleByte) NewDecoder() *encoding.Decoder { return &encoding.Decoder{Transformer: c} }

// NewEncoder returns nil: all output is UTF-8.
func (c *singleByte) NewEncoder() *encoding.Encoder { return nil }

// Transform implements transform.Transformer.
func (c *singleByte) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	for i, b := range src {
		r := rune(b)
		if b >= utf8.RuneSelf {
			r = c.upper[b-utf8.RuneSelf]
		}
		if utf8.RuneLen(r) > len(dst)-written {
			return written, i, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], r)
	}
	return written, len(src), nil
}
