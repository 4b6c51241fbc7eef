package geoparquet

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Dates and timestamps have types of their own. Times and intervals become text in the form of ISO 8601.

const (
	secondsPerDay = 24 * 60 * 60
	clockLayout   = "15:04:05.999999999"
)

// warnOfInfinities tells of the rows whose plain values are not those of the file.
func (s *selection) warnOfInfinities(c *column.Column) {
	notes := map[int64]record.Note{}
	for i, n := range c.Ints {
		if !c.IsInfinite(i) {
			continue
		}
		if _, known := notes[n]; !known {
			message := fmt.Sprintf("column %s has an infinite date or time; except in a copy as Parquet, it is %s", s.leaf.path, c.AppendText(nil, i))
			notes[n] = record.Note{Kind: record.WarnAttribute, Message: message}
		}
		s.warn(i, notes[n])
	}
}

func (s *selection) dates() column.Column {
	c := s.integers()
	s.warnOfInfinities(&c)
	for i, day := range c.Ints {
		if (day < column.FirstDay || day > column.LastDay) && !c.IsInfinite(i) {
			s.err = s.fail(i, record.Unsupported("the date is outside the years 0 to 9999"))
			break
		}
	}
	return c
}

func timestampScalar(t *format.TimestampType) scalar {
	field := column.Field{Type: column.Timestamp, Scale: 9, UTC: t.IsAdjustedToUTC}
	switch t.Unit.Value.(type) {
	case *format.MilliSeconds:
		field.Scale = 3
	case *format.MicroSeconds:
		field.Scale = 6
	}
	return scalar{field: field, read: (*selection).timestamps}
}

func (s *selection) timestamps() column.Column {
	c := s.integers()
	s.warnOfInfinities(&c)
	return c
}

// timeScalar reads a count of units since midnight.
func timeScalar(t *format.TimeType) scalar {
	layout := clockLayout
	if t.IsAdjustedToUTC {
		layout += "Z"
	}
	unit := t.Unit.Value
	return converted(column.String, func(b []byte) (column.Value, error) { return timeValue(signed(b), unit.Duration(), layout) })
}

func timeValue(count int64, unit time.Duration, layout string) (column.Value, error) {
	perDay := int64(24 * time.Hour / unit)
	if count < 0 || count > perDay {
		return column.Value{}, record.Corrupt("the time is not one of a day")
	}
	clock := time.Time{}.Add(time.Duration(count) * unit).Format(layout)
	if count == perDay { // the midnight that ends a day
		clock = "24" + clock[len("00"):]
	}
	return column.TextValue(clock), nil
}

// int96Text reads the timestamp of Spark and Impala: nanoseconds of the day, and then the Julian day. No count of 64
// bits has both its range and its precision.
func int96Text(b []byte) string {
	const julianDayOf1970 = 2440588
	days := signed(b[8:]) - julianDayOf1970
	return time.Unix(days*secondsPerDay, signed(b[:8])).UTC().Format(time.DateOnly + "T" + clockLayout)
}

func intervalText(b []byte) string {
	months := binary.LittleEndian.Uint32(b)
	days := binary.LittleEndian.Uint32(b[4:])
	seconds := float64(binary.LittleEndian.Uint32(b[8:])) / 1000
	return fmt.Sprintf("P%dM%dDT%sS", months, days, strconv.FormatFloat(seconds, 'f', -1, 64))
}
