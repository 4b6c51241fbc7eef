package loaders

import (
	"cmp"
	"io"
	"os"
	"path/filepath"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// findDriver sets o.driver, if the output's format is one that has a driver.
func (o *output) findDriver() (err error) {
	format := driver.ByName(string(o.format))
	if format == nil {
		return nil
	}
	if o.gzipped() {
		return record.Unsupported("only GeoJSON and CSV are written with gzip; leave .gz off the name")
	}
	o.driver, err = format.Driver()
	return err
}

func (o *output) isDatabase() bool { return o.driver != nil && o.driver.Update != nil }

// describe returns what a driver needs to know of the output.
func (o *output) describe() driver.Output {
	out := driver.Output{CRS: string(o.system), Layer: o.layer, NoGeometry: o.noGeometry, Warnings: &o.warnings, Scratch: o.scratch}
	if o.system == AssumedWGS84 {
		out.CRS = "EPSG:4326"
	}
	if name := cmp.Or(o.path, o.name); out.Layer == "" && filepath.Ext(name) != "" {
		out.Layer = stem(filepath.Base(name))
	}
	out.Layer = cmp.Or(out.Layer, "layer")
	out.Schema = o.schema
	if !o.isDatabase() {
		out.Schema = column.Schema{Fields: o.fields()}
	}
	return out
}

// openDriver makes a driver's sink on a stream. A database is built in a scratch file, and copied at the end.
func (o *output) openDriver(w io.Writer) (err error) {
	if !o.isDatabase() {
		o.sink, err = o.driver.NewSink(w, o.describe())
		return err
	}
	file, err := o.scratch()
	if err != nil {
		return err
	}
	o.finalizers = append(o.finalizers, func() error {
		_, err := io.Copy(w, file)
		return err
	})
	return o.beginTransaction(file.Name(), o.describe())
}

// openDatabase adds a layer to the database at o.target, or stages a new one if there is none.
func (o *output) openDatabase() error {
	if err := o.checkProtected(); err != nil {
		return err
	}
	out := o.describe()
	head, err := firstBytes(o.target)
	if err != nil && !os.IsNotExist(err) {
		return err
	}
	if out.Existing = driver.ByName(string(o.format)).Starts(head); out.Existing {
		return o.beginTransaction(o.target, out)
	}
	// SQLite would apply an older database's journal to the new one.
	for _, suffix := range []string{"-journal", "-wal", "-shm"} {
		if _, err := os.Lstat(o.target + suffix); err == nil {
			o.stale = append(o.stale, o.target+suffix)
		}
	}
	file, err := o.files.Create(o.path)
	if err != nil {
		return err
	}
	return o.beginTransaction(file.Name(), out)
}

func (o *output) beginTransaction(path string, out driver.Output) error {
	transaction, err := o.driver.Update(path, out)
	if err == nil {
		o.sink = transaction
		o.transaction = transaction
	}
	return err
}

func firstBytes(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, sniffSize))
}
