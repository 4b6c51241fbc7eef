package loaders_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

// The files here are built byte by byte, not by the package's writer, so that they can be wrong.

// files maps names to contents.
type files map[string]string

func (f files) fs() fstest.MapFS {
	fsys := fstest.MapFS{}
	for name, content := range f {
		fsys[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return fsys
}

func (f files) read(name string, opts ...loaders.Option) (*loaders.Table, error) {
	return loaders.Read(name, append(opts, loaders.FS(f.fs()))...)
}

func (f files) mustRead(tb testing.TB, name string, opts ...loaders.Option) *loaders.Table {
	tb.Helper()
	table, err := f.read(name, opts...)
	require.NoError(tb, err)
	return table
}

func (f files) zipped(tb testing.TB, method uint16) string {
	tb.Helper()
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: method})
		require.NoError(tb, err)
		_, err = w.Write([]byte(f[name]))
		require.NoError(tb, err)
	}
	require.NoError(tb, archive.Close())
	return b.String()
}

func gzipped(tb testing.TB, s string) string {
	tb.Helper()
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := w.Write([]byte(s))
	require.NoError(tb, err)
	require.NoError(tb, w.Close())
	return b.String()
}

func pack(order binary.ByteOrder, values ...any) string {
	var b []byte
	for _, v := range values {
		if n, ok := v.(int); ok {
			v = int32(n)
		}
		var err error
		if b, err = binary.Append(b, order, v); err != nil {
			panic(err)
		}
	}
	return string(b)
}

func little(values ...any) string { return pack(binary.LittleEndian, values...) }
func big(values ...any) string    { return pack(binary.BigEndian, values...) }

// clockwise returns a square as a shapefile's shell runs.
func clockwise(x, y, side float64) orb.Ring {
	return orb.Ring{{x, y}, {x, y + side}, {x + side, y + side}, {x + side, y}, {x, y}}
}

func anticlockwise(x, y, side float64) orb.Ring {
	ring := clockwise(x, y, side)
	ring.Reverse()
	return ring
}

// parts returns the content of a line or polygon record.
func parts(kind int, rings ...orb.Ring) string {
	var starts []int32
	var points []orb.Point
	for _, ring := range rings {
		starts, points = append(starts, int32(len(points))), append(points, ring...)
	}
	return little(kind, [4]float64{}, len(rings), len(points), starts, points)
}

func pointRecord(x, y float64) string { return little(1, x, y) }

func withHeader(body string) string {
	return big(9994, [5]int32{}, (100+len(body))/2) + little(1000, 5, [8]float64{}) + body
}

func shpFile(records ...string) string {
	var body strings.Builder
	for i, content := range records {
		body.WriteString(big(i+1, len(content)/2) + content)
	}
	return withHeader(body.String())
}

type dbfField struct {
	name                  string
	kind, width, decimals byte
}

// dbfFile takes rows that start with their mark of deletion, and pads them.
func dbfFile(language byte, fields []dbfField, rows ...string) string {
	width, descriptors := 1, ""
	for _, f := range fields {
		var name [11]byte
		copy(name[:], f.name)
		descriptors += little(name, f.kind, 0, f.width, f.decimals, [14]byte{})
		if width += int(f.width); f.kind == 'C' {
			width += int(f.decimals) << 8
		}
	}
	s := little(3, len(rows), uint16(33+len(descriptors)), uint16(width), [17]byte{}, language, [2]byte{}) + descriptors + "\r"
	var body strings.Builder
	for _, row := range rows {
		body.WriteString(row + strings.Repeat(" ", width-len(row)))
	}
	return s + body.String() + "\x1a"
}

func names(rows ...string) string { return dbfFile(0, []dbfField{{"NAME", 'C', 12, 0}}, rows...) }

func messages(warnings []loaders.Warning) string { return fmt.Sprint(warnings) }

// requireFault checks an error's class, place and words, and returns its line.
func requireFault(tb testing.TB, err, class error, path string, row int, words string) (line int) {
	tb.Helper()
	require.ErrorIs(tb, err, class)
	require.ErrorContains(tb, err, words)
	var fault *loaders.Error
	require.ErrorAs(tb, err, &fault)
	require.Equal(tb, path, fault.Path)
	require.Equal(tb, row, fault.Row, "%v", err)
	return fault.Line
}
