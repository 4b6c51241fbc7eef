package expr

// Most comparisons are of a field with a constant. A column's array sorts as its plain values do, so the constant can be
// put once in the array's own terms, as a pivot: the nearest element that the array could hold. Every row below the
// pivot then has one answer, every row above it another, and a row at the pivot a third. No value is converted, and
// the least and the greatest of some rows tell which answers those may have.

import (
	"math"
	"strings"
	"time"

	"github.com/polyq/polyq/internal/column"
)

// A threshold is the answers for the rows of a field.
type threshold struct {
	general blindTest
	field   *field
	answers [3]truth // below the pivot, at it and above it
}

// quickest returns a node for the comparison.
func (c *comparison) quickest() predicate {
	general, op := blindTest(c.answer), c.op
	a, b := c.a, c.b
	if a.constant != nil {
		a, b, op = b, a, operator{less: op.greater, equal: op.equal, greater: op.less}
	}
	if a.field != nil && b.field != nil && op == equal {
		return equality{general, a.field, b.field}
	}
	if op.orders() && !c.decimal && a.typ == numberType && b.typ == numberType && b.constant == nil {
		if op.greater {
			a, b = b, a
		}
		return inequality{general, a, b}
	}
	f, k := a.field, b.constant
	if f == nil || k == nil || k.Kind == column.IsNull {
		return general
	}
	// around returns the threshold for a pivot whose plain value has this order against the constant.
	around := func(sign int) threshold {
		return threshold{general, f, [3]truth{op.holds(-1), op.holds(sign), op.holds(+1)}}
	}
	n, _ := numberOf(k)
	switch f.Type {
	case column.String, column.DateTime:
		if c.dates == nil {
			return &textThreshold{around(0), trimPadding(k.Text)}
		}
	case column.Float32:
		if math.Abs(n.float) <= math.MaxFloat32 { // so narrow has made it the plain value of one
			return &numberThreshold[float64]{around(0), float64(float32(n.float)), -math.MaxFloat64, math.MaxFloat64, floatsOf}
		}
	case column.Float:
		sign := number{float: n.float}.compare(n)
		return &numberThreshold[float64]{around(sign), n.float, -math.MaxFloat64, math.MaxFloat64, floatsOf}
	case column.Bool:
		return &numberThreshold[int64]{around(0), int64(k.Kind - column.IsFalse), 0, 1, intsOf}
	case column.Int, column.Decimal:
		if pivot, sign, ok := c.numberPivot(f.Field, k); ok {
			return &numberThreshold[int64]{around(sign), pivot, math.MinInt64, math.MaxInt64, intsOf}
		}
	case column.Date, column.Timestamp:
		if pivot, sign, ok := datePivot(f.Field, c.dates); ok {
			least, greatest := datedRange(f.Field)
			return &numberThreshold[int64]{around(sign), pivot, least, greatest, intsOf}
		}
	}
	return general
}

// numberPivot returns the element of an Int or a Decimal that is nearest to k, and the order of its value against k.
func (c *comparison) numberPivot(f column.Field, k *column.Value) (pivot int64, sign int, ok bool) {
	n, _ := numberOf(k)
	if n.isInt && f.Scale == 0 {
		return n.int, 0, true
	}
	const exact = 1 << 50 // below this, rounding errors are much less than the step from one element to the next
	nearest := math.Round(n.float * math.Pow10(int(f.Scale)))
	if math.Abs(nearest) >= exact {
		return 0, 0, false
	}
	pivot = int64(nearest)
	v := column.IntValue(pivot)
	if f.Scale > 0 {
		v = column.DecimalValue(pivot, f.Scale)
	}
	sign, ok = c.order(&v, k)
	return pivot, sign, ok
}

const day = 24 * time.Hour

// tick returns the time that 1 stands for in a Date or a Timestamp.
func tick(f column.Field) time.Duration {
	if f.Type == column.Date {
		return day
	}
	return time.Second / time.Duration(math.Pow10(int(f.Scale)))
}

// datePivot returns the last element of a Date or a Timestamp that is not after a rule's date, and its order against that.
func datePivot(f column.Field, rule *dateRule) (pivot int64, sign int, ok bool) {
	if rule == nil {
		return 0, 0, false
	}
	date := rule.date
	if f.UTC {
		date = date.InUTC()
	}
	certain, isCertain := date.Certain()
	days, _ := column.ParseDate(certain.String())
	perDay := int64(day / tick(f))
	if date.Clock%tick(f) != 0 {
		sign = -1
	}
	return days*perDay + int64(date.Clock/tick(f)), sign, isCertain && max(days, -days) < math.MaxInt64/perDay
}

// datedRange returns the elements of a Date or a Timestamp whose text can be read as a date: the years 0 to 9999.
func datedRange(f column.Field) (least, greatest int64) {
	const firstDay, endDay = column.FirstDay, column.LastDay + 1
	perDay := int64(day / tick(f))
	if perDay > math.MaxInt64/endDay {
		return math.MinInt64, math.MaxInt64
	}
	return firstDay * perDay, endDay*perDay - 1
}

func intsOf(c *column.Column) []int64     { return c.Ints }
func floatsOf(c *column.Column) []float64 { return c.Floats }

// A numberThreshold is a threshold on a column that is stored as numbers.
type numberThreshold[T int64 | float64] struct {
	threshold
	pivot           T
	least, greatest T // an element beyond these, such as an infinity, is left to the general comparison
	array           func(*column.Column) []T
}

func (t *numberThreshold[T]) test(e *evaluation, rows []int, out []truth) {
	c := t.field.in(e)
	array := t.array(c)
	for i, row := range rows { // with no branch to mispredict
		x := array[row]
		given := t.answers[oneIf(x >= t.pivot)+oneIf(x > t.pivot)]
		if c.IsNull(row) {
			given = unknown
		}
		out[i] = given
		if x < t.least || x > t.greatest {
			t.general.test(e, rows[i:i+1], out[i:i+1])
		}
	}
}

func (t *numberThreshold[T]) within(bounds func(*field) Bounds) truth {
	return t.given(bounds(t.field), func(ends *column.Column) (reached [3]bool, ok bool) {
		least, greatest := t.array(ends)[0], t.array(ends)[1]
		reached = [3]bool{least < t.pivot, least <= t.pivot && t.pivot <= greatest, greatest > t.pivot}
		return reached, t.least <= least && least <= greatest && greatest <= t.greatest
	})
}

// given returns the answers within some bounds. The function says whether their range reaches below the pivot, to it and
// above it, if it can tell.
func (t *threshold) given(b Bounds, reach func(ends *column.Column) ([3]bool, bool)) truth {
	r := &b.Range
	switch {
	case b.AllNull:
		return unknown
	case r.Type != t.field.Type || r.Scale != t.field.Scale || r.Len() != 2 || r.IsNull(0) || r.IsNull(1):
		return anything
	}
	reached, ok := reach(r)
	if !ok {
		return anything
	}
	possible := unknown
	for side, answer := range t.answers {
		if reached[side] {
			possible |= answer
		}
	}
	return possible
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// A textThreshold is a threshold on text, which it compares without its padding.
type textThreshold struct {
	threshold
	pivot string
}

func (t *textThreshold) test(e *evaluation, rows []int, out []truth) {
	c := t.field.in(e)
	for i, row := range rows {
		out[i] = unknown
		if !c.IsNull(row) {
			out[i] = t.answers[1+strings.Compare(trimPadding(c.Text.At(row)), t.pivot)]
		}
	}
}

// Padding in front of a value could hide any text, so the bounds must show that there is none. Without the padding
// after it, a value is still within the bounds, or else has become a prefix of the least.
func (t *textThreshold) within(bounds func(*field) Bounds) truth {
	return t.given(bounds(t.field), func(ends *column.Column) (reached [3]bool, ok bool) {
		least, greatest := ends.Text.At(0), ends.Text.At(1)
		if least == "" || least > greatest || !isNeverPadding(least[0]) || !isNeverPadding(greatest[0]) {
			return reached, false
		}
		at := least <= t.pivot && t.pivot <= greatest || strings.HasPrefix(least, t.pivot)
		return [3]bool{least[:1] < t.pivot, at, greatest > t.pivot}, true
	})
}
