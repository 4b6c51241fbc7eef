package text

import (
	"bytes"
	"errors"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A Decoder turns cells into UTF-8. It is for one goroutine.
type Decoder struct {
	transformer transform.Transformer
	decoded     []byte
}

// NewDecoder returns a decoder from an encoding, which is nil for UTF-8.
func NewDecoder(e encoding.Encoding) *Decoder {
	if e == nil || e == unicode.UTF8 {
		return &Decoder{transformer: encoding.UTF8Validator}
	}
	return &Decoder{transformer: newStrictDecoder(e)}
}

// String returns the text of a cell, which holds until the next call, and reports whether every byte decodes. If the
// cell may have been cut to fit, a part of a character at its end is left out.
func (d *Decoder) String(cell []byte, mayBeCut bool) (s string, ok bool) {
	if room := utf8.UTFMax * len(cell); len(d.decoded) < room {
		d.decoded = make([]byte, room)
	}
	d.transformer.Reset()
	n, _, err := d.transformer.Transform(d.decoded, cell, !mayBeCut)
	s, ok = View(d.decoded[:n])
	return s, ok && (err == nil || errors.Is(err, transform.ErrShortSrc))
}

// View returns b as a string, which holds only until b changes, and reports whether it is UTF-8.
func View(b []byte) (s string, ok bool) {
	return unsafe.String(unsafe.SliceData(b), len(b)), utf8.Valid(b)
}

// The decoders of x/text never fail: they give the replacement character for bytes that stand for none. A strictDecoder
// turns that into bytes that are not UTF-8, unless the text itself has the character.
type strictDecoder struct {
	transform.Transformer
	spelled []byte // the replacement character in the encoding; empty if that lacks it
}

var replacement = []byte(string(utf8.RuneError))

func newStrictDecoder(e encoding.Encoding) strictDecoder {
	d := strictDecoder{Transformer: e.NewDecoder()}
	if encoder := e.NewEncoder(); encoder != nil {
		d.spelled, _ = encoder.Bytes(replacement)
	}
	return d
}

// Transform implements transform.Transformer.
func (d strictDecoder) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	written, read, err = d.Transformer.Transform(dst, src, atEOF)
	replaced := bytes.Count(dst[:written], replacement)
	if len(d.spelled) > 0 {
		replaced -= bytes.Count(src[:read], d.spelled)
	}
	if replaced > 0 {
		copy(dst, bytes.ReplaceAll(dst[:written], replacement, []byte("\xff\xff\xff")))
	}
	return written, read, err
}
