package column

// DuckDB writes the dates and timestamps infinity and -infinity to Parquet as the ends of their stored types. A column keeps
// those numbers, so they sort as they should and are copied to Parquet as they were. No other format has them, so their
// plain values are the last instant of 9999-12-31 and the first of 0001-01-01.

import "math"

// The days of 0000-01-01 and 9999-12-31, between which a finite Date lies.
const (
	FirstDay = -719528
	LastDay  = 2932896
)

// IsInfinite reports whether a row of a Date or a Timestamp is infinity or -infinity.
func (c *Column) IsInfinite(row int) bool {
	end := int64(math.MaxInt64)
	if c.Type == Date {
		end = math.MaxInt32
	}
	return c.Ints[row] >= end || c.Ints[row] <= -end
}

// Finite returns the element behind the plain value of a row of a Date or a Timestamp.
func (c *Column) Finite(row int) int64 {
	const yearOne = -719162
	const nanoseconds = 9 // whose ends are in 1677 and 2262
	if !c.IsInfinite(row) || c.Scale == nanoseconds {
		return c.Ints[row]
	}
	perDay := int64(1)
	if c.Type == Timestamp {
		perDay = secondsPerDay * int64(math.Pow10(int(c.Scale)))
	}
	return min(max(c.Ints[row], yearOne*perDay), (LastDay+1)*perDay-1)
}

// IsFinite reports whether a number is neither infinite nor NaN.
func IsFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
