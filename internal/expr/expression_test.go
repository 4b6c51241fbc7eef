package expr_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/misuse"
)

func BenchmarkEvaluate(b *testing.B) {
	batch := randomBatch(rand.New(rand.NewPCG(5, 5)), tame, 1<<14)
	for _, text := range []string{
		"f * 2", "ROUND(100 * f / g, 1)", "i + j", "CASE WHEN f > 1 THEN 'high' ELSE 'low' END", "SUBSTR(s, 1, 2)",
		"CONCAT(s, '-', i)", "YEAR(d)", "DATE_TRUNC('month', d)", "CAST(n AS REAL)",
	} {
		x, err := expr.CompileExpression(text, fieldsOf(tame))
		require.NoError(b, err)
		b.Run(text, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, _ = x.Evaluate(batch, x.Field("result"))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*batch.Len), "ns/row")
		})
	}
}

// oneRow has a field of each kind, and fields that are named like keywords and functions.
func oneRow() *column.Batch {
	whole := func(name string, n int64) column.Column {
		return column.Column{Field: column.Field{Name: name, Type: column.Int}, Ints: []int64{n}}
	}
	nested := column.Column{Field: column.Field{Name: "names", Type: column.JSON}}
	nested.AppendValue(column.Value{Kind: column.IsJSON, Text: `{"list":[1,{"primary":0}],"primary":"a\"b","in side":{"n":2.5}}`})
	return &column.Batch{Len: 1, First: 7, Columns: []column.Column{
		whole("big", math.MaxInt64), whole("year", 1), whole("x", 2), whole("area", 3), whole("length", 4), whole("end", 5),
		whole("case", 6), whole("when", 7), whole("cast", 8), whole("addr.number", 9), nested,
		{Field: column.Field{Name: "price", Type: column.Decimal, Precision: 9, Scale: 3}, Ints: []int64{2675}},
		{Field: column.Field{Name: "began", Type: column.Timestamp, Scale: 6, UTC: true}, Ints: []int64{-1}},
		{Field: column.Field{Name: "day", Type: column.Date}, Ints: []int64{17959}},
		textColumn("raw", column.Bytes, "\x00\xff"), textColumn("written", column.String, "03/04/2019"),
		textColumn("zoned", column.String, "2019-12-31T23:45:10+05:30"), textColumn("saved", column.String, ` { "k" : [1, 2] } `),
	}}
}

func TestValuesAndTheirTypes(t *testing.T) {
	for _, c := range [][2]string{
		{"year + x + area + length + end + case + when + cast", "int 36"},
		{"case - 1", "int 5"}, {"case IN (6) AND case IS NOT NULL", "bool true"},
		{"CASE WHEN case > end THEN end ELSE when END", "int 5"}, {"CASE year WHEN 1 THEN case END", "int 6"},
		{"addr.number", "int 9"}, {"names.primary", `json a"b`}, {`names."in side".n * 2`, "float 5.0"},
		{"names.list.primary", "json "}, {"names.list", `json [1,{"primary":0}]`}, {"saved.k", "json [1,2]"},

		{"big - 1 + 1", "int 9223372036854775807"}, {"big * 2.0", "float 18446744073709552000.0"}, {"x / 0", "float "}, {"x % 0", "int "},
		{"SQRT(-1)", "float "}, {"POWER(10, 400)", "float "}, {"CEIL(-0.5)", "float 0.0"}, {"ROUND(-0.4)", "float 0.0"},
		{"ROUND(2.675, 2)", "float 2.68"}, {"ROUND(price, 2)", "float 2.68"}, {"ROUND(0.49999999999999994)", "float 0.0"},
		{"ROUND(-1250, -2)", "int -1300"}, {"ROUND(1249.9, -2)", "float 1200.0"}, {"ROUND(x, -400)", "int 0"},
		{"ROUND(1e300, 400)", "float 1e+300"}, {"price + 0.1", "float 2.775"},

		{"price", "decimal 2.675"}, {"raw", "bytes 00FF"}, {"COALESCE(NULL, price)", "decimal 2.675"}, {"NULLIF(raw, '00')", "bytes 00FF"},
		{"CASE WHEN x > 1 THEN began END", "timestamp 1969-12-31T23:59:59.999999Z"}, {"COALESCE(x, 0.5)", "float 2.0"},
		{"GREATEST(day, '2020-01-01')", "date 2020-01-01"}, {"COALESCE(day, 'never')", "string 2019-03-04"}, {"NULL", "string "},
		{"LEAST(zoned, '2019-12-31T20:00:00Z')", "string 2019-12-31T23:45:10+05:30"},

		{"YEAR(began)", "int 1969"}, {"YEAR(written)", "int 2019"}, {"MONTH(zoned)", "int 12"}, {"YEAR('soon')", "int "},
		{"DATE_TRUNC('quarter', zoned)", "date 2019-10-01"}, {"DATE_TRUNC('HOUR', zoned)", "datetime 2019-12-31T23:00:00+05:30"},
		{"DATE_TRUNC('minute', began)", "timestamp 1969-12-31T23:59:00Z"}, {"CAST('25 Mar 2019' AS DATE)", "date 2019-03-25"},

		{"CAST(' 12.9 ' AS INTEGER)", "int 12"}, {"CAST('none' AS INT)", "int "}, {"CAST(1e19 AS BIGINT)", "int "}, {"CAST('0x1p4' AS INT)", "int "},
		{"CAST('NaN' AS DOUBLE PRECISION)", "float "}, {"CAST('Yes' AS BOOLEAN)", "bool true"}, {"CAST(day AS TEXT)", "string 2019-03-04"},
		{"LPAD(x, 6, 'äb')", "string äbäbä2"}, {"LPAD('abc', 2)", "string ab"}, {"LPAD('abc', -1)", "string "}, {"LPAD('a', 3, '')", "string a"},
		{"SUBSTR('abc', -1e300, 1e300)", "string abc"},
	} {
		got, err := evaluate(c[0], oneRow())
		require.NoError(t, err)
		assert.Equal(t, c[1], got.Type.String()+" "+string(got.AppendText(nil, 0)), c[0])
	}
}

func TestErrors(t *testing.T) {
	for _, c := range [][2]string{
		{"prcie * 2", `no field "prcie"; the nearest is "price"`},
		{"nams.primary", `no field "nams"; the nearest is "names"`},
		{"price.cents", "price is decimal, and has no member cents"},
		{"SUBSTRING(raw, 1)", "no function SUBSTRING; the nearest is SUBSTR"},
		{"SUBSTR(x, 1)", "x is a number, where text is needed"},
		{"ROUND(written)", "written is text, where a number is needed"},
		{"YEAR(x)", "x is a number, where a date is needed"},
		{"day - 1", "day is a date, where a number is needed"},
		{"ROUND()", "write ROUND(number [, digits])"},
		{"AREA(x)", "takes nothing"},
		{"COALESCE(x, 'none')", "x is a number and 'none' is text"},
		{"CASE WHEN x THEN 1 END", "x is a number, where true or false is needed"},
		{"CASE WHEN x > 1 THEN 1", "expected END"},
		{"CAST(x AS BLOB)", "expected INTEGER"},
		{"DATE_TRUNC('eon', day)", "needs a unit"},
		{"written || 'x'", "use CONCAT"},
		{"big + 1", `row 7: in the expression "big + 1": the result 9223372036854776000.0 is beyond`},
		{"ABS(-big - 1)", "beyond the range"},
		{"ROUND(big, -1)", "beyond the range"},
		{"MONTH(written)", "ambiguous"},
		{"written < '2019-03-20'", "ambiguous"},
		{"LEAST(written, '2019-03-20')", "ambiguous"},
		{"COALESCE(written < '2019-03-20', FALSE)", "ambiguous"},
		{"CASE WHEN written < '2019-03-20' THEN 1 ELSE 2 END", "ambiguous"},
		{"LPAD('', big, 'x')", "more than 16 MiB"},
		{"REPLACE(LPAD('', 9999, 'a'), 'a', LPAD('', 9999))", "more than 16 MiB"},
		{strings.Repeat("CASE WHEN TRUE THEN ", 200), "nested more than"},
		{strings.Repeat("(", 40) + "TRUE" + strings.Repeat(" IN (TRUE, FALSE))", 40), "steps"},
	} {
		_, err := evaluate(c[0], oneRow())
		assert.ErrorContains(t, err, c[1], c[0])
	}
}

// Together the rows make more text than one may, and more than a batch holds.
func TestLongTextComesInPieces(t *testing.T) {
	b := batchOf(column.Field{Name: "s"}, slices.Repeat([]string{"a"}, 40)...)
	got, err := evaluate("LPAD(s, 1100000)", b)
	require.NoError(t, err)
	assert.Equal(t, 4, got.Len())
	rows, err := expr.Filter(compile(t, []column.Field{{Name: "s"}}, "LENGTH(LPAD(s, 1100000, '0123456789')) > 0"), b)
	require.NoError(t, err)
	assert.Len(t, rows, 40)
}

func TestLists(t *testing.T) {
	assert.Equal(t, []string{"SUBSTR(a, 1, 2) AS b", "land use", "owner's", "buyer's", "'a,b'", `"c, d"`, "x IN [1, 2]"},
		expr.Split(`SUBSTR(a, 1, 2) AS b, land use,owner's, buyer's, 'a,b', "c, d", x IN [1, 2]`))
	for item, want := range map[string][2]string{
		"CAST(a AS INT)": {"CAST(a AS INT)"}, `a + 1 as "b ""c"""`: {"a + 1", `b "c"`}, "CONCAT(a, ' AS b')": {"CONCAT(a, ' AS b')"},
	} {
		text, name := expr.CutName(item)
		assert.Equal(t, want, [2]string{text, name})
	}
	for field, want := range map[string][2]string{
		"a=b = 1": {"a", "b = 1"}, " land use = 1": {"land use", "1"}, `"a=b" = -1`: {"a=b", "-1"}, "a >= 1": {}, "a == 1": {}, "a =": {}, "= 1": {},
	} {
		name, text, err := expr.CutAssignment(field)
		assert.Equal(t, want, [2]string{name, text})
		assert.Equal(t, name == "", err != nil, field)
	}
}

func TestAnArgumentIsOnlyAValue(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	values := []column.Value{column.IntValue(math.MinInt64), column.IntValue(-3), column.FloatValue(-1e-300), column.FloatValue(2), column.BoolValue(true), {}}
	for range 300 {
		var text string
		for range r.IntN(6) {
			text += pick(r, "'", `"`, "`", "?", `\`, ")", " OR TRUE", "\x00", "\xff", "a")
		}
		values = append(values, column.TextValue(text))
	}
	for _, v := range values {
		filled, err := expr.Fill(`CASE WHEN '?''' <> ?THEN? END`, []column.Value{column.TextValue("x"), v})
		require.NoError(t, err)
		got, err := evaluate(filled, oneRow())
		require.NoError(t, err)
		assert.Equal(t, v, got.Value(0))
	}
	for _, text := range []string{"a = 1", "a = ? + ?", "a = ? AND b = 'x", "a = 'it''s ? "} {
		_, err := expr.Fill(text, values[:1])
		assert.ErrorIs(t, err, misuse.Err, text)
	}
}
