package loaders_test

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/testkit/spantest"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

// save writes the files to a new folder, and returns the path of one.
func (f files) save(t *testing.T, name string) string {
	folder := t.TempDir()
	require.NoError(t, os.CopyFS(folder, f.fs()))
	return filepath.Join(folder, name)
}

// sequenceFeatures has types that only a late row settles, and warnings in rows far apart.
func sequenceFeatures() (features []string) {
	for row := range 12 {
		members := fmt.Sprintf(`"properties":{"n":%d,"day":"03/04/2019","mixed":%d,"brace":"} {"}`, row, row)
		switch row {
		case 3, 8:
			members = `"properties":{"twice":1,"twice":2,"mixed":"many"}`
		case 10:
			members = `"id":"x","properties":{"late":true,"n":0.5,"day":"25/03/2019"}`
		}
		features = append(features, fmt.Sprintf(`{"type":"Feature",%s,"geometry":{"type":"Point","coordinates":[%d,1]}}`, members, row))
	}
	return features
}

func TestSequencesAreReadInSpans(t *testing.T) {
	features := sequenceFeatures()
	lines := strings.Join(features, "\n")
	for name, text := range map[string]string{
		"lines":       lines + "\n",
		"no last end": lines,
		"CRLF":        strings.Join(features, "\r\n"),
		"blank lines": "\n\n" + strings.Join(features, "\n \n\n") + "\n\n",
		"RFC 8142":    "\x1e" + strings.Join(features, "\n\x1e"),
		"only RS":     "\x1e" + strings.Join(features, "\x1e"),
		"BOM":         "\ufeff" + lines,
		"indented":    strings.NewReplacer(`,"`, ",\n\"", `:{`, ":\n{\n").Replace(lines),
		"nulls":       strings.Replace(lines, "\n", "\nnull\n", 3),
		"not degrees": strings.Replace(lines, "[11,1]", "[500000,1]", 1),
		"collections": lines + "\n" + `{"crs":"EPSG:4326","features":[` + features[0] + "]}\n" + lines,
		"cut short":   lines + "\n" + `{"features":[],"exceededTransferLimit":true}` + "\n" + lines,
	} {
		t.Run(name, func(t *testing.T) {
			path := files{"a.geojsonl": text}.save(t, "a.geojsonl")
			for _, bytes := range []int64{23, 150, 400} {
				spantest.RequireDivided(t, spantest.Compare(t, path, bytes))
			}
		})
	}
}

func TestFaultsInSpansAreThoseOfTheFile(t *testing.T) {
	lines := strings.Join(sequenceFeatures(), "\r\n") + "\r\n"
	inSystem := func(code int) string {
		return fmt.Sprintf(`{"type":"Point","crs":"EPSG:%d","coordinates":[1,1]}`+"\n", code)
	}
	collection := func(code int) string { return fmt.Sprintf(`{"crs":"EPSG:%d","features":[]}`+"\n", code) }
	for _, text := range []string{
		lines + "{oops}\n" + lines + "{again}\n",
		lines[:len(lines)-9],
		lines + collection(2154),
		lines + feature("{\"v\":\"caf\xe9\"}") + "\n" + lines,
		lines + "{\"id\":\"caf\xe9\",\"geometry\":null}\n" + lines,
		"[" + lines + "]",
		inSystem(2154) + lines + inSystem(27700),
		collection(2154) + lines + collection(27700),
		collection(2154) + lines + inSystem(27700),
	} {
		path := files{"a.geojsonl": text}.save(t, "a.geojsonl")
		for _, bytes := range []int64{40, 500} {
			assert.Nil(t, spantest.Compare(t, path, bytes), "it should fail")
		}
	}
}

func TestDamagedSequencesInSpans(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	damage := []string{"}\n{", "\n{}\n", "\"", "\n", "\x1e", "{", "}", "[", "\nnull\n", "\xff"}
	lines := strings.Join(sequenceFeatures(), "\n")
	path := filepath.Join(t.TempDir(), "a.geojsonl")
	for range testenv.Rounds(150) {
		at := random.IntN(len(lines))
		require.NoError(t, os.WriteFile(path, []byte(lines[:at]+damage[random.IntN(len(damage))]+lines[at:]), 0o600))
		spantest.Compare(t, path, 60+random.Int64N(400))
	}
}

// indexedPoints returns a shapefile of n points, whose index lists the records in the given order.
func indexedPoints(n int, order []int, table string) files {
	var records []string
	for i := range n {
		records = append(records, pointRecord(float64(i), 1))
	}
	var index strings.Builder
	for _, i := range order {
		index.WriteString(big(50+14*i, 10))
	}
	return files{"a.shp": shpFile(records...), "a.shx": withHeader(index.String()), "a.dbf": table}
}

func TestShapefilesAreReadInSpans(t *testing.T) {
	inOrder := []int{0, 1, 2, 3, 4, 5}
	six := names(" a", " b", " café", " d", " e", " thé")
	typed := dbfFile(0, []dbfField{{"N", 'N', 3, 0}, {"DAY", 'D', 10, 0}},
		"   103/04/2019", "   *", "*  3", "   4", "   *", " 0.525/03/2019")
	cutOff := indexedPoints(6, inOrder, six)
	cutOff["a.shp"] = cutOff["a.shp"][:100+28*4+9]
	for name, c := range map[string]struct {
		files   files
		divided bool
	}{
		"plain":            {indexedPoints(6, inOrder, six), true},
		"deleted rows":     {indexedPoints(6, inOrder, names("*a", " b", "*c", "*d", " e", " f")), true},
		"late types":       {indexedPoints(6, inOrder, typed), true},
		"moved records":    {indexedPoints(6, []int{5, 1, 4, 3, 2, 0}, six), true},
		"short table":      {indexedPoints(6, inOrder, names(" a", "*b")), true},
		"no table":         {indexedPoints(6, inOrder, ""), true},
		"long table":       {indexedPoints(4, inOrder[:4], six), false},
		"stale index":      {indexedPoints(6, []int{3, 1, 2, 0}, six), false},
		"repeating index":  {indexedPoints(3, []int{0, 1, 2, 0, 1, 2}, six), false},
		"index beyond end": {indexedPoints(6, []int{0, 1, 2, 3, 9, 5}, six), false},
		"cut off":          {cutOff, false},
	} {
		t.Run(name, func(t *testing.T) {
			path := c.files.save(t, "a.shp")
			for _, bytes := range []int64{1, 100} {
				if layout := spantest.Compare(t, path, bytes); c.divided {
					spantest.RequireDivided(t, layout)
				}
			}
		})
	}
}

func TestOtherFilesAreOneSpan(t *testing.T) {
	lines := strings.Join(sequenceFeatures(), "\n")
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(lines)
	require.NoError(t, err)
	points := indexedPoints(3, []int{0, 1, 2}, names(" a", " b", " c"))
	f := files{
		"a.geojsonl.gz": gzipped(t, lines), "utf16.geojsonl": utf16, "empty.geojsonl": "", "a.csv": "x,y,n\n1,2,3\n4,5,0.5\n",
		"a.zip": points.zipped(t, zip.Store), "no index.shp": points["a.shp"], "bad index.shp": points["a.shp"], "bad index.shx": "junk",
	}
	folder := f.save(t, ".")
	for name := range f {
		if filepath.Ext(name) != ".shx" {
			assert.Equal(t, 1, spantest.Compare(t, filepath.Join(folder, name), 10).Spans(), name)
		}
	}
	spantest.Compare(t, filepath.Join(folder, "gone.shp"), 10)
	spantest.Compare(t, folder, 10)
}

func TestFilesAsUsersBringThemInSpans(t *testing.T) {
	require.NoError(t, filepath.WalkDir(testenv.Shared(t, "inputs"), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			spantest.Compare(t, path, info.Size()/5+1)
		}
		return err
	}))
}

func TestAFileThatChangesAfterItsSurveyIsRefused(t *testing.T) {
	const point = `{"type":"Point","coordinates":[1,1]}` + "\n"
	path := files{"a.geojsonl": point + point}.save(t, "a.geojsonl")
	ignore := func(*column.Batch) error { return nil }
	f, err := loaders.SpanFile{Path: path, Name: "a"}.Divide(t.Context(), 1000)
	require.NoError(t, err)
	layout, err := f.Settle(t.Context(), nil, ignore)
	require.NoError(t, err)
	for _, text := range []string{point + point + " ", point + strings.Repeat(" ", len(point))} {
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		assert.EqualError(t, f.Read(t.Context(), layout, 0, ignore), "a: the file changed while it was being read")
	}
}
