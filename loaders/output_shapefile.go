package loaders

import (
	"errors"
	"os"
	"path/filepath"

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
