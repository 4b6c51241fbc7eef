package draw

// Numbers are classed by breaks: a class holds the numbers from one break up to, but not including, the next. Unless the
// user chooses them, the breaks are quantiles that have been moved to round numbers. That gives even steps for even
// data, and steps such as 1, 5, 20, 100 for skewed data.

import (
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/polyq/polyq/internal/column"
)

const (
	// rangeCount is about as many shades of a palette as the eye can match with a legend.
	rangeCount = 7
	// fewNumbers is the most that get a class each.
	fewNumbers = 10

	usualDigits = 4
	allDigits   = -1
)

// number returns a value as a float64, if it is a number that one can stand for. Larger integers
// are identifiers, and rounding would confuse them.
func number(v column.Value) (float64, bool) {
	if v.Kind == column.IsInt {
		return float64(v.Int), -1<<53 <= v.Int && v.Int <= 1<<53
	}
	return v.Float, v.Kind == column.IsFloat
}

// sortedNumbers returns the values that are not null, unless one of them is no number.
func sortedNumbers(values *column.Column) (numbers []float64, ok bool) {
	for row := range values.Len() {
		value := values.Value(row)
		if x, ok := number(value); ok {
			numbers = append(numbers, x)
		} else if value.Kind != column.IsNull {
			return nil, false
		}
	}
	slices.Sort(numbers)
	return numbers, true
}

// addNumbers gives a class to each number if there are few, and otherwise to each range between round breaks.
func (c *classes) addNumbers(sorted []float64, p palette) classifier {
	distinct := slices.Compact(slices.Clone(sorted))
	n := len(distinct)
	if n > fewNumbers {
		return c.addRanges(sorted, roundBreaks(sorted), p)
	}
	digits := digitsFor(distinct)
	for i, shade := range p.shades(n, sort.SearchFloat64s(distinct, 0), n-countUpTo(distinct, 0)) {
		c.add(numeral(distinct[i], digits), shade)
	}
	return func(value column.Value) uint8 {
		x, _ := number(value)
		return uint8(sort.SearchFloat64s(distinct, x))
	}
}

// addRanges gives a class to each range between breaks, and to the two open ends. An end without numbers stays out of the
// legend. It keeps its colour, so that maps with the same breaks can be compared.
func (c *classes) addRanges(sorted, breaks []float64, p palette) classifier {
	n := len(breaks)
	for i, shade := range p.shades(n+1, countUpTo(breaks, 0), n-sort.SearchFloat64s(breaks, 0)) {
		caption := ""
		switch {
		case i > 0 && i < n:
			caption = numeral(breaks[i-1], allDigits) + " to " + numeral(breaks[i], allDigits)
		case i == 0 && sorted[0] < breaks[0]:
			caption = "under " + numeral(breaks[0], allDigits)
		case i == n && sorted[len(sorted)-1] >= breaks[n-1]:
			caption = numeral(breaks[n-1], allDigits) + " and over"
		}
		c.add(caption, shade)
	}
	return func(value column.Value) uint8 {
		x, _ := number(value)
		return uint8(countUpTo(breaks, x))
	}
}

// countUpTo returns how many of some sorted numbers are at most x.
func countUpTo(sorted []float64, x float64) int {
	return sort.Search(len(sorted), func(i int) bool { return sorted[i] > x })
}

// roundBreaks returns breaks between many distinct numbers. Each range takes its share of the numbers that are
// left, give or take half, so one very common number uses up only one range.
func roundBreaks(sorted []float64) (breaks []float64) {
	sorted = sorted[countUpTo(sorted, math.Inf(-1)):countUpTo(sorted, math.MaxFloat64)] // the open ends take the infinities
	for left := rangeCount; left > 1; left-- {
		share := len(sorted) / left
		low := sorted[share/2]
		next := countUpTo(sorted, low)
		if next == len(sorted) { // the greatest number is so common that the break must come before it
			if next = sort.SearchFloat64s(sorted, low); next == 0 {
				break
			}
			low = sorted[next-1]
		}
		at := roundest(low, sorted[max(next, share*3/2)], sorted[share])
		breaks = append(breaks, at)
		sorted = sorted[sort.SearchFloat64s(sorted, at):]
	}
	return breaks
}

// roundest returns the roundest number above low and up to high: a multiple of the greatest possible of 1, 2 and 5 times
// a power of ten. Of several it takes the nearest to a target.
func roundest(low, high, target float64) float64 {
	if low < 0 && high >= 0 {
		return 0
	}
	size := max(-low, high)
	top := int(math.Ceil(math.Log10(size)))
	for exponent := top; exponent > top-15; exponent-- {
		for _, digit := range []float64{5, 2, 1} {
			step := digit * math.Pow10(exponent)
			best := math.NaN()
			nearest := math.Round(max(low, min(high, target)) / step)
			for _, times := range []float64{nearest - 1, nearest + 1, nearest} {
				x, _ := strconv.ParseFloat(strconv.FormatFloat(times*step, 'e', 14, 64), 64) // 3 times 0.1 is not 0.3
				if low < x && x <= high {
					best = x
				}
			}
			if !math.IsNaN(best) {
				return best
			}
		}
	}
	return high
}

// digitsFor returns how many significant digits tell distinct sorted numbers apart.
func digitsFor(numbers []float64) int {
	digits := usualDigits
	for i := 1; i < len(numbers); i++ {
		if numeral(numbers[i-1], digits) == numeral(numbers[i], digits) {
			digits, i = digits+1, 0
		}
	}
	return digits
}

// numeral rounds only fractions, and uses an exponent only where plain digits would be many.
func numeral(x float64, digits int) string {
	if digits == allDigits {
		return string(column.AppendFloat(nil, x))
	}
	if size := math.Abs(x); size < 1e16 && (x == math.Trunc(x) || size >= math.Pow10(digits-1)) {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}
