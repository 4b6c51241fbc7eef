package loaders

import (
	"context"
	"errors"
	"path"
	"strings"

	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Layers returns the names of the layers in a GeoPackage or a zip archive, for [LayerName]. For a file of any
// other kind it returns none.
func Layers(path string, opts ...Option) ([]string, error) {
	in, err := openPath(path, opts)
	if err != nil {
		return nil, err
	}
	defer in.close()
	in.listing = true
	if err := in.identify(context.Background()); err != nil && !errors.Is(err, errListed) {
		return nil, inFile(in.name, err)
	}
	return in.layers, nil
}

// errListed ends the opening of an input of which only the names of the layers are wanted.
var errListed = errors.New("the layers are listed")

// chooseLayer returns the wanted one among the layers of a file, which may be the members of an archive.
func (in *input) chooseLayer(names []string, areFiles bool) (string, error) {
	container := "the file"
	if areFiles {
		container = "the zip archive"
	}
	in.layers = names
	list := wording.Line(strings.Join(names, ", "))
	switch {
	case in.listing:
		return "", errListed
	case len(names) == 0:
		return "", record.Unsupported("%s holds no layer of features", container)
	case in.layer == "" && len(names) == 1:
		return names[0], nil
	case in.layer == "":
		return "", record.Unsupported("%s holds %d layers (%.2000s); name one with %s",
			container, len(names), list, wording.Option("polyq.LayerName", "--layer"))
	}
	switch matches := layersNamed(in.layer, names, areFiles); len(matches) {
	case 0:
		return "", record.BadArgument("there is no layer %q; %s holds %.2000s", in.layer, container, list)
	case 1:
		return matches[0], nil
	default:
		return "", record.BadArgument("several layers are named %q (%.2000s); give one of these in full", in.layer, strings.Join(matches, ", "))
	}
}

// layersNamed returns the layers that a name fits best: as it is, in another letter case, or for a file in an
// archive without its extension or its folder.
func layersNamed(wanted string, names []string, areFiles bool) (matches []string) {
	for _, fits := range []func(name string) bool{
		func(name string) bool { return name == wanted },
		func(name string) bool { return strings.EqualFold(name, wanted) },
		func(name string) bool { return areFiles && strings.EqualFold(stem(name), wanted) },
		func(name string) bool { return areFiles && strings.EqualFold(path.Base(name), wanted) },
		func(name string) bool {
			return areFiles && strings.EqualFold(stem(path.Base(name)), wanted)
		},
	} {
		for _, name := range names {
			if fits(name) {
				matches = append(matches, name)
			}
		}
		if matches != nil {
			break
		}
	}
	return matches
}

// checkOnlyLayer returns an error if a layer was named in a file that has just one, by another name than the file's.
func (in *input) checkOnlyLayer() error {
	if in.layer == "" || in.layers != nil || layersNamed(in.layer, []string{in.base}, true) != nil {
		return nil
	}
	return record.BadArgument("there is no layer %q; only a GeoPackage or a zip archive has layers to choose from", in.layer)
}
