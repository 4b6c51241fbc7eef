package draw

import (
	"html"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type font struct {
	size   int
	weight string
	colour colour
}

var (
	titleFont   = font{18, "bold", ink}
	headingFont = font{14, "bold", ink}
	legendFont  = font{13, "normal", ink}
	noteFont    = font{13, "normal", 0x5c6670}
	footFont    = font{11, "normal", 0x5c6670}
)

// advance guesses the width of a character, on the generous side: the viewer chooses the typeface.
func (f font) advance(r rune) float64 {
	em := 0.6
	switch {
	case r >= 0x2e80, strings.ContainsRune("MWmw@%…", r): // East Asian scripts are a full square
		em = 1
	case strings.ContainsRune(" .,:;'()fijlrt", r):
		em = 0.36
	case unicode.IsUpper(r):
		em = 0.74
	}
	if f.weight == "bold" {
		em *= 1.08
	}
	return em * float64(f.size)
}

func (f font) measure(s string) int {
	width := 0.0
	for _, r := range s {
		width += f.advance(r)
	}
	return int(math.Ceil(width))
}

// fit returns s, or as much of it as has room beside an ellipsis.
func (f font) fit(s string, room int) string {
	if f.measure(s) <= room {
		return s
	}
	width := f.advance('…')
	for i, r := range s {
		if width += f.advance(r); width > float64(room) {
			return s[:i] + "…"
		}
	}
	return s
}

// wrap breaks s into lines that fit the room: at spaces, or else within a word.
func (f font) wrap(s string, room int) (lines []string) {
	start, afterSpace := 0, 0
	for i, r := range s {
		if unicode.IsSpace(r) {
			afterSpace = i + utf8.RuneLen(r)
		} else if f.measure(s[start:i]+string(r)) > room {
			end := i
			if afterSpace > start {
				end = afterSpace
			}
			lines = append(lines, strings.TrimSpace(s[start:end]))
			start = end
		}
	}
	return append(lines, strings.TrimSpace(s[start:]))
}

// escape makes any bytes into XML text. XML has no way to write most control characters, so they
// become U+FFFD, as bad UTF-8 does.
func escape(s string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), r == 0xfffe, r == 0xffff:
			return unicode.ReplacementChar
		}
		return r
	}, s))
}

// counted returns a phrase such as "1 cell" or "12,000 cells".
func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return numbered(n) + " " + many
}

// numbered writes a count with commas between its thousands.
func numbered(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
