package loaders_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	shapefile "github.com/twpayne/go-shapefile"

	"github.com/polyq/polyq/loaders"
)

func roundTrip(tb testing.TB, name string, table *loaders.Table) (*loaders.Table, []loaders.Warning) {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	warnings, err := loaders.Write(path, table)
	require.NoError(tb, err)
	back, err := loaders.Read(path)
	require.NoError(tb, err)
	return back, warnings
}

func encode(tb testing.TB, table *loaders.Table, opts ...loaders.Option) string {
	tb.Helper()
	var b bytes.Buffer
	w, err := loaders.NewWriter(&b, table.Schema, opts...)
	require.NoError(tb, err)
	require.NoError(tb, w.WriteTable(table))
	require.NoError(tb, w.Close())
	return b.String()
}

func folderContents(tb testing.TB, folder string) files {
	tb.Helper()
	entries, err := os.ReadDir(folder)
	require.NoError(tb, err)
	contents := files{}
	for _, entry := range entries {
		content, _ := os.ReadFile(filepath.Join(folder, entry.Name())) // a folder reads as empty
		contents[entry.Name()] = string(content)
	}
	return contents
}

// everyType has a field of each type that all formats keep.
func everyType() *loaders.Table {
	return &loaders.Table{
		Schema: loaders.Schema{CRS: "EPSG:32733", Fields: []loaders.Field{
			{Name: "name"}, {Name: "zip"}, {Name: "pin", Type: loaders.Int}, {Name: "value", Type: loaders.Float},
			{Name: "sold", Type: loaders.Date}, {Name: "farm", Type: loaders.Bool},
		}},
		Geometries: []orb.Geometry{
			orb.MultiLineString{{{0.1, 1.0 / 3}, {500000.12345678906, 6e6}}, {{1, 2}, {3, 4}}}, nil, orb.LineString{{-1, 1e-9}, {2, 3}},
		},
		Rows: [][]any{
			{"Größe \"€\";\n山\\", "10001", int64(9007199254740993), 0.30000000000000004, "2019-03-04", true},
			{nil, nil, nil, nil, nil, nil},
			{"b", "20002", int64(-1), 1200.0, "1999-12-31", false},
		},
	}
}

func TestRoundTrip(t *testing.T) {
	for _, name := range []string{"a.shp", "a.zip", "a.geojson", "a.json.gz", "a.geojsonl", "a.geojsons", "a.csv", "a.tsv"} {
		want := everyType()
		back, warnings := roundTrip(t, name, want)
		assert.Equal(t, want.Rows, back.Rows, name)
		if loaders.FormatOf(name) == loaders.CSV {
			want.Geometries[1] = orb.Collection{}
		}
		assert.Equal(t, want.Geometries, back.Geometries, name)
		if loaders.FormatOf(name) == loaders.GeoJSONSeq {
			require.Len(t, warnings, 1)
			assert.Contains(t, messages(warnings), "GDAL takes any sequence for WGS 84")
		} else {
			assert.Empty(t, warnings, name)
		}
		assert.Equal(t, 32733, back.CRS.EPSG(), name)

		empty, _ := roundTrip(t, name, want.Take(nil))
		assert.Zero(t, empty.Len(), name)
	}
}

func TestNumbersSurviveExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	table := &loaders.Table{Schema: loaders.Schema{Fields: []loaders.Field{{Name: "v", Type: loaders.Float}}}}
	for range 3000 {
		wild := math.Float64frombits(random.Uint64() &^ (1 << 52)) // never infinite or NaN
		tame := random.NormFloat64() * math.Pow10(random.IntN(30)-8)
		table.Geometries, table.Rows = append(table.Geometries, orb.Point{wild, tame}), append(table.Rows, []any{wild})
	}
	for _, name := range []string{"a.shp", "a.geojson", "a.csv"} {
		back, _ := roundTrip(t, name, table)
		require.Equal(t, table.Geometries, back.Geometries, name)
		require.Equal(t, table.Rows, back.Rows, name)
	}
}

func TestRingOrder(t *testing.T) {
	forRFC := orb.Polygon{anticlockwise(0, 0, 9), clockwise(1, 1, 1)}
	forESRI := orb.Polygon{clockwise(0, 0, 9), anticlockwise(1, 1, 1)}
	table := &loaders.Table{Geometries: []orb.Geometry{forRFC.Clone(), forESRI.Clone(), orb.Collection{forRFC}}}
	back, _ := roundTrip(t, "a.geojson", table)
	assert.Equal(t, []orb.Geometry{forRFC, forRFC, orb.Collection{forRFC}}, back.Geometries)
	back, _ = roundTrip(t, "a.shp", table)
	assert.Equal(t, []orb.Geometry{forESRI, forESRI, forESRI}, back.Geometries)
	assert.Equal(t, []orb.Geometry{forRFC, forESRI}, table.Geometries[:2], "the caller's rings are not turned")
}

func TestPointsAndMultipointsShareAShapefile(t *testing.T) {
	for _, name := range []string{"a.shp", "a.zip"} {
		for _, at := range []int{0, 1500, 2999} {
			mixed, want := grid(3000), grid(3000)
			for i := range mixed.Geometries {
				p := orb.Point{float64(i), 1}
				mixed.Geometries[i] = p
				want.Geometries[i] = orb.MultiPoint{p}
			}
			for _, table := range []*loaders.Table{mixed, want} {
				table.Geometries[7] = nil
				table.Geometries[at] = orb.MultiPoint{{-1, -2}, {3, 4}}
			}
			back, _ := roundTrip(t, name, mixed)
			require.Equal(t, want.Geometries, back.Geometries)
			require.Equal(t, want.Rows, back.Rows)
			if name == "a.shp" {
				assert.Equal(t, written(t, name, want), written(t, name, mixed), "the same bytes as multipoints alone")
			}
		}
	}
}

// written returns the files that a table is written to.
func written(tb testing.TB, name string, table *loaders.Table) files {
	tb.Helper()
	folder := tb.TempDir()
	_, err := loaders.Write(filepath.Join(folder, name), table)
	require.NoError(tb, err)
	return folderContents(tb, folder)
}

func TestGoValuesAndIDs(t *testing.T) {
	table := &loaders.Table{
		Schema: loaders.Schema{HasIDs: true, Fields: []loaders.Field{
			{Name: "n", Type: loaders.Int}, {Name: "x", Type: loaders.Float}, {Name: "d", Type: loaders.Date}, {Name: "j", Type: loaders.JSON},
		}},
		Geometries: []orb.Geometry{orb.Ring{{0, 0}, {1, 0}, {0, 1}}},
		Rows:       [][]any{{uint8(7), math.NaN(), time.Date(2020, 1, 2, 0, 0, 0, 0, time.UTC), json.RawMessage("[1,\n2]")}},
		IDs:        []any{"k"},
	}
	assert.Equal(t, `{"type":"Feature","id":"k","properties":{"n":7,"x":null,"d":"2020-01-02","j":[1,2]},`+
		`"geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0],[0,1],[0,0]]]}}`+"\n", encode(t, table, loaders.As(loaders.GeoJSONSeq)))
	assert.Equal(t, "WKT,n,x,d,j,id\n\"POLYGON ((0 0,1 0,0 1,0 0))\",7,,2020-01-02,\"[1,2]\",k\n", encode(t, table, loaders.As(loaders.CSV)))
}

func TestFormulasStayText(t *testing.T) {
	for text, cell := range map[string]string{
		"=1+1": "'=1+1", "+27 21": "'+27 21", "-A1": "'-A1", "@x": "'@x", "\t=1": "\"'\t=1\"", " =1": "' =1", "'=1": "''=1", "'s": "'s", "-5": "-5",
	} {
		table := &loaders.Table{Schema: loaders.Schema{Fields: []loaders.Field{{Name: "=f"}}}, Geometries: []orb.Geometry{nil}, Rows: [][]any{{text}}}
		assert.Equal(t, "WKT,'=f\n,"+cell+"\n", encode(t, table, loaders.As(loaders.CSV)))
		back, _ := roundTrip(t, "a.csv", table)
		assert.Equal(t, []any{text}, valuesOf(t, back, "=f"))
	}
}

func TestShapefileCutsNames(t *testing.T) {
	table := &loaders.Table{
		Schema: loaders.Schema{Fields: []loaders.Field{
			{Name: "population_left"}, {Name: "population_right"}, {Name: "POPULATION"}, {Name: "aлесополоса"},
		}},
		Geometries: []orb.Geometry{nil},
		Rows:       [][]any{{"a", "b", "c", "a" + strings.Repeat("é", 126)}},
	}
	back, warnings := roundTrip(t, "a.shp", table)
	assert.Equal(t, []loaders.Field{{Name: "populati_1"}, {Name: "populati_2"}, {Name: "POPULATION"}, {Name: "aлесо"}}, back.Fields)
	assert.Equal(t, [][]any{{"a", "b", "c", "a" + strings.Repeat("é", 126)}}, back.Rows)
	assert.Contains(t, messages(warnings), "population_right is now populati_2")
}

func TestFailureLeavesTheOldFiles(t *testing.T) {
	for words, c := range map[string]struct {
		name  string
		last  loaders.Feature
		class error
	}{
		"NaN or infinite":         {"a.geojson", loaders.Feature{Geometry: orb.Point{math.NaN(), 0}, Values: []any{1, ""}}, loaders.ErrCorrupt},
		"cannot hold":             {"a.csv", loaders.Feature{Values: []any{"one", ""}}, loaders.ErrCorrupt},
		"1 values for 2":          {"a.zip", loaders.Feature{Values: []any{1}}, loaders.ErrCorrupt},
		"point follows a polygon": {"a.shp", loaders.Feature{Geometry: orb.Point{}, Values: []any{1, ""}}, loaders.ErrUnsupported},
	} {
		folder := t.TempDir()
		path := filepath.Join(folder, c.name)
		_, err := loaders.Write(path, everyType())
		require.NoError(t, err)
		before, table := folderContents(t, folder), grid(3000)
		table.Geometries, table.Rows = append(table.Geometries, c.last.Geometry), append(table.Rows, c.last.Values)
		_, err = loaders.Write(path, table)
		requireFault(t, err, c.class, path, 3000, words)
		assert.Equal(t, before, folderContents(t, folder), words)
	}
}

func TestAbortFromAnotherGoroutine(t *testing.T) {
	folder, table := t.TempDir(), grid(3000)
	w, err := loaders.Create(filepath.Join(folder, "a.shp"), table.Schema)
	require.NoError(t, err)
	require.NoError(t, w.WriteTable(table))
	assert.NoFileExists(t, filepath.Join(folder, "a.shp"))
	go w.Abort()
	for err == nil {
		err = w.WriteTable(table)
	}
	assert.ErrorIs(t, err, loaders.ErrAborted)
	assert.ErrorIs(t, w.Close(), loaders.ErrAborted)
	assert.Empty(t, folderContents(t, folder))
}

type fullDisk struct{ room int }

var errFull = errors.New("no space left")

func (d *fullDisk) Write(b []byte) (int, error) {
	if d.room -= len(b); d.room < 0 {
		return 0, errFull
	}
	return len(b), nil
}

func TestAFullDiskIsReported(t *testing.T) {
	table := grid(3000)
	for _, name := range []string{"a.geojson", "a.csv.gz", "a.zip"} {
		w, err := loaders.NewWriter(&fullDisk{1000}, table.Schema, loaders.Name(name))
		require.NoError(t, err)
		_ = w.WriteTable(table) // Close must tell, whether or not this did
		assert.ErrorIs(t, w.Close(), errFull, name)
	}
}

func TestStaleSidecarsGo(t *testing.T) {
	folder := t.TempDir()
	require.NoError(t, os.CopyFS(folder, files{"a.shp": "", "a.DBF": "", "a.prj": "", "a.qix": "", "a.qml": "", "ab.prj": ""}.fs()))
	_, err := loaders.Write(filepath.Join(folder, "a.shp"), grid(1))
	require.NoError(t, err)
	assert.Equal(t, []string{"a.cpg", "a.dbf", "a.qml", "a.shp", "a.shx", "ab.prj"}, slices.Sorted(maps.Keys(folderContents(t, folder))))
}

func TestInputsAreProtected(t *testing.T) {
	folder := t.TempDir()
	input := filepath.Join(folder, "a.shp")
	_, err := loaders.Write(input, everyType())
	require.NoError(t, err)
	require.NoError(t, os.Symlink(input, filepath.Join(folder, "link.geojson")))
	before := folderContents(t, folder)
	for _, name := range []string{"a.shp", "./a.shp", "a.SHP", "link.geojson", "a.dbf"} {
		_, err := loaders.Write(folder+"/"+name, grid(1), loaders.Protect(input), loaders.As(loaders.FormatOf(strings.Replace(name, "dbf", "csv", 1))))
		assert.ErrorIs(t, err, loaders.ErrProtected, name)
	}
	assert.Equal(t, before, folderContents(t, folder))

	_, err = loaders.Write(filepath.Join(folder, "a.csv"), grid(1), loaders.Protect(input))
	require.ErrorContains(t, err, "would share its .prj")
	_, err = loaders.Write(filepath.Join(folder, "a.csv"), everyType(), loaders.Protect(input))
	require.NoError(t, err)
	assert.Equal(t, before["a.prj"], folderContents(t, folder)["a.prj"])
}

func TestCreateRefuses(t *testing.T) {
	folder := t.TempDir()
	for name, class := range map[string]error{"a.gpkg": loaders.ErrUnsupported, "a.shp.gz": loaders.ErrUnsupported, "no/a.csv": os.ErrNotExist} {
		_, err := loaders.Create(filepath.Join(folder, name), loaders.Schema{})
		assert.ErrorIs(t, err, class, name)
	}
	_, err := loaders.Create(filepath.Join(folder, "a.csv"), loaders.Schema{Fields: []loaders.Field{{Name: "a"}, {Name: "a"}}})
	assert.ErrorIs(t, err, loaders.ErrArgument)
	for _, name := range []string{"a.shp", "a.zip", "a.csv"} {
		_, err := loaders.Create(filepath.Join(folder, name), loaders.Schema{CRS: "IGNF:LAMB93"})
		assert.ErrorContains(t, err, "a .prj needs a definition", name)
	}
	assert.Empty(t, folderContents(t, folder))
}

func TestADeviceIsWrittenNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := exec.CommandContext(t.Context(), "mkfifo", path).Run(); err != nil {
		t.Skipf("no named pipes: %v", err)
	}
	written := make(chan error)
	go func() {
		_, err := loaders.Write(path, grid(5))
		written <- err
	}()
	back, err := loaders.Read(path)
	require.NoError(t, err)
	require.NoError(t, <-written)
	assert.Equal(t, grid(5).Rows, back.Rows)
}

func TestGoShapefileReadsWhatIsWritten(t *testing.T) {
	stem := filepath.Join(t.TempDir(), "a")
	_, err := loaders.Write(stem+".shp", grid(5000))
	require.NoError(t, err)
	strict, err := shapefile.Read(stem, nil)
	require.NoError(t, err)
	require.Equal(t, 5000, strict.NumRecords())
	values, g := strict.Record(4999)
	assert.Equal(t, map[string]any{"n": 4999, "name": "plot 4999"}, values)
	assert.Equal(t, []float64{33, 1049, 33, 1049.25, 33.25, 1049.25, 33.25, 1049, 33, 1049}, g.FlatCoords())
	assert.Equal(t, []float64{1000, 33.25}, []float64{strict.SHP.Bounds.Min(1), strict.SHP.Bounds.Max(0)})
}
