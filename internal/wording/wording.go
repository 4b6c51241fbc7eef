// Package wording has the turns of phrase that the library and the commands share.
package wording

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Count returns a number with its noun, such as "1 row" or "3 rows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// ForCommand returns a message of the library for the user of a command: where it names a function or an
// option of package polyq, the result names the verb or the flag.
func ForCommand(message string) string {
	message = crsOption.ReplaceAllStringFunc(message, func(option string) string {
		system, _ := strconv.Unquote(crsOption.FindStringSubmatch(option)[1])
		return "--crs " + shellQuote(system)
	})
	return flags.Replace(message)
}

var crsOption = regexp.MustCompile(`polyq\.CRS\(("(?:[^"\\]|\\.)*")\)`)

// shellQuote quotes s for a POSIX shell, if it needs that.
func shellQuote(s string) string {
	if !strings.ContainsAny(s, " \t\r\n\"'`$&|;<>()[]{}*?!#~") {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}

var flags = strings.NewReplacer(
	"bad argument: both layers have", "wrong usage: both layers have",
	"polyq.Aggregate", "--agg",
	"polyq.By", "--by",
	"polyq.AssumeCRS", "--assume-crs",
	"polyq.Geodesic", "--geodesic",
	"polyq.Units", "--units",
	"polyq.IgnoreCRS", "--ignore-crs",
	"polyq.LayerName in Write", "--output-layer",
	"polyq.LayerName", "--layer",
	"polyq.MinWidth", "--min-width",
	"polyq.OnLeft", "--left-where",
	"polyq.OnRight", "--right-where",
	"polyq.Validate", "'polyq validate'",
	"polyq.Where", "--where",
)
