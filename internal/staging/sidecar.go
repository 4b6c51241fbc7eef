package staging

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/partition"
)

// Sidecars maps the extension of a layer's main file to the extensions of its sidecar files.
var Sidecars = map[string][]string{
	".shp": {
		".shx", ".dbf", ".prj", ".cpg", ".dbt", ".fpt",
		".qix", ".idm", ".ind", ".qpj", // of GDAL and QGIS
		".sbn", ".sbx", ".fbn", ".fbx", ".ain", ".aih", ".atx", ".ixs", ".mxs", ".shp.xml", // of ArcGIS
	},
	".csv": {".csvt", ".prj"},
	".tsv": {".csvt", ".prj"},
}

// Beside returns the files that have path's stem and one of the extensions, in any letter case.
func Beside(path string, extensions ...string) []string {
	suffixes := slices.DeleteFunc(suffixesBeside(path), func(suffix string) bool {
		return !slices.Contains(extensions, strings.ToLower(suffix))
	})
	return withStem(path, suffixes)
}

// SidecarsOf is like Beside for a layer's sidecars. With ".atx" it also finds ArcGIS's index of each field,
// roads.NAME.atx. It leaves out files that are named like sidecars but belong to another layer.
func SidecarsOf(path string, extensions []string) []string {
	if len(extensions) == 0 {
		return nil
	}
	suffixes := suffixesBeside(path)
	has := map[string]bool{}
	for _, suffix := range suffixes {
		has[strings.ToLower(suffix)] = true
	}
	suffixes = slices.DeleteFunc(suffixes, func(suffix string) bool {
		suffix = strings.ToLower(suffix)
		field, isFieldIndex := strings.CutSuffix(suffix, ".atx")
		switch {
		case isFieldIndex && strings.Count(field, ".") == 1:
			return !slices.Contains(extensions, ".atx") || has[field+".shp"] || has[field+".dbf"]
		case suffix == ".ind" && has[".tab"] && !has[".idm"]: // a MapInfo table's
			return true
		}
		return !slices.Contains(extensions, suffix)
	})
	return withStem(path, suffixes)
}

// suffixesBeside returns what follows path's stem, from a dot on, in the names of the files in its folder.
func suffixesBeside(path string) []string {
	folder, name := filepath.Split(path)
	stem := strings.TrimSuffix(name, filepath.Ext(name))
	entries, _ := os.ReadDir(folder + ".") // if it cannot be listed, nothing is known to be there
	var suffixes []string
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), stem+".") && !entry.IsDir() {
			suffixes = append(suffixes, entry.Name()[len(stem):])
		}
	}
	return suffixes
}

func withStem(path string, suffixes []string) []string {
	var paths []string
	for _, suffix := range suffixes {
		paths = append(paths, strings.TrimSuffix(path, filepath.Ext(path))+suffix)
	}
	return paths
}

// Victim returns a file that writing to the paths would overwrite, among the layers' main files and
// their sidecars. It returns "" if there is none. Of a folder or a pattern, a file that would be added counts too, and the
// words that it returns say so.
func Victim(layers []string, paths ...string) string {
	for _, layer := range layers {
		if set, isSet := partition.Named(nil, layer); isSet {
			if slices.ContainsFunc(paths, func(path string) bool { return set.Holds(path) || set.Holds(Target(path)) }) {
				return "or become one, as a partition of " + layer
			}
			continue
		}
		extensions := Sidecars[strings.ToLower(filepath.Ext(layer))]
		files := append(SidecarsOf(layer, extensions), layer)
		if IsLink(layer) {
			files = append(files, SidecarsOf(Target(layer), extensions)...)
		}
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
