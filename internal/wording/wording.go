// Package wording has the turns of phrase that the library and the commands share.
//
// A message that advises an option names it through [Option], so that it is made in the words of whoever will read it: a
// Go programmer, or the user of a command. No finished message is rewritten, since it holds the user's own text too.
package wording

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"sync/atomic"
	"unicode"
	"unicode/utf8"
)

// Count returns a number with its noun, such as "1 row" or "3 rows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Nearest returns the first of some names that the fewest changes of a letter make of a given one, whatever their case.
func Nearest(given string, names []string) string {
	letters := func(s string) []rune { return []rune(strings.ToLower(fmt.Sprintf("%.64s", s))) }
	nearest, fewest := "", math.MaxInt
	for _, name := range names {
		if changes := editDistance(letters(given), letters(name)); changes < fewest {
			nearest, fewest = name, changes
		}
	}
	return nearest
}

// editDistance counts the letters that must be added, dropped or replaced to make b of a.
func editDistance(a, b []rune) int {
	distances := make([]int, len(b)+1) // from a[:i] to each prefix of b
	for j := range distances {
		distances[j] = j
	}
	for i := range a {
		diagonal := distances[0]
		distances[0]++
		for j := range b {
			replaced := diagonal
			if a[i] != b[j] {
				replaced++
			}
			diagonal = distances[j+1]
			distances[j+1] = min(replaced, distances[j]+1, distances[j+1]+1)
		}
	}
	return distances[len(b)]
}

var inCommand atomic.Bool

// UseFlags makes the program's messages name flags. A command calls it before anything else.
func UseFlags() { inCommand.Store(true) }

// Option returns what a message calls an option, such as "polyq.Units" in Go and "--units" in a command.
func Option(inGo, flag string) string {
	if inCommand.Load() {
		return flag
	}
	return inGo
}

// OptionWith is Option with a value, as the reader would type it.
func OptionWith(inGo, flag, value string) string {
	return Option(fmt.Sprintf("%s(%q)", inGo, value), flag+" "+shellQuote(value))
}

// shellQuote quotes s for a POSIX shell, if it needs that.
func shellQuote(s string) string {
	if !strings.ContainsAny(s, " \t\r\n\"'`$&|;<>()[]{}*?!#~\\") {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}

// Line returns text that is safe to print as one line on a terminal. Whatever could move the cursor, change colours or
// turn the direction of writing is escaped as in Go, and so are bytes that are not UTF-8.
func Line(text string) string {
	var safe strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		character := text[:size]
		if r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			character = strings.Trim(strconv.Quote(character), `"`)
		}
		safe.WriteString(character)
		text = text[size:]
	}
	return safe.String()
}

// Lines is Line for a message of several lines.
func Lines(text string) string {
	lines := strings.Split(text, "\n")
	for i := range lines {
		lines[i] = Line(lines[i])
	}
	return strings.Join(lines, "\n")
}
