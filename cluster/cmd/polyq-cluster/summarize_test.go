package main

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// featuresIn returns the features of some GeoJSON without their areas and shares, and those on their own.
func featuresIn(t *testing.T, text string) (features []map[string]any, sizes []float64) {
	var collection struct{ Features []map[string]any }
	require.NoError(t, json.Unmarshal([]byte(text), &collection))
	for _, f := range collection.Features {
		properties, _ := f["properties"].(map[string]any)
		for _, name := range []string{"area", "share"} {
			if size, ok := properties[name].(float64); ok {
				sizes = append(sizes, size)
				delete(properties, name)
			}
		}
	}
	return collection.Features, sizes
}

func TestSummariesAreThoseOfTheCommand(t *testing.T) {
	polyq := buildPolyq(t)
	enterFolder(t)
	const parted = " --broadcast 0 --partitions 8 --split-size 50000"
	for args, route := range map[string]string{
		"summarize parcels.geojson bands.geojson --by ELEV_MIN --units ha --agg apportion(ELEV_MIN)":               parted,
		"summarize parcels.geojson contours.geojson --geodesic":                                                    parted,
		"summarize left.csv right.csv --by name --predicate dwithin --distance 120km --assume-crs 4326 --units km": "",
		"summarize right.csv left.csv --assume-crs 4326 --units km --agg apportion(left_id)":                       parted,
		"summarize left.csv left.csv --assume-crs 4326 --planar --agg apportion(left_id)":                          "",
		"summarize left.csv left.csv --invalid skip --agg sum(left_id) --agg first(name)":                          parted,
	} {
		want := execute(t, polyq, args)
		require.Zero(t, want.status, want.stderr)
		got := polyqCluster(t, args+" --runner prism"+route)
		require.Zero(t, got.status, got.stderr)

		wantFeatures, wantSizes := featuresIn(t, want.stdout)
		gotFeatures, gotSizes := featuresIn(t, got.stdout)
		require.NotEmpty(t, wantFeatures)
		require.Equal(t, wantFeatures, gotFeatures, args)
		require.Len(t, gotSizes, len(wantSizes))
		require.InDeltaSlice(t, wantSizes, gotSizes, 1e-7, args)
		assert.ElementsMatch(t, warningsIn(want.stderr), warningsIn(got.stderr), args)
	}
}

func TestApportionSaysWhatItLeavesOut(t *testing.T) {
	enterFolder(t)
	const blocks = "WKT,people,jobs\n\"POLYGON ((2 0,6 0,6 1,2 1,2 0))\",80,\n,20,\n\"POLYGON ((0 0,1 0,1 1,0 0))\",100,7\n"
	require.NoError(t, os.WriteFile("blocks.csv", []byte(blocks), 0o600))
	got := polyqCluster(t, "summarize right.csv blocks.csv --agg sum(people),apportion(jobs),apportion(people) --runner prism")
	require.Zero(t, got.status, got.stderr)
	assert.Equal(t, []string{"warning: blocks.csv: of the 200 in the field people, 80 (40%) lies outside every zone"}, warningsIn(got.stderr))
}

func TestBadSummaries(t *testing.T) {
	enterFolder(t)
	const both = "summarize left.csv right.csv --runner prism "
	for args, want := range map[string]result{
		both + "--pairs":         {status: 2, stderr: "--pairs does not go"},
		both + "--agg sum":       {status: 2, stderr: "no list of aggregates"},
		both + "--units furlong": {status: 2, stderr: `no unit "furlong"`},
		both + "--units ha":      {status: 1, stderr: "--assume-crs"},
		both + "--agg sum(name)": {status: 2, stderr: "right.csv: "},
		"summarize far.csv far.csv --runner prism --assume-crs 4326 --units km": {status: 1, stderr: "polyq-cluster: the latitude of (60, 400) is beyond"},
		both + "--by pigs": {status: 2, stderr: "pigs"},
		"join left.csv right.csv --runner prism --by name": {status: 2, stderr: "only with summarize"},
	} {
		got := polyqCluster(t, args)
		assert.Equal(t, want.status, got.status, args)
		assert.Contains(t, got.stderr, want.stderr, args)
		assert.Empty(t, got.stdout, args)
	}
}
