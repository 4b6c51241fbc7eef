package main

import (
	"github.com/polyq/polyq/loaders"
	_ "github.com/polyq/polyq/loaders/flatgeobuf" // the command has every format
	_ "github.com/polyq/polyq/loaders/geopackage"
	_ "github.com/polyq/polyq/loaders/geoparquet"
)

var (
	binaryFormats = []loaders.Format{loaders.Shapefile, loaders.GeoPackage, loaders.FlatGeobuf, loaders.GeoParquet}
	formats       = append([]loaders.Format{loaders.GeoJSON, loaders.GeoJSONSeq, loaders.CSV}, binaryFormats...)
)
