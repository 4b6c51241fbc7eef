package loaders_test

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

func savedAs(tb testing.TB, name string, table *loaders.Table) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	_, err := loaders.Write(path, table)
	require.NoError(tb, err)
	return path
}

func openFile(tb testing.TB, path string, opts ...loaders.Option) *loaders.File {
	tb.Helper()
	f, err := loaders.OpenFile(path, opts...)
	require.NoError(tb, err)
	tb.Cleanup(func() { require.NoError(tb, f.Close()) })
	return f
}

// scanned returns the features of a scan by their numbers.
func scanned(tb testing.TB, f *loaders.File, wanted column.Parts, conditions ...*expr.Condition) map[int]loaders.Feature {
	tb.Helper()
	features := map[int]loaders.Feature{}
	for b, err := range f.Scan(tb.Context(), wanted, conditions, nil, nil) {
		require.NoError(tb, err)
		require.Positive(tb, b.Len)
		require.LessOrEqual(tb, b.Size(), column.BatchBytes)
		for row := range b.Len {
			features[b.Number(row)] = loaders.FeatureOf(b, row)
		}
	}
	return features
}

func TestAScanIsTheSameHoweverTheFileIsHeld(t *testing.T) {
	table := grid(9000)
	want := map[int]loaders.Feature{}
	for row := 4000; row < 8200; row++ {
		want[row] = loaders.Feature{Values: []any{nil, fmt.Sprint("plot ", row)}}
	}
	for _, name := range []string{"a.shp", "a.zip", "a.geojson", "a.csv.gz"} {
		path := savedAs(t, name, table)
		for i, keep := range []int{0, 500_000, math.MaxInt} {
			f := openFile(t, path, loaders.Workers(1+i))
			header, err := f.Header(t.Context(), keep)
			require.NoError(t, err)
			require.Equal(t, keep == math.MaxInt, f.Resident(), name)
			require.Equal(t, table.Schema, loaders.SchemaOf(&header.Schema, header.CRS), name)
			require.Equal(t, table.Len(), header.Rows)

			condition, err := expr.Compile("n >= 4000 AND n < 8200", header.Fields)
			require.NoError(t, err)
			var wg sync.WaitGroup
			wg.Go(func() { assert.Equal(t, want, scanned(t, f, column.Parts{}.With(1), condition), name) })
			assert.Len(t, scanned(t, f, column.Parts{}), table.Len())
			wg.Wait()
		}
	}
}

func TestTheHeaderDoesNotDependOnWhatIsKept(t *testing.T) {
	far := `{"type":"Point","coordinates":[500,500]}`
	for content, want := range map[string]loaders.Header{
		"lon,lat\n1,2\n":   {CRS: loaders.AssumedWGS84, Dimension: geom.Points},
		"lon,lat\n1,200\n": {Dimension: geom.Points},
		"wkt\nPOINT(1 2)\n\"LINESTRING(1 2,3 4)\"\n":                                                       {Dimension: geom.Lines},
		"wkb\n0101000000000000000000F03F000000000000F03F\n":                                                {Dimension: geom.Points},
		strings.Repeat(onePoint, 5000) + far:                                                               {CRS: loaders.AssumedWGS84, Dimension: geom.Points},
		far + strings.Repeat(onePoint, 5000):                                                               {Dimension: geom.Points},
		`{"type":"Feature","geometry":null,"properties":{"a":"Polygon"}}`:                                  {CRS: loaders.AssumedWGS84, Dimension: geom.Nothing},
		`{"type":"GeometryCollection","geometries":[{"coordinates":[[0,0],[500,1]],"type":"linestring"}]}`: {Dimension: geom.Lines},
		`{"type":"\u0050olygon","coordinates":[[[0,0],[500,1],[1,1],[0,0]]]}`:                              {Dimension: geom.Areas},
	} {
		for _, keep := range []int{0, 1, math.MaxInt} {
			f := loaders.OpenStream(strings.NewReader(content))
			header, err := f.Header(t.Context(), keep)
			require.NoError(t, err)
			assert.Equal(t, want, loaders.Header{CRS: header.CRS, Dimension: header.Dimension}, "%.80s", content)
			require.NoError(t, f.Close())
		}
	}
	lines := &loaders.Table{Geometries: []orb.Geometry{orb.LineString{{0, 0}, {1, 1}}, nil}}
	header, err := openFile(t, savedAs(t, "a.shp", lines)).Header(t.Context(), 0)
	require.NoError(t, err)
	assert.Equal(t, geom.Lines, header.Dimension)
}

func TestAFileOutlivesItsName(t *testing.T) {
	for _, name := range []string{"a.shp", "a.csv"} {
		table := grid(3)
		table.CRS = "EPSG:3067"
		path := savedAs(t, name, table)
		f := openFile(t, path)
		if _, err := loaders.Write(path, &loaders.Table{Geometries: []orb.Geometry{orb.Point{}}}); err != nil {
			t.Skip("an open file cannot be replaced here:", err)
		}
		header, err := f.Header(t.Context(), 0)
		require.NoError(t, err)
		assert.Equal(t, 3067, header.CRS.EPSG())
		assert.Equal(t, table.Rows[2], scanned(t, f, header.All())[2].Values)
	}
}

func TestAScanNoticesThatTheFileWasResavedAs(t *testing.T) {
	const before = "x,y,n\n1,2,30000\n3,4,5\n"
	for _, after := range []string{"x,y,n\n1,2,three\n3,4,5\n", "x,y,m\n1,2,30000\n3,4,5\n", "x,y,n\n1,2,3\n", "x,y,n\n1,2\n1,2\n1,2\n1,2\n"} {
		path := filepath.Join(t.TempDir(), "a.csv")
		require.NoError(t, os.WriteFile(path, []byte(before), 0o600))
		f := openFile(t, path)
		header, err := f.Header(t.Context(), 0)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path, []byte(after), 0o600))
		for _, err = range f.Scan(t.Context(), header.All(), nil, nil, nil) { //nolint:revive // only the last error matters
		}
		assert.ErrorContains(t, err, "changed", after)
	}
}

func TestACancelledHeaderLosesNothingOfAPipe(t *testing.T) {
	const rows = 200_000 // more than a spool holds in memory
	r, w := io.Pipe()
	f := loaders.OpenStream(r)
	defer f.Close()
	ctx, cancel := context.WithCancel(t.Context())
	resume := make(chan struct{})
	go func() {
		_, _ = io.WriteString(w, "x,y\n"+strings.Repeat("10,20\n", rows))
		time.AfterFunc(time.Millisecond, cancel)
		<-resume
		_, err := io.WriteString(w, "30,40\n")
		w.CloseWithError(err)
	}()
	_, err := f.Header(ctx, 0)
	require.ErrorIs(t, err, context.Canceled)
	close(resume)
	header, err := f.Header(t.Context(), 0)
	require.NoError(t, err)
	require.Equal(t, rows+1, header.Rows)
	assert.Equal(t, orb.Point{30, 40}, scanned(t, f, column.Parts{Geometry: true})[rows].Geometry)
}

func TestCloseLetsAScanFinish(t *testing.T) {
	f := openFile(t, savedAs(t, "a.geojson", grid(9000)), loaders.Workers(1))
	rows := 0
	for b, err := range f.Scan(t.Context(), column.Parts{}, nil, nil, nil) {
		require.NoError(t, err)
		require.NoError(t, f.Close())
		rows += b.Len
	}
	assert.Equal(t, 9000, rows)
	_, err := f.Header(t.Context(), 0)
	assert.ErrorIs(t, err, fs.ErrClosed)
}

func TestAScanThatStopsEarlyGivesItsWarnings(t *testing.T) {
	f := loaders.OpenStream(strings.NewReader("x,y\n,\"NA\"\n" + strings.Repeat("1,2\n", 9000)))
	defer f.Close()
	var warnings []loaders.Warning
	for range f.Scan(t.Context(), column.Parts{Geometry: true}, nil, nil, func(ws ...loaders.Warning) { warnings = ws }) {
		break
	}
	require.Len(t, warnings, 1)
	assert.Equal(t, loaders.WarnGeometry, warnings[0].Kind)
}

func TestTheNullsOfASparseFileAreNeverHeldAtOnce(t *testing.T) {
	var content strings.Builder
	for i := range 3000 {
		content.WriteString(feature(fmt.Sprintf(`{"p%d":"v"}`, i)))
	}
	f := loaders.OpenStream(strings.NewReader(content.String()))
	defer f.Close()
	header, err := f.Header(t.Context(), 64<<20) // its 9 million cells need more
	require.NoError(t, err)
	require.False(t, f.Resident())
	for b, err := range f.Scan(t.Context(), header.All(), nil, nil, nil) {
		require.NoError(t, err)
		assert.LessOrEqual(t, b.Size(), column.BatchBytes)
		assert.Equal(t, "v", b.Columns[b.First].Value(0).Text)
	}
}

func TestAScanAllocatesNothingForEachRow(t *testing.T) {
	allocations := func(name string, rows int) float64 {
		f := openFile(t, savedAs(t, name, grid(rows)), loaders.Workers(1))
		header, err := f.Header(t.Context(), 0)
		require.NoError(t, err)
		return testing.AllocsPerRun(1, func() {
			for _, err := range f.Scan(t.Context(), header.All(), nil, nil, nil) {
				require.NoError(t, err)
			}
		})
	}
	for _, name := range []string{"a.shp", "a.geojson", "a.csv"} {
		assert.Less(t, allocations(name, 20_000)-allocations(name, 10_000), 1000.0, name)
	}
}

func TestATableBecomesABatch(t *testing.T) {
	table := grid(3)
	table.HasIDs = true
	table.IDs = []any{int64(7), nil, int64(9)}
	schema, b, err := table.Batch()
	require.NoError(t, err)
	assert.Equal(t, column.Int, schema.ID.Type)
	assert.Equal(t, table.Schema, loaders.SchemaOf(schema, ""))
	for row := range table.Len() {
		assert.Equal(t, table.Feature(row), loaders.FeatureOf(b, row))
	}
	table.Rows[1][0] = "one"
	_, _, err = table.Batch()
	requireFault(t, err, loaders.ErrArgument, "", 1, "cannot hold")
}

func TestTheHeaderDoesNotDependOnHowFarWorkersReadAhead(t *testing.T) {
	content := "wkt\n" + strings.Repeat("POINT(1 2)\n", 5000) + "POINT(1)\n"
	for range 20 {
		for _, workers := range []int{1, 8} {
			f := loaders.OpenStream(strings.NewReader(content), loaders.Workers(workers))
			header, err := f.Header(t.Context(), 1000) // less than the first batch
			require.NoError(t, err)
			for _, err = range f.Scan(t.Context(), header.All(), nil, nil, nil) { //nolint:revive // only the last error matters
			}
			requireFault(t, err, loaders.ErrCorrupt, "", 5000, "WKT")
			require.NoError(t, f.Close())
		}
	}
}
