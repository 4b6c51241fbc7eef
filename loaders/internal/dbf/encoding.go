package dbf

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// codePages maps language driver IDs to code pages.
var codePages = map[byte]int{
	0x01: 437, 0x02: 850, 0x03: 1252, 0x04: 10000, 0x08: 865, 0x09: 437, 0x0a: 850, 0x0b: 437,
	0x0d: 437, 0x0e: 850, 0x0f: 437, 0x10: 850, 0x11: 437, 0x12: 850, 0x13: 932, 0x14: 850,
	0x15: 437, 0x16: 850, 0x17: 865, 0x18: 437, 0x19: 437, 0x1a: 850, 0x1b: 437, 0x1c: 863,
	0x1d: 850, 0x1f: 852, 0x22: 852, 0x23: 852, 0x24: 860, 0x25: 850, 0x26: 866, 0x37: 850,
	0x40: 852, 0x4d: 936, 0x4e: 949, 0x4f: 950, 0x50: 874, 0x58: 1252, 0x59: 1252, 0x64: 852,
	0x65: 866, 0x66: 865, 0x67: 861, 0x68: 895, 0x69: 620, 0x6a: 737, 0x6b: 857, 0x6c: 863,
	0x78: 950, 0x79: 949, 0x7a: 936, 0x7b: 932, 0x7c: 874, 0x7d: 1255, 0x7e: 1256, 0x86: 737,
	0x87: 852, 0x88: 857, 0x96: 10007, 0x97: 10029, 0x98: 10006, 0xc8: 1250, 0xc9: 1251,
	0xca: 1254, 0xcb: 1253, 0xcc: 1257,
}

// systemDriver stands for the code page of the computer that wrote the file. Programs write it whatever
// the text is, so it names nothing.
const systemDriver = 0x57

var undefinedBytes = record.Note{
	Kind:    record.WarnEncoding,
	Message: "text has bytes that its encoding lacks, which were read as U+FFFD; name the encoding if it looks wrong",
}

func (h *Header) useLanguageDriver(id byte) {
	if page, ok := codePages[id]; ok {
		h.encoding = text.CodePage(page)
	} else if id != systemDriver {
		h.unknownDriver = id
	}
}

// decodeText is text.Borrow for text that had room for width bytes. It warns of any doubt, for the row.
func (h *Header) decodeText(b []byte, width int, warnings *record.Warnings, row int) string {
	if h.encoding == unicode.UTF8 {
		b = dropCutCharacter(b, width)
	}
	s, guessed := text.Borrow(b, h.encoding)
	if guessed {
		warnings.Add(record.GuessedEncoding, row)
	}
	switch {
	case h.unknownDriver != 0 && utf8.RuneCountInString(s) < len(s):
		message := fmt.Sprintf("the language byte of the .dbf, %#02x, names no known code page; name the encoding if text looks wrong", h.unknownDriver)
		warnings.Add(record.Note{Kind: record.WarnEncoding, Message: message}, row)
	case h.encoding != nil && h.encoding != unicode.UTF8 && strings.Contains(s, "\ufffd"):
		warnings.Add(undefinedBytes, row)
	}
	return s
}

// dropCutCharacter is for UTF-8, which writers cut to the field's width, in the middle of a character if
// need be. But ASCII and then one odd byte, in a field that is not full, is a word like "café" under a
// wrong .cpg, and is kept.
func dropCutCharacter(b []byte, width int) []byte {
	for i := max(len(b)-(utf8.UTFMax-1), 0); i < len(b); i++ {
		if utf8.FullRune(b[i:]) || !utf8.Valid(b[:i]) {
			continue
		}
		fillsField := len(b) >= width
		hasMultibyte := utf8.RuneCount(b[:i]) < i
		if fillsField || hasMultibyte {
			return b[:i]
		}
	}
	return b
}
