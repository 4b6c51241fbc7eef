// Package text turns bytes into strings and numbers: code pages, byte-order marks and decimals.
package text

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
)

// These match names in lower case. As in GDAL, a remark may follow a number.
var (
	isoName      = regexp.MustCompile(`^(?:iso)?[ _-]*8859[ _-]*(\d+)\b`)
	codePageName = regexp.MustCompile(`^(?:(?:ansi|oem|cp|code ?page|ibm|dos|ms|windows|win|x)[ _-]*)*(\d+)\b`)
	utf8Name     = regexp.MustCompile(`^utf[ _-]?8`)
)

// namedPages are the code pages whose registered names do not hold their number.
var namedPages = map[int]string{
	367: "us-ascii", 708: "iso-8859-6", 813: "iso-8859-7", 819: "iso-8859-1", 858: "ibm00858", 878: "koi8-r",
	912: "iso-8859-2", 913: "iso-8859-3", 914: "iso-8859-4", 915: "iso-8859-5", 916: "iso-8859-8",
	920: "iso-8859-9", 923: "iso-8859-15", 932: "shift_jis", 936: "gbk", 943: "shift_jis", 949: "euc-kr",
	950: "big5", 1089: "iso-8859-6", 1200: "utf-16le", 10000: "macintosh", 10007: "x-mac-cyrillic",
	20127: "us-ascii", 20866: "koi8-r", 20932: "euc-jp", 20936: "gbk", 21866: "koi8-u", 51932: "euc-jp",
	51949: "euc-kr", 54936: "gb18030", 65001: "utf-8",
}

// pageOfName has names that iconv and Python take, and that are not registered in any punctuation.
var pageOfName = map[string]int{
	"mazovia": 620, "kamenicky": 895, "keybcs2": 895, "tis620": 874, "shiftjis": 932, "sjiswin": 932,
	"euccn": 936, "uhc": 949, "euckr": 949, "bigfive": 950, "big5hkscs": 950, "eucjp": 20932, "ujis": 20932,
	"koi8r": 20866, "koi8u": 21866, "macroman": 10000, "macgreek": 10006, "maccyrillic": 10007,
	"maccentraleurope": 10029, "maclatin2": 10029, "maciceland": 10079, "macturkish": 10081,
	"latin7": 28603, "latin8": 28604, "latin9": 28605, "latin10": 28606,
}

// Lookup returns the encoding with a name, or nil. Besides the registered names it takes the looser ones
// of people and .cpg files, such as "88591", "ANSI 1252" and "utf_8".
func Lookup(name string) encoding.Encoding {
	name = strings.ToLower(strings.Trim(name, " \t\r\n\x00\ufeff\"'"))
	if utf8Name.MatchString(name) {
		return unicode.UTF8
	}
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
	if page, ok := pageOfName[unpunctuated]; ok {
		return CodePage(page)
	}
	return registered(unpunctuated)
}

// CodePage returns the encoding with a Windows or DOS code page number, or nil.
func CodePage(page int) encoding.Encoding {
	const isoBase = 28590 // Windows gives ISO 8859-n the number isoBase+n
	switch {
	case upperHalves[page] != "":
		return &singleByte{upper: []rune(upperHalves[page])}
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
	// The WHATWG lists some encodings only to blank out their text.
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e
	}
	e, _ := ianaindex.IANA.Encoding(name)
	return e
}
