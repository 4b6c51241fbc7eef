package column_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
)

// A feature is a row as the tests know it.
type feature struct {
	number   int
	values   []any // of the fields, and then the id
	geometry orb.Geometry
}

var schema = &column.Schema{Fields: everyField, HasIDs: true, ID: column.Field{Type: column.JSON}}

func columnsOf(b *column.Batch) (columns []*column.Column) {
	for i := range b.Columns {
		columns = append(columns, &b.Columns[i])
	}
	return append(columns, &b.IDs)
}

func randomBatch(t *testing.T, r *rand.Rand) (*column.Batch, []feature) {
	b := column.NewBatch(schema)
	b.Len, b.First = r.IntN(8), r.IntN(8)
	features := make([]feature, b.Len)
	for row := range features {
		f := feature{number: b.First + row}
		for _, c := range columnsOf(b) {
			given := randomValue(r, c.Field)
			appendAny(t, c, given)
			f.values = append(f.values, given)
		}
		if r.IntN(5) > 0 {
			f.geometry = randomGeometry(r, 2)
		}
		require.NoError(t, b.Geometry.AppendOrb(f.geometry))
		features[row] = f
	}
	return b, features
}

func requireFeatures(t *testing.T, want []feature, b *column.Batch) {
	t.Helper()
	require.Equal(t, len(want), b.Len)
	require.Equal(t, len(want), b.Geometry.Len())
	for row := range want {
		got := feature{number: b.Number(row), geometry: b.Geometry.At(row).Orb()}
		for _, c := range columnsOf(b) {
			if c.Len() != b.Len {
				require.Fail(t, "a column has the wrong length", c.Type)
			}
			got.values = append(got.values, c.Value(row).Any())
		}
		require.Equal(t, want[row], got)
	}
}

// Each step makes a batch of earlier ones, which must all stay as they were.
func TestBatchesMadeOfOthers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 40 {
		var batches []*column.Batch
		var models [][]feature
		add := func(b *column.Batch, model []feature) { batches, models = append(batches, b), append(models, model) }
		add(randomBatch(t, r))
		for range 15 {
			i, j := r.IntN(len(batches)), r.IntN(len(batches))
			b, model := batches[i], models[i]
			switch r.IntN(5) {
			case 0:
				add(randomBatch(t, r))
			case 1:
				add(take(r, b, model))
			case 2:
				end := r.IntN(b.Len + 1)
				first := r.IntN(end + 1)
				add(b.Slice(first, end), model[first:end])
			case 3:
				add(column.Concat(schema, []*column.Batch{b, batches[j]}), slices.Concat(model, models[j]))
			case 4:
				rows := r.Perm(b.Len)[:min(b.Len, batches[j].Len)/2]
				replaced, model := *b, slices.Clone(model)
				replaced.Geometry = b.Geometry.Replace(rows, &batches[j].Geometry)
				for k, row := range rows {
					model[row].geometry = models[j][k].geometry
				}
				add(&replaced, model)
			}
		}
		for i, b := range batches {
			requireFeatures(t, models[i], b)
		}
	}
}

func take(r *rand.Rand, b *column.Batch, model []feature) (*column.Batch, []feature) {
	rows := make([]int, r.IntN(8))
	taken := make([]feature, len(rows))
	for i := range rows {
		rows[i] = r.IntN(b.Len+1) - 1
		taken[i] = feature{number: column.NoRow, values: make([]any, len(schema.Fields)+1)}
		if rows[i] != column.NoRow {
			taken[i] = model[rows[i]]
		}
	}
	b = b.Take(rows, schema.All())
	if r.IntN(2) == 0 {
		b.Compact()
	}
	return b, taken
}

func TestSplitKeepsToItsBudget(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		b, model := randomBatch(t, r)
		budget := r.IntN(b.Size() + 100)
		pieces := slices.Collect(b.Split(budget))
		for _, piece := range pieces {
			require.Positive(t, piece.Len)
			require.True(t, piece.Len == 1 || piece.Size() <= budget)
		}
		whole := column.Concat(schema, pieces)
		requireFeatures(t, model, whole)
		require.Nil(t, whole.Numbers, "rows that follow on need no numbers")
	}
}

func TestMissingPartsStayMissing(t *testing.T) {
	b, _ := randomBatch(t, rand.New(rand.NewPCG(3, 3)))
	b = b.Take([]int{0, column.NoRow, 0}, column.Parts{}.With(1))
	b.Compact()
	b = column.Concat(schema, []*column.Batch{b.Slice(1, 3), b})
	require.Equal(t, 5, b.Columns[1].Len())
	require.Zero(t, b.Columns[0].Len()+b.Columns[2].Len()+b.IDs.Len()+b.Geometry.Len())
	require.Equal(t, everyField[0], b.Columns[0].Field)
}

func TestCompactLetsGoOfBuffers(t *testing.T) {
	page, points := make([]byte, 1000), make([]orb.Point, 100)
	page[0], points[0] = 'a', orb.Point{1, 2}
	b := &column.Batch{Len: 1, Columns: make([]column.Column, 1)}
	text := &b.Columns[0].Text
	text.Views = []column.View{{Buffer: text.Share(page), End: 1}}
	b.Geometry.AppendPoints(points)
	b = b.Take([]int{0}, column.Parts{Geometry: true}.With(0))
	b.Compact()
	clear(page)
	clear(points)
	require.Equal(t, "a", b.Columns[0].Text.At(0))
	require.Equal(t, orb.Point{1, 2}, b.Geometry.At(0).Orb())
}

func TestAppendingToTakenRowsLeavesTheirSource(t *testing.T) {
	var source column.Column
	source.Text.Grow(10, 100)
	appendAny(t, &source, "a", nil, "b")
	first, second := source.Slice(0, 2), source.Take([]int{2})
	appendAny(t, &first, nil, "x")
	appendAny(t, &second, "y")
	second.AppendStored(first.Stored(3))
	require.Equal(t, []any{"a", nil, "b"}, valuesOf(&source))
	require.Equal(t, []any{"a", nil, nil, "x"}, valuesOf(&first))
	require.Equal(t, []any{"b", "y", "x"}, valuesOf(&second))
}
