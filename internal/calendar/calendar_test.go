package calendar_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/calendar"
)

func TestEveryDayInEverySpelling(t *testing.T) {
	layouts := []string{
		"2006-01-02", "2006/1/2", "2006.01.02", "2006年1月2日", "2006-Jan-02", "2 Jan 2006", "02-Jan-2006", "02Jan2006",
		"January 2, 2006", "Jan. 2 2006", " 2 January 2006 ",
	}
	for day := time.Date(2019, 12, 1, 0, 0, 0, 0, time.UTC); day.Year() < 2021; day = day.AddDate(0, 0, 1) {
		want := day.Format(time.DateOnly)
		require.True(t, calendar.IsISODate(want))
		for _, layout := range layouts {
			date, ok := calendar.ParseDate(day.Format(layout))
			got, certain := date.Certain()
			require.True(t, ok && certain, day.Format(layout))
			require.Equal(t, want, got.String())
		}
		for _, layout := range []string{"02/01/2006", "2.1.2006", "2. 1. 2006", "02-01-2006"} {
			date, _ := calendar.ParseDate(day.Format(layout))
			require.Equal(t, want, date.DayFirst.String())
			_, certain := date.Certain()
			require.Equal(t, day.Day() > 12 || day.Day() == int(day.Month()), certain, want)
		}
		date, _ := calendar.ParseDate(day.Format("1/2/2006"))
		require.Equal(t, want, date.MonthFirst.String())
	}
}

func TestDatesWithAClockOrAShortYear(t *testing.T) {
	const evening = 14*time.Hour + 30*time.Minute
	for s, want := range map[string]calendar.Date{
		"2019-03-25T14:30:00+02:00": {DayFirst: 20190325, MonthFirst: 20190325, HasClock: true, Clock: evening, HasZone: true, Offset: 2 * time.Hour},
		"3/25/2019 2:30 pm":         {MonthFirst: 20190325, HasClock: true, Clock: evening},
		"25/03/2019 0:00:00":        {DayFirst: 20190325, HasClock: true},
		"March 1st, 2019":           {DayFirst: 20190301, MonthFirst: 20190301},
		"20190325":                  {DayFirst: 20190325, MonthFirst: 20190325},
		"25/03/19":                  {},
		"25-Mar-19":                 {},
	} {
		got, ok := calendar.ParseDeclaredDate(s)
		assert.True(t, ok, s)
		assert.Equal(t, want, got, s)
	}
}

func TestTextThatIsNoDate(t *testing.T) {
	for _, s := range []string{
		"", "20190325", "2019-02-29", "13/13/2019", "1.2.3.4", "10.1.2", "1/2-2019", "1 2 2019", "1,2,2019", "2019-03-25-",
		"2019-03-25-7", "2019-03-25 or so", "May June 2019", "12 Market 2019", "2019-2020-01", "555-12-2019",
	} {
		_, ok := calendar.ParseDate(s)
		assert.False(t, ok || calendar.IsISODate(s), s)
	}
}

func TestClockAgainstPackageTime(t *testing.T) {
	for _, clock := range []string{"00:00:00", "23:59:59", "09:30:07", "24:00:00", "12:60:00", "12:00:60", "12:0x:00"} {
		want, err := time.Parse(time.DateTime, "1970-01-01 "+clock)
		got, ok := calendar.ParseDate("1970-01-01 " + clock)
		require.Equal(t, err == nil, ok, clock)
		if ok {
			assert.Equal(t, time.Duration(want.UnixNano()), got.Clock)
		}
	}
}
