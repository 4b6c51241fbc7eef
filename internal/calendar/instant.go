package calendar

import (
	"strconv"
	"strings"
	"time"
)

// InUTC returns the same instant as a clock in UTC shows it. A date without a zone stays as it is.
func (d Date) InUTC() Date {
	if d.Offset == 0 {
		return d
	}
	const fullDay = 24 * time.Hour
	d.Clock -= d.Offset
	d.Offset = 0
	days := 0
	switch {
	case d.Clock < 0:
		days = -1
	case d.Clock >= fullDay:
		days = 1
	}
	d.Clock -= time.Duration(days) * fullDay
	d.DayFirst, d.MonthFirst = d.DayFirst.plus(days), d.MonthFirst.plus(days)
	return d
}

func (d Day) plus(days int) Day {
	if d == 0 || days == 0 {
		return d
	}
	year, month, day := d.Midnight().AddDate(0, 0, days).Date()
	return Day(10000*year + 100*int(month) + day)
}

// parseZone reads Z, UTC or GMT, an offset such as +02:00, +0200 or +02, or both.
func parseZone(s string) (offset time.Duration, ok bool) {
	for _, name := range [...]string{"Z", "UTC", "GMT"} {
		s = strings.TrimPrefix(s, name)
	}
	if s == "" {
		return 0, true
	}
	hours, minutes, hasColon := strings.Cut(s[1:], ":")
	switch {
	case hasColon:
	case len(hours) == len("hhmm"):
		hours, minutes = hours[:2], hours[2:]
	default:
		minutes = "0"
	}
	h, hoursErr := strconv.ParseUint(hours, 10, 8)
	m, minutesErr := strconv.ParseUint(minutes, 10, 8)
	if s[0] != '+' && s[0] != '-' || hoursErr != nil || minutesErr != nil || h >= 24 || m >= 60 {
		return 0, false
	}
	offset = time.Duration(h)*time.Hour + time.Duration(m)*time.Minute
	if s[0] == '-' {
		offset = -offset
	}
	return offset, true
}

// LooksLikeTimestamp reports whether text begins as a date and a time of day do in ISO 8601.
func LooksLikeTimestamp(s string) bool {
	return len(s) >= len("2019-03-25T14:30") && s[4] == '-' && s[7] == '-' && s[13] == ':'
}

// AppendCanonical appends text as it is, unless it is a timestamp of ISO 8601. That gets the one spelling of its instant,
// or of its clock's reading if it has no zone. The bytes of those spellings sort as the times do.
func AppendCanonical(b []byte, s string) []byte {
	if !LooksLikeTimestamp(s) {
		return append(b, s...)
	}
	date, ok := ParseDate(s)
	utc := date.InUTC()
	if !ok || utc.DayFirst < 101 || utc.DayFirst > 9999_12_31 {
		return append(b, s...)
	}
	b = appendDigits(b, "0000-00-00T", int64(utc.DayFirst))
	hours, minutes := utc.Clock/time.Hour, utc.Clock/time.Minute%60
	b = appendDigits(b, "00:00:", int64(100*hours+minutes))
	b = appendDigits(b, "00.000000000", int64(utc.Clock%time.Minute))
	if date.HasZone {
		b = append(b, 'Z')
	}
	return b
}

// appendDigits appends a pattern with the digits of n in place of its last zeros.
func appendDigits(b []byte, pattern string, n int64) []byte {
	b = append(b, pattern...)
	for i := len(b) - 1; i >= len(b)-len(pattern); i-- {
		if b[i] == '0' {
			b[i] += byte(n % 10)
			n /= 10
		}
	}
	return b
}

// Midnight returns the start of the day in UTC.
func (d Day) Midnight() time.Time {
	return time.Date(int(d/10000), time.Month(d/100%100), int(d%100), 0, 0, 0, 0, time.UTC)
}
