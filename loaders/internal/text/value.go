package text

import (
	"encoding/json"
	"strconv"
	"strings"
	"time"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/loaders/internal/record"
)

// AppendValue appends the text of a value that record.NormalizeValue has returned. It puts no quotes around a
// string, and appends nothing for nil.
func AppendValue(b []byte, v any) []byte {
	switch v := v.(type) {
	case string:
		return append(b, v...)
	case int64:
		return strconv.AppendInt(b, v, 10)
	case float64:
		return AppendReal(b, v)
	case bool:
		return strconv.AppendBool(b, v)
	case json.RawMessage:
		return append(b, v...)
	}
	return b
}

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

// ParseValue gives s the type t, which the kinds of its whole column have settled, so it cannot fail.
func ParseValue(s string, t record.Type, kinds record.Kinds) any {
	s = strings.TrimSpace(s)
	if s == "" || record.IsNullWord(s) {
		return nil
	}
	if unsigned, ok := strings.CutPrefix(s, TypesetMinus); ok {
		s = "-" + unsigned
	}
	switch t {
	case record.Int:
		n, _ := strconv.ParseInt(s, 10, 64)
		return n
	case record.Float:
		x, _ := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
		return x
	case record.Date:
		date, _ := calendar.ParseDate(s)
		if kinds&record.HasMonthFirst != 0 {
			return date.MonthFirst.String()
		}
		return date.DayFirst.String()
	}
	return strings.EqualFold(s, "true")
}
