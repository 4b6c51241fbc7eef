package indexfile_test

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// fullSample is the sample with what else version 2 has: every type of geometry, and a row with a block of its own
// and components. It is what testdata/version2.polyq holds.
func fullSample() *loaders.Table {
	saw := orb.Ring{{0, -300}}
	for i := range 2101 {
		high := float64(i % 2)
		saw = append(saw, orb.Point{float64(i)/8 + 40*high, -299 + 320*high})
	}
	saw = append(saw, orb.Point{300, -300}, saw[0])
	table := sample()
	for _, g := range []orb.Geometry{
		orb.Point{3, 0}, orb.MultiPoint{{6, 0}, {6, 5}, {6, 0}}, orb.LineString{{9, 0}, {9, 10}},
		orb.MultiLineString{{{12, 0}, {15, 0}, {15, 5}, {12, 0}}, {{18, 0}, {18, 5}}}, orb.Polygon{saw},
	} {
		table.Geometries = append(table.Geometries, g)
		table.Rows = append(table.Rows, table.Rows[0])
		table.IDs = append(table.IDs, nil)
	}
	return table
}

// This file is never made anew. If the test fails, the reader no longer keeps to the format.
func TestVersion2OpensForEver(t *testing.T) {
	plain, err := processor.New(fullSample().Geometries, processor.NoRaster(), processor.NoDecomposition())
	require.NoError(t, err)
	want, err := survey(plain)
	require.NoError(t, err)
	path := testenv.Root("testdata", "version2.polyq")
	table, _, err := readAll(path)
	require.NoError(t, err)
	require.Equal(t, fullSample(), table)
	found, err := survey(open(t, path).Layer) // no row has been read, so it starts with the components
	require.NoError(t, err)
	require.Equal(t, want, found)
}
