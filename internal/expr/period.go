package expr

// This file has the functions of dates and times. They read a clock as it is written, in whatever zone, and take any
// spelling that a comparison takes. Text such as 03/04/2019 is an error only if its two readings give different results.

import (
	"strings"
	"time"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
)

// periods has, for each unit of DATE_TRUNC, what gives the start of the period that holds a time.
var periods = map[string]func(time.Time) time.Time{
	"year":    startOfMonths(12),
	"quarter": startOfMonths(3),
	"month":   startOfMonths(1),
	"week":    startOf(7 * day), // Go counts from a Monday
	"day":     startOf(day),
	"hour":    startOf(time.Hour),
	"minute":  startOf(time.Minute),
	"second":  startOf(time.Second),
}

func startOf(period time.Duration) func(time.Time) time.Time {
	return func(t time.Time) time.Time { return t.Truncate(period) }
}

func startOfMonths(months time.Month) func(time.Time) time.Time {
	return func(t time.Time) time.Time {
		year, month, _ := t.Date()
		return time.Date(year, month-(month-1)%months, 1, 0, 0, 0, 0, time.UTC)
	}
}

// A moment is the reading of a clock, and the zone that was written after it.
type moment struct {
	clock   time.Time // as if in UTC
	hasZone bool
	offset  time.Duration
}

// ofPeriod returns the values of a function of the start of the period that x lies in.
func (p *parser) ofPeriod(x expr, unit string, give func(e *evaluation, start moment) column.Value) vector {
	start := periods[unit]
	if f := x.field; f != nil && (f.Type == column.Date || f.Type == column.Timestamp) { // which need not become text
		step := tick(f.Field)
		perSecond, seconds := max(1, int64(time.Second/step)), max(1, int64(step/time.Second))
		return func(e *evaluation, rows []int, out []column.Value) {
			c := f.in(e)
			clear(out)
			for i, row := range rows {
				if !c.IsNull(row) {
					ticks := c.Finite(row)
					t := time.Unix(ticks/perSecond*seconds, ticks%perSecond*int64(step)).UTC()
					out[i] = give(e, moment{clock: start(t), hasZone: f.UTC})
				}
			}
		}
	}
	if x.typ != textType && x.typ != anyType {
		p.fail("%s is %s, where a date is needed", x.name, x.typ)
	}
	return p.unary(x, column.JSON, func(e *evaluation, v, _, _ *column.Value) column.Value {
		date, isDate := calendar.ParseDeclaredDate(v.Text)
		one, other := max(date.DayFirst, date.MonthFirst), min(date.DayFirst, date.MonthFirst)
		if !isDate || one == 0 {
			return e.lapse(v, "a date")
		}
		first := start(one.Midnight().Add(date.Clock))
		if other != 0 && other != one && !start(other.Midnight().Add(date.Clock)).Equal(first) {
			return e.fail(misuse.Plainf("the date %.40q is ambiguous, since day and month cannot be told apart; "+
				"write dates as 2019-03-25", v.Text))
		}
		return give(e, moment{first, date.HasZone, date.Offset})
	}).vector
}

func (p *parser) year(arguments []expr) expr {
	return computed(column.Int, p.ofPeriod(arguments[0], "year", func(_ *evaluation, start moment) column.Value {
		return column.IntValue(int64(start.clock.Year()))
	}))
}

func (p *parser) month(arguments []expr) expr {
	return computed(column.Int, p.ofPeriod(arguments[0], "month", func(_ *evaluation, start moment) column.Value {
		return column.IntValue(int64(start.clock.Month()))
	}))
}

func (p *parser) toDate(x expr) expr { return computed(column.Date, p.ofPeriod(x, "day", spellDate)) }

// dateTrunc gives a date for a day or any longer unit, and otherwise a time in the zone that it was given in.
func (p *parser) dateTrunc(arguments []expr) expr {
	var unit string
	if given := arguments[0].constant; given != nil {
		unit = strings.ToLower(given.Text)
	}
	x := arguments[1]
	switch unit {
	case "year", "quarter", "month", "week", "day":
		return computed(column.Date, p.ofPeriod(x, unit, spellDate))
	case "hour", "minute", "second":
		stored := column.Field{Type: column.DateTime}
		if x.is(column.Timestamp) {
			stored = x.stored
		}
		return storedAs(stored, p.ofPeriod(x, unit, spellTime))
	}
	p.fail("DATE_TRUNC needs a unit first: 'year', 'quarter', 'month', 'week', 'day', 'hour', 'minute' or 'second'")
	return x
}

func spellDate(e *evaluation, m moment) column.Value {
	return e.makeText(0, func(b []byte) []byte {
		b = m.clock.AppendFormat(b, time.RFC3339) // the one layout that is quick
		return b[:len(b)-len("T00:00:00Z")]
	})
}

func spellTime(e *evaluation, m moment) column.Value {
	if m.offset != 0 {
		m.clock = m.clock.Add(-m.offset).In(time.FixedZone("", int(m.offset/time.Second)))
	}
	return e.makeText(0, func(b []byte) []byte {
		b = m.clock.AppendFormat(b, time.RFC3339)
		if !m.hasZone {
			b = b[:len(b)-len("Z")]
		}
		return b
	})
}
