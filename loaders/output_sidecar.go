package loaders

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders/internal/record"
)

// sidecarsToReplace returns the extensions of the sidecars that belong to the output. A shapefile and
// a CSV file of one name share a .prj: it is the shapefile's, and stays if it is right for both.
func (o *output) sidecarsToReplace() ([]string, error) {
	all := sidecars[o.format]
	sibling := ".shp"
	if o.format == Shapefile {
		sibling = ".csv"
	}
	if staging.Beside(o.target, sibling) == nil {
		return all, nil
	}
	prj, _ := readSidecar(os.DirFS(filepath.Dir(o.target)), filepath.Base(o.target), ".prj") // unreadable is unknown
	same, _ := crs.Compare(crs.Parse(prj), o.system.system())
	same = same || prj == string(o.system)
	if !same && o.format == Shapefile {
		o.warnOfCRS("the CSV file of this name shares the .prj, which no longer describes it")
		return all, nil
	}
	if !same && !o.noGeometry {
		return nil, record.Unsupported("it would share its .prj with a shapefile in another coordinate system; choose another name")
	}
	return slices.DeleteFunc(slices.Clone(all), func(ext string) bool { return ext == ".prj" }), nil
}

// checkProtected returns an error if the output's path or a stale sidecar is a file named to Protect.
func (o *output) checkProtected() error {
	replaced := append([]string{o.path}, o.stale...)
	if protected := staging.Victim(o.protected, replaced...); protected != "" {
		return fmt.Errorf("%w, %s; choose another name", ErrProtected, protected)
	}
	return nil
}

// A sidecarCreator makes the sidecar with an extension. It returns nil for one that is to be left alone.
type sidecarCreator func(ext string) (*os.File, error)

// writeSidecar writes a small sidecar whole, unless it would be empty.
func writeSidecar(create sidecarCreator, ext, content string) error {
	if content == "" {
		return nil
	}
	file, err := create(ext)
	if file != nil {
		_, err = file.WriteString(content)
	}
	return err
}

// createSidecar stages the sidecar with an extension, or returns nil if that is not among the
// output's own. An old file at its path will be replaced, and so is no longer stale. A link there is
// not followed, since its target belongs to another layer.
func (o *output) createSidecar(ext string, own []string) (*os.File, error) {
	if !slices.Contains(own, ext) {
		return nil, nil
	}
	path := stem(o.target) + ext
	o.stale = slices.DeleteFunc(o.stale, func(old string) bool { return old == path })
	return o.files.Replace(path)
}
