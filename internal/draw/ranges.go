package draw

import (
	"math"
	"slices"
	"sort"
	"strconv"
)

// rangeCount is about as many shades of a ramp as the eye can match with a legend.
const rangeCount = 7

// number returns a value as a float64, if it is a number that one can stand for. Larger integers
// are identifiers, and rounding would confuse them.
func number(value any) (float64, bool) {
	switch v := value.(type) {
	case float64:
		return v, true
	case float32:
		return float64(v), true
	case int64:
		return float64(v), -1<<53 <= v && v <= 1<<53
	case int:
		return number(int64(v))
	case int32:
		return float64(v), true
	}
	return 0, false
}

func missing(value any) bool {
	x, _ := number(value)
	return value == nil || math.IsNaN(x)
}

// sortedNumbers returns the values that are not missing, or nil unless all are numbers.
func sortedNumbers(values []any) []float64 {
	var numbers []float64
	for _, value := range values {
		if missing(value) {
			continue
		}
		x, ok := number(value)
		if !ok {
			return nil
		}
		numbers = append(numbers, x)
	}
	slices.Sort(numbers)
	return numbers
}

// addRanges gives a class to each number if there are few, and otherwise to each quantile.
func (c *classes) addRanges(sorted []float64, r ramp) func(value any) uint8 {
	lows := slices.Compact(slices.Clone(sorted))
	highs := lows
	if len(lows) > len(palette) {
		lows, highs = quantiles(sorted)
	}
	digits := digitsFor(slices.Concat(lows, highs))
	for i := range lows {
		label := numeral(lows[i], digits)
		if highs[i] != lows[i] {
			label += " to " + numeral(highs[i], digits)
		}
		c.add(label, r.step(i, len(lows)))
	}
	return func(value any) uint8 {
		x, _ := number(value)
		return uint8(sort.SearchFloat64s(highs, x))
	}
}

// quantiles returns the least and greatest number of each range. Equal numbers stay together, and
// each range takes its share of what is left, so one very common number uses up only one.
func quantiles(sorted []float64) (lows, highs []float64) {
	for left := rangeCount; len(sorted) > 0; left-- {
		high := sorted[(len(sorted)-1)/left]
		lows, highs = append(lows, sorted[0]), append(highs, high)
		sorted = sorted[sort.Search(len(sorted), func(i int) bool { return sorted[i] > high }):]
	}
	return lows, highs
}

// digitsFor returns how many significant digits tell the numbers apart; at least four.
func digitsFor(numbers []float64) int {
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	digits := 4
	for i := 1; i < len(numbers); i++ {
		if numeral(numbers[i-1], digits) == numeral(numbers[i], digits) {
			digits, i = digits+1, 0
		}
	}
	return digits
}

// numeral rounds only fractions, and uses an exponent only where plain digits would be many.
func numeral(x float64, digits int) string {
	if size := math.Abs(x); size < 1e16 && (x == math.Trunc(x) || size >= math.Pow10(digits-1)) {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}
