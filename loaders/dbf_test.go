package loaders_test

import (
	"archive/zip"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

func padded(s string, size int) string { return s + strings.Repeat("\x00", size-len(s)) }

func TestMemoFields(t *testing.T) {
	long := strings.Repeat("caf\xe9\r\n", 100)
	for _, c := range []struct{ name, memos, cell, blank string }{
		{"a.dbt", padded("", 512) + long + "\x1a\x1a", "         1", ""},
		{"a.DBT", padded(little([20]byte{}, uint16(1024)), 1024) + "\xff\xff\x08\x00" + little(8+len(long)) + long + "junk", "0000000001", "0"},
		{"a.fpt", padded(big(0, 64), 512) + big(1, len(long)) + long, "         8", ""},
		{"a.fpt", padded(big(0, 16), 512) + big(1, len(long)) + long, little(32), little(0)},
	} {
		f := files{
			"a.shp": shpFile(little(0), little(0)), c.name: c.memos,
			"a.dbf": dbfFile(0x03, []dbfField{{"NOTE", 'M', byte(len(c.cell)), 0}}, " "+c.blank, " "+c.cell),
		}
		f["a.zip"] = f.zipped(t, zip.Deflate)
		for _, name := range []string{"a.shp", "a.zip"} {
			assert.Equal(t, [][]any{{nil}, {strings.Repeat("café\r\n", 100)}}, f.readBothWays(t, name).Rows, c.name)
		}
		f[c.name] = c.memos[:len(c.memos)-50]
		_, err := f.read("a.shp")
		requireFault(t, err, loaders.ErrCorrupt, "a.shp", 1, "field NOTE: the memo file is cut off")
		delete(f, c.name)
		_, err = f.read("a.shp")
		requireFault(t, err, loaders.ErrCorrupt, "a.shp", 1, ".dbt or .fpt")
	}
}

func TestFoxProNullFlags(t *testing.T) {
	table := []byte(dbfFile(0, []dbfField{{"I", 'I', 4, 0}, {"V", 'V', 4, 0}, {"_NullFlags", '0', 1, 0}},
		" "+little(0)+"abcd\x01", " "+little(0)+"ab?\x02\x02"))
	table[32+18] = 0x02 // the first field may be null
	got := files{"a.shp": shpFile(little(0), little(0)), "a.dbf": string(table)}.mustRead(t, "a.shp")
	assert.Equal(t, [][]any{{nil, "abcd"}, {int64(0), "ab"}}, got.Rows)
}

func oneField(field loaders.Field, values ...any) *loaders.Table {
	table := &loaders.Table{Schema: loaders.Schema{Fields: []loaders.Field{field}}}
	for _, v := range values {
		table.Geometries = append(table.Geometries, orb.Point{1, 2})
		table.Rows = append(table.Rows, []any{v})
	}
	return table
}

func TestTextThatAShapefileCannotHold(t *testing.T) {
	for _, value := range []any{strings.Repeat("é", 128), "a\x00b", []string{strings.Repeat("x", 252)}} {
		path := filepath.Join(t.TempDir(), "a.shp")
		_, err := loaders.Write(path, oneField(loaders.Field{Name: "title_deed_text", Type: loaders.JSON}, strings.Repeat("x", 254), value))
		requireFault(t, err, loaders.ErrLimit, path, 1, "field title_deed_text: ")
		assert.NoFileExists(t, path)
	}
}

func TestCellsAreAsGDALNeedsThem(t *testing.T) {
	flags := written(t, "a.shp", oneField(loaders.Field{Name: "b", Type: loaders.Bool}, true, nil))
	assert.True(t, strings.HasSuffix(flags["a.dbf"], " T ?\x1a"))

	numbers := oneField(loaders.Field{Name: "v", Type: loaders.Float}, 2.5e-7, -4e-9, 1e21)
	folder := t.TempDir()
	_, err := loaders.Write(filepath.Join(folder, "a.shp"), numbers)
	require.NoError(t, err)
	gdal(t, "ogr2ogr", filepath.Join(folder, "b.shp"), filepath.Join(folder, "a.shp"))
	copied, err := loaders.Read(filepath.Join(folder, "b.shp"))
	require.NoError(t, err)
	assert.Equal(t, numbers.Rows, copied.Rows)
}

func TestControlCharactersInAShapefilesNames(t *testing.T) {
	for name, want := range map[string]string{"\rb": "_b", "a\x00b": "a_b", "c\t": "c_"} {
		back, warnings := roundTrip(t, "a.shp", oneField(loaders.Field{Name: name}, "v"))
		assert.Equal(t, []any{"v"}, valuesOf(t, back, want))
		assert.Contains(t, messages(warnings), "is now "+want)
	}
}
