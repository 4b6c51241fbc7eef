package loaders

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/staging"
)

// checkLink is for an output that has sidecars. If its path is a link, the link's target is replaced
// together with the sidecars beside that, and indexes beside the link become stale.
//
// Sidecars beside the link must be links to the target's. With any other, the layer would be half old
// and half new under one of its two names.
func (o *output) checkLink() error {
	if !staging.IsLink(o.path) {
		return nil
	}
	if o.format == Shapefile && !strings.EqualFold(filepath.Ext(o.target), ".shp") {
		return fmt.Errorf("it is a link to %s, which is not a .shp; remove the link, or choose another name", o.target)
	}
	essential := []string{".shx", ".dbf", ".prj", ".cpg", ".csvt"}
	for _, sidecar := range staging.SidecarsOf(o.path, sidecars[o.format]) {
		ext := strings.ToLower(filepath.Ext(sidecar))
		switch {
		case !slices.Contains(essential, ext):
			o.stale = append(o.stale, sidecar)
		case o.format == CSV && ext == ".prj" && staging.Beside(o.path, ".shp") != nil: // the shapefile's
		case !samePlace(staging.Target(sidecar), stem(o.target)+ext):
			return fmt.Errorf("it is a link to %s, but %s is no link to that file's %s; remove one of the two, or choose another name",
				o.target, sidecar, ext)
		}
	}
	return nil
}

// samePlace reports whether two paths have one name in one folder, whether or not a file is there.
func samePlace(a, b string) bool {
	folderA, errA := os.Stat(filepath.Dir(a))
	folderB, errB := os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(folderA, folderB) && filepath.Base(a) == filepath.Base(b)
}
