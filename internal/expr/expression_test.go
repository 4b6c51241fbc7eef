package expr_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/expr"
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
