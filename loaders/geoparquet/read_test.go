package geoparquet_test

import (
	"bytes"
	"encoding/json"
	"errors"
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

	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	_ "github.com/polyq/polyq/loaders/geoparquet"
)

func read(t *testing.T, path string, opts ...loaders.Option) *loaders.Table {
	t.Helper()
	table, err := loaders.Read(path, opts...)
	require.NoError(t, err)
	return table
}

func glob(t testing.TB, pattern string, atLeast int) []string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(paths), atLeast)
	return paths
}

func TestFilesOfTheSpecification(t *testing.T) {
	folder := testenv.Shared(t, "formats", "geoparquet")
	for _, path := range glob(t, filepath.Join(folder, "data-*_wkb.parquet"), 6) {
		got := read(t, path)
		want := read(t, strings.Replace(path, "encoding_wkb.parquet", "wkt.csv", 1))
		assert.Equal(t, want.Geometries, got.Geometries, path)
		assert.Equal(t, want.Rows, got.Rows, path)
		assert.Equal(t, 4326, got.CRS.EPSG())
	}
	example := read(t, filepath.Join(folder, "example.parquet"))
	assert.Equal(t, 5, example.Len())
	assert.Len(t, example.Fields, 5, "the covering is not a field")
	assert.Contains(t, example.Rows[0], "Fiji")
	assert.Equal(t, 4326, example.CRS.EPSG())
}

func TestNestedColumnsInEachCompression(t *testing.T) {
	lines, err := os.ReadFile("testdata/nested.jsonl")
	require.NoError(t, err)
	want := strings.Split(strings.TrimSpace(string(lines)), "\n")
	for _, path := range glob(t, "testdata/nested-*.parquet", 6) {
		table := read(t, path)
		require.Len(t, table.Rows, len(want))
		var names []string
		for _, field := range table.Fields {
			names = append(names, field.Name)
		}
		require.Equal(t, strings.Fields("n small name kind x flag list lists struct structs map"), names)
		for i, row := range table.Rows {
			object := map[string]any{}
			for j, name := range names {
				object[name] = row[j]
			}
			got, err := json.Marshal(object)
			require.NoError(t, err)
			require.JSONEq(t, want[i], string(got), "%s, row %d", path, i)
			require.Equal(t, i%4 > 0, table.Geometries[i] == orb.Point{1, 2})
		}
		assert.Equal(t, table.Geometries, read(t, path, loaders.SkipAttributes()).Geometries)
	}
}

func TestScalarTypes(t *testing.T) {
	table := read(t, "testdata/scalars.parquet")
	got := map[string]any{}
	for i, field := range table.Fields {
		got[field.Name+" "+field.Type.String()] = table.Rows[0][i]
	}
	assert.Equal(t, map[string]any{
		"i8 int": int64(-128), "u16 int": int64(65535), "u32 int": int64(4294967295),
		"u64 json":  json.RawMessage("18446744073709551615"),
		"f32 float": 0.5, "nan float": nil,
		"d4 float": -12.34, "d18 int": int64(123456789012), "d30 float": -1234.5,
		"d38 json":  json.RawMessage("-123456789012345678901234567890"),
		"date date": "1969-12-31", "time string": "01:02:03.5",
		"micros string": "1969-12-31T23:59:59.25", "millis string": "2020-02-29T12:00:00",
		"nanos string": "2020-02-29T12:00:00.123456789", "zoned string": "2020-02-29T10:00:00Z",
		"span string": "P14M3DT1.5S", "blob string": "00FF10", "uuid string": "123e4567-e89b-12d3-a456-426614174000",
		"json json": json.RawMessage(`{"a":[1,2]}`), "enum string": "b",
	}, got)
	assert.Empty(t, table.CRS, "null is unknown")
	assert.Empty(t, table.Warnings)
}

func TestPlainParquetIsATable(t *testing.T) {
	table, err := loaders.Read("testdata/plain.parquet")
	require.NoError(t, err)
	assert.True(t, table.Tabular)
	assert.Empty(t, table.CRS)
	assert.Equal(t, make([]orb.Geometry, len(table.Rows)), table.Geometries)
}

// decodeDamaged requires that a file is read, or refused with an error of a known class, in little memory.
func decodeDamaged(t *testing.T, file []byte) error {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := loaders.Decode(bytes.NewReader(file), loaders.As(loaders.GeoParquet), loaders.Workers(1))
	runtime.ReadMemStats(&after)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(64<<20))
	classified := errors.Is(err, loaders.ErrCorrupt) || errors.Is(err, loaders.ErrUnsupported) || errors.Is(err, loaders.ErrLimit)
	require.True(t, err == nil || classified, "%v", err)
	return err
}

func TestDamagedFiles(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	hugeVarint := []byte{0xfe, 0xff, 0xff, 0xff, 0x07}
	for _, path := range append(glob(t, "testdata/*.parquet", 9), glob(t, published+"*.parquet", 14)...) {
		whole, err := os.ReadFile(path)
		require.NoError(t, err)
		for range 10 {
			require.ErrorIs(t, decodeDamaged(t, whole[:1+random.IntN(len(whole)-1)]), loaders.ErrCorrupt)
		}
		for round := range testenv.Rounds(150) {
			damaged := bytes.Clone(whole)
			rest := damaged[random.IntN(len(damaged)):]
			if round%3 == 0 {
				copy(rest, hugeVarint)
			} else {
				rest[0] = byte(random.Uint32())
			}
			_ = decodeDamaged(t, damaged) // a changed value is still a value
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, path := range append(glob(f, "testdata/*.parquet", 9), glob(f, published+"*.parquet", 14)...) {
		file, err := os.ReadFile(path)
		require.NoError(f, err)
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) { _ = decodeDamaged(t, file) })
}

func TestPagesOfVersion2AndACoveringOfFloat32(t *testing.T) {
	const path = "testdata/pages-v2.parquet"
	table := read(t, path)
	require.Equal(t, 200, table.Len())
	for i, row := range table.Rows {
		want := []any{fmt.Sprint("name ", i), i%2 == 0, json.RawMessage([]string{"[]", "[0]", "[0,0]"}[i%3])}
		if i%5 == 0 {
			want[1] = nil
		}
		require.Equal(t, want, row)
		require.Equal(t, orb.Point{float64(i) / 10, 0}, table.Geometries[i])
	}
	// The float32 nearest to 9.9, which ends the first row group, is less than 9.9.
	assert.Equal(t, table.Rows[:100], read(t, path, loaders.Windows(orb.Point{9.9, 0}.Bound())).Rows)
}
