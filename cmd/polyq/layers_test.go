package main

import (
	"archive/zip"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLayersOfAGeoPackage(t *testing.T) {
	smallFiles(t)
	pairs := succeed(t, "join", "left.csv", "right.csv", "--pairs").stdout
	succeed(t, "convert", "left.csv", "-o", "farms.gpkg")
	assert.Equal(t, pairs, succeed(t, "join", "farms.gpkg", "right.csv", "--layer", "farms", "--pairs").stdout)
	assert.Contains(t, execute(t, "", "convert", "farms.gpkg", "-o", "farms.gpkg").stderr, "--output-layer")
	succeed(t, "overlay", "farms.gpkg", "right.csv", "-o", "farms.gpkg", "--output-layer", "pieces")
	succeed(t, "convert", "right.csv", "-o", "farms.gpkg", "--output-layer", "hills")

	assert.Contains(t, succeed(t, "info", "farms.gpkg").stdout, "holds 3 layers")
	assert.Equal(t, "3\n", succeed(t, "convert", "farms.gpkg", "--layer", "pieces", "--count").stdout)
	assert.Equal(t, pairs, succeed(t, "join", "farms.gpkg", "farms.gpkg", "--left-layer", "farms", "--right-layer", "HILLS", "--pairs").stdout)
	assert.Equal(t, "1\n", succeed(t, "query", "farms.gpkg", "--layer", "hills", "--region", "POINT (1 4)", "--count").stdout)
	for words, args := range map[string][]string{
		"name one with --layer":       {"convert", "farms.gpkg"},
		"name one with --right-layer": {"join", "left.csv", "farms.gpkg"},
		`there is no layer "roads"`:   {"info", "farms.gpkg", "--layer", "roads"},
		"has layers to choose from":   {"info", "left.csv", "--layer", "roads"},
		"the layer Hills of":          {"convert", "farms.gpkg", "--layer", "Hills", "-o", "farms.gpkg", "--output-layer", "hills"},
		"would replace an input":      {"convert", "farms.gpkg", "--layer", "hills", "-o", "farms.gpkg", "--format", "csv"},
		"--output-layer applies only": {"convert", "left.csv", "-o", "a.csv", "--output-layer", "a"},
	} {
		r := execute(t, "", args...)
		assert.NotEqual(t, exitDone, r.status, words)
		assert.Contains(t, r.stderr, words)
	}
}

func TestLayersOfAZipArchive(t *testing.T) {
	smallFiles(t)
	succeed(t, "convert", "right.csv", "-o", "hills.fgb")
	file, err := os.Create(t.TempDir() + "/all.zip")
	require.NoError(t, err)
	archive := zip.NewWriter(file)
	require.NoError(t, archive.AddFS(os.DirFS(".")))
	require.NoError(t, archive.Close())
	require.NoError(t, file.Close())

	assert.Contains(t, execute(t, "", "info", file.Name()).stderr, "(hills.fgb, left.csv, right.csv); name one with --layer")
	assert.Equal(t, succeed(t, "join", "left.csv", "right.csv", "--pairs").stdout,
		succeed(t, "join", file.Name(), file.Name(), "--layer", "hills", "--left-layer", "left.csv", "--pairs").stdout)
}
