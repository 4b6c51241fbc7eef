package loaders

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyq/polyq/loaders/internal/crs"
	"github.com/polyq/polyq/loaders/internal/record"
)

// existing returns the files that have path's stem and one of the extensions, in any letter case.
func existing(path string, extensions ...string) []string {
	if len(extensions) == 0 {
		return nil
	}
	var found []string
	entries, _ := os.ReadDir(filepath.Dir(path)) // if it cannot be listed, nothing is known to be there
	for _, entry := range entries {
		ext, ok := strings.CutPrefix(entry.Name(), stem(filepath.Base(path)))
		if ok && !entry.IsDir() && slices.Contains(extensions, strings.ToLower(ext)) {
			found = append(found, stem(path)+ext)
		}
	}
	return found
}

// sidecarsToReplace returns the extensions of the sidecars that belong to the output. A shapefile and
// a CSV file of one name share a .prj: it is the shapefile's, and stays if it is right for both.
func (o *output) sidecarsToReplace(c CRS) []string {
	all, sibling := sidecars[o.format], ".shp"
	if o.format == Shapefile {
		sibling = ".csv"
	}
	if existing(o.path, sibling) == nil {
		return all
	}
	prj, _ := readSidecar(os.DirFS(filepath.Dir(o.path)), filepath.Base(o.path), ".prj") // unreadable is unknown
	same := prj == string(c) || crs.Compare(crs.Parse(prj), c.system()) == crs.Same
	if !same && o.format == Shapefile {
		return all
	}
	if !same {
		o.warn(record.WarnCRS, "the .prj of this name is a shapefile's and is left alone; it does not describe this file")
	}
	return slices.DeleteFunc(slices.Clone(all), func(ext string) bool { return ext == ".prj" })
}

// claim marks the old sidecars as stale, and checks that neither they nor the file are protected.
func (o *output) claim(extensions []string) error {
	o.stale = existing(o.path, extensions...)
	for _, input := range o.protected {
		for _, kept := range append(existing(input, sidecars[FormatOf(input)]...), input) {
			for _, replaced := range append([]string{o.path}, o.stale...) {
				if sameFile(kept, replaced) && (kept == input || extension(input) != ".zip") {
					return fmt.Errorf("%w, %s; choose another name", ErrProtected, kept)
				}
			}
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

func (o *output) createSidecar(ext string, own []string) (*os.File, error) {
	if !slices.Contains(own, ext) {
		return nil, nil
	}
	path := stem(o.path) + ext
	o.stale = slices.DeleteFunc(o.stale, func(old string) bool { return old == path })
	return o.files.Create(path)
}
