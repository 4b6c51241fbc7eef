package geoparquet_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

func openFile(t *testing.T, path string, opts ...loaders.Option) (*loaders.File, *loaders.Header) {
	t.Helper()
	f, err := loaders.OpenFile(path, opts...)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, f.Close()) })
	header, err := f.Header(t.Context(), 0)
	require.NoError(t, err)
	return f, header
}

// scan returns the rows that meet some conditions, as one batch.
func scan(t *testing.T, path string, where ...string) (*loaders.Header, *column.Batch, error) {
	t.Helper()
	f, header := openFile(t, path)
	var conditions []*expr.Condition
	for _, text := range where {
		condition, err := expr.Compile(text, header.Fields)
		require.NoError(t, err)
		conditions = append(conditions, condition)
	}
	var batches []*column.Batch
	for b, err := range f.Scan(t.Context(), header.All(), conditions, nil, func(...loaders.Warning) {}) {
		if err != nil {
			return nil, nil, err
		}
		batches = append(batches, b)
	}
	return header, column.Concat(&header.Schema, batches), nil
}

func writeBatches(t *testing.T, schema *column.Schema, batches ...*column.Batch) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out.parquet")
	w, err := loaders.CreateBatches(path, schema, "")
	require.NoError(t, err)
	for _, b := range batches {
		require.NoError(t, w.WriteBatch(b))
	}
	require.NoError(t, w.Close())
	return path
}

// requireFiltered compares a scan under each condition with a filter of all the rows.
func requireFiltered(t *testing.T, path string, conditions ...string) {
	t.Helper()
	header, all, err := scan(t, path)
	require.NoError(t, err)
	for _, text := range conditions {
		condition, err := expr.Compile(text, header.Fields)
		require.NoError(t, err)
		want, err := expr.Filter([]*expr.Condition{condition}, all)
		require.NoError(t, err)
		_, got, err := scan(t, path, text)
		require.NoError(t, err)
		require.Equal(t, len(want), got.Len, "%s: %s", path, text)
		for i, row := range want {
			require.Equal(t, loaders.FeatureOf(all, row), loaders.FeatureOf(got, i), "%s: %s", path, text)
			require.Equal(t, row, got.Number(i))
		}
	}
}

func TestConditionsOnNestedColumnsAndManyPages(t *testing.T) {
	for _, path := range glob(t, "testdata/nested-*.parquet", 6) {
		requireFiltered(t, path, "flag", "n > 20", "name IS NULL", "n < 0")
	}
	requireFiltered(t, "testdata/pages-v2.parquet", "even", "even IS NULL", "name = 'name 150'", "name > 'name 97'")
}

// The file has row groups of 100 rows, and pages of 7.
func TestStatisticsLeaveOutNoRowThatIsWanted(t *testing.T) {
	requireFiltered(t, "testdata/statistics.parquet",
		"unsigned > 4000000000", "unsigned < 5", "x > 250", "x IS NULL", "NOT (x < 1000)", "narrow = 99.5", "price >= 2.99", "price < 0",
		"day < '1970-02-01'", "day IS NULL", "seen > '1970-01-01T00:04:00Z'", "sparse IS NULL", "sparse IS NOT NULL", "sparse <> 250",
		"padded = 'z'", "padded = 'a150'", "padded > 'b'", "accented >= 'é2'", "accented < 'é1'")
}

func TestConditionsLeaveOutRowGroupsOfOurOwnFiles(t *testing.T) {
	const rows = 70_000
	table := &loaders.Table{Geometries: make([]orb.Geometry, rows)}
	table.Fields = []loaders.Field{{Name: "n", Type: loaders.Int}, {Name: "x", Type: loaders.Float}, {Name: "s"}}
	for i := range rows {
		table.Rows = append(table.Rows, []any{int64(i), float64(i), fmt.Sprintf("%c%06d", 'a'+i/10_000, i)})
	}
	path := write(t, table)
	file, err := os.ReadFile(path)
	require.NoError(t, err)
	clear(file[4:20]) // the header of the first page of n
	require.NoError(t, os.WriteFile(path, file, 0o600))

	for _, condition := range []string{"n >= 69999", "x > 69998.5", "s = 'g069999'"} {
		_, got, err := scan(t, path, condition)
		require.NoError(t, err, condition)
		assert.Equal(t, []int{rows - 1}, got.Numbers)
	}
	_, _, err = scan(t, path, "n = 0")
	require.ErrorIs(t, err, loaders.ErrCorrupt)
}

// The file has one row group of 3,000 rows, each with the same text of 100 kB and the same line of 5,000 vertices.
func TestValuesOfADictionaryAreNotRepeatedInMemory(t *testing.T) {
	f, header := openFile(t, "testdata/large/repeats.parquet")
	assert.Equal(t, geom.Lines, header.Dimension)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	rows := 0
	for b, err := range f.Scan(t.Context(), header.All(), nil, nil, func(...loaders.Warning) {}) {
		require.NoError(t, err)
		require.Less(t, b.Size(), 2*column.BatchBytes)
		require.Len(t, b.Columns[0].Text.At(b.Len-1), 100_000)
		require.Equal(t, 5000, b.Geometry.Vertices(b.Len-1))
		rows += b.Len
	}
	runtime.ReadMemStats(&after)
	assert.Equal(t, 3000, rows)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(64<<20), "of 540 MB")
}

// The file has one row group, whose lists and strings are in pages that end at different rows.
func TestOneRowGroupIsCutIntoBatches(t *testing.T) {
	f, header := openFile(t, "testdata/large/one-group.parquet")
	row, batches := 0, 0
	for b, err := range f.Scan(t.Context(), header.All(), nil, nil, func(...loaders.Warning) {}) {
		require.NoError(t, err)
		batches++
		for i := range b.Len {
			require.Equal(t, "["+strings.TrimSuffix(strings.Repeat("7,", row%500), ",")+"]", b.Columns[0].Value(i).Text)
			require.Len(t, b.Columns[1].Text.At(i), row%3000)
			row++
		}
	}
	assert.Equal(t, 4000, row)
	assert.Greater(t, batches, 2)
}

func TestColumnsKeepTheirTypes(t *testing.T) {
	for _, path := range []string{"testdata/scalars.parquet", "testdata/statistics.parquet"} {
		header, want, err := scan(t, path)
		require.NoError(t, err)
		again, got, err := scan(t, writeBatches(t, &header.Schema, want))
		require.NoError(t, err)
		for i, field := range header.Fields {
			assert.Equal(t, field.CRS == "", again.Fields[i].CRS == "")
			field.CRS = again.Fields[i].CRS
			assert.Equal(t, field, again.Fields[i])
		}
		for row := range want.Len {
			require.Equal(t, loaders.FeatureOf(want, row), loaders.FeatureOf(got, row))
		}
	}
	_, header := openFile(t, "testdata/statistics.parquet")
	assert.Subset(t, header.Fields, []column.Field{
		{Name: "narrow", Type: column.Float32},
		{Name: "price", Type: column.Decimal, Precision: 12, Scale: 2},
		{Name: "seen", Type: column.Timestamp, Scale: 3, UTC: true},
		{Name: "other", Type: column.Geometry, CRS: "OGC:CRS84"},
	})
}

func TestTextOfEveryVarietyIsReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, kinds := range []int{1, 2, 3, 257, 3000, 1 << 30} {
		table := &loaders.Table{Geometries: make([]orb.Geometry, 5000)}
		table.Fields = []loaders.Field{{Name: "s"}}
		for range table.Geometries {
			var value any
			if random.IntN(9) > 0 {
				value = strings.TrimPrefix(fmt.Sprint(random.IntN(kinds)), "0")
			}
			table.Rows = append(table.Rows, []any{value})
		}
		require.Equal(t, table.Rows, read(t, write(t, table)).Rows)
	}
}

func TestDateTimesBecomeTimestampsIfAllFit(t *testing.T) {
	const utc, local = "2021-05-04T07:30:00.25Z", "2021-05-04T07:30:00"
	for _, c := range []struct {
		usual, last string
		want        column.Field
	}{
		{utc, "0001-01-01T00:00:00.000001Z", column.Field{Type: column.Timestamp, Scale: 6, UTC: true}},
		{local, local, column.Field{Type: column.Timestamp, Scale: 6}},
		{utc, local, column.Field{}},
		{utc, "2021-05-04T09:30:00+02:00", column.Field{}},
		{utc, "2021-05-04T07:30:00.0000001Z", column.Field{}},
		{"soon", utc, column.Field{}},
	} {
		const rows = 40_000 // two row groups
		schema := &column.Schema{Fields: []column.Field{{Name: "seen", Type: column.DateTime}}}
		b := column.NewBatch(schema)
		b.Len = rows
		b.Geometry = column.NoGeometries(rows)
		b.Columns[0].AppendNull()
		for range rows - 2 {
			b.Columns[0].Text.Append(c.usual)
		}
		b.Columns[0].Text.Append(c.last)

		header, got, err := scan(t, writeBatches(t, schema, b))
		require.NoError(t, err)
		c.want.Name = "seen"
		assert.Equal(t, c.want, header.Fields[0], c.last)
		for _, row := range []int{0, 1, rows - 2, rows - 1} {
			assert.Equal(t, b.Columns[0].Value(row), got.Columns[0].Value(row))
		}
	}
}

func TestValuesAreWholeOrAnError(t *testing.T) {
	f, header := openFile(t, "testdata/large/awkward.parquet")
	lastRow := func(parts column.Parts) (*column.Batch, error) {
		var last *column.Batch
		for b, err := range f.Scan(t.Context(), parts, nil, nil, func(...loaders.Warning) {}) {
			if err != nil {
				return nil, err
			}
			last = b.Slice(b.Len-1, b.Len)
		}
		return last, nil
	}
	b, err := lastRow(column.Parts{}.With(0, 1, 2, 3))
	require.NoError(t, err)
	for field, want := range []string{"int 7", "json 18446744073709551615", "float -0.25", "json -0.123456789012345678901"} {
		assert.Equal(t, want, header.Fields[field].Type.String()+" "+string(b.Columns[field].AppendText(nil, 0)))
	}
	for words, parts := range map[string]column.Parts{
		"day: the date is outside":    column.Parts{}.With(4),
		"name: the text is not UTF-8": column.Parts{}.With(5),
		"list.list.element: a nested": column.Parts{}.With(6),
		"geometry: a LineString":      {Geometry: true},
	} {
		_, err := lastRow(parts)
		assert.ErrorContains(t, err, "row 1: column "+words)
	}
}

func TestABoxAcrossTheAntimeridianAmongOthers(t *testing.T) {
	window := loaders.Windows(orb.Point{179.5, 0.5}.Bound())
	assert.Equal(t, 3, read(t, "testdata/antimeridian.parquet", window).Len())
}

func TestAFileThatNamesNoSystem(t *testing.T) {
	assert.Empty(t, read(t, "testdata/duck_nocrs.parquet").CRS, "its coordinates are not degrees")
	assert.Equal(t, loaders.AssumedWGS84, read(t, "testdata/statistics.parquet").CRS)
}
