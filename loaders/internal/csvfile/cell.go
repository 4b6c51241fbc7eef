package csvfile

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// kindOf says what a cell could be. It is a number only if nothing is lost by that, so 00501, +27
// and 12E3 are text.
func kindOf(s string, delimiter byte) record.Kinds {
	s = strings.TrimSpace(s)
	unsigned := strings.TrimPrefix(s, "-")
	rest := strings.TrimLeft(unsigned, "0123456789")
	digits := len(unsigned) - len(rest)
	switch {
	case s == "":
		return 0
	case record.Missing(s):
		return record.HasMissing
	case strings.EqualFold(s, "true"), strings.EqualFold(s, "false"):
		return record.HasBool
	case len(s) == len(time.DateOnly) && s[4] == '-':
		if _, err := time.Parse(time.DateOnly, s); err == nil {
			return record.HasDate
		}
	}
	// A semicolon between cells suggests a decimal comma, and any other delimiter a decimal point.
	// The other mark, before three digits, may be for thousands.
	doubtful := digits > 0 && digits <= 3 && len(rest) == len(",000") && unsigned[0] != '0'
	switch {
	case digits > 1 && unsigned[0] == '0':
	case rest == "":
		if n, err := strconv.ParseInt(s, 10, 64); err == nil {
			return record.IntKind(n)
		}
	case rest[0] == ',' && digits > 0 && len(rest) > 1 && decimal(strings.Replace(s, ",", ".", 1)):
		if doubtful && delimiter != ';' {
			return record.HasDoubtfulComma
		}
		return record.HasCommaFloat
	case (rest[0] == '.' || digits > 0 && strings.ContainsAny(rest, "+-")) && decimal(s):
		if doubtful && delimiter == ';' && rest[0] == '.' {
			return record.HasDoubtfulPoint
		}
		return record.HasFloat
	case digits > 0 && digits <= 3 && groups.MatchString(rest):
		return record.HasGrouped
	}
	return record.HasText
}

// groups matches what follows the first digits of a number with its thousands separated.
var groups = regexp.MustCompile(`^(?:[,.' \x{a0}\x{202f}]\d{3})+(?:[,.]\d+)?$`)

func decimal(s string) bool {
	x, n := text.Float([]byte(s))
	return n == len(s) && !math.IsInf(x, 0)
}

// formula reports whether a spreadsheet would run s, but for any apostrophes before it.
func formula(s string) bool {
	s = strings.TrimLeft(s, "'")
	if s != "" && (s[0] == '\t' || s[0] == '\r') {
		return true
	}
	s = strings.TrimLeft(s, " \n")
	return s != "" && strings.IndexByte("=+-@", s[0]) >= 0 && !decimal(s)
}

// guard puts an apostrophe, which to a spreadsheet means text, before a formula. unguard undoes it.
func guard(s string) string {
	if formula(s) {
		return "'" + s
	}
	return s
}

func unguard(s string) string {
	if strings.HasPrefix(s, "'") && formula(s) {
		return s[1:]
	}
	return s
}
