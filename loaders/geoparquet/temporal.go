package geoparquet

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
)

// Dates and timestamps have types of their own. Times and intervals become text in the form of ISO 8601.

const (
	secondsPerDay = 24 * 60 * 60
	clockLayout   = "15:04:05.999999999"
)

func (s *selection) dates() column.Column {
	const firstDay, lastDay = -719528, 2932896 // 0000-01-01 and 9999-12-31
	outOfRange := fieldNote(s.leaf.path, "has dates outside the years 0 to 9999, which are read as null")
	c := s.integers()
	for i, day := range c.Ints {
		if day < firstDay || day > lastDay {
			s.warn(i, outOfRange)
			c.Ints[i] = 0
			s.setNull(&c, i)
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
	return scalar{field, (*selection).integers}
}

// timeScalar reads a count of units since midnight.
func timeScalar(t *format.TimeType) scalar {
	layout := clockLayout
	if t.IsAdjustedToUTC {
		layout += "Z"
	}
	return spelled(column.String, func(b []byte) string {
		nanoseconds := t.Unit.Value.Duration().Nanoseconds()
		perSecond := int64(time.Second) / nanoseconds
		count := signed(b)
		return time.Unix(count/perSecond, count%perSecond*nanoseconds).UTC().Format(layout)
	})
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
