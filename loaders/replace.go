package loaders

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders/internal/crs"
)

// sidecarsToReplace returns the extensions of the sidecars that belong to the output. A shapefile and
// a CSV file of one name share a .prj: it is the shapefile's, and stays if it is right for both.
func (o *output) sidecarsToReplace(c CRS) []string {
	all, sibling := sidecars[o.format], ".shp"
	if o.format == Shapefile {
		sibling = ".csv"
	}
	if staging.Beside(o.path, sibling) == nil {
		return all
	}
	prj, _ := readSidecar(os.DirFS(filepath.Dir(o.path)), filepath.Base(o.path), ".prj") // unreadable is unknown
	same := prj == string(c) || crs.Compare(crs.Parse(prj), c.system()) == crs.Same
	if !same && o.format == Shapefile {
		o.warnOfCRS("the CSV file of this name shares the .prj, which no longer describes it")
		return all
	}
	if !same {
		o.warnOfCRS("the .prj of this name is a shapefile's and is left alone; it does not describe this file")
	}
	return slices.DeleteFunc(slices.Clone(all), func(ext string) bool { return ext == ".prj" })
}

// claim marks the old sidecars as stale, and checks that neither they nor the file are protected.
func (o *output) claim(extensions []string) error {
	o.stale = staging.Beside(o.path, extensions...)
	if victim := staging.Victim(o.protected, append([]string{o.path}, o.stale...)...); victim != "" {
		return fmt.Errorf("%w, %s; choose another name", ErrProtected, victim)
	}
	return nil
}

func (o *output) createSidecar(ext string, own []string) (*os.File, error) {
	if !slices.Contains(own, ext) {
		return nil, nil
	}
	path := stem(o.path) + ext
	o.stale = slices.DeleteFunc(o.stale, func(old string) bool { return old == path })
	return o.files.Create(path)
}
