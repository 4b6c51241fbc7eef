package indexfile_test

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/processor"
)

// exactRows returns a column of every type, with values that no plain type would keep, and some nulls.
func exactRows(rows int) (*column.Schema, *column.Batch) {
	s := &column.Schema{HasIDs: true, ID: column.Field{Name: "key", Type: column.Decimal, Precision: 18, Scale: 1}, Fields: []column.Field{
		{Name: "price", Type: column.Decimal, Precision: 18, Scale: 4}, {Name: "at", Type: column.Timestamp, Scale: 9, UTC: true},
		{Name: "far", Type: column.Timestamp, Scale: 3}, {Name: "n", Type: column.Int}, {Name: "day", Type: column.Date},
		{Name: "x", Type: column.Float32}, {Name: "name"}, {Name: "spelt", Type: column.DateTime},
		{Name: "blob", Type: column.Bytes}, {Name: "shape", Type: column.Geometry, CRS: "EPSG:4326"},
	}}
	b := column.NewBatch(s)
	b.Len = rows
	for row := range rows {
		b.IDs.Ints = append(b.IDs.Ints, 999_999_999_999_999_999-int64(row))
		for i := range b.Columns {
			switch c := &b.Columns[i]; {
			case (row+i)%7 == 6:
				c.AppendNull()
			case c.Type == column.Date:
				c.Ints = append(c.Ints, int64(row%1000-50))
			case c.Type == column.Float32:
				c.Floats = append(c.Floats, float64(float32(row)/3))
			case c.Type == column.Decimal, c.Type == column.Timestamp, c.Type == column.Int:
				c.Ints = append(c.Ints, 123_456_789_012_345_678+int64(row))
			default:
				c.Text.Append(strings.Repeat("é\x00", row%5))
			}
		}
	}
	return s, b
}

func saveBatch(tb testing.TB, s *column.Schema, b *column.Batch) *indexfile.File {
	tb.Helper()
	layer, err := processor.New(make([]orb.Geometry, b.Len))
	require.NoError(tb, err)
	var data bytes.Buffer
	require.NoError(tb, indexfile.EncodeBatch(&data, layer, s, "EPSG:32733", b))
	path := filepath.Join(tb.TempDir(), "a.polyq")
	require.NoError(tb, os.WriteFile(path, data.Bytes(), 0o600))
	file, err := indexfile.Open(path)
	require.NoError(tb, err)
	tb.Cleanup(func() { file.Close() })
	return file
}

func requireSameColumn(t *testing.T, want, got *column.Column) {
	t.Helper()
	require.Equal(t, want.Field, got.Field)
	require.Equal(t, want.Len(), got.Len(), want.Name)
	for row := range want.Len() {
		require.Equal(t, want.Value(row), got.Value(row), want.Name)
	}
	if len(want.Ints) > 0 {
		require.Equal(t, want.Ints, got.Ints, want.Name)
	}
}

func TestTakeGivesExactlyWhatWasSaved(t *testing.T) {
	s, b := exactRows(200)
	file := saveBatch(t, s, b)
	require.Equal(t, s, file.Columns())
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 100 {
		wanted := column.Parts{IDs: random.IntN(2) == 0}.With(random.Perm(len(s.Fields))[:trial%len(s.Fields)]...)
		rows := make([]int, trial)
		for i := range rows {
			rows[i] = 2 * i
			if trial%3 > 0 {
				rows[i] = random.IntN(b.Len+1) - 1 // NoRow too
			}
		}
		got, err := file.Take(rows, wanted)
		require.NoError(t, err)
		want := b.Take(rows, wanted)
		require.Equal(t, want.Len, got.Len)
		require.Equal(t, want.Numbers, got.Numbers)
		requireSameColumn(t, &want.IDs, &got.IDs)
		for i := range want.Columns {
			requireSameColumn(t, &want.Columns[i], &got.Columns[i])
		}
	}

	f, err := file.Attributes(0)
	require.NoError(t, err)
	assert.Equal(t, []any{12345678901234.5678, "1973-11-29T21:33:09.012345678Z"}, f.Values[:2])
	_, err = file.Take([]int{b.Len}, column.Parts{})
	require.ErrorIs(t, err, processor.ErrNoRow)
	require.NoError(t, file.Close())
	_, err = file.Take([]int{0}, s.All())
	assert.ErrorIs(t, err, fs.ErrClosed)
}

func TestTakeFromOlderFiles(t *testing.T) {
	for _, name := range []string{"version1.polyq", "version2.polyq"} {
		file := open(t, testenv.Root("testdata", name))
		rows := []int{69, 1, 0}
		b, err := file.Take(rows, file.Columns().All())
		require.NoError(t, err)
		for i, row := range rows {
			assert.Equal(t, sample().IDs[row], b.IDs.Value(i).Any())
			for j, c := range b.Columns {
				assert.Equal(t, sample().Fields[j].Type.String(), c.Type.String())
				assert.Equal(t, sample().Rows[row][j], c.Value(i).Any())
			}
		}
	}
}

// This file is never made anew. An older release saved it, with fields of the types string, int, float, bool, date and
// json. Its first 69 rows fit those, and the last does not.
func TestValuesThatDoNotFitTheirFields(t *testing.T) {
	file := open(t, testenv.Root("testdata", "misfits.polyq"))
	b, err := file.Take([]int{0, 69}, file.Columns().All())
	require.NoError(t, err)
	for i, want := range [][2]any{
		{"a", int64(5)}, {int64(1), "many"}, {2.0, math.Inf(1)}, {true, 0.5}, {"2019-03-04", "soon"}, {nil, json.RawMessage("[1,2]")},
	} {
		c := &b.Columns[i]
		assert.Equal(t, file.Columns().Fields[i], c.Field)
		assert.Equal(t, want, [2]any{c.Value(0).Any(), c.Value(1).Any()})
	}
	assert.Equal(t, column.Float, b.Columns[2].Type, "a whole number fits")
}

func BenchmarkTake(b *testing.B) {
	s, all := exactRows(100_000)
	file := saveBatch(b, s, all)
	run := make([]int, 10_000)
	for i := range run {
		run[i] = i
	}
	shuffled := rand.New(rand.NewPCG(1, 2)).Perm(all.Len)
	for name, rows := range map[string][]int{"few": shuffled[:5], "scattered": shuffled[:10_000], "run": run} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := file.Take(rows, s.All())
				require.NoError(b, err)
			}
		})
	}
}
