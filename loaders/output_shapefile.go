package loaders

import (
	"archive/zip"
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/polyq/polyq/loaders/internal/shp"
)

// scratch returns a temporary file, beside the output if that is a regular file.
func (o *output) scratch() (*os.File, error) {
	if o.target == "" {
		return o.files.Scratch(os.TempDir())
	}
	return o.files.Scratch(filepath.Dir(o.target))
}

// openShapefile makes a sink that writes the .shp to main, and gets the other files from create.
func (o *output) openShapefile(main *os.File, create sidecarCreator) (err error) {
	out := shp.Output{SHP: main}
	if out.SHX, err = create(".shx"); err != nil {
		return err
	}
	if out.DBF, err = create(".dbf"); err != nil {
		return err
	}
	if out.Spool, err = o.scratch(); err != nil {
		return err
	}
	prj, err := o.prj()
	if err != nil {
		return err
	}
	if err := errors.Join(writeSidecar(create, ".cpg", "UTF-8"), writeSidecar(create, ".prj", prj)); err != nil {
		return err
	}
	o.sink, err = shp.NewSink(out, o.fields(), &o.warnings)
	return err
}

// openZip builds a shapefile in scratch files, and zips them into w at the end.
func (o *output) openZip(w io.Writer) error {
	name := "layer"
	if given := cmp.Or(o.path, o.name); FormatOf(given) == Shapefile {
		name = strings.TrimSuffix(stem(filepath.Base(given)), ".shp")
	}
	archive := zip.NewWriter(w)
	create := func(ext string) (*os.File, error) {
		file, err := o.scratch()
		o.finalizers = append(o.finalizers, func() error { return addToZip(archive, name+ext, file) })
		return file, err
	}
	main, err := create(".shp")
	if err == nil {
		err = o.openShapefile(main, create)
	}
	o.finalizers = append(o.finalizers, archive.Close)
	return err
}

func addToZip(archive *zip.Writer, name string, file *os.File) error {
	member, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()})
	if err != nil {
		return err
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	_, err = io.Copy(member, file)
	return err
}
