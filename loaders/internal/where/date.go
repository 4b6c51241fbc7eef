package where

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Dates are text, and only those spelled as 2019-03-25 sort as text does. So text that meets a date is
// read as one. Each row is judged alone, and the answer does not depend on how a file is cut into batches.
// If a value such as 03/04/2019 gives one answer with its day first and another with its month first, the
// comparison is an error.

// partialDate matches a year, or a year and a month. As text, those sort rightly among dates.
var partialDate = regexp.MustCompile(`^\s*\d{4}(-\d\d)?\s*$`)

// dateComparison returns a function that compares values of a and b as dates, or nil if they cannot be
// dates. That function leaves undecided what should be compared in the usual way.
func (p *parser) dateComparison(op operator, a, b expr) func(x, y any) (result any, decided bool) {
	ordering := op.less != op.greater
	if a.constant {
		a, b = b, a
	}
	literal, isLiteral := "", false
	if b.constant {
		literal, isLiteral = b.eval(nil).(string)
	}
	date, isDate := parseDate(literal, a.date)
	_, certain := date.Certain()
	switch {
	case a.typ != textType && a.typ != anyType:
		return nil
	case isLiteral && a.date && !certain && (ordering || isDate) && !partialDate.MatchString(literal):
		p.fail("%s is a date, and %s is not one, or its day and month cannot be told apart; write it as '2019-03-25'", a.name, b.name)
		return nil
	case b.constant && !certain && (!isDate || !ordering), !b.constant && !ordering && !a.date && !b.date:
		return nil
	}
	meant := certain || a.date || b.date // whether one side is surely a date, so that the other should be
	return func(x, y any) (any, bool) {
		s, okS := x.(string)
		t, okT := y.(string)
		if !okS || !okT {
			return nil, false
		}
		first, okFirst := parseDate(s, meant)
		second, okSecond := parseDate(t, meant)
		if okFirst && okSecond {
			result := compareDates(op, first, second)
			if result == nil {
				p.rowErr = record.BadArgument("cannot compare %.40q with %.40q in field %s: the date is ambiguous, since day, month "+
					"and year cannot be told apart; write dates as 2019-03-25", s, t, a.name)
			}
			return result, true
		}
		other := s
		if okFirst {
			other = t
		}
		if !meant || !ordering || partialDate.MatchString(other) {
			return nil, false
		}
		if strings.ContainsAny(other, "0123456789") { // a mere word, such as "unknown", is as good as null
			p.rowErr = record.BadArgument("cannot compare %.40q in field %s with a date; write dates as 2019-03-25", other, a.name)
		}
		return nil, true
	}
}

// parseDate takes digits alone for a date only if one is expected.
func parseDate(s string, expected bool) (calendar.Date, bool) {
	if expected {
		return calendar.ParseDeclaredDate(s)
	}
	return calendar.ParseDate(s)
}

// compareDates returns "a op b" if that is the same for every reading of the two, and otherwise nil.
// A date without a time of day stands for its midnight.
func compareDates(op operator, a, b calendar.Date) any {
	var result any
	for _, x := range [...]calendar.Day{a.DayFirst, a.MonthFirst} {
		for _, y := range [...]calendar.Day{b.DayFirst, b.MonthFirst} {
			if x == 0 || y == 0 {
				continue
			}
			holds := op.holds(cmp.Or(cmp.Compare(x, y), cmp.Compare(a.Clock, b.Clock)))
			if result != nil && result != holds {
				return nil
			}
			result = holds
		}
	}
	return result
}
