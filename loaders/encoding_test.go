package loaders_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

const lodz = "\xa3\xf3d\x9f" // Łódź in Windows-1250

// towns returns files whose fields are n and town, with a town in the last of 5,001 rows.
func towns(town string) files {
	const rows = 5000
	cells := append(slices.Repeat([]string{" 1a"}, rows), " 1"+town)
	return files{
		"a.csv":   "n,town,WKT\n" + strings.Repeat("1,a,POINT(1 2)\n", rows) + "1," + town + ",POINT(1 2)\n",
		"a.jsonl": strings.Repeat(feature(`{"n":1,"town":"a"}`), rows) + feature(`{"n":1,"town":"`+town+`"}`),
		"a.shp":   shpFile(slices.Repeat([]string{little(0)}, rows+1)...),
		"a.dbf":   dbfFile(0, []dbfField{{"n", 'N', 1, 0}, {"town", 'C', 9, 0}}, cells...),
	}
}

// scanField returns the error of a scan for one field, of a file that is kept in memory if it fits in so many bytes.
func (f files) scanField(t *testing.T, name string, field, keep int, opts ...loaders.Option) error {
	file, err := loaders.OpenFile(name, append(opts, loaders.FS(f.fs()))...)
	require.NoError(t, err)
	defer file.Close()
	_, err = file.Header(t.Context(), keep)
	require.NoError(t, err)
	for _, err := range file.Scan(t.Context(), column.Parts{Geometry: true}.With(field), nil, nil, nil) {
		if err != nil {
			return err
		}
	}
	return nil
}

func TestTextThatDoesNotDecodeFailsOnlyItsField(t *testing.T) {
	for _, name := range []string{"a.csv", "a.jsonl", "a.shp"} {
		for encoding, town := range map[string]string{"": lodz, "utf-8": lodz, "windows-1253": "a\xff", "shift_jis": "\x81 a"} {
			f := towns(town)
			for _, keep := range []int{0, 1000, math.MaxInt} {
				require.NoError(t, f.scanField(t, name, 0, keep, loaders.Encoding(encoding)))
				err := f.scanField(t, name, 1, keep, loaders.Encoding(encoding))
				requireFault(t, err, loaders.ErrCorrupt, name, 5000, "field town: ")
				require.ErrorContains(t, err, "polyq.Encoding")
			}
		}
		assert.Equal(t, "Łódź", towns(lodz).mustRead(t, name, loaders.Encoding("windows-1250")).Rows[5000][1])
	}
}

func TestBytesThatDoNotDecodeInOtherPlaces(t *testing.T) {
	f := files{
		"name.csv":     "x,y," + lodz + "\n1,2,3",
		"name.json":    feature(`{"a":1,"b":2,"` + lodz + `":3}`),
		"name.shp":     shpFile(little(0)),
		"name.dbf":     dbfFile(0, []dbfField{{"a", 'C', 1, 0}, {"b", 'C', 1, 0}, {lodz, 'C', 1, 0}}, " 123"),
		"escaped.json": feature(`{"a":1,"b":2,"c":"\n` + lodz + `"}`),
		"nested.json":  feature(`{"a":1,"b":2,"c":["` + lodz + `"]}`),
		"half.csv":     utf16(t, "x,y,c\n1,2,", unicode.LittleEndian, unicode.UseBOM) + "\x00\xd8a\x00",
	}
	for name := range f {
		if name != "name.dbf" {
			assert.NoError(t, f.scanField(t, name, 1, 0), name)
			assert.ErrorContains(t, f.scanField(t, name, 2, 0), "polyq.Encoding", name)
		}
	}
	_, err := files{"a.json": `{"id":"` + lodz + `","geometry":null}`}.read("a.json")
	requireFault(t, err, loaders.ErrCorrupt, "a.json", 0, "the id: ")
}

func TestUTF16MustBeNamed(t *testing.T) {
	f := files{"a.csv": utf16(t, "x,y,c\n1,2,\ufffd", unicode.BigEndian, unicode.IgnoreBOM)}
	_, err := f.read("a.csv")
	requireFault(t, err, loaders.ErrCorrupt, "a.csv", -1, "polyq.Encoding")
	assert.Equal(t, "\ufffd", f.mustRead(t, "a.csv", loaders.Encoding("utf-16be")).Rows[0][2])
}
