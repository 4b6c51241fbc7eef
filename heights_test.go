package polyq_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

const withHeights = "WKT,n\n\"POINT (9 9)\",0\n\"LINESTRING ZM (0 0 1 5,4 0 3 9)\",1\n\"POINT (8 8)\",2\n"

func tableWithHeights(t *testing.T) *loaders.Table {
	t.Helper()
	read, err := loaders.Decode(strings.NewReader(withHeights), loaders.As(loaders.CSV))
	require.NoError(t, err)
	return read
}

func writtenAsCSV(t *testing.T, given *loaders.Table) string {
	t.Helper()
	var text strings.Builder
	w, err := loaders.NewWriter(&text, given.Schema, loaders.As(loaders.CSV))
	require.NoError(t, err)
	require.NoError(t, w.WriteTable(given))
	require.NoError(t, w.Close())
	return text.String()
}

func TestATableKeepsZAndM(t *testing.T) {
	read := tableWithHeights(t)
	assert.Equal(t, []float64{1, 3}, read.ZM[1].Z)
	assert.Equal(t, withHeights, writtenAsCSV(t, read))
	assert.Equal(t, []float64{5, 9}, read.Take([]int{processor.NoRow, 1}).Feature(1).M)

	read.Geometries[1] = orb.LineString{{7, 7}, {8, 8}}
	assert.Contains(t, writtenAsCSV(t, read), "LINESTRING (7 7,8 8)", "those that were read belong to the old line")
	read.ZM[1].Z = []float64{2, 4}
	assert.Contains(t, writtenAsCSV(t, read), "LINESTRING Z (7 7 2,8 8 4)")
	read.ZM[1].Z = []float64{2}
	_, err := polyq.FromTable(read).Count(t.Context())
	assert.ErrorIs(t, err, polyq.ErrArgument)
	assert.ErrorContains(t, err, "2 vertices, but 1 Z")
}

func TestFeaturesHaveZAndM(t *testing.T) {
	read := tableWithHeights(t)
	index, err := processor.New(read.Geometries)
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "a.polyq")
	require.NoError(t, indexfile.Write(path, index, read))
	for _, layer := range []*polyq.Layer{polyq.FromTable(read), open(t, path)} {
		var values [][]float64
		for f, err := range layer.Features(t.Context()) {
			require.NoError(t, err)
			values = append(values, f.Z)
		}
		for f, err := range layer.At(orb.Point{2, 0}) {
			require.NoError(t, err)
			values = append(values, f.M)
		}
		assert.Equal(t, [][]float64{nil, {1, 3}, nil, {5, 9}}, values)
		info, err := layer.Info(t.Context())
		require.NoError(t, err)
		assert.True(t, info.HasZ && info.HasM)
	}
}

func TestAttachDrapesPieces(t *testing.T) {
	pieces := func(yield func(processor.Piece, error) bool) {
		yield(processor.Piece{Pair: processor.Pair{Left: 0, Right: 1}, Geometry: orb.LineString{{1, 0}, {2, 0}}}, nil)
	}
	for f, err := range polyq.Attach(farms(), polyq.FromTable(tableWithHeights(t)), pieces).Features(t.Context()) {
		require.NoError(t, err)
		assert.Equal(t, []float64{1.5, 2}, f.Z)
	}
}

func TestACopyKeepsWhatIsUpright(t *testing.T) {
	const upright = "WKT,n\n\"LINESTRING Z (1 1 0,1 1 -30)\",1\n\"POLYGON Z ((0 0 0,4 0 0,4 0 3,0 0 3,0 0 0))\",2\n"
	layer := fromText(upright + "\"LINESTRING Z (2 2 5,2 2 5)\",3\n")
	for range 3 {
		var forms []string
		var heights [][]float64
		for f, err := range polyq.Filter(layer, polyq.Where("n > 0")).Features(t.Context()) {
			require.NoError(t, err)
			forms = append(forms, f.Geometry.GeoJSONType())
			heights = append(heights, f.Z)
		}
		require.Equal(t, []string{"LineString", "Polygon", "Point"}, forms)
		require.Equal(t, [][]float64{{0, -30}, {0, 0, 3, 3, 0}, {5}}, heights)
		require.Equal(t, 1, count(t, layer.Point(orb.Point{1, 1})), "a job sees it from above")
	}
}
