package csvfile

import (
	"net/netip"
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
func kindOf(s string) record.Kinds {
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
	kind := numberKind(trimmed)
	if kind == record.HasText || kind == record.HasCode {
		if date := text.DateKind(s); date != record.HasText {
			return date
		}
	}
	if kind != record.HasText {
		return kind
	}
	if unsigned, ok := strings.CutPrefix(trimmed, text.TypesetMinus); ok && unsigned != "" {
		return numberKind("-" + unsigned)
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
// The mark in 1,234 or 1.234 may separate decimals or thousands. That is left to [record.Kinds.DecimalMark].
func numberKind(s string) record.Kinds {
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
		if mayBeThousands && isDigits(rest[1:]) {
			return record.HasAmbiguousComma
		}
		return record.HasCommaFloat
	}

	hasPoint := rest[0] == '.'
	hasSignedExponent := !hasPoint && digits > 0 && strings.ContainsAny(rest, "+-") // as in 1e-5
	if (hasPoint || hasSignedExponent) && isDecimal(s) {
		if hasPoint && mayBeThousands && isDigits(rest[1:]) {
			return record.HasAmbiguousPoint
		}
		return record.HasFloat
	}

	if fitsGroup && unsigned[0] != '0' {
		return groupedKind(s, rest)
	}
	return record.HasText
}

// groupedKind is numberKind for a number whose thousands may be separated. rest is what follows its first digits.
func groupedKind(s, rest string) record.Kinds {
	separator, size := utf8.DecodeRuneInString(rest)
	if !strings.ContainsRune(text.GroupMarks, separator) {
		return record.HasText
	}
	group := rest[:size]
	fraction := rest
	for strings.HasPrefix(fraction, group) && len(fraction) >= size+3 && isDigits(fraction[size:size+3]) {
		fraction = fraction[size+3:]
	}
	kind := record.HasGrouped
	switch separator {
	case ',':
		kind |= record.HasCommaGroups
	case '.':
		kind |= record.HasPointGroups
	}
	switch {
	case fraction == rest || strings.HasPrefix(fraction, group):
		return record.HasText
	case fraction == "":
		return groupedIntKind(s, kind)
	case !isDigits(fraction[1:]):
		return record.HasText
	case fraction[0] == '.':
		return kind | record.HasFloat
	case fraction[0] == ',':
		return kind | record.HasCommaFloat
	}
	return record.HasText
}

// groupedIntKind adds the kind of a whole number to that of its groups.
func groupedIntKind(s string, groups record.Kinds) record.Kinds {
	if _, err := netip.ParseAddr(s); err == nil { // such as 192.168.100.200
		return record.HasCode
	}
	n, err := strconv.ParseInt(text.PlainNumber(s, groups), 10, 64)
	if err != nil {
		return record.HasText
	}
	return groups | record.IntKind(n)
}

func isDigits(s string) bool { return s != "" && strings.TrimLeft(s, "0123456789") == "" }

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
