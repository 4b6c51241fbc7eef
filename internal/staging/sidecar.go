package staging

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Sidecars maps the extension of a layer's main file to the extensions of its sidecar files.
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

// Victim returns a file that writing to the paths would overwrite, among the layers' main files and
// their sidecars. It returns "" if there is none.
func Victim(layers []string, paths ...string) string {
	for _, layer := range layers {
		extensions := Sidecars[strings.ToLower(filepath.Ext(layer))]
		files := append(Beside(layer, extensions...), layer)
		for _, kept := range files {
			if slices.ContainsFunc(paths, func(path string) bool { return sameFile(kept, path) }) {
				return kept
			}
		}
	}
	return ""
}

// sameFile reports whether two paths lead to one regular file, by links or otherwise.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
}
