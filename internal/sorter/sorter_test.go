package sorter_test

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/sorter"
	"github.com/polyq/polyq/internal/testkit/fill"
)

func TestTheOrderOfEachType(t *testing.T) {
	for _, c := range []struct {
		of        column.Type
		ascending []any
	}{
		{column.Int, []any{math.MinInt64, -1, 0, 255, 256, math.MaxInt64}},
		{column.Float, []any{-math.MaxFloat64, -1.5, -5e-324, 0.0, 5e-324, 2.0, math.MaxFloat64}},
		{column.Bool, []any{false, true}},
		{column.String, []any{"", "\x00", "\x00\x00", "\x00a", "B", "a", "a\x00", "a\x01", "ab", "é"}},
		{column.String, []any{"2020-01-01", "2020-01-01T10:00:00+05:00", "2020-01-01T06:00:00Z", "2020-01-01T06:00:00.5Z"}},
		{column.JSON, []any{
			false, true, -1e300, math.MinInt64, -(1<<53 + 1), float64(-1 << 53), -0.5, 1, 1.5, float64(1 << 53), 1<<53 + 1, float64(1<<53 + 2),
			math.MaxInt64, 1e19, "1", "a", json.RawMessage("[1]"),
		}},
	} {
		values := &column.Column{Field: column.Field{Type: c.of}}
		values.AppendNull()
		var want []int
		for i, v := range slices.Backward(c.ascending) {
			require.True(t, fill.Append(values, v))
			want = append(want, i+1)
		}
		require.Equal(t, append(slices.Clone(want), 0), sorter.Order([]sorter.Key{{Column: values}}, values.Len()), c.ascending)
		slices.Reverse(want)
		require.Equal(t, append(want, 0), sorter.Order([]sorter.Key{{Column: values, Descending: true}}, values.Len()), c.ascending)
	}
}

func TestZerosAreEqualAndInfinitiesNull(t *testing.T) {
	values := &column.Column{Field: column.Field{Type: column.Float}, Floats: []float64{math.Inf(-1), 0, math.Copysign(0, -1), -1}}
	require.Equal(t, []int{3, 1, 2, 0}, sorter.Order([]sorter.Key{{Column: values}}, 4))
}

type row struct {
	text          string
	value, number int
}

// runOf returns the run of some rows, by their text, descending, and then by their value.
func runOf(rows []row, limit int) sorter.Run {
	texts, values := new(column.Column), &column.Column{Field: column.Field{Type: column.Int}}
	for _, r := range rows {
		texts.Text.Append(r.text)
		values.Ints = append(values.Ints, int64(r.value))
	}
	keys := []sorter.Key{{Column: texts, Descending: true}, {Column: values}}
	return sorter.NewRun(keys, len(rows), limit, func(to []byte, i int) []byte { return strconv.AppendInt(to, int64(rows[i].number), 10) })
}

func TestAnyBatchesMemoryAndLimitGiveAStableSort(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		rows := make([]row, random.IntN(400))
		for i := range rows {
			rows[i] = row{strings.Repeat("long ", random.IntN(4)), random.IntN(20) - 10, i}
		}
		limit := []int{0, 1, random.IntN(400), math.MaxInt}[random.IntN(4)]
		s := sorter.New(limit, 1<<random.IntN(17))
		for batch := range slices.Chunk(rows, 1+random.IntN(80)) {
			require.NoError(t, s.Add(t.Context(), runOf(batch, limit)))
		}
		var got, want []string
		require.NoError(t, s.Finish(t.Context(), 1+random.IntN(500), func(run sorter.Run) error {
			for payload := range run.Payloads() {
				got = append(got, string(payload))
			}
			return nil
		}))
		s.Close()

		slices.SortStableFunc(rows, func(a, b row) int { return cmp.Or(strings.Compare(b.text, a.text), a.value-b.value) })
		for _, r := range rows[:min(limit, len(rows))] {
			want = append(want, strconv.Itoa(r.number))
		}
		require.Equal(t, want, got)
	}
	left, err := os.ReadDir(folder)
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestASpillThatFails(t *testing.T) {
	run := runOf(make([]row, 10), 10)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	s := sorter.New(10, 1)
	defer s.Close()
	require.ErrorIs(t, s.Add(ended, run), context.Canceled)

	missing := t.TempDir() + "/missing"
	t.Setenv("TMPDIR", missing)
	t.Setenv("TMP", missing)
	require.ErrorContains(t, sorter.New(10, 1).Add(t.Context(), run), "need a temporary file")
}
