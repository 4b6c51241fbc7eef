package loaders_test

import (
	"archive/zip"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/testkit/spantest"
	"github.com/polyq/polyq/loaders"
)

// A spoiler changes one thing about the files of a shapefile.
type spoiler func(files)

// overwritten puts bytes at an offset of the file with an extension.
func overwritten(ext string, at int, bytes string) spoiler {
	return func(f files) { f["a"+ext] = f["a"+ext][:at] + bytes + f["a"+ext][at+len(bytes):] }
}

func noIndex(f files)                      { delete(f, "a.shx") }
func extended(ext, bytes string) spoiler   { return func(f files) { f["a"+ext] += bytes } }
func fileLength(ext string, n int) spoiler { return overwritten(ext, 24, big(n/2)) }
func rowCount(n int) spoiler               { return overwritten(".dbf", 4, little(n)) }

func shortened(ext string, by int) spoiler {
	return func(f files) { f["a"+ext] = f["a"+ext][:len(f["a"+ext])-by] }
}

// A fourShapes is a point, a null, a line with heights and measures, and a point with a height, with a gap after each.
type fourShapes struct{ gap int }

func (fourShapes) contents() []string {
	line := parts(13, orb.Ring{{0, 0}, {1, 2}}) + little([]float64{5, 6, 5, 6, 7, 8, 7, 8})
	return []string{pointRecord(1, 1), little(0), line, little(11, 3.0, 3.0, 9.0)}
}

func (s fourShapes) offset(row int) int {
	return 100 + row*(8+s.gap) + len(strings.Join(s.contents()[:row], ""))
}

func (s fourShapes) ownLength(row, n int) spoiler {
	return overwritten(".shp", s.offset(row)+4, big(n/2))
}
func (s fourShapes) number(row, n int) spoiler { return overwritten(".shp", s.offset(row), big(n)) }
func listedLength(row, n int) spoiler          { return overwritten(".shx", 104+8*row, big(n/2)) }

func (s fourShapes) files(spoilers ...spoiler) files {
	var records, index strings.Builder
	for row, content := range s.contents() {
		records.WriteString(big(row+1, len(content)/2) + content + strings.Repeat("\xff", s.gap))
		index.WriteString(big(s.offset(row)/2, len(content)/2))
	}
	f := files{"a.shp": withHeader(records.String()), "a.shx": withHeader(index.String()), "a.dbf": names(" a", " b", " c", " d")}
	for _, spoil := range spoilers {
		spoil(f)
	}
	return f
}

func TestWrongCountsAndLengthsThatLeaveNoDoubt(t *testing.T) {
	tight, gapped := fourShapes{}, fourShapes{gap: 6}
	want := tight.files().mustRead(t, "a.shp")
	require.Equal(t, []orb.Geometry{orb.Point{1, 1}, nil, orb.LineString{{0, 0}, {1, 2}}, orb.Point{3, 3}}, want.Geometries)
	require.Equal(t, []float64{7, 8}, want.ZM[2].M)
	noMark := shortened(".dbf", 1)
	misnumbered := func(f files) {
		for row := range 4 {
			tight.number(row, 0)(f)
		}
	}
	for name, f := range map[string]files{
		"a null claims a length":         tight.files(tight.ownLength(1, 20)),
		"so, without an index":           tight.files(tight.ownLength(1, 20), noIndex),
		"it claims the next record":      tight.files(tight.ownLength(1, 4+8+144), noIndex),
		"it claims all the rest":         tight.files(tight.ownLength(1, 4+8+144+8+28), noIndex),
		"so, among gaps":                 gapped.files(gapped.ownLength(1, 20)),
		"a length without the measures":  tight.files(tight.ownLength(2, 144-32)),
		"a length of zero":               tight.files(tight.ownLength(0, 0)),
		"the last length is too great":   tight.files(tight.ownLength(3, 36)),
		"a wrong length in the index":    tight.files(listedLength(2, 50)),
		"that, among gaps":               gapped.files(listedLength(2, 50)),
		"both lengths are too great":     tight.files(tight.ownLength(2, 224), listedLength(2, 224)),
		"both lengths are too small":     tight.files(tight.ownLength(0, 16), listedLength(0, 16)),
		"gaps":                           gapped.files(),
		"record numbers":                 tight.files(misnumbered),
		"those, and a short file length": tight.files(misnumbered, noIndex, fileLength(".shp", 128)),
		"a short file length":            tight.files(fileLength(".shp", 128)),
		"a short one, without an index":  tight.files(fileLength(".shp", 128), noIndex),
		"a long file length":             tight.files(fileLength(".shp", 9000)),
		"a long one, without an index":   tight.files(fileLength(".shp", 9000), noIndex),
		"a short length of the index":    gapped.files(fileLength(".shx", 108)),
		"a long length of the index":     gapped.files(fileLength(".shx", 9000)),
		"a dead record after the last":   tight.files(extended(".shp", big(5, 10)+pointRecord(9, 9)), noIndex),
		"no end mark":                    tight.files(noMark),
		"bytes after the end mark":       tight.files(extended(".dbf", strings.Repeat("x", 50))),
		"padding, and no end mark":       tight.files(noMark, extended(".dbf", strings.Repeat(" ", 50))),
		"count: zero":                    tight.files(rowCount(0)),
		"count: zero, and no end mark":   tight.files(rowCount(0), noMark, noIndex),
		"count: too small":               tight.files(rowCount(3), extended(".dbf", strings.Repeat("x", 50))),
		"count: too large":               tight.files(rowCount(5)),
		"count: as large as can be":      tight.files(rowCount(-1), noMark),
		"count: every header is stale":   tight.files(rowCount(1), fileLength(".shp", 128), fileLength(".shx", 108)),
	} {
		t.Run(name, func(t *testing.T) {
			for _, got := range []*loaders.Table{f.readBothWays(t, "a.shp"), files{"a.zip": f.zipped(t, zip.Deflate)}.readBothWays(t, "a.zip")} {
				assert.Equal(t, want.Geometries, got.Geometries)
				assert.Equal(t, want.ZM, got.ZM)
				assert.Equal(t, want.Rows, got.Rows)
				assert.Equal(t, strings.HasPrefix(name, "count:"), len(got.Warnings) > 0, got.Warnings)
			}
			spantest.Compare(t, f.save(t, "a.shp"), 1)
		})
	}
}

func TestWrongCountsAndLengthsThatLeaveDoubt(t *testing.T) {
	tight, gapped := fourShapes{}, fourShapes{gap: 6}
	lastRecord := 8 + 28
	for name, c := range map[string]struct {
		files files
		words string
	}{
		"a row is missing":       {tight.files(shortened(".dbf", 14)), "holds 3 of its 4 rows"},
		"both files are cut":     {tight.files(shortened(".dbf", 14), shortened(".shp", lastRecord), noIndex), "holds 3 of its 4 rows"},
		"a shape is missing":     {tight.files(shortened(".shp", lastRecord), noIndex), "cut off"},
		"the measures are cut":   {tight.files(shortened(".shp", lastRecord+32), shortened(".shx", 8), fileLength(".shx", 124)), "cut off"},
		"too many rows":          {tight.files(rowCount(0), shortened(".dbf", 1), extended(".dbf", strings.Repeat(" ", 13))), "neither number"},
		"too few rows":           {tight.files(rowCount(0), shortened(".dbf", 14)), "neither number"},
		"a number and a length":  {tight.files(tight.number(1, 7), tight.ownLength(1, 20)), "disagree"},
		"with or without Z":      {gapped.files(gapped.ownLength(2, 80), listedLength(2, 80)), "need 112"},
		"with or without M":      {gapped.files(gapped.ownLength(2, 144-32)), "disagree"},
		"a part of the measures": {gapped.files(gapped.ownLength(2, 120), listedLength(2, 120)), "144 with measures"},
		"gaps, without an index": {gapped.files(noIndex), "damaged"},
	} {
		t.Run(name, func(t *testing.T) {
			f := maps.Clone(c.files)
			f["a.zip"] = c.files.zipped(t, zip.Deflate)
			for _, name := range []string{"a.shp", "a.zip"} {
				_, err := f.read(name)
				assert.ErrorIs(t, err, loaders.ErrCorrupt)
				assert.ErrorContains(t, err, c.words)
			}
			spantest.Compare(t, c.files.save(t, "a.shp"), 1)
		})
	}
}

func TestAGapThatCouldBeMeasuresIsWarnedOf(t *testing.T) {
	var tight fourShapes
	f := tight.files(tight.ownLength(2, 112), listedLength(2, 112))
	table := f.readBothWays(t, "a.shp")
	assert.Nil(t, table.ZM[2].M)
	require.Len(t, table.Warnings, 1)
	assert.Equal(t, 2, table.Warnings[0].Row)
	assert.Contains(t, table.Warnings[0].Message, "measures")
	spantest.Compare(t, f.save(t, "a.shp"), 1)
}

func TestMovedRecordsAreReadFromAZipToo(t *testing.T) {
	const n = 5000 // for more than a buffer of them
	var order []int
	for i := range n {
		order = append(order, n-1-i)
	}
	f := indexedPoints(n, order, "")
	got := files{"a.zip": f.zipped(t, zip.Deflate)}.readBothWays(t, "a.zip")
	assert.Equal(t, f.mustRead(t, "a.shp").Geometries, got.Geometries)
	assert.Equal(t, orb.Point{n - 1, 1}, got.Geometries[0])
}

func TestPointsCountedFromOne(t *testing.T) {
	shell, hole := clockwise(0, 0, 10), anticlockwise(2, 2, 6)
	read := func(kind int, starts []int32, rings ...orb.Ring) (*loaders.Table, error) {
		points := slices.Concat(rings...)
		return files{"a.shp": shpFile(little(kind, [4]float64{}, len(starts), len(points), starts, points))}.read("a.shp")
	}
	for _, c := range []struct {
		kind   int
		starts []int32
		rings  []orb.Ring
		want   orb.Geometry // nil for an error
	}{
		{5, []int32{1}, []orb.Ring{shell}, orb.Polygon{shell}},
		{5, []int32{1, 6}, []orb.Ring{shell, hole}, orb.Polygon{shell, hole}},
		{3, []int32{1}, []orb.Ring{shell[:3]}, orb.LineString(shell[:3])},
		{5, []int32{1, 5}, []orb.Ring{shell, hole}, nil},
		{3, []int32{1, 6}, []orb.Ring{shell, hole}, nil},
		{5, []int32{2}, []orb.Ring{shell}, nil},
	} {
		table, err := read(c.kind, c.starts, c.rings...)
		if c.want == nil {
			requireFault(t, err, loaders.ErrCorrupt, "a.shp", 0, "first point")
			continue
		}
		require.NoError(t, err)
		assert.Equal(t, []orb.Geometry{c.want}, table.Geometries)
	}
}
