// Package calendar reads dates as people write them.
package calendar

import (
	"strings"
	"time"
)

// People write one date in many ways: 2019-03-25, 2019/3/25, 25.03.2019, 3/25/2019, 25-Mar-2019,
// March 25, 2019. Each is three parts with marks between them, and perhaps a time of day after them.
//
// Where the year is last and the month is a number, the text alone may not say whether the day or the
// month is first. So ParseDate returns both readings, and the caller chooses: by the other values of
// the column, if it has seen them.

// A Day is a day of the calendar as the number yyyymmdd, so days sort as numbers do. 0 is no day.
type Day int32

// String returns the day as ISO 8601 writes it: 2019-03-25.
func (d Day) String() string { return string(appendDigits(nil, "0000-00-00", int64(d))) }

// A Date is what a text may mean as a date.
type Date struct {
	// The day meant if days come before months, and if they come after. They are equal where the order
	// does not matter, as in 2019-03-04 and 4 Mar 2019. Both are 0 if the year has only two digits.
	DayFirst, MonthFirst Day

	HasClock bool          // whether a time of day follows
	Clock    time.Duration // since midnight, in whatever zone it was written
	HasZone  bool          // whether that zone is named, which makes the date an instant
	Offset   time.Duration // by which it is ahead of UTC
}

func onDay(day Day) Date { return Date{DayFirst: day, MonthFirst: day} }

// Certain returns the day, if the text can mean only one.
func (d Date) Certain() (Day, bool) {
	day := max(d.DayFirst, d.MonthFirst)
	other := min(d.DayFirst, d.MonthFirst)
	return day, day != 0 && (other == 0 || other == day)
}

// ParseDate reports whether s is a date in any of the usual spellings, and returns what it may mean.
// It does not take digits alone, which are more often a number or a code.
func ParseDate(s string) (Date, bool) {
	if day := isoDay(s); day != 0 {
		return onDay(day), true
	}
	const longest = len("September 30th, 2019 12:00:00.000000000 AM +00:00")
	if len(s) < len("1/1/19") || len(s) > longest {
		return Date{}, false
	}
	var parts [3]datePart
	rest := strings.TrimSpace(s)
	for i := range parts {
		var ok bool
		if parts[i], rest, ok = cutDatePart(rest); !ok {
			return Date{}, false
		}
	}
	date, ok := arrange(parts[0], parts[1], parts[2])
	lastMark := parts[2].mark
	switch {
	case !ok:
		return Date{}, false
	case rest == "":
		return date, lastMark == "" || lastMark == "." || lastMark == "日"
	}
	if zone := strings.IndexAny(rest, "Z+-UG"); zone >= 0 { // U and G start UTC and GMT
		date.Offset, date.HasZone = parseZone(rest[zone:])
		rest = rest[:zone]
	}
	date.HasClock = true
	date.Clock, ok = parseClock(strings.TrimPrefix(rest, "T"))
	return date, ok
}

// IsISODate reports whether s is a date spelled exactly as 2019-03-25.
func IsISODate(s string) bool { return isoDay(s) != 0 }

// isoDay returns the day of such a date, or 0.
func isoDay(s string) Day {
	if len(s) != len(time.DateOnly) || s[4] != '-' || s[7] != '-' {
		return 0
	}
	n := 0
	for _, i := range [...]int{0, 1, 2, 3, 5, 6, 8, 9} {
		if !isDigit(s[i]) {
			return 0
		}
		n = 10*n + int(s[i]-'0')
	}
	return calendarDay(datePart{value: n / 10000}, datePart{value: n / 100 % 100}, datePart{value: n % 100})
}

// ParseDeclaredDate is ParseDate for a value that is known to be meant as a date. It takes 20190325 too.
func ParseDeclaredDate(s string) (Date, bool) {
	s = strings.TrimSpace(s)
	if len(s) == len("yyyymmdd") && strings.Trim(s, "0123456789") == "" {
		s = s[:4] + "-" + s[4:6] + "-" + s[6:]
	}
	return ParseDate(s)
}

// A datePart is a year, a month or a day.
type datePart struct {
	value  int
	digits int    // 0 for the name of a month
	mark   string // what follows it, without spaces
}

// cutDatePart reads the number or the month's name that starts s, and the marks after it.
func cutDatePart(s string) (part datePart, rest string, ok bool) {
	const yearDigits = 4
	for part.digits < len(s) && isDigit(s[part.digits]) {
		part.value = 10*part.value + int(s[part.digits]-'0')
		part.digits++
	}
	letters := part.digits
	for letters < len(s) && isLetter(s[letters]) {
		letters++
	}
	rest = s[part.digits:]
	switch word := s[part.digits:letters]; {
	case part.digits == 0:
		part.value = monthNumber(word)
		rest = s[letters:]
		if part.value == 0 {
			return part, "", false
		}
	case part.digits == yearDigits-1 || part.digits > yearDigits:
		return part, "", false
	case word == "st" || word == "nd" || word == "rd" || word == "th":
		rest = s[letters:]
	}
	for _, mark := range [...]string{"-", "/", ".", ",", "年", "月", "日"} {
		if strings.HasPrefix(rest, mark) {
			part.mark = mark
			rest = rest[len(mark):]
			break
		}
	}
	return part, strings.TrimLeft(rest, " "), true
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

// monthNumber returns the month whose English name starts with word, of three letters or more, or 0.
func monthNumber(word string) int {
	if len(word) < len("Jan") || len(word) > len("September") {
		return 0
	}
	const (
		initials = "jfmamjjasond"
		caseBit  = 'a' - 'A'
	)
	for i := range len(initials) {
		if word[0]|caseBit != initials[i] {
			continue
		}
		name := time.Month(i + 1).String()
		if len(word) <= len(name) && strings.EqualFold(word, name[:len(word)]) {
			return i + 1
		}
	}
	return 0
}

// arrange decides which of three parts are the year, the month and the day.
func arrange(a, b, c datePart) (Date, bool) {
	allNumbers := a.digits > 0 && b.digits > 0
	marksAgree := a.mark == b.mark && a.mark != "" && a.mark != "," || a.mark == "年" && b.mark == "月"
	if c.digits == 0 || a.digits+b.digits == 0 || allNumbers && !marksAgree {
		return Date{}, false
	}
	var date Date
	switch {
	case a.digits == 4:
		date = onDay(calendarDay(a, b, c))
	case allNumbers:
		date = Date{DayFirst: calendarDay(c, b, a), MonthFirst: calendarDay(c, a, b)}
	case a.digits == 0:
		date = onDay(calendarDay(c, a, b))
	default:
		date = onDay(calendarDay(c, b, a))
	}
	valid := date != Date{}
	if a.digits < 4 && c.digits < 4 {
		return Date{}, valid && c.digits == 2
	}
	return date, valid
}

// calendarDay returns the day with these parts, or 0 if the calendar has none.
func calendarDay(year, month, day datePart) Day {
	if month.digits > 2 || day.digits > 2 || month.value < 1 || month.value > 12 || day.value < 1 {
		return 0
	}
	const shortestMonth = 28
	if day.value > shortestMonth {
		last := time.Date(year.value, time.Month(month.value+1), 0, 0, 0, 0, 0, time.UTC)
		if day.value > last.Day() {
			return 0
		}
	}
	return Day(10000*year.value + 100*month.value + day.value)
}

// parseClock reads a time of day.
func parseClock(s string) (time.Duration, bool) {
	if clock, ok := parsePlainClock(s); ok {
		return clock, true
	}
	s = strings.ToUpper(strings.ReplaceAll(s, " ", ""))
	layouts := [...]string{"15:04:05", "15:04"}
	if strings.HasSuffix(s, "M") {
		layouts = [...]string{"3:04:05PM", "3:04PM"}
	}
	for _, layout := range layouts {
		if t, err := time.Parse(layout, s); err == nil {
			return t.Sub(t.Truncate(24 * time.Hour)), true
		}
	}
	return 0, false
}

// parsePlainClock quickly reads the usual spelling, 15:04:05.
func parsePlainClock(s string) (time.Duration, bool) {
	if len(s) != len(time.TimeOnly) || s[2] != ':' || s[5] != ':' {
		return 0, false
	}
	seconds := 0
	for i := 0; i < len(s); i += len("15:") {
		if !isDigit(s[i]) || s[i] > '5' || !isDigit(s[i+1]) {
			return 0, false
		}
		seconds = 60*seconds + 10*int(s[i]-'0') + int(s[i+1]-'0')
	}
	return time.Duration(seconds) * time.Second, seconds < 24*60*60
}
