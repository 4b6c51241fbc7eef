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

func (o *output) scratch() (*os.File, error) {
	if o.path == "" || o.device != nil {
		return o.files.Scratch(os.TempDir())
	}
	return o.files.Scratch(filepath.Dir(o.path))
}

func (o *output) openShapefile(main *os.File, create creator, s Schema) (err error) {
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
	if err := errors.Join(writeSmall(create, ".cpg", "UTF-8"), writeSmall(create, ".prj", o.prj(s.CRS))); err != nil {
		return err
	}
	o.sink, err = shp.NewSink(out, o.fields(s), &o.warnings)
	return err
}

// openZip builds a shapefile in scratch files, and zips them into w at the end.
func (o *output) openZip(w io.Writer, s Schema) error {
	name := "layer"
	if given := cmp.Or(o.path, o.name); FormatOf(given) == Shapefile {
		name = strings.TrimSuffix(stem(filepath.Base(given)), ".shp")
	}
	archive := zip.NewWriter(w)
	create := func(ext string) (*os.File, error) {
		file, err := o.scratch()
		o.finish = append(o.finish, func() error { return addToZip(archive, name+ext, file) })
		return file, err
	}
	main, err := create(".shp")
	if err == nil {
		err = o.openShapefile(main, create, s)
	}
	o.finish = append(o.finish, archive.Close)
	return err
}

func addToZip(archive *zip.Writer, name string, file *os.File) error {
	member, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()})
	if err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err == nil {
		_, err = io.Copy(member, file)
	}
	return err
}
