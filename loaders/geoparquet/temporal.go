package geoparquet

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/loaders/internal/record"
)

// Dates become values of type Date. Times, timestamps and intervals become text in the form of ISO 8601.

const (
	secondsPerDay   = 24 * 60 * 60
	clockLayout     = "15:04:05.999999999"
	timestampLayout = time.DateOnly + "T" + clockLayout
)

func dateScalar(leaf *node) scalar {
	outOfRange := fieldNote(leaf.path, "has dates outside the years 0 to 9999, which are read as null")
	return scalar{record.Date, func(b []byte, warn func(record.Note)) any {
		date := time.Unix(signed(b)*secondsPerDay, 0).UTC()
		if date.Year() < 0 || date.Year() > 9999 {
			warn(outOfRange)
			return nil
		}
		return date.Format(time.DateOnly)
	}}
}

func timeScalar(t *format.TimeType) scalar {
	return instantScalar(clockLayout, t.Unit, t.IsAdjustedToUTC)
}

func timestampScalar(t *format.TimestampType) scalar {
	return instantScalar(timestampLayout, t.Unit, t.IsAdjustedToUTC)
}

// instantScalar reads a count of units since the start of 1970.
func instantScalar(layout string, unit format.TimeUnit, isUTC bool) scalar {
	if isUTC {
		layout += "Z"
	}
	return exact(record.String, func(b []byte) any {
		nanoseconds := unit.Value.Duration().Nanoseconds()
		perSecond := int64(time.Second) / nanoseconds
		count := signed(b)
		return time.Unix(count/perSecond, count%perSecond*nanoseconds).UTC().Format(layout)
	})
}

// int96Value reads the timestamp of Spark and Impala: nanoseconds of the day, and then the Julian day.
func int96Value(b []byte) any {
	const julianDayOf1970 = 2440588
	days := signed(b[8:]) - julianDayOf1970
	return time.Unix(days*secondsPerDay, signed(b[:8])).UTC().Format(timestampLayout)
}

func intervalValue(b []byte) any {
	months := binary.LittleEndian.Uint32(b)
	days := binary.LittleEndian.Uint32(b[4:])
	seconds := float64(binary.LittleEndian.Uint32(b[8:])) / 1000
	return fmt.Sprintf("P%dM%dDT%sS", months, days, strconv.FormatFloat(seconds, 'f', -1, 64))
}
