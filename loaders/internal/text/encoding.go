// Package text turns bytes into strings and numbers: code pages, byte-order marks and decimals.
package text

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
)

var (
	isoName      = regexp.MustCompile(`^(?:iso)?[ _-]?8859[ _-]?(\d+)$`)
	codePageName = regexp.MustCompile(`^(?:ansi|oem|cp|ibm|dos|win|windows)?[ _-]?(\d+)$`)

	// namedPages are the code pages whose registered names do not hold their number.
	namedPages = map[int]string{
		932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5", 858: "ibm00858", 1200: "utf-16le",
		10000: "macintosh", 10007: "x-mac-cyrillic", 20866: "koi8-r", 21866: "koi8-u", 54936: "gb18030",
		65001: "utf-8",
	}
)

// Lookup returns the encoding with a name, or nil. Besides the registered names it takes the looser ones
// of people and .cpg files, such as "88591", "ANSI 1252" and "utf_8".
func Lookup(name string) encoding.Encoding {
	name = strings.ToLower(strings.Trim(name, " \t\r\n\x00\ufeff"))
	if m := isoName.FindStringSubmatch(name); m != nil {
		return registered("iso-8859-" + m[1])
	}
	if m := codePageName.FindStringSubmatch(name); m != nil {
		page, _ := strconv.Atoi(m[1])
		return CodePage(page)
	}
	if e := registered(name); e != nil {
		return e
	}
	unpunctuated := strings.NewReplacer("-", "", "_", "", " ", "").Replace(name)
	return registered(unpunctuated)
}

// CodePage returns the encoding with a Windows or DOS code page number, or nil.
func CodePage(page int) encoding.Encoding {
	const isoBase = 28590 // Windows gives ISO 8859-n the number isoBase+n
	switch {
	case namedPages[page] != "":
		return registered(namedPages[page])
	case page > isoBase && page <= isoBase+16:
		return registered("iso-8859-" + strconv.Itoa(page-isoBase))
	case page == 874 || page >= 1250:
		return registered("windows-" + strconv.Itoa(page))
	}
	return registered("ibm" + strconv.Itoa(page))
}

// registered returns the encoding with a name in the WHATWG's list or else in IANA's, or nil.
func registered(name string) encoding.Encoding {
	if e, err := htmlindex.Get(name); err == nil {
		return e
	}
	e, _ := ianaindex.IANA.Encoding(name)
	return e
}

// String decodes b from the encoding e. If e is nil or UTF-8, it reads any bytes that are not UTF-8 as
// Windows-1252, and reports that it guessed.
func String(b []byte, e encoding.Encoding) (s string, guessed bool) {
	switch {
	case isASCII(b):
		return string(b), false
	case e != nil && e != unicode.UTF8:
		decoded, _ := e.NewDecoder().Bytes(b) // decoders replace what they cannot read
		return string(decoded), false
	case utf8.Valid(b):
		return string(b), false
	}
	var decoded strings.Builder
	for len(b) > 0 {
		r, size := utf8.DecodeRune(b)
		if size == 1 { // not UTF-8, or else ASCII, which is the same in both
			r = charmap.Windows1252.DecodeByte(b[0])
		}
		decoded.WriteRune(r)
		b = b[size:]
	}
	return decoded.String(), true
}

// isASCII reports whether no byte of b has its top bit set. It ors them all, to save a branch for each.
func isASCII(b []byte) bool {
	var all byte
	for _, c := range b {
		all |= c
	}
	return all < utf8.RuneSelf
}
