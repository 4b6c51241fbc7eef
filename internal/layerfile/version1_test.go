package layerfile

import (
	"bytes"
	"os"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/geom"
)

// openVersion1 opens a file that the last writer of version 1 made. It is never made anew.
func openVersion1(t *testing.T) *File {
	t.Helper()
	data, err := os.ReadFile("testdata/version1.polyq")
	require.NoError(t, err)
	r, err := archive.Open("test", bytes.NewReader(data), int64(len(data)))
	require.NoError(t, err)
	require.Equal(t, 1, r.Version())
	f, err := Open(r)
	require.NoError(t, err)
	return f
}

func TestVersion1GivesGeometriesBackAsTheyWere(t *testing.T) {
	f := openVersion1(t)
	rows := NewRows(f, func(all []orb.Geometry) ([]orb.Geometry, bool) { return all, true })
	got, _, err := rows.Get(0)
	require.NoError(t, err)
	require.Equal(t, []orb.Geometry{
		orb.Point{1, 2},
		orb.MultiPoint{{1, 2}, {1, 2}, {3, 4}},
		nil,
		orb.LineString{{1, 2}, {1, 2}, {3, 4}, {3, 4}, {3, 4}, {5, 1}},
		orb.MultiLineString{{{1, 2}, {3, 4}}, {{5, 5}, {6, 6}, {6, 6}}},
		orb.Polygon{{{0, 0}, {0, 9}, {0, 9}, {9, 9}, {9, 0}, {0, 0}}, {{1, 1}, {2, 1}, {2, 1}, {2, 2}, {1, 1}}},
	}, got[:6])

	var found []int
	require.NoError(t, f.RowBoxes.Search(geom.Point{X: 6, Y: 6}.Box(), func(row int, _ geom.Box) { found = append(found, row) }))
	require.ElementsMatch(t, []int{4, 5}, found)
}

func TestMalformedBlocksOfVersion1DoNotPanic(t *testing.T) {
	f := openVersion1(t)
	for section, decode := range map[string]func([]byte) bool{
		"layer":      func(block []byte) bool { return new(*f).readHeadOfVersion1(block) },
		"boxes":      func(block []byte) bool { _, ok := decodeGroupOfVersion1(block); return ok },
		"geometries": func(block []byte) bool { _, ok := decodeRowsOfVersion1(block); return ok },
	} {
		block, err := f.Block(section, 0)
		require.NoError(t, err)
		require.True(t, decode(block), section)
		require.False(t, decode(block[:len(block)/2]), section)
		for at := range block {
			damaged := bytes.Clone(block)
			damaged[at] ^= 0xff
			require.NotPanics(t, func() { decode(damaged) }, "%s, byte %d", section, at)
		}
	}
}
