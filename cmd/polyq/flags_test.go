package main

import (
	"os"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryFlagAddsUpOrRefusesASecondValue(t *testing.T) {
	for _, verb := range new(app).root().Commands() {
		verb.Flags().VisitAll(func(f *pflag.Flag) {
			if list, ok := f.Value.(pflag.SliceValue); ok {
				require.NoError(t, f.Value.Set("1"))
				require.NoError(t, f.Value.Set("2"))
				assert.Regexp(t, `^\[1(\.0+)? 2(\.0+)?\]$`, list.GetSlice(), "%s --%s", verb.Name(), f.Name)
				return
			}
			_ = f.Value.Set("1") // it need not suit the flag
			assert.ErrorContains(t, f.Value.Set("2"), "takes one value", "%s --%s", verb.Name(), f.Name)
		})
	}
}

func TestRepeatedConditionsAllHold(t *testing.T) {
	smallFiles(t)
	const farm, notA = "use = 'farm'", "name IN ('b', 'c')"
	assert.Equal(t, "1\n", succeed(t, "convert", "left.csv", "--where", farm, "--where", notA, "--count").stdout)
	assert.Equal(t, "1\n", succeed(t, "dissolve", "left.csv", "--by", "name", "--where", farm, "--where", notA, "--count").stdout)
	assert.Equal(t, "left,right\n2,0\n", succeed(t, "join", "left.csv", "right.csv", "--left-where", notA, "--left-where", farm, "--pairs").stdout)
	assert.Equal(t, "left,right\n0,1\n", succeed(t, "join", "left.csv", "right.csv", "--where", "height > 100", "--where", farm, "--pairs").stdout)
	succeed(t, "convert", "left.csv", "-q", "-q", "--format", "csv", "--format", "csv")
}

func TestFlagsWithoutAUse(t *testing.T) {
	smallFiles(t)
	succeed(t, "index", "left.csv", "-o", "left.polyq")
	for flag, args := range map[string][]string{
		"--geometry-columns": {"info", parcels, "--geometry-columns", "x,y"},
		"--encoding":         {"info", "left.polyq", "--encoding", "cp866"},
		"--layer":            {"info", "left.polyq", "--layer", "a"},
		"--invalid":          {"validate", "right.csv", "--invalid", "skip"},
		"--units":            {"query", "left.csv", "--point", "1,1", "--units", "km"},
	} {
		assert.Contains(t, succeed(t, args...).stderr, "warning: "+flag)
	}
	succeed(t, "convert", "left.csv", "-o", "left.gpkg")
	for flag, args := range map[string][]string{
		"--output-layer": {"convert", "left.csv", "--count", "--output-layer", "a"},
		"--format":       {"convert", "left.csv", "--count", "--format", "csv"},
		"--ignore-crs":   {"query", "left.csv", "--nearest", "1,1", "--ignore-crs"},
		"--invalid":      {"convert", "left.polyq", "--invalid", "skip"},
		"--antimeridian": {"convert", "left.polyq", "--antimeridian", "cross"},
		"--layer":        {"join", "left.gpkg", "left.gpkg", "--left-layer", "left", "--right-layer", "left", "--layer", "a"},
	} {
		assert.Contains(t, succeed(t, args...).stderr, "warning: "+flag)
	}
	for _, args := range [][]string{
		{"join", "left.gpkg", "left.polyq", "--layer", "left", "--invalid", "skip", "--ignore-crs"},
		{"query", "left.polyq", "--region", "POINT (1 1)", "--invalid", "error"},
	} {
		assert.NotContains(t, succeed(t, args...).stderr, "is not used")
	}
	assert.NotContains(t, succeed(t, "query", parcels, "--region", "right.csv", "--geometry-columns", "WKT").stderr, "--geometry-columns")
	succeed(t, "convert", "left.csv", "-o", "left.parquet")
	assert.Contains(t, succeed(t, "info", "left.parquet", "--geometry-columns", "WKT").stderr, "the file has its own")
	assert.NotContains(t, succeed(t, "join", "left.parquet", "right.csv", "--geometry-columns", "WKT").stderr, "the file has its own")
	for _, args := range [][]string{
		{"query", "left.csv", "--point", "1,1", "--right-layer", "a"},
		{"query", "left.csv", "--region", "POINT (1 1)", "--right-layer", "a"},
		{"validate", "right.csv", "--output-layer", "a"},
		{"convert", "left.csv", "--crs", ""},
	} {
		assert.Equal(t, exitUsage, execute(t, "", args...).status, args)
	}
}

func TestMessagesKeepTheUsersText(t *testing.T) {
	smallFiles(t)
	assert.Contains(t, execute(t, "", "info", "no.polyq.Byways.csv").stderr, "no.polyq.Byways.csv")
	assert.Contains(t, execute(t, "", "info", "left.csv", "--select", "polyq.Where").stderr, `"polyq.Where"`)
	assert.Contains(t, execute(t, "", "join", "left.csv", "polyq.LayerName.csv").stderr, "polyq.LayerName.csv")
}

func TestNamesDoNotSteerTheTerminal(t *testing.T) {
	smallFiles(t)
	const red, file = "\x1b[31m", "\u202e.csv"
	require.NoError(t, os.WriteFile(file, []byte("WKT,"+red+"\n\"POLYGON ((0 0,2 2,2 0,0 2,0 0))\",a\n"), 0o600))
	succeed(t, "convert", "left.csv", "-o", "two.gpkg")
	succeed(t, "convert", "left.csv", "-o", "two.gpkg", "--output-layer", red)
	for _, args := range [][]string{
		{"info", file}, {"info", file, "--select", "missing"}, {"info", "two.gpkg"}, {"convert", "two.gpkg"},
		{"convert", "right.csv", "-o", file}, {"validate", file},
	} {
		r := execute(t, "", args...)
		assert.NotRegexp(t, "[\x1b\u202e]", r.stdout+r.stderr, args)
		assert.Regexp(t, `\\x1b|\\u202e`, r.stdout+r.stderr, args)
	}
}

func TestHelpNamesEveryFormat(t *testing.T) {
	help := succeed(t, "--help").stdout
	for _, name := range []string{"shapefile", "GeoPackage", "FlatGeobuf", "GeoParquet", "GeoJSON sequence", "CSV", "index file"} {
		assert.Contains(t, help, name)
	}
}
