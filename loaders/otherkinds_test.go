package loaders_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/loaders"
)

func TestOtherKindsAreNamed(t *testing.T) {
	for content, words := range map[string]string{
		"II*\x00\x08\x00\x00\x00":    "GeoTIFF",
		"MM\x00*\x00\x00\x00\x08":    "GeoTIFF",
		"%PDF-1.7\n":                 "PDF",
		"7z\xbc\xaf\x27\x1c\x00\x04": "7z",
		"Rar!\x1a\x07\x01\x00":       "RAR",
		"LASF\x00\x00":               "point cloud",
		gzipped(t, "%PDF-1.7\n"):     "PDF",
		"\ufeff<?xml?>\n<kml>":       "is KML",
		"<!DOCTYPE HTML>":            "web page",

		`{"arcs":[],"objects":{},"type":"Topology"}`:                "TopoJSON",
		`{"geometryType":"esriGeometryPoint","features":[]}`:        "Esri JSON",
		`{"features":[{"geometry":{"x":1,"y":2},"attributes":{}}]}`: "Esri JSON",
	} {
		for _, name := range []string{"a", "a.geojson"} {
			_, err := files{name: content}.read(name)
			assert.ErrorIs(t, err, loaders.ErrUnsupported, words)
			assert.ErrorContains(t, err, words)
		}
	}
	_, err := files{"a.gdb/gdb": ""}.read("a.gdb")
	assert.ErrorContains(t, err, "file geodatabase")
	assert.Equal(t, 1, files{"a.csv": "PAR1,x,y\n1,2,3"}.mustRead(t, "a.csv").Len())
}
