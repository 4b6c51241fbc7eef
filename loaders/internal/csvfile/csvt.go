package csvfile

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A .csvt file is GDAL's way to give the types of a CSV file's columns: one line, with an entry such as
// "Integer" or "Real(10.2)" for each.

// A declaration is what a .csvt file says of one column.
type declaration uint8

const (
	undeclared declaration = iota
	declaredText
	declaredInt
	declaredReal
	declaredBool
	declaredDate
	declaredInstant
	declaredX
	declaredY
	declaredShape
)

var declarations = map[string]declaration{
	"string": declaredText, "time": declaredText, "datetime": declaredInstant,
	"integer": declaredInt, "integer64": declaredInt, "integer(boolean)": declaredBool, "real": declaredReal, "date": declaredDate,
	"coordx": declaredX, "point(x)": declaredX, "coordy": declaredY, "point(y)": declaredY, "wkt": declaredShape,
}

// csvtEntry matches one entry and the delimiter after it. Its groups are the name and what is in brackets.
var csvtEntry = regexp.MustCompile(`[\s"]*(\w*)\s*(\([^)]*\))?[^,;\t]*[,;\t]?`)

// parseTypes returns the declarations in the text of a .csvt file.
func parseTypes(csvt string) []declaration {
	if csvt == "" {
		return nil
	}
	var types []declaration
	for _, entry := range csvtEntry.FindAllStringSubmatch(strings.ToLower(csvt), record.MaxFields+1) {
		name, brackets := entry[1], entry[2]
		declared, hasSubtype := declarations[name+brackets]
		if !hasSubtype {
			declared = declarations[name]
		}
		types = append(types, declared)
	}
	return types
}

// kinds returns what a column has before any value is seen, so that an empty one still gets its type.
func (t declaration) kinds() record.Kinds {
	switch t {
	case declaredText:
		return record.HasText
	case declaredInt:
		return record.HasInt
	case declaredReal, declaredX, declaredY:
		return record.HasInt | record.DeclaredFloat
	case declaredBool:
		return record.HasBool
	case declaredDate:
		return record.HasDate
	case declaredInstant:
		return record.HasInstant
	}
	return 0
}

// respell returns a cell of a declared type as an undeclared one of that type would be written, 7 for 007,
// and its kind. The kind is record.HasText if the cell does not fit the type.
func (t declaration) respell(s string) (string, record.Kinds) {
	s = strings.TrimSpace(s)
	if s == "" || record.IsNullWord(s) {
		return "", 0
	}
	switch t {
	case declaredBool:
		switch strings.ToLower(s) {
		case "1", "true", "t", "yes", "y":
			return "true", record.HasBool
		case "0", "false", "f", "no", "n":
			return "false", record.HasBool
		}
		return s, record.HasText
	case declaredDate:
		date, _ := calendar.ParseDeclaredDate(s)
		if len(s) == len("yyyymmdd") && date.DayFirst != 0 && date.DayFirst == date.MonthFirst {
			s = date.DayFirst.String()
		}
		return s, text.DateKind(s)
	}
	if n, err := strconv.ParseInt(s, 10, 64); err == nil {
		if t == declaredInt {
			return s, record.IntKind(n)
		}
		return s, record.HasInt
	}
	if isDecimal(s) {
		return s, record.HasFloat
	}
	kind := kindOf(s)
	if !kind.IsNumber() {
		kind = record.HasText
	}
	return s, kind
}

// isInstant reports whether s is a date and a time as ISO 8601 writes them, with or without a zone.
func isInstant(s string) bool {
	_, err := time.Parse(time.RFC3339, s)
	if err != nil {
		_, err = time.Parse("2006-01-02T15:04:05", s)
	}
	return err == nil
}

// gdalInstant matches a date and a time as GDAL writes them: 2021/05/04 07:30:00.500+02, or +0530, or no zone.
var gdalInstant = regexp.MustCompile(`^\d{4}/\d\d/\d\d \d\d:\d\d:\d\d(\.\d+)?([+-]\d\d(\d\d)?)?$`)

// respellInstant returns such a one as ISO 8601 has it, until the next call, and any other text as it is.
func (d *decoder) respellInstant(s string) string {
	if !gdalInstant.MatchString(s) {
		return s
	}
	clock, zone := s, ""
	if i := strings.IndexAny(s, "+-"); i >= 0 {
		clock, zone = s[:i], s[i:]
	}
	d.instant = append(d.instant[:0], clock...)
	b := d.instant
	b[4], b[7], b[10] = '-', '-', 'T'
	switch len(zone) {
	case len("+02"):
		b = append(append(b, zone...), ":00"...)
	case len("+0530"):
		b = append(append(append(b, zone[:3]...), ':'), zone[3:]...)
	}
	d.instant = b
	s, _ = text.View(b)
	return s
}
