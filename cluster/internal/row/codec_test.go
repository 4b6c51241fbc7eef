package row_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/internal/column"
)

func TestRowsComeBackAsTheyWere(t *testing.T) {
	// Neither the decimal nor the instant has a plain value that would give it back.
	want := &column.Batch{Len: 1, Numbers: []int{1 << 40}, Columns: []column.Column{
		{Field: column.Field{Type: column.Decimal, Precision: 18, Scale: 2}, Ints: []int64{999_999_999_999_999_901}},
		{Field: column.Field{Type: column.Timestamp, Scale: 3}, Ints: []int64{math.MinInt64}},
		{Field: column.Field{Type: column.Float32}, Floats: []float64{math.Inf(-1)}},
		{Field: column.Field{Type: column.Bytes}},
		{Field: column.Field{Type: column.JSON}},
		{Field: column.Field{Type: column.Bool}},
	}}
	want.Columns[3].Text.Append("caf\xe9")
	want.Columns[4].AppendValue(column.BoolValue(true))
	want.Columns[5].AppendNull()
	want.IDs.Text.Append("")
	require.NoError(t, want.Geometry.AppendOrb(orb.LineString{{0.1, 2}, {3, 4}}))
	schema := &column.Schema{HasIDs: true}
	for _, c := range want.Columns {
		schema.Fields = append(schema.Fields, c.Field)
	}

	data, err := row.Encode(row.Of(want, 0))
	require.NoError(t, err)
	r, err := row.Decode(data)
	require.NoError(t, err)
	_, err = row.Decode(data[:len(data)-1])
	require.Error(t, err)
	clear(data)
	got, err := row.Batch(schema, []row.Row{r})
	require.NoError(t, err)
	require.Equal(t, want, got)
}
