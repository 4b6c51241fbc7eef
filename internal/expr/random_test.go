package expr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/testkit/fill"
)

// A sample is a field, values for it, and literals to compare it with.
type sample struct {
	field    column.Field
	values   []any
	literals []string
}

var (
	numbers = strings.Fields(`0 1 -1 2 2.5 0.1 0.29 -0.3 0.295 '2' 1e3 9007199254740993 9007199254740992.0 9223372036854775807
		9223372036854775808 -1e300 NULL 1/0`)
	words = []string{"'a'", "' a '", "''", "'ab'", "'m'", "'mill'", "'zoo'", "'É'", "'0A'", "'2'", "NULL"}
	dates = []string{
		"'2019-03-04'", "'2019-03-04 12:00'", "'2019-03-04T12:00:00.0005Z'", "'25 Mar 2019'", "'03/04/2019'", "'2019'", "'2019-03'",
		"'20190304'", "'1969-12-31 23:59:59.5'", "'0001-01-01'", "'9999-12-31'", "'soon'",
	}
	instants = []any{"2019-03-04T00:00:00", "2019-03-04T12:00:00", "2019-03-04T12:00:00.001", "1969-12-31T23:59:59.5", "2019-03-25T00:00:00"}
)

// awkward has a field of every type.
var awkward = []sample{
	{column.Field{Name: "i", Type: column.Int}, []any{0, 1, -1, 2, 3, 1000, 1<<53 + 1, 1 << 53, math.MaxInt64, math.MinInt64}, numbers},
	{column.Field{Name: "f", Type: column.Float}, []any{0.0, math.Copysign(0, -1), 0.1, 2.5, 2.0, -0.3, 0x1p53, 0x1p63, 1e308, math.Inf(1), math.Inf(-1)}, numbers},
	{column.Field{Name: "f32", Type: column.Float32}, []any{float32(0.1), 2.5, -1.0}, numbers},
	{column.Field{Name: "dec", Type: column.Decimal, Precision: 18, Scale: 2}, []any{0.29, 0.3, -0.3, 0.1, 2.5, 2, 1e15}, numbers},
	{column.Field{Name: "whole", Type: column.Decimal, Precision: 18}, []any{0, 2, 3, 1<<53 + 1}, numbers},
	{column.Field{Name: "b", Type: column.Bool}, []any{true, false}, []string{"TRUE", "false", "0", "1", "NULL"}},
	{column.Field{Name: "s"}, []any{"", " ", "a", "a ", " a", "a\x00", "a\x01", "ab", "m\u3000", "mill", "\u00a0zoo", "zoo", "é", "K\n", "\xff"}, words},
	{column.Field{Name: "raw", Type: column.Bytes}, []any{"", "0A", "FF00"}, words},
	{column.Field{Name: "d", Type: column.Date}, []any{"2019-03-04", "2019-03-05", "2019-03-25", "1969-12-31", "0000-01-01", "9999-12-31"}, dates},
	{column.Field{Name: "ms", Type: column.Timestamp, Scale: 3}, instants, dates},
	{column.Field{Name: "ns", Type: column.Timestamp, Scale: 9}, instants, dates},
	{column.Field{Name: "spelled", Type: column.DateTime}, append([]any{"2019-03-04T12:00:00+02:00"}, instants...), dates},
	{column.Field{Name: "written"}, []any{"2019-03-04", "03/04/2019", "25.03.2019", "20190304", "2019", "unknown", "week 5", "1/2/19", ""}, dates},
	{column.Field{Name: "j", Type: column.JSON}, []any{1, -2.5, " 2 ", "a", true, false, "2019-03-04", []int{1}}, append(append([]string{"TRUE"}, numbers...), dates...)},
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func fieldsOf(samples []sample) []column.Field {
	var fields []column.Field
	for _, s := range samples {
		fields = append(fields, s.field)
	}
	return fields
}

func randomBatch(r *rand.Rand, samples []sample, rows int) *column.Batch {
	b := column.NewBatch(&column.Schema{Fields: fieldsOf(samples)})
	b.Len = rows
	for i, s := range samples {
		c := &b.Columns[i]
		for range rows {
			v := pick(r, s.values...)
			switch {
			case r.IntN(8) == 0:
				c.AppendNull()
			case c.Type == column.Timestamp && r.IntN(50) == 0: // in milliseconds, these are beyond the years of four digits
				c.Ints = append(c.Ints, pick[int64](r, 253402300800000, -62167219200001))
			case !fill.Append(c, v):
				panic(fmt.Sprint(s.field, v))
			}
		}
	}
	return b
}

// randomCondition returns a condition on the fields, whose types may not agree.
func randomCondition(r *rand.Rand, samples []sample, depth int) string {
	if depth > 0 && r.IntN(3) > 0 {
		a, b := randomCondition(r, samples, depth-1), randomCondition(r, samples, depth-1)
		return pick(r, a+" AND "+b, a+" OR "+b, "NOT ("+a+")", "("+a+" OR "+b+")", "("+a+") IS NULL", "("+a+") = ("+b+")")
	}
	s := pick(r, samples...)
	name, other := s.field.Name, pick(r, samples...).field.Name
	x, y := pick(r, s.literals...), pick(r, s.literals...)
	op := pick(r, " = ", " <> ", " < ", " <= ", " > ", " >= ")
	not := pick(r, " ", " NOT ")
	if r.IntN(3) > 0 {
		return pick(r, name+op+x, name+op+x, x+op+name, name+not+"IN ("+x+", "+y+")", name+not+"BETWEEN "+x+" AND "+y, name+" IS"+not+"NULL")
	}
	return pick(r, name, name+op+other, name+pick(r, " + ", " - ", " * ")+other+op+x,
		pick(r, "ABS(", "LENGTH(", "LOWER(", "UPPER(")+name+")"+op+x,
		name+not+"LIKE "+pick(r, "'a'", "'a%'", "'%l'", "'_'", "'%_%l%'", "'%'", "''", "'2019-__-%4%'"))
}
