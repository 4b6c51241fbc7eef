package expr

// Dates are text, and only those spelled as 2019-03-25 sort as text does. So text that meets a date is read as one.
// Each row is judged alone, and the answer does not depend on how a file is cut into batches. If a value such as
// 03/04/2019 gives one answer with its day first and another with its month first, the comparison is in doubt. That
// is an error if it leaves open whether the row is kept.
//
// Two times that name their zones are compared as instants. If only one does, both clocks are read as they are written.
// The field's type plays no part, since a copy of its file may have another, and every copy keeps a time's offset.

import (
	"cmp"
	"strings"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
)

// partialDate matches a year, or a year and a month. As text, those sort rightly among dates.
var partialDate = lazyRegexp(`^\s*\d{4}(-\d\d)?\s*$`)

// A dateRule says how a comparison reads its operands as dates.
type dateRule struct {
	op             operator
	field          string // for messages
	onlyTimestamps bool   // two fields are tested for equality, and any other text of theirs is no date
	meant          bool   // one side is surely a date, so the other should be

	literal string        // the operand that is a literal date, if one is
	date    calendar.Date // and what it means
}

// dateRule returns the rule for "a op b", or nil if the values are not to be read as dates.
func (p *parser) dateRule(op operator, a, b expr) *dateRule {
	if a.literal {
		a, b = b, a
	}
	if a.typ != textType && a.typ != anyType {
		return nil
	}
	if !b.literal {
		meant := a.is(column.Date) || b.is(column.Date)
		return &dateRule{op: op, field: a.name, onlyTimestamps: !meant && !op.orders(), meant: meant}
	}
	v := b.constant
	date, isDate := parseDate(v.Text, a.is(column.Date))
	_, certain := date.Certain()
	if a.is(column.Date) && v.Kind == column.IsText && !certain && (op.orders() || isDate) && !partialDate().MatchString(v.Text) {
		p.fail("%s is a date, and %s is not one, or its day and month cannot be told apart; write it as '2019-03-25'", a.name, b.name)
	}
	if !certain && (!isDate || !op.orders()) {
		return nil
	}
	rule := &dateRule{op: op, field: a.name, meant: certain || a.is(column.Date)}
	if isDate {
		rule.literal, rule.date = v.Text, date
	}
	return rule
}

// parseDate takes digits alone for a date only if one is expected.
func parseDate(s string, expected bool) (calendar.Date, bool) {
	if expected {
		return calendar.ParseDeclaredDate(s)
	}
	return calendar.ParseDate(s)
}

func (r *dateRule) read(s string) (calendar.Date, bool) {
	if s == r.literal {
		return r.date, s != ""
	}
	return parseDate(s, r.meant)
}

// compare returns "s op t" for a row. It leaves undecided what should be compared as text.
func (r *dateRule) compare(e *evaluation, s, t string) (answer truth, decided bool) {
	if r.onlyTimestamps && (!calendar.LooksLikeTimestamp(s) || !calendar.LooksLikeTimestamp(t)) {
		return unknown, false
	}
	first, firstOK := r.read(s)
	second, secondOK := r.read(t)
	if firstOK && secondOK {
		if first.HasZone && second.HasZone {
			first, second = first.InUTC(), second.InUTC()
		}
		answer = compareDates(r.op, first, second)
		if answer == unknown {
			e.note(doubt{r.field, s, t})
		}
		return answer, true
	}
	other := s
	if firstOK {
		other = t
	}
	if !r.meant || !r.op.orders() || partialDate().MatchString(other) {
		return unknown, false
	}
	if strings.ContainsAny(other, "0123456789") { // a mere word, such as "unknown", is as good as null
		e.note(doubt{field: r.field, text: other})
	}
	return unknown, true
}

// compareDates returns "a op b" if that is the same for every reading of the two. A date without a time of day stands
// for its midnight.
func compareDates(op operator, a, b calendar.Date) truth {
	answer := unknown
	for _, x := range [...]calendar.Day{a.DayFirst, a.MonthFirst} {
		for _, y := range [...]calendar.Day{b.DayFirst, b.MonthFirst} {
			if x == 0 || y == 0 {
				continue
			}
			holds := op.holds(cmp.Or(cmp.Compare(x, y), cmp.Compare(a.Clock, b.Clock)))
			if answer == holds.not() {
				return unknown
			}
			answer = holds
		}
	}
	return answer
}

// A doubt is a comparison that could not be made.
type doubt struct {
	field string
	text  string
	with  string // the second of two dates, or empty if the text is no date
}

func (e *evaluation) note(d doubt) {
	e.troubled = true
	e.doubts++
	e.doubt = d
}

func (d doubt) err() error {
	if d.with == "" {
		return misuse.Plainf("cannot compare %.40q in field %s with a date; write dates as 2019-03-25", d.text, d.field)
	}
	return misuse.Plainf("cannot compare %.40q with %.40q in field %s: the date is ambiguous, since day, month "+
		"and year cannot be told apart; write dates as 2019-03-25", d.text, d.with, d.field)
}
