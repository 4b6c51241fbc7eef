package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// uses is what a verb has done that gives a flag its use.
type uses struct {
	sources       int  // the files that it has opened, and standard input
	readsGeometry bool // not all of its geometry comes from index files
	usedLayer     bool // --layer has named the layer of a file
}

// warnOfUnusedFlags warns of each flag that has changed nothing. It judges files by their names.
func (a *app) warnOfUnusedFlags() {
	const settled = "an index file holds its geometry as it was when that was built"
	for _, f := range []struct {
		unused       bool
		flag, reason string
	}{
		{len(a.geometryColumns) > 0 && !slices.ContainsFunc(a.inputs, mayBeTable), "--geometry-columns", "no input is a table"},
		{a.encoding != "" && !slices.ContainsFunc(a.inputs, mayHaveEncoding), "--encoding", "the input's format has only UTF-8"},
		{a.layer != "" && !a.usedLayer, "--layer", "no input is left with a layer to choose"},
		{a.ignoreCRS && a.sources < 2, "--ignore-crs", "there is only one layer"},
		{a.invalid != processor.Repair && a.sources > 0 && !a.readsGeometry, "--invalid", settled},
		{a.antimeridian != "" && a.sources > 0 && !a.readsGeometry, "--antimeridian", settled},
		{a.count && a.outputLayer != "", "--output-layer", "--count writes only a number"},
		{a.multi && (a.count || a.pairs || a.noGeometry), "--multi", "no geometry is written"},
		{a.count && a.format != "", "--format", "--count writes only a number"},
	} {
		if f.unused {
			a.warn(f.flag + " is not used, since " + f.reason)
		}
	}
}

func mayHaveEncoding(path string) bool {
	format := loaders.FormatOf(path)
	return !isIndex(path) && (format == loaders.Shapefile || !slices.Contains(binaryFormats, format))
}

func mayBeTable(path string) bool {
	tables := []loaders.Format{"", loaders.CSV, loaders.GeoParquet, loaders.GeoPackage}
	isArchive := strings.EqualFold(filepath.Ext(path), ".zip")
	return isArchive || !isIndex(path) && slices.Contains(tables, loaders.FormatOf(path))
}
