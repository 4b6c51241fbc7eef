package expr_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ncruces/go-sqlite3"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
)

// tame has values on which SQLite and we both define the functions: text has no padding and no cased letter beyond ASCII,
// and no real number is written as a half that its double is not.
var tame = []sample{
	{field: column.Field{Name: "i", Type: column.Int}, values: []any{0, 1, -1, 2, 3, -7, 12, 1000}},
	{field: column.Field{Name: "j", Type: column.Int}, values: []any{0, 1, -1, 2, -2, 3, -3, 5, -9}},
	{field: column.Field{Name: "f", Type: column.Float}, values: []any{0.0, 0.5, -0.5, 2.5, -1.25, 3.0, 1234.0625}},
	{field: column.Field{Name: "g", Type: column.Float}, values: []any{0.0, 1.0, -2.0, 0.125, 16.0}},
	{field: column.Field{Name: "s"}, values: []any{"", "a", "ab", "Mill", "aaab", "日本語", "x'y"}},
	{field: column.Field{Name: "n"}, values: []any{"0", "12", "-3", "007", "2.5", "-0.75"}},
	{field: column.Field{Name: "d", Type: column.Date}, values: []any{"2019-03-04", "2020-02-29", "1969-12-31", "2023-01-01"}},
	{field: column.Field{Name: "o", Type: column.JSON}, values: []any{
		map[string]any{"k": 1}, map[string]any{"a": "k,\"}", "k": 7, "z": nil}, map[string]any{"a": map[string]any{"k": -2}}, []int{1},
	}},
}

// A form is an expression as we write it, and as SQLite does if that differs. Each of $I, $F, $S and $B stands for an
// integer, a real number, text or a condition.
type form struct{ ours, theirs string }

var leaves = map[byte][]form{
	'I': {{ours: "i"}, {ours: "j"}, {ours: "2"}, {ours: "-1"}, {ours: "0"}, {"YEAR(d)", "CAST(strftime('%Y', d) AS INTEGER)"},
		{"MONTH(d)", "CAST(strftime('%m', d) AS INTEGER)"}, {ours: "CAST(n AS INTEGER)"},
		{"CAST(o.k AS INTEGER)", "(o ->> '$.k')"}, {"CAST(o.a.k AS INTEGER)", "(o ->> '$.a.k')"}},
	'F': {{ours: "f"}, {ours: "g"}, {ours: "0.25"}, {ours: "CAST(n AS REAL)"}},
	'S': {{ours: "s"}, {ours: "n"}, {ours: "'a'"}, {ours: "''"}},
	'B': {{ours: "i > j"}, {ours: "f <= 0.5"}, {ours: "s IS NULL"}, {"DATE_TRUNC('month', d) = '2020-02-01'", "date(d, 'start of month') = '2020-02-01'"},
		{"DATE_TRUNC('week', d) = d", "strftime('%w', d) = '1'"}, {"DATE_TRUNC('year', d) < d", "date(d, 'start of year') < d"}},
}

var forms = map[byte][]form{
	'I': append(choices("$I"), []form{
		{ours: "($I + $I)"}, {ours: "($I - $I)"}, {ours: "($I * j)"}, {ours: "($I % $I)"}, {ours: "ABS($I)"}, {ours: "FLOOR($I)"},
		{ours: "LENGTH($S)"}, {ours: "CAST($F AS INTEGER)"}, {ours: "CAST($B AS INTEGER)"},
	}...),
	'F': append(choices("$F"), []form{
		{ours: "($F + $I)"}, {ours: "($F - $F)"}, {ours: "($I * $F)"}, {ours: "($F / $F)"}, {"($I / $I)", "(1.0 * $I / $I)"},
		{ours: "ABS($F)"}, {ours: "FLOOR($F)"}, {ours: "CEIL($F)"}, {ours: "SQRT($F)"}, {ours: "POWER($F, 2)"}, {ours: "POWER(2, j)"},
		{ours: "ROUND($F)"}, {ours: "ROUND(f, ABS(j))"}, {ours: "ROUND(f / 3, 2)"}, {ours: "CAST($I AS REAL)"},
	}...),
	'S': append(choices("$S"), []form{
		{ours: "LOWER($S)"}, {ours: "UPPER($S)"}, {ours: "TRIM(CONCAT(' ', $S))"}, {ours: "TRIM($S, $S)"}, {ours: "SUBSTR($S, j)"},
		{ours: "SUBSTR($S, j, i)"}, {ours: "SUBSTR($S, i, j)"}, {ours: "REPLACE($S, 'a', $S)"}, {ours: "REPLACE(s, 'aa', '')"},
		{ours: "CONCAT($S, $I, f)"}, {ours: "CAST($I AS TEXT)"},
		{"LPAD(ABS(i), 6, '0')", "iif(i IS NULL, NULL, format('%06d', abs(i)))"},
	}...),
	'B': {
		{ours: "($I < $F)"}, {ours: "($F = $F)"}, {ours: "($S = s)"}, {ours: "($B AND $B)"}, {ours: "($B OR $B)"}, {ours: "(NOT $B)"},
		{ours: "($I IS DISTINCT FROM $I)"}, {ours: "(s IS NOT DISTINCT FROM $S)"}, {ours: "($I BETWEEN j AND $F)"}, {ours: "COALESCE($B, FALSE)"},
	},
}

// choices returns the forms that give one of their operands, which are of any one type.
func choices(operand string) (all []form) {
	for _, f := range []form{
		{ours: "COALESCE(@, @)"}, {ours: "COALESCE(NULL, @, @)"}, {ours: "NULLIF(@, @)"}, {ours: "CASE WHEN $B THEN @ END"},
		{ours: "CASE WHEN $B THEN @ WHEN $B THEN NULL ELSE @ END"}, {ours: "CASE $I WHEN 1 THEN @ WHEN j THEN @ END"},
		{"LEAST(@, @, @)", "(SELECT min(v) FROM (SELECT @ AS v UNION ALL SELECT @ UNION ALL SELECT @))"},
		{"GREATEST(@, @)", "(SELECT max(v) FROM (SELECT @ AS v UNION ALL SELECT @))"},
	} {
		all = append(all, form{strings.ReplaceAll(f.ours, "@", operand), strings.ReplaceAll(f.theirs, "@", operand)})
	}
	return all
}

func randomForm(r *rand.Rand, kind byte, depth int) form {
	f := pick(r, leaves[kind]...)
	if depth > 0 {
		f = pick(r, forms[kind]...)
	}
	f.theirs = cmp.Or(f.theirs, f.ours)
	for _, rest := range strings.Split(f.ours, "$")[1:] {
		operand := randomForm(r, rest[0], r.IntN(depth))
		f.ours = strings.Replace(f.ours, "$"+rest[:1], operand.ours, 1)
		f.theirs = strings.Replace(f.theirs, "$"+rest[:1], operand.theirs, 1)
	}
	return f
}

// inSQLite returns a database whose table t has the rows of a batch.
func inSQLite(t *testing.T, samples []sample, b *column.Batch) *sqlite3.Conn {
	db, err := sqlite3.Open(":memory:")
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	require.NoError(t, db.Exec("CREATE TABLE t ("+strings.Join(column.Names(fieldsOf(samples)), ",")+")"))
	for row := range b.Len {
		var cells []string
		for _, c := range b.Columns {
			v := c.Value(row)
			if v.Kind == column.IsText || v.Kind == column.IsJSON {
				v.Text = "'" + strings.ReplaceAll(v.Text, "'", "''") + "'"
			}
			cells = append(cells, cmp.Or(string(v.AppendText(nil)), "NULL"))
		}
		require.NoError(t, db.Exec("INSERT INTO t VALUES ("+strings.Join(cells, ",")+")"))
	}
	return db
}

func TestExpressionsAgainstSQLite(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	b := randomBatch(r, tame, 150)
	db := inSQLite(t, tame, b)
	types := map[byte]column.Type{'I': column.Int, 'F': column.Float, 'S': column.String, 'B': column.Bool}
	for range 1500 {
		kind := pick[byte](r, 'I', 'F', 'S', 'B')
		f := randomForm(r, kind, 1+r.IntN(3))
		got, err := evaluate(f.ours, b)
		require.NoError(t, err)
		require.Equal(t, types[kind], got.Type, f.ours)
		query, _, err := db.Prepare("SELECT " + f.theirs + " FROM t")
		require.NoError(t, err, f.theirs)
		for row := 0; query.Step(); row++ {
			v := got.Stored(row)
			same := v.Kind == column.IsNull
			switch query.ColumnType(0) {
			case sqlite3.INTEGER:
				same = v == column.IntValue(query.ColumnInt64(0))
			case sqlite3.FLOAT:
				same = v.Kind == column.IsFloat && math.Abs(v.Float-query.ColumnFloat(0)) <= 1e-14*math.Abs(v.Float)
			case sqlite3.TEXT:
				same = v == column.TextValue(query.ColumnText(0))
			}
			if !same {
				t.Fatalf("%s is %+v in row %d, and %q in SQLite", f.ours, v, row, query.ColumnText(0))
			}
		}
		require.NoError(t, query.Close())
	}
}

// evaluate returns the values of an expression on the columns of a batch.
func evaluate(text string, b *column.Batch) (column.Column, error) {
	var fields []column.Field
	for _, c := range b.Columns {
		fields = append(fields, c.Field)
	}
	x, err := expr.CompileExpression(text, fields)
	if err != nil {
		return column.Column{}, err
	}
	return x.Evaluate(b, x.Field("result"))
}
