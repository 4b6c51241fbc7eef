package polyq

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders"
)

// LayerName tells [Open] or [FromReader] which layer to read from a GeoPackage or a zip archive that has several.
// It tells [Layer.Write] or [Layer.Encode] the name of the layer in a GeoPackage, which is otherwise that of the
// file. The empty name changes nothing.
func LayerName(name string) Option {
	return option("LayerName", callOpen|callWrite, func(s *settings) { s.layerName = cmp.Or(name, s.layerName) })
}

// LayerNames returns those of the layers in a GeoPackage or a zip archive. For any other file it returns none.
func LayerNames(path string) ([]string, error) {
	if isIndexFile(path) {
		return nil, nil
	}
	return loaders.Layers(path)
}

// pinLayerName names the only layer of a GeoPackage, so that it is still found after another has been added.
func (l *Layer) pinLayerName() {
	if l.layerName != "" || !isGeoPackage(l.source.path) {
		return
	}
	if names, _ := loaders.Layers(l.source.path); len(names) == 1 { // opening it will report any error
		l.layerName = names[0]
	}
}

func isGeoPackage(path string) bool {
	return loaders.FormatOf(path) == loaders.GeoPackage && !staging.IsStream(path)
}

// checkLayerName returns an error if a layer is named in an output that has no place for the name.
func (s *settings) checkLayerName(path string) error {
	format := cmp.Or(s.format, loaders.FormatOf(path))
	if s.layerName != "" && format != loaders.GeoPackage && format != loaders.FlatGeobuf {
		return misuse.Errorf("polyq.LayerName in Write applies only to a GeoPackage or FlatGeobuf")
	}
	return nil
}

// protectedFrom returns the files that the layer is made from, and that writing to path must leave alone. A
// GeoPackage among them may be written to, but not the layer of it that is read.
func (l *Layer) protectedFrom(path string, s *settings) ([]string, error) {
	if cmp.Or(s.format, loaders.FormatOf(path)) != loaders.GeoPackage {
		return l.paths(), nil
	}
	written := cmp.Or(s.layerName, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
	var protected []string
	for _, layer := range l.lineage() {
		if layer.source == nil || layer.source.path == "" {
			continue
		}
		read := layer.source.path
		switch {
		case layer.source.onlyOnce || layer.layerName == "" || !isGeoPackage(read):
			protected = append(protected, read)
		case strings.EqualFold(layer.layerName, written) && staging.Victim([]string{read}, path) != "":
			return nil, fmt.Errorf("%w, the layer %s of %s; name another with polyq.LayerName in Write", loaders.ErrProtected, layer.layerName, read)
		}
	}
	return protected, nil
}
