package text

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// DateKind returns the kind of date that s is, or record.HasText if it is none. A time of day makes it
// text, except for the midnight that spreadsheets and ArcGIS put after a date such as 3/25/2019.
func DateKind(s string) record.Kinds {
	if calendar.IsISODate(s) {
		return record.HasDate
	}
	date, ok := calendar.ParseDate(s)
	if !ok {
		return record.HasText
	}
	startsISO := len(s) >= len(time.DateOnly) && s[4] == '-' && s[7] == '-' && isDigit(s[0]) && isDigit(s[9])
	switch {
	case date.Clock != 0, date.HasClock && startsISO:
		return record.HasText
	case date.DayFirst == 0 && date.MonthFirst == 0:
		return record.HasShortYear
	case date.MonthFirst == 0:
		return record.HasDayFirst
	case date.DayFirst == 0:
		return record.HasMonthFirst
	case date.DayFirst != date.MonthFirst:
		return record.HasAmbiguousDate
	}
	return record.HasOtherDate
}

// TypesetMinus is the minus sign of text copied from a page.
const TypesetMinus = "−"

// AppendParsed adds text to a column whose type the kinds of all its values have settled. It returns false if the text
// is not of that type, which means that the file has changed since.
func AppendParsed(c *column.Column, s string, kinds record.Kinds) bool {
	s = strings.TrimSpace(s)
	if s == "" || record.IsNullWord(s) {
		c.AppendNull()
		return true
	}
	if unsigned, ok := strings.CutPrefix(s, TypesetMinus); ok {
		s = "-" + unsigned
	}
	switch c.Type {
	case column.Int:
		n, err := strconv.ParseInt(PlainNumber(s, kinds), 10, 64)
		c.Ints = append(c.Ints, n)
		return err == nil
	case column.Float:
		x, ok := Decimal(PlainNumber(s, kinds))
		c.Floats = append(c.Floats, x)
		return ok
	case column.Date:
		date, _ := calendar.ParseDate(s)
		day := date.DayFirst
		if kinds&record.HasMonthFirst != 0 {
			day = date.MonthFirst
		}
		const secondsPerDay = 24 * 60 * 60
		c.Ints = append(c.Ints, day.Midnight().Unix()/secondsPerDay)
		return day != 0
	}
	isTrue := strings.EqualFold(s, "true")
	return c.AppendValue(column.BoolValue(isTrue)) && (isTrue || strings.EqualFold(s, "false"))
}

// PlainNumber respells a number of a column with these kinds, with a decimal point and nothing between its thousands.
func PlainNumber(s string, kinds record.Kinds) string {
	if kinds&(record.HasGrouped|record.HasCommaFloat|record.HasAmbiguousComma) == 0 {
		return s
	}
	mark := rune(kinds.DecimalMark())
	return strings.Map(func(r rune) rune {
		switch {
		case r == mark:
			return '.'
		case strings.ContainsRune(GroupMarks, r):
			return -1
		}
		return r
	}, s)
}

// GroupMarks are the characters that may separate thousands.
const GroupMarks = ",.'’ \u00a0\u2009\u202f"

// Decimal reads a finite decimal number that is the whole of s.
func Decimal(s string) (x float64, ok bool) {
	x, n := Float([]byte(s))
	return x, n == len(s) && !math.IsInf(x, 0)
}
