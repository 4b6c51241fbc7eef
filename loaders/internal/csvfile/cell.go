package csvfile

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// kindOf returns the kind of value that a cell could hold, or 0 if it is empty. A cell is a number only
// if reading it as one loses nothing, so 00501, +27 and 12E3, which may be codes, are text.
func kindOf(s string, delimiter byte) record.Kinds {
	trimmed := strings.TrimSpace(s)
	switch {
	case trimmed == "":
		return 0
	case calendar.IsISODate(s):
		return record.HasDate
	case record.IsNullWord(trimmed):
		return record.HasMissing
	case strings.EqualFold(trimmed, "true"), strings.EqualFold(trimmed, "false"):
		return record.HasBool
	}
	kind := numberKind(trimmed, delimiter)
	if kind == record.HasText || kind == record.HasCode {
		if date := text.DateKind(s); date != record.HasText {
			return date
		}
	}
	if kind != record.HasText {
		return kind
	}
	if unsigned, ok := strings.CutPrefix(trimmed, text.TypesetMinus); ok && unsigned != "" {
		return numberKind("-"+unsigned, delimiter)
	}
	if hasUnit(trimmed) {
		return record.HasUnit
	}
	return record.HasText
}

// hasUnit reports whether s is a number with a currency, a percent sign or a common unit of measure.
func hasUnit(s string) bool {
	first, size := utf8.DecodeRuneInString(s)
	hasCurrency := (first == '$' || first >= utf8.RuneSelf) && unicode.Is(unicode.Sc, first)
	if hasCurrency {
		s = strings.TrimSpace(s[size:])
	}
	if s == "" || s[0] != '-' && (s[0] < '0' || s[0] > '9') {
		return false
	}
	unit := strings.TrimLeft(s, "-0123456789., ")
	if !strings.ContainsAny(s[:len(s)-len(unit)], "0123456789") {
		return false
	}
	switch strings.TrimSpace(unit) {
	case "":
		return hasCurrency
	case "%", "$", "€", "£", "°", "°C", "mm", "cm", "m", "km", "ft", "mi", "m2", "m²", "km2", "km²", "ha", "acres", "kg":
		return true
	}
	return false
}

// numberKind returns the kind of number that s is, or else record.HasText or record.HasCode.
//
// The mark in 1,234 or 1.234 may separate decimals or thousands. A semicolon between cells suggests a
// decimal comma, and any other delimiter a decimal point. With the other mark such a number is doubtful.
func numberKind(s string, delimiter byte) record.Kinds {
	unsigned := strings.TrimPrefix(s, "-")
	digits := 0
	for digits < len(unsigned) && '0' <= unsigned[digits] && unsigned[digits] <= '9' {
		digits++
	}
	rest := unsigned[digits:]

	if digits > 1 && unsigned[0] == '0' {
		return record.HasCode
	}
	if rest == "" {
		n, err := strconv.ParseInt(s, 10, 64)
		if err != nil {
			return record.HasText
		}
		return record.IntKind(n)
	}

	fitsGroup := digits > 0 && digits <= 3 // a thousands separator could follow the leading digits
	mayBeThousands := fitsGroup && len(rest) == len(",000") && unsigned[0] != '0'

	hasComma := digits > 0 && rest[0] == ',' && len(rest) > 1
	if hasComma && isDecimal(strings.Replace(s, ",", ".", 1)) {
		if mayBeThousands && delimiter != ';' {
			return record.HasAmbiguousComma
		}
		return record.HasCommaFloat
	}

	hasPoint := rest[0] == '.'
	hasSignedExponent := !hasPoint && digits > 0 && strings.ContainsAny(rest, "+-") // as in 1e-5
	if (hasPoint || hasSignedExponent) && isDecimal(s) {
		if hasPoint && mayBeThousands && delimiter == ';' {
			return record.HasAmbiguousPoint
		}
		return record.HasFloat
	}

	if fitsGroup && thousandsGroups.MatchString(rest) {
		return record.HasGrouped
	}
	return record.HasText
}

// thousandsGroups matches what follows the first digits of a number with its thousands separated.
var thousandsGroups = regexp.MustCompile(`^(?:[,.' \x{a0}\x{202f}]\d{3})+(?:[,.]\d+)?$`)

func isDecimal(s string) bool {
	_, ok := text.Decimal(s)
	return ok
}

// isFormula reports whether a spreadsheet would run s as a formula (CSV injection). It ignores leading
// apostrophes, so that unescapeFormula gives back text that starts with one too.
func isFormula(s string) bool {
	s = strings.TrimLeft(s, "'")
	if s != "" && (s[0] == '\t' || s[0] == '\r') {
		return true
	}
	s = strings.TrimLeft(s, " \n")
	hasOperator := s != "" && strings.IndexByte("=+-@", s[0]) >= 0
	return hasOperator && !isDecimal(s)
}

// unescapeFormula removes the apostrophe that appendText puts before a formula.
func unescapeFormula(s string) string {
	if strings.HasPrefix(s, "'") && isFormula(s) {
		return s[1:]
	}
	return s
}
