package expr

// Most comparisons are of a field with a constant. A column's array sorts as its plain values do, so the constant can be
// put once in the array's own terms, as a pivot: the nearest element that the array could hold. Every row below the
// pivot then has one answer, every row above it another, and a row at the pivot a third. No value is converted.

import (
	"math"
	"strings"
	"time"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/internal/column"
)

// A threshold is the answers for the rows of a field.
type threshold struct {
	field            *field
	below, at, above truth
}

// asThreshold returns a quicker node that gives the same answers, if there is one.
func (c *comparison) asThreshold() (predicate, bool) {
	a, b, op := c.a, c.b, c.op
	if _, ok := a.(*constant); ok {
		a, b, op = b, a, operator{less: op.greater, equal: op.equal, greater: op.less}
	}
	f, isField := a.(*field)
	k, isConstant := b.(*constant)
	if !isField || !isConstant || k.Kind == column.IsNull {
		return nil, false
	}
	t := threshold{f, op.holds(-1), op.holds(0), op.holds(+1)}
	n := number{float: k.Float}
	if k.Kind == column.IsInt {
		n, _ = numberOf(&k.Value)
	}
	switch f.Type {
	case column.String, column.DateTime:
		return &textThreshold{t, trimPadding(k.Text)}, c.dates == nil
	case column.Float, column.Float32:
		t.at = op.holds(number{float: n.float}.compare(n))
		return &numberThreshold[float64]{t, n.float, -math.MaxFloat64, math.MaxFloat64, floatsOf, c}, true
	case column.Bool, column.Int, column.Decimal, column.Date, column.Timestamp:
		whole := &numberThreshold[int64]{t, 0, math.MinInt64, math.MaxInt64, intsOf, c}
		var sign int // of the pivot's plain value against the constant
		ok := true
		switch {
		case f.Type == column.Bool:
			whole.pivot = int64(k.Kind - column.IsFalse)
		case f.Type == column.Int || f.Type == column.Decimal:
			whole.pivot, sign, ok = numberPivot(f.Field, n)
		case c.dates == nil:
			ok = false
		default:
			whole.pivot, sign, ok = datePivot(f.Field, c.dates.date)
			whole.least, whole.greatest = datedRange(f.Field)
		}
		whole.at = op.holds(sign)
		return whole, ok
	}
	return nil, false
}

// numberPivot returns the element of an Int or a Decimal that is nearest to n, and the order of its value against n.
func numberPivot(f column.Field, n number) (pivot int64, sign int, ok bool) {
	if n.isInt && f.Scale == 0 {
		return n.int, 0, true
	}
	const exact = 1 << 50 // below this, rounding errors are much less than the step from one element to the next
	nearest := math.Round(n.float * math.Pow10(int(f.Scale)))
	if math.Abs(nearest) >= exact {
		return 0, 0, false
	}
	one := column.Column{Field: f, Ints: []int64{int64(nearest)}}
	v := one.Value(0)
	m, _ := numberOf(&v)
	return one.Ints[0], m.compare(n), true
}

const day = 24 * time.Hour

// tick returns the time that 1 stands for in a Date or a Timestamp.
func tick(f column.Field) time.Duration {
	if f.Type == column.Date {
		return day
	}
	return time.Second / time.Duration(math.Pow10(int(f.Scale)))
}

// datePivot returns the last element of a Date or a Timestamp that is not after a date, and its order against that.
func datePivot(f column.Field, date calendar.Date) (pivot int64, sign int, ok bool) {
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
	const firstDay, endDay = -719528, 2932897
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
	general         *comparison
}

func (t *numberThreshold[T]) test(e *evaluation, rows []int, out []truth) {
	c := t.field.in(e)
	array, pivot, least, greatest := t.array(c), t.pivot, t.least, t.greatest
	answers := [...]truth{t.below, t.at, t.above}
	for i, row := range rows {
		x := array[row]
		out[i] = answers[oneIf(x >= pivot)+oneIf(x > pivot)] // with no branch to mispredict
		if x < least || x > greatest {
			t.general.test(e, rows[i:i+1], out[i:i+1])
		}
	}
	markNulls(c, rows, out)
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
	answers := [...]truth{t.below, t.at, t.above}
	for i, row := range rows {
		out[i] = answers[1+strings.Compare(trimPadding(c.Text.At(row)), t.pivot)]
	}
	markNulls(c, rows, out)
}

func markNulls(c *column.Column, rows []int, out []truth) {
	if len(c.Nulls) == 0 {
		return
	}
	for i, row := range rows {
		if c.IsNull(row) {
			out[i] = unknown
		}
	}
}
