package loaders

import (
	"cmp"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders/internal/csvfile"
	"github.com/polyq/polyq/loaders/internal/geojson"
	"github.com/polyq/polyq/loaders/internal/record"
)

// An output is a sink with the files under it.
type output struct {
	config
	path     string // empty for a stream
	files    staging.Set
	device   *os.File // a pipe or the like, which cannot be staged
	sink     record.Sink
	idField  bool           // the format has no ids, so they are a last field
	finish   []func() error // after the sink's own
	stale    []string
	warnings record.Warnings
}

func (o *output) warnOfCRS(message string) {
	o.warnings.Add(record.Note{Kind: record.WarnCRS, Message: message}, -1)
}

func (o *output) gzipped() bool {
	return strings.EqualFold(filepath.Ext(cmp.Or(o.path, o.name)), ".gz")
}

func (o *output) openFile(s Schema) error {
	if info, err := os.Stat(o.path); err == nil && !info.Mode().IsRegular() {
		if o.device, err = os.OpenFile(o.path, os.O_WRONLY, 0); err != nil {
			return err
		}
		o.format = cmp.Or(o.format, GeoJSON)
		return o.openStream(o.device, s)
	}
	loose := o.format == Shapefile && extension(o.path) == ".shp"
	switch {
	case o.format == "":
		return record.Unsupported("the extension names no format; use .geojson, .geojsonl, .csv, .shp or .zip")
	case o.format == Shapefile && (o.gzipped() || FormatOf(o.path) != Shapefile):
		return record.Unsupported("the name of a shapefile must end in .shp, or in .zip")
	}
	var beside []string
	if loose || o.format == CSV && !o.gzipped() && FormatOf(o.path) == CSV {
		beside = o.sidecarsToReplace(s.CRS)
	}
	if err := o.claim(beside); err != nil {
		return err
	}
	file, err := o.files.Create(o.path)
	if err != nil {
		return err
	}
	create := func(ext string) (*os.File, error) { return o.createSidecar(ext, beside) }
	switch {
	case loose:
		return o.openShapefile(file, create, s)
	case beside != nil:
		if err := writeSmall(create, ".csvt", csvfile.Types(o.fields(s))); err != nil {
			return err
		}
		if err := writeSmall(create, ".prj", o.prj(s.CRS)); err != nil {
			return err
		}
		s.CRS = "" // it is taken care of
	}
	return o.openStream(file, s)
}

func (o *output) openStream(w io.Writer, s Schema) (err error) {
	if o.format == Shapefile {
		return o.openZip(w, s)
	}
	if o.gzipped() {
		zipped, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
		w, o.finish = zipped, append(o.finish, zipped.Close)
	}
	name, ext := "", extension(cmp.Or(o.path, o.name))
	if s.CRS != "" {
		name = s.CRS.geoJSONName()
	}
	if name != "" && o.format != GeoJSON {
		o.warnOfCRS("this output has no place for its coordinate system, " + s.CRS.Name())
	}
	switch o.format {
	case GeoJSON:
		o.sink, err = geojson.NewSink(w, s.recordFields(), name)
	case GeoJSONSeq:
		o.sink = geojson.NewSequenceSink(w, s.recordFields(), ext == ".geojsons")
	default:
		delimiter := byte(',')
		if ext == ".tsv" {
			delimiter = '\t'
		}
		o.sink, err = csvfile.NewSink(w, o.fields(s), delimiter, &o.warnings)
	}
	return err
}

// fields returns the fields for a format that has no ids.
func (o *output) fields(s Schema) []record.Field {
	fields := s.recordFields()
	if o.idField = s.HasIDs; o.idField {
		name := "id"
		if _, err := s.FieldIndex(name); err == nil {
			name = "feature_id"
		}
		fields = append(fields, record.Field{Name: name, Type: record.JSON})
	}
	return fields
}

func (o *output) prj(c CRS) string {
	wkt := c.system().WKT
	if wkt == "" && c != "" {
		o.warnOfCRS("no .prj is written, since there is no definition at hand of " + c.Name())
	}
	return wkt
}

// A creator makes the sidecar with an extension. It returns nil for one that is to be left alone.
type creator func(ext string) (*os.File, error)

func writeSmall(create creator, ext, content string) error {
	if content == "" {
		return nil
	}
	file, err := create(ext)
	if file != nil {
		_, err = file.WriteString(content)
	}
	return err
}

func (o *output) commit() error {
	if err := o.sink.Finish(); err != nil {
		return err
	}
	for _, finish := range o.finish {
		if err := finish(); err != nil {
			return err
		}
	}
	if o.device != nil {
		if err := o.device.Close(); err != nil {
			return err
		}
	}
	return o.files.Commit(o.stale)
}

func (o *output) discard() {
	o.files.Abort()
	if o.device != nil {
		_ = o.device.Close() // may be closed already
	}
}

// unhide keeps the names of temporary files out of messages.
func unhide(err error) error {
	if system, ok := errors.AsType[*fs.PathError](err); ok && staging.Hidden(system.Path) {
		return system.Err
	}
	return err
}
