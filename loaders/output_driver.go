package loaders

import (
	"bytes"
	"cmp"
	"io"
	"math"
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

func (o *output) isDatabase() bool { return o.driver != nil && o.driver.NewDatabase != nil }

// describe returns what a driver needs to know of the output.
func (o *output) describe() driver.Output {
	out := driver.Output{CRS: string(o.system), Layer: o.layer, NoGeometry: o.noGeometry, Warnings: &o.warnings, Scratch: o.scratch}
	if o.system == AssumedWGS84 {
		out.CRS = "EPSG:4326"
	}
	if name := o.fileName(); out.Layer == "" && filepath.Ext(name) != "" {
		out.Layer = stem(name)
	}
	out.Layer = cmp.Or(out.Layer, "layer")
	out.Schema = o.schema
	if !o.isDatabase() {
		out.Schema = column.Schema{Fields: o.fields(), Spherical: o.schema.Spherical}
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
		_, err := io.Copy(w, io.NewSectionReader(file, 0, math.MaxInt64))
		return err
	})
	return o.beginDatabase(file, o.describe())
}

// openDatabase stages a database of one layer. Only commitDatabase touches any that is at o.target.
func (o *output) openDatabase() error {
	if err := o.checkProtected(); err != nil {
		return err
	}
	out := o.describe()
	head, err := firstBytes(o.target)
	if err != nil && !os.IsNotExist(err) {
		return err
	}
	if driver.ByName(string(o.format)).Starts(head) {
		out.Into = o.target
	}
	file, err := o.files.Create(o.path)
	if err != nil {
		return err
	}
	return o.beginDatabase(file, out)
}

func (o *output) beginDatabase(file *os.File, out driver.Output) (err error) {
	if o.database, err = o.driver.NewDatabase(file, out); err == nil {
		o.sink = o.database
		o.files.OnAbort(o.database.Abort)
	}
	return err
}

// journalSuffixes name the files in which SQLite keeps changes beside a database.
var journalSuffixes = []string{"-journal", "-wal"}

// commitDatabase puts the staged database in place, or adds its layer to the one that is there by now.
func (o *output) commitDatabase() error {
	var journals []string
	for _, suffix := range journalSuffixes {
		if _, err := os.Lstat(o.target + suffix); err == nil {
			journals = append(journals, o.target+suffix)
		}
	}
	if journals == nil { // or SQLite would apply an older database's to the new one
		if committed, err := o.files.CommitNew(); committed || err != nil {
			return err
		}
	}
	head, err := firstBytes(o.target)
	if err != nil && !os.IsNotExist(err) {
		return err
	}
	isBlank := len(bytes.Trim(head, "\x00")) == 0 // as a database is until its first commit
	if !isBlank && !driver.ByName(string(o.format)).Starts(head) {
		return o.files.Commit(journals)
	}
	defer o.files.Abort()
	return o.database.AddTo(o.target)
}

func firstBytes(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, sniffSize))
}
