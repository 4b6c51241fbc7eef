package indexfile_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// comb is a clockwise polygon of whole numbers, complex enough to be decomposed, with a hole and a repeated vertex.
func comb() orb.Polygon {
	shell := orb.Ring{{0, 0}, {0, 0}}
	for x := 0.0; x < 300; x += 2 {
		shell = append(shell, orb.Point{x, 40 + math.Mod(7*x, 23)}, orb.Point{x + 1, 30})
	}
	return orb.Polygon{append(shell, orb.Point{300, 0}, orb.Point{0, 0}), {{10, 10}, {20, 10}, {15, 20}, {10, 10}}}
}

// sample has every type of value, and more rows than a block. It is what testdata/version1.polyq holds.
func sample() *loaders.Table {
	table := &loaders.Table{Schema: loaders.Schema{CRS: "EPSG:32733", HasIDs: true, Fields: []loaders.Field{
		{Name: "name", Type: loaders.String}, {Name: "n", Type: loaders.Int}, {Name: "x", Type: loaders.Float},
		{Name: "odd", Type: loaders.Bool}, {Name: "day", Type: loaders.Date}, {Name: "more", Type: loaders.JSON},
	}}}
	table.Geometries = []orb.Geometry{comb(), nil}
	for i := 2; i < 70; i++ {
		x := 4 * float64(i)
		table.Geometries = append(table.Geometries, orb.MultiPolygon{{{{x, -9}, {x + 5, -9}, {x, 5}, {x, -9}}}})
	}
	// Two that overlap each other and the rest, and a far one, which repeats a vertex.
	table.Geometries = append(table.Geometries,
		orb.Polygon{{{-2, -200}, {500, -190}, {100, 300}, {-2, -200}}}, orb.Polygon{{{40, -150}, {40, 250}, {450, 0}, {40, -150}}},
		orb.MultiPolygon{{{{900, 0}, {901, 0}, {901, 0}, {900, 1}, {900, 0}}}, {{{-900, 0}, {-901, 0}, {-900, 1}, {-900, 0}}}})
	for i := range table.Geometries {
		table.Rows = append(table.Rows, []any{"Größe", int64(i) - 1<<53, float64(i) / 4, i%2 == 1, "2019-03-04", json.RawMessage(`{"a":[1]}`)})
		table.IDs = append(table.IDs, int64(i))
	}
	table.Rows[1], table.IDs[1] = make([]any, 6), "none"
	return table
}

// readAll returns the whole of a file, and the rows at each point of a grid.
func readAll(path string) (table *loaders.Table, found [][3]int, err error) {
	file, err := indexfile.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	table = &loaders.Table{Schema: file.Schema}
	for row := range file.Layer.Len() {
		f, attributesErr := file.Attributes(row)
		g, geometryErr := file.Layer.Geometry(row)
		if err := cmp.Or(attributesErr, geometryErr); err != nil {
			return nil, nil, err
		}
		table.Geometries, table.Rows, table.IDs = append(table.Geometries, g), append(table.Rows, f.Values), append(table.IDs, f.ID)
	}
	found, err = survey(file.Layer)
	return table, found, err
}

// survey puts points and windows to a layer, which between them use everything that a file holds.
func survey(layer *processor.Layer) (found [][3]int, err error) {
	for x := -3; x < 305; x += 3 {
		for y := -10; y < 66; y += 5 {
			p := orb.Point{float64(x), float64(y)}
			for row, pointErr := range layer.Point(p) {
				found, err = append(found, [3]int{x, y, row}), cmp.Or(err, pointErr)
			}
			for row, windowErr := range layer.Window(p.Bound().Pad(0.25)) {
				found, err = append(found, [3]int{x, y, row}), cmp.Or(err, windowErr)
			}
		}
	}
	return found, err
}

func requireSample(t *testing.T, path string) {
	t.Helper()
	plain, err := processor.New(sample().Geometries, processor.NoRaster(), processor.NoDecomposition())
	require.NoError(t, err)
	want, err := survey(plain)
	require.NoError(t, err)
	table, found, err := readAll(path)
	require.NoError(t, err)
	require.Equal(t, sample(), table)
	require.Equal(t, want, found)
}

func writeSample(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sample.polyq")
	layer, err := processor.New(sample().Geometries)
	require.NoError(t, err)
	require.NoError(t, indexfile.Write(path, layer, sample()))
	return path
}

func TestRoundTrip(t *testing.T) { requireSample(t, writeSample(t)) }

// This file is never made anew. If the test fails, a type that the format stores has changed.
func TestVersion1OpensForEver(t *testing.T) {
	requireSample(t, testenv.Root("testdata", "version1.polyq"))
}

func TestDamageIsNeverAWrongAnswer(t *testing.T) {
	path := writeSample(t)
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	wantTable, wantFound, err := readAll(path)
	require.NoError(t, err)
	secondArchive := bytes.LastIndex(data, data[:8])
	places := []int{0, 7, secondArchive, len(data) - 1}
	for at := 16; at < len(data); at += 199 {
		places = append(places, at)
	}
	for _, at := range places {
		require.NoError(t, os.WriteFile(path, data[:at], 0o600))
		_, _, err := readAll(path)
		require.ErrorIs(t, err, indexfile.ErrCorrupt, "cut at %d", at)
		require.ErrorContains(t, err, path)

		damaged := bytes.Clone(data)
		damaged[at] ^= 0x10
		require.NoError(t, os.WriteFile(path, damaged, 0o600))
		if table, found, err := readAll(path); err == nil {
			require.Zero(t, data[at], "only padding goes unchecked")
			require.Equal(t, wantTable, table)
			require.Equal(t, wantFound, found)
		} else {
			require.ErrorContains(t, err, path)
		}
	}
	data[8] = 3
	require.NoError(t, os.WriteFile(path, data, 0o600))
	_, _, err = readAll(path)
	assert.ErrorIs(t, err, indexfile.ErrVersion)
}

func TestALayerWithoutATable(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bare.polyq")
	layer, err := processor.New(sample().Geometries)
	require.NoError(t, err)
	require.NoError(t, indexfile.Write(path, layer, nil))
	table, _, err := readAll(path)
	require.NoError(t, err)
	assert.Equal(t, sample().Geometries, table.Geometries)
	assert.Empty(t, table.Fields)
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	path, table := writeSample(t), sample()
	table.Rows[69][1] = "no integer"
	layer, err := processor.New(table.Geometries)
	require.NoError(t, err)
	require.ErrorContains(t, indexfile.Write(path, layer, table), "row 69")
	requireSample(t, path)
	files, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	assert.Len(t, files, 1)
}
