package staging

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Sidecars lists, by a layer's extension, those of the files that go with it.
var Sidecars = map[string][]string{
	".shp": {".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj", ".shp.xml"},
	".csv": {".csvt", ".prj"},
	".tsv": {".csvt", ".prj"},
}

// Beside returns the files that have path's stem and one of the extensions, in any letter case.
func Beside(path string, extensions ...string) []string {
	if len(extensions) == 0 {
		return nil
	}
	var found []string
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	entries, _ := os.ReadDir(filepath.Dir(path)) // if it cannot be listed, nothing is known to be there
	for _, entry := range entries {
		ext, ok := strings.CutPrefix(entry.Name(), filepath.Base(stem))
		if ok && !entry.IsDir() && slices.Contains(extensions, strings.ToLower(ext)) {
			found = append(found, stem+ext)
		}
	}
	return found
}

// Victim returns one of the layers, or a file that goes with one, that writing the paths would replace, or "".
func Victim(layers []string, paths ...string) string {
	for _, layer := range layers {
		for _, kept := range append(Beside(layer, Sidecars[strings.ToLower(filepath.Ext(layer))]...), layer) {
			if slices.ContainsFunc(paths, func(path string) bool { return sameFile(kept, path) }) {
				return kept
			}
		}
	}
	return ""
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
}
