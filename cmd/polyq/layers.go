package main

import (
	"bufio"
	"fmt"
	"os"
	"strings"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/outfile"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders"
)

// layerNames returns those of a regular file. Opening it will report any error.
func layerNames(path string) []string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	names, _ := polyq.LayerNames(path)
	return names
}

// layerOf returns the name that --layer gives to one of the verb's files. Of several files, the flag is for those
// that hold several layers, or failing that for those that name their only one.
func (a *app) layerOf(path string) string {
	if a.layer == "" || len(a.files) == 1 && a.files[0] == path {
		return a.layer
	}
	choice := func(path string) int { return min(len(layerNames(path)), 2) }
	own := choice(path)
	for _, file := range a.files {
		if choice(file) > own {
			return ""
		}
	}
	return a.layer
}

// openSide opens the file whose layer the flag --left-layer or --right-layer names.
func (a *app) openSide(side, path, layer string, lists ...[]polyq.Option) (*polyq.Layer, error) {
	opened, err := a.openLayer(path, layer, lists...)
	if err == nil {
		return opened, nil
	}
	if fault, ok := strings.CutSuffix(err.Error(), "); name one with --layer"); ok { // the library knows no sides
		return nil, fmt.Errorf("%s); name one with --%s-layer", fault, side)
	}
	return nil, err
}

// layerList is what info prints of a file of several layers.
type layerList struct {
	Layers []string `json:"layers"`
}

// listLayers prints the layers of a GeoPackage that has several, if none is named. It reports whether it has.
func (a *app) listLayers(path string, asJSON bool) (bool, error) {
	if a.layer != "" || a.given() || loaders.FormatOf(path) != loaders.GeoPackage {
		return false, nil
	}
	names := layerNames(path)
	if len(names) < 2 {
		return false, nil
	}
	a.job = polyq.FromGeometries(nil) // for --stats: no feature is read
	return true, outfile.Stream(a.stdout).Fill(func(w *bufio.Writer) error {
		if asJSON {
			return writeJSON(w, &layerList{names})
		}
		fmt.Fprintf(w, "%s holds %d layers; name one with --layer\n", wording.Line(path), len(names))
		for _, name := range names {
			fmt.Fprintln(w, " ", wording.Line(name))
		}
		return nil
	})
}
