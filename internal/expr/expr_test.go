package expr_test

import (
	"cmp"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/misuse"
)

func compile(t testing.TB, fields []column.Field, texts ...string) (conditions []*expr.Condition) {
	for _, text := range texts {
		c, err := expr.Compile(text, fields)
		require.NoError(t, err)
		conditions = append(conditions, c)
	}
	return conditions
}

// eachCondition calls a function with random conditions that compile.
func eachCondition(r *rand.Rand, samples []sample, n int, f func(c *expr.Condition)) {
	for n > 0 {
		text := randomCondition(r, samples, r.IntN(3))
		if c, err := expr.Compile(text, fieldsOf(samples)); err == nil {
			f(c)
			n--
		}
	}
}

func TestAgainstSQLite(t *testing.T) {
	plainNumbers := strings.Fields("0 1 -1 2 2.5 0.29 0.295 9007199254740993")
	samples := []sample{
		{column.Field{Name: "i", Type: column.Int}, []any{0, 1, -1, 2, 3}, plainNumbers},
		{column.Field{Name: "f", Type: column.Float}, []any{0.0, 0.29, 2.5, -1.0, 0x1p53}, plainNumbers},
		{column.Field{Name: "dec", Type: column.Decimal, Precision: 9, Scale: 2}, []any{0.29, 0.3, 2}, plainNumbers},
		{column.Field{Name: "b", Type: column.Bool}, []any{true, false}, []string{"TRUE", "FALSE"}},
		{column.Field{Name: "s"}, []any{"", "a", "ab", "mill", "é"}, []string{"'a'", "''", "'m'", "'mill'"}},
		{column.Field{Name: "d", Type: column.Date}, []any{"2019-03-04", "2019-03-25", "1969-12-31"}, []string{"'2019-03-04'", "'2019'", "'1970-01-01'"}},
	}
	r := rand.New(rand.NewPCG(1, 1))
	b := randomBatch(r, samples, 1100) // more than the tree takes at a call
	db := inSQLite(t, samples, b)
	eachCondition(r, samples, 400, func(c *expr.Condition) {
		got, err := expr.Filter([]*expr.Condition{c}, b)
		if strings.Contains(c.String(), "UPPER(s") { // SQLite knows the cases only of ASCII
			return
		}
		if strings.Contains(c.String(), "d") && strings.Contains(c.String(), "s") { // and does not read text as dates
			return
		}
		require.NoError(t, err)
		query, _, err := db.Prepare("SELECT rowid - 1 FROM t WHERE " + c.String())
		require.NoError(t, err)
		defer query.Close()
		want := []int{}
		for query.Step() {
			want = append(want, query.ColumnInt(0))
		}
		require.Equal(t, want, got, c.String())
	})
}

// A JSON field has no quick path: each of its values is looked at alone.
func TestEveryTypeAnswersAsItsPlainValues(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	eachCondition(r, awkward, 3000, func(c *expr.Condition) {
		b := randomBatch(r, awkward, 6)
		plain := &column.Batch{Len: b.Len, Columns: slices.Clone(b.Columns)}
		fields := fieldsOf(awkward)
		for i, typed := range b.Columns {
			switch typed.Type {
			case column.Date, column.Bool, column.DateTime, column.Float32, column.Decimal: // a literal is read differently beside these
				continue
			}
			fields[i] = column.Field{Name: typed.Name, Type: column.JSON}
			plain.Columns[i] = column.Column{Field: fields[i]}
			for row := range b.Len {
				plain.Columns[i].AppendValue(typed.Value(row))
			}
		}
		want, wantErr := expr.Filter(compile(t, fields, c.String()), plain)
		got, err := expr.Filter([]*expr.Condition{c}, b)
		require.Equal(t, wantErr, err, c.String())
		require.Equal(t, want, got, c.String())
		if byRow, failed := expr.Filter(compile(t, fieldsOf(awkward), "("+c.String()+") = TRUE"), b); failed == nil { // nor has this
			require.Equal(t, byRow, got, c.String())
		}
	})
}

func TestLikeAgainstRegularExpressions(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	word := func(letters ...string) (s string) {
		for range r.IntN(6) {
			s += pick(r, letters...)
		}
		return s
	}
	b := column.NewBatch(&column.Schema{Fields: []column.Field{{Name: "s"}}})
	for b.Len = 0; b.Len < 100; b.Len++ {
		b.Columns[0].Text.Append(word("a", "b", "É", "%", "\u212a"))
	}
	for range 300 {
		pattern, test := word("a", "b", "é", "k", "%", "%", "_"), pick(r, "LIKE", "ILIKE")
		flags := map[string]string{"ILIKE": "(?i)"}[test]
		re := regexp.MustCompile(flags + "^" + strings.NewReplacer("%", ".*", "_", ".").Replace(pattern) + "$")
		got, err := expr.Filter(compile(t, []column.Field{{Name: "s"}}, "s "+test+" '"+pattern+"'"), b)
		require.NoError(t, err)
		for row := range b.Len {
			require.Equal(t, re.MatchString(b.Columns[0].Text.At(row)), slices.Contains(got, row), pattern)
		}
	}
}

// boundsOf returns the tightest bounds of a column.
func boundsOf(c *column.Column) expr.Bounds {
	var rows []int
	for row := range c.Len() {
		if !c.IsNull(row) {
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return expr.Bounds{AllNull: true}
	}
	slices.SortFunc(rows, func(a, b int) int {
		switch c.Type.Storage() {
		case column.InInts:
			return cmp.Compare(c.Ints[a], c.Ints[b])
		case column.InFloats:
			return cmp.Compare(c.Floats[a], c.Floats[b])
		}
		return cmp.Compare(c.Text.At(a), c.Text.At(b))
	})
	return expr.Bounds{Range: c.Take([]int{rows[0], rows[len(rows)-1]})}
}

func TestMayHoldIsNeverWrong(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	doubtful := compile(t, fieldsOf(awkward), "written < '2019-03-20'")[0]
	ruledOut := 0
	eachCondition(r, awkward, 20000, func(c *expr.Condition) {
		b := randomBatch(r, awkward, 1+r.IntN(3))
		if c.MayHold(func(field int) expr.Bounds {
			return pick(r, expr.Bounds{}, boundsOf(&b.Columns[field]), boundsOf(&b.Columns[field]))
		}) {
			return
		}
		ruledOut++
		rows, err := expr.Filter([]*expr.Condition{doubtful, c}, b)
		require.NoError(t, err, "to skip the rows must hide no error")
		require.Empty(t, rows, c.String())
	})
	assert.Greater(t, ruledOut, 1000)
}

func batchOf(field column.Field, values ...string) *column.Batch {
	b := &column.Batch{Len: len(values), First: 100, Columns: []column.Column{{Field: field}}}
	for _, v := range values {
		b.Columns[0].AppendValue(column.TextValue(v))
	}
	return b
}

func TestMayHoldOfText(t *testing.T) {
	for _, c := range []struct {
		condition, least, greatest string
		want                       bool
	}{
		{"s = 'a'", "b", "d", false},
		{"s IN ('e', 'f')", "b", "d", false},
		{"s = 'z'", " ", "d", true},          // " z"
		{"s = 'a'", "b", "\u3000b", true},    // "\u00a0a"
		{"s = 'm'", "mill", "zoo", true},     // "m\u3000"
		{"s > '2020-01-01'", "1", "2", true}, // "1 Jan 2021"
	} {
		b := batchOf(column.Field{Name: "s"}, c.least, c.greatest)
		condition := compile(t, []column.Field{{Name: "s"}}, c.condition)[0]
		assert.Equal(t, c.want, condition.MayHold(func(int) expr.Bounds { return expr.Bounds{Range: b.Columns[0]} }), c)
	}
}

func TestDatesAndTimesOfDay(t *testing.T) {
	field := column.Field{Name: "d", Type: column.Date}
	b := batchOf(field, "1969-12-31", "2019-03-04", "2019-03-05")
	for condition, want := range map[string][]int{
		"d >= '2019-03-04 12:00'": {2},
		"d < '2019-03-04 12:00'":  {0, 1},
		"d = '2019-03-04 12:00'":  {},
		"'4 Mar 2019' = d":        {1},
		"d <= '19691231'":         {0},
		"d > '2019-03'":           {1, 2},
	} {
		got, err := expr.Filter(compile(t, []column.Field{field}, condition), b)
		require.NoError(t, err)
		assert.Equal(t, want, got, condition)
	}
}

func TestErrorIsThatOfTheFirstRow(t *testing.T) {
	fields := []column.Field{{Name: "s"}}
	b := batchOf(fields[0], "2019-01-01", "03/04/2019", "week 5")
	_, err := expr.Filter(compile(t, fields, "s > '2000-01-01'", "s < '2019-03-20'"), b)
	var failed *expr.RowError
	require.ErrorAs(t, err, &failed)
	assert.Equal(t, 101, failed.Row)
	assert.ErrorIs(t, err, misuse.Err)
	assert.ErrorContains(t, err, `in the condition "s < '2019-03-20'": cannot compare "03/04/2019"`)

	rows, err := expr.Filter(compile(t, fields, "s < '2019-03-20' AND s LIKE '2%'"), b)
	require.NoError(t, err, "no answer hangs on a doubt")
	assert.Equal(t, []int{0}, rows)
}

func TestDoubtIsAnErrorOnlyIfItDecides(t *testing.T) {
	fields := []column.Field{{Name: "s"}}
	b := batchOf(fields[0], "03/04/2019")
	const doubt, null = "s < '2019-03-20'", "LENGTH(s) > 1/0"
	for conditions, fails := range map[string]bool{
		doubt + "; s = 'x'":                    false,
		"s = 'x'; " + doubt:                    false,
		doubt + "; " + null:                    false,
		doubt + " AND " + null:                 false,
		doubt + " OR s <> 'x'":                 false,
		"NOT (" + doubt + " OR " + null + ")":  false,
		doubt + "; s <> 'x'":                   true,
		doubt + " OR " + null:                  true,
		"NOT (" + doubt + " AND " + null + ")": true,
		"(" + doubt + ") = TRUE":               true,
	} {
		_, err := expr.Filter(compile(t, fields, strings.Split(conditions, ";")...), b)
		assert.Equal(t, fails, err != nil, conditions)
	}
}

func TestAbsOfTextThatSpellsANumber(t *testing.T) {
	field := column.Field{Name: "j", Type: column.JSON}
	rows, err := expr.Filter(compile(t, []column.Field{field}, "ABS(j) = 2"), batchOf(field, "-2", "two", " 2.0", "-3"))
	require.NoError(t, err)
	assert.Equal(t, []int{0, 2}, rows)
}

func TestThrough(t *testing.T) {
	c := compile(t, []column.Field{{Name: "a"}, {Name: "s"}}, "s = 'x' OR s = 'y'")[0]
	moved := c.Through([]int{-1, 0})
	assert.Equal(t, []int{1}, c.Columns())
	assert.Equal(t, []int{0}, moved.Columns())
	assert.False(t, c.Equal(moved))
	assert.True(t, c.Equal(moved.Through([]int{1})))
	rows, err := expr.Filter([]*expr.Condition{moved}, batchOf(column.Field{}, "z", "y "))
	require.NoError(t, err)
	assert.Equal(t, []int{1}, rows)
}

func TestLimits(t *testing.T) {
	for _, text := range []string{strings.Repeat("(", 500), strings.Repeat(" ", 1<<20+1)} {
		_, err := expr.Compile(text, nil)
		assert.ErrorIs(t, err, misuse.ErrLimit)
	}
}

const usualCondition = "i >= 2 AND (s LIKE 'mi%' OR d > '2019-03-04')"

func BenchmarkCompile(b *testing.B) {
	fields := fieldsOf(awkward)
	for b.Loop() {
		_, _ = expr.Compile(usualCondition, fields)
	}
}

func BenchmarkFilter(b *testing.B) {
	batch := randomBatch(rand.New(rand.NewPCG(5, 5)), awkward, 1<<14)
	measure := func(name, text string, batch *column.Batch) {
		conditions := compile(b, fieldsOf(awkward), text)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, _ = expr.Filter(conditions, batch)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*batch.Len), "ns/row")
		})
	}
	measure("one row", usualCondition, batch.Slice(0, 1))
	for _, text := range []string{"i > 1", "dec > 0.29", "s = 'a'", "ns > '2019-03-04'", "spelled > '2019-03-04'", "d < ns", "f32 / i > 1", "i IN (5, 6, 7, 8, 9, 10)", usualCondition} {
		measure(text, text, batch)
	}
}
