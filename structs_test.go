package polyq_test

import (
	"context"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"iter"
	"log/slog"
	"math"
	"net/netip"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/ewkb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

// scanned returns the structs of a layer, up to the first error.
func scanned[T any](t *testing.T, layer *polyq.Layer) (rows []T, _ error) {
	t.Helper()
	for row, err := range polyq.Scan[T](t.Context(), layer) {
		if err != nil {
			return rows, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func mustScan[T any](t *testing.T, layer *polyq.Layer) []T {
	t.Helper()
	rows, err := scanned[T](t, layer)
	require.NoError(t, err)
	return rows
}

// once returns a sequence that fails the test if it is run again.
func once[T any](t *testing.T, rows []T) iter.Seq2[T, error] {
	t.Helper()
	started := false
	return func(yield func(T, error) bool) {
		assert.False(t, started, "the sequence was run twice")
		started = true
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}
}

type audit struct {
	Made time.Time `polyq:"made"`
}

type Owner struct{ Owner string }

type everyType struct {
	audit
	*Owner
	Name    string `polyq:"name"`
	Small   int8
	Large   uint64
	Real    float64
	Short   float32
	Flag    bool
	Blob    []byte
	Maybe   *int
	Note    sql.NullString
	Seen    sql.NullTime
	Level   sql.Null[int16]
	Address netip.Addr
	Tags    []string
	Extra   map[string]int
	Raw     json.RawMessage
	Loose   any
	Gate    *orb.Point
	Shape   orb.Geometry `polyq:"geometry"`
	Skipped chan int     `polyq:"-"`
}

func TestStructsComeBackAsTheyWent(t *testing.T) {
	instant := time.Date(9999, 12, 31, 1, 2, 3, 456789123, time.UTC)
	rows := []everyType{{
		audit: audit{instant}, Owner: &Owner{"Åse"}, Name: "a", Small: -128, Large: math.MaxInt64, Real: math.Inf(1), Short: 0.3, Flag: true,
		Blob: []byte{0, 255}, Maybe: new(0), Note: sql.NullString{Valid: true}, Seen: sql.NullTime{Time: instant, Valid: true},
		Level: sql.Null[int16]{V: 7, Valid: true}, Address: netip.IPv6Loopback(), Tags: []string{"x"}, Extra: map[string]int{"k": 1},
		Raw: json.RawMessage(`{"a":[1]}`), Loose: int64(4), Gate: &orb.Point{1, 2}, Shape: orb.Bound{Max: orb.Point{1, 1}}.ToPolygon(),
	}, {}, {Blob: []byte{}, Shape: orb.Point{3, 4}}}

	assert.Equal(t, rows, mustScan[everyType](t, polyq.FromStructs(rows)))
	assert.Equal(t, rows[:1], mustScan[everyType](t, polyq.FromStructs([]*everyType{&rows[0]})))
	assert.Equal(t, []*everyType{&rows[0], &rows[1], &rows[2]}, mustScan[*everyType](t, polyq.FromStructs(rows)))

	path := filepath.Join(t.TempDir(), "rows.polyq")
	require.NoError(t, polyq.FromStructs(rows).Write(t.Context(), path))
	assert.Equal(t, rows, mustScan[everyType](t, open(t, path)))

	polyq.StreamEverything(t, 2)
	spilled := polyq.FromSeq(once(t, rows))
	for range 2 {
		assert.Equal(t, rows, mustScan[everyType](t, spilled))
	}
	require.NoError(t, spilled.Close())
}

func TestATypeWithItsOwnTextIsText(t *testing.T) {
	type row struct {
		netip.Addr
		Level slog.Level
	}
	rows := []row{{netip.IPv6Loopback(), slog.LevelWarn}}
	layer := polyq.FromStructs(rows)
	assert.Equal(t, "Addr,Level 0:::1,WARN", table(t, layer))
	assert.Equal(t, rows, mustScan[row](t, layer))
}

func TestScanReadsTheSpellingsOfATime(t *testing.T) {
	for _, text := range []string{"2020-01-02T03:04", "2020-01-02 04:04:00+0100", "2020-01-02T03:04Z", "2020-01-02T04:04:00.000+01"} {
		rows := mustScan[struct{ V time.Time }](t, fromText("WKT,v\nPOINT (0 0),"+text+"\n"))
		assert.Equal(t, time.Date(2020, 1, 2, 3, 4, 0, 0, time.UTC), rows[0].V.UTC(), text)
	}
}

func TestWKBInStructs(t *testing.T) {
	type row struct{ Geometry []byte }
	point := orb.Point{500000, 7}
	plain, extended := wkb.MustMarshal(point), ewkb.MustMarshal(point, 32633)
	nulls := make([]row, 200)

	layer := polyq.FromSeq(once(t, append(nulls, row{extended}, row{hex.AppendEncode(nil, extended)})))
	assert.Equal(t, loaders.CRS("EPSG:32633"), layer.CRS())
	assert.Equal(t, append(nulls, row{plain}, row{plain}), mustScan[row](t, layer))

	_, err := scanned[row](t, polyq.FromStructs([]row{{extended}, {ewkb.MustMarshal(point, 4326)}}))
	require.ErrorIs(t, err, polyq.ErrCRSMismatch)
	_, err = scanned[row](t, polyq.FromStructs([]row{{plain}, {plain[:10]}}))
	require.ErrorContains(t, err, "the structs: row 1")

	high := mustScan[row](t, fromText("WKT\nPOINT Z (1 2 3)\n"))
	assert.Contains(t, encoded(t, polyq.FromStructs(high)), "[1,2,3]")
}

func storeError[T any](t *testing.T, rows ...T) error {
	t.Helper()
	_, err := polyq.FromStructs(rows).Count(t.Context())
	return err
}

func TestStructsThatAreNoRows(t *testing.T) {
	type twice struct {
		Owner
		Other string `polyq:"Owner"`
	}
	type private struct {
		name string `polyq:"name"`
	}
	type Chain struct{ *Chain }
	for message, err := range map[string]error{
		"int is no struct":           storeError(t, 1),
		"orb.Point is no struct":     storeError(t, orb.Point{}),
		"two fields are named Owner": storeError(t, twice{}),
		"is not exported":            storeError(t, private{name: "a"}),
		"embeds itself":              storeError(t, Chain{}),
		"no column can hold":         storeError(t, struct{ F func() }{}),
		"is a sync.Mutex":            storeError[struct{ M *sync.Mutex }](t),
		"row 1: bad argument":        storeError(t, &Owner{}, nil),
		"too large":                  storeError(t, struct{ N uint64 }{1 << 63}),
		"not UTF-8":                  storeError(t, Owner{"\xff"}),
		"the year 10000":             storeError(t, audit{time.Date(10000, 1, 1, 0, 0, 0, 0, time.UTC)}),
	} {
		require.ErrorIs(t, err, polyq.ErrArgument, message)
		assert.Contains(t, strings.ReplaceAll(err.Error(), "*", ""), message)
	}
}

// scanError returns that of scanning a column v with two values.
func scanError[V any](t *testing.T, first, second string) error {
	t.Helper()
	_, err := scanned[struct{ V V }](t, fromText("WKT,v\nPOINT (0 0),"+first+"\nPOINT (0 0),"+second+"\n"))
	return err
}

func TestScanLosesNothing(t *testing.T) {
	for name, err := range map[string]error{
		"overflow":          scanError[int8](t, "127", "128"),
		"negative":          scanError[uint](t, "0", "-1"),
		"fraction":          scanError[int](t, "2.0", "2.5"),
		"huge":              scanError[int64](t, "1.0e18", "1.0e19"),
		"null int":          scanError[int](t, "1", ""),
		"null float":        scanError[float64](t, "1.5", ""),
		"null time":         scanError[time.Time](t, "2020-01-02", ""),
		"inexact key":       scanError[float64](t, "9007199254740992", "9007199254740993"),
		"float32 overflow":  scanError[float32](t, "0.1", "1.5e39"),
		"wrapped overflow":  scanError[sql.NullInt16](t, "", "70000"),
		"text that is none": scanError[time.Time](t, "2020-01-02 03:04:05+01", "soon"),
	} {
		require.ErrorIs(t, err, polyq.ErrArgument, name)
		assert.ErrorContains(t, err, "row 1", name)
	}
	require.NoError(t, scanError[*float64](t, "", ""), "a column of nulls has any type")
	require.NoError(t, scanError[string](t, "1", "2.5"))

	_, err := scanned[struct{ orb.Point }](t, farms())
	require.ErrorContains(t, err, "row 0")
	assert.Len(t, mustScan[struct{ Shape orb.MultiPolygon }](t, farms()), 3)
	_, err = scanned[struct{ *audit }](t, farms())
	require.ErrorContains(t, err, "cannot be set")
}

func TestScanChecksBeforeAnyWork(t *testing.T) {
	layer := polyq.Keep(farms(), func(polyq.Feature) bool { panic("work was done") })
	_, missing := scanned[struct{ Pigs int }](t, layer)
	_, mistyped := scanned[struct{ Name int }](t, layer)
	require.ErrorIs(t, missing, polyq.ErrArgument)
	require.ErrorIs(t, mistyped, polyq.ErrArgument)
	assert.ErrorContains(t, missing, "the fields are name, use, cows")
}

func TestScanTellsAFieldOfGeometryFromTheRowsOwn(t *testing.T) {
	type row struct {
		Corner orb.Point
		Shape  orb.Polygon
	}
	layer := polyq.Compute(hills(), "corner", func(f polyq.Feature) orb.Point { return f.Geometry.Bound().Max })
	first := mustScan[row](t, layer)[0]
	assert.Equal(t, orb.Bound{Min: orb.Point{3, 0}, Max: first.Corner}, first.Shape.Bound())
}

func TestStructsWithoutGeometryAreATable(t *testing.T) {
	type row struct {
		Name string
		Tags []string
	}
	rows := []row{{"a", []string{"x", "y"}}}
	layer := polyq.FromStructs(rows)
	require.NoError(t, layer.Load(t.Context()))
	assert.Equal(t, rows, mustScan[row](t, fromText(encoded(t, layer, polyq.As("csv")))))
	_, err := scanned[gauge](t, layer)
	require.ErrorContains(t, err, "it is a table")
	assert.ErrorContains(t, lastErrorAtOrigin(layer), "needs geometry")
}

func TestScanGivesCopies(t *testing.T) {
	layer := hills()
	before := encoded(t, layer)
	mustScan[struct{ Shape orb.Polygon }](t, layer)[0].Shape[0][1] = orb.Point{99, 99}
	assert.Equal(t, before, encoded(t, layer))
}

type gauge struct {
	N  int
	At orb.Point
}

func gauges(n int) []gauge {
	rows := make([]gauge, n)
	for i := range rows {
		rows[i] = gauge{i, orb.Point{400000 + float64(i%10), 300000 + float64(i/10)}}
	}
	return rows
}

// The datum shift, the dimension and the scale of the map each take a first pass.
func TestASequenceServesEveryPassAndJob(t *testing.T) {
	polyq.StreamEverything(t, 70)
	rows := gauges(300)
	job := func(l *polyq.Layer) *polyq.Layer {
		return polyq.Summarize(polyq.Buffer(l, 1*polyq.Metre, polyq.Where("N % 50 = 0")), l, polyq.CRS("EPSG:32630"))
	}
	british := polyq.AssumeCRS("EPSG:27700")
	want := encoded(t, job(polyq.FromStructs(rows, british)))
	layer := polyq.FromSeq(once(t, rows), british)
	defer layer.Close()
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() { assert.Equal(t, want, encoded(t, job(layer))) })
	}
	group.Wait()
}

func TestASequenceIsDrawnOnlyAsFarAsNeeded(t *testing.T) {
	drawn, stopped := 0, false
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	endless := polyq.FromSeq(func(yield func(gauge, error) bool) {
		for ; yield(gauge{N: drawn}, nil); drawn++ {
			if drawn == 10 {
				cancel()
			}
		}
		stopped = true
	})
	_, err := endless.Schema(ctx)
	require.NoError(t, err)
	assert.Zero(t, drawn)

	_, err = endless.Count(ctx)
	require.ErrorIs(t, err, context.Canceled)
	for i, row := range mustScan[gauge](t, polyq.Limit(endless, 100)) {
		require.Equal(t, i, row.N, "no row is lost to a job that was cancelled")
	}
	assert.False(t, stopped)
	require.NoError(t, endless.Close())
	assert.True(t, stopped)
	_, err = endless.Count(t.Context())
	assert.ErrorIs(t, err, fs.ErrClosed)
}

func TestASequenceThatFailsNeverPassesForAShortOne(t *testing.T) {
	lost := errors.New("connection lost")
	failing := polyq.FromSeq(func(yield func(gauge, error) bool) { _ = yield(gauge{}, nil) && yield(gauge{}, lost) })
	for range 2 {
		_, err := failing.Count(t.Context())
		require.ErrorIs(t, err, lost)
		assert.ErrorContains(t, err, "row 1")
	}
	panicking := polyq.FromSeq(func(func(gauge, error) bool) { panic(lost) })
	assert.PanicsWithValue(t, lost, func() { count(t, panicking) })
	_, err := panicking.Count(t.Context())
	assert.ErrorContains(t, err, "panicked")
}

// The main goroutine is locked to its thread during init.
func TestASequenceThatALockedGoroutineBegan(t *testing.T) {
	layer := polyq.FromSeq(once(t, gauges(5000)))
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	assert.Equal(t, 1, count(t, polyq.Limit(layer, 1)))
	var other sync.WaitGroup
	other.Go(func() { assert.Equal(t, 1000, count(t, polyq.Limit(layer, 1000))) })
	other.Wait()
	require.NoError(t, layer.Close())
}

func TestStructsAllocateNothingForEachRow(t *testing.T) {
	rows := gauges(50_000)
	allocations := testing.AllocsPerRun(1, func() {
		for _, err := range polyq.Scan[gauge](t.Context(), polyq.FromStructs(rows)) {
			if err != nil {
				t.Fatal(err)
			}
		}
	})
	assert.Less(t, allocations, float64(len(rows)/10))
}

func TestKeepAndCompute(t *testing.T) {
	farmed := polyq.Keep(farms(), func(f polyq.Feature) bool { return f.Text("use") == "farm" })
	assert.Equal(t, "name,use,cows 0:a,farm,10 2:c,farm,5", table(t, farmed))
	assert.Equal(t, "row_id,name,use,cows 0:2,c,farm,5", table(t, farmed.Point(orb.Point{5, 1})))

	legs := polyq.Compute(farms(), "legs", func(f polyq.Feature) *int {
		if f.Value("cows") == nil {
			return nil
		}
		return new(4 * f.Int("cows"))
	})
	assert.Equal(t, "name,use,cows,legs 0:a,farm,10,40 1:b,wood,, 2:c,farm,5,20", table(t, legs))
	assert.Equal(t, "legs 2:20", table(t, polyq.Filter(legs, polyq.Where("use = 'farm'"), polyq.Where("legs < 30"), polyq.Select("legs"))))

	parts := polyq.Compute(farms(), "use", func(f polyq.Feature) string { return f.Geometry.GeoJSONType() })
	assert.Equal(t, "name,use,cows 0:a,Polygon,10 1:b,MultiPolygon, 2:c,Polygon,5", table(t, parts), "it sees the repair")

	for name, layer := range map[string]*polyq.Layer{
		"no such field": polyq.Keep(farms(), func(f polyq.Feature) bool { return f.Int("pigs") > 0 }),
		"no function":   polyq.Keep(farms(), nil),
		"no name":       polyq.Compute(farms(), "", func(polyq.Feature) int { return 0 }),
		"no such type":  polyq.Compute(farms(), "c", func(polyq.Feature) complex64 { return 0 }),
		"too large":     polyq.Compute(farms(), "n", func(polyq.Feature) uint64 { return 1 << 63 }),
		"no layer":      polyq.Keep(nil, func(polyq.Feature) bool { return true }),
	} {
		assert.ErrorIs(t, layer.Encode(t.Context(), io.Discard), polyq.ErrArgument, name)
	}
}

func TestAPanicInAFunctionReachesTheCaller(t *testing.T) {
	layer := polyq.FromStructs(gauges(5000), polyq.Workers(3))
	failing := func(f polyq.Feature) bool {
		if f.Row == 4000 {
			panic("row 4000")
		}
		return true
	}
	assert.PanicsWithValue(t, "row 4000", func() { count(t, polyq.Keep(layer, failing)) })
	assert.PanicsWithValue(t, "row 4000", func() { encoded(t, polyq.Join(hills(), polyq.Compute(layer, "x", failing), polyq.Intersects)) })
	assert.Equal(t, 5000, count(t, layer))
}

func TestOneWorkerCallsAFunctionInOrder(t *testing.T) {
	var rows []int
	count(t, polyq.Keep(polyq.FromStructs(gauges(5000), polyq.Workers(1)), func(f polyq.Feature) bool {
		rows = append(rows, f.Row)
		return true
	}))
	assert.Len(t, rows, 5000)
	assert.True(t, slices.IsSorted(rows))
}

func TestAFeatureAsGeoJSON(t *testing.T) {
	const text = `{"id":"w1","type":"Feature","geometry":{"type":"Point","coordinates":[1,2]},"properties":{"a":[1,{"b":null}],"n":3,"s":null}}`
	require.Equal(t, 1, count(t, fromText(text)))
	for f, err := range fromText(text).At(orb.Point{1, 2}) {
		require.NoError(t, err)
		got, err := json.Marshal(f.GeoJSON())
		require.NoError(t, err)
		assert.JSONEq(t, text, string(got))
	}
	assert.Empty(t, polyq.Feature{}.GeoJSON().Properties)
}
