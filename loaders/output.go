package loaders

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders/internal/csvfile"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/geojson"
	"github.com/polyq/polyq/loaders/internal/record"
)

// An output is where a Writer's features go: the sink that encodes a format, and the files or the
// stream that the sink writes to. Files are staged under temporary names until commit.
type output struct {
	config
	schema     column.Schema
	system     CRS
	path       string // empty for a stream
	target     string // where path leads by links; empty for a stream or a device
	files      staging.Set
	driver     *driver.Driver // nil for a format that is built in
	sink       record.Sink
	text       *bufio.Writer   // holds a text format's header back until the first rows, so that an early error leaves a stream empty
	database   driver.Database // the sink, if it is one
	idField    bool            // the format has no ids, so they are a last field
	finalizers []func() error  // run in order after the sink's Finish, such as to close a gzip stream
	stale      []string        // the paths of an older output's sidecars, for commit to remove
	warnings   record.Warnings
}

func (o *output) warnOfCRS(message string) {
	o.warnings.Add(record.Note{Kind: record.WarnCRS, Message: message}, -1)
}

func (o *output) gzipped() bool { return isGzip(cmp.Or(o.path, o.name)) }
func (o *output) zipped() bool  { return isZip(cmp.Or(o.path, o.name)) }

// openFile stages the file at o.path and its sidecars, and makes the sink.
func (o *output) openFile() error {
	if staging.IsStream(o.path) {
		return o.openDevice()
	}
	switch {
	case o.format == "":
		return record.Unsupported("the extension names no format; use .geojson, .geojsonl, .csv, .shp, .zip, .gpkg, .fgb or .parquet")
	case o.format == Shapefile && !o.zipped() && (o.gzipped() || FormatOf(o.path) != Shapefile):
		return record.Unsupported("the name of a shapefile must end in .shp, or in .zip")
	}
	plainShapefile := o.format == Shapefile && extension(o.path) == ".shp"
	plainCSV := o.format == CSV && !o.gzipped() && !o.zipped() && FormatOf(o.path) == CSV
	var ownSidecars []string
	o.target = staging.Target(o.path)
	if o.isDatabase() && !o.zipped() {
		return o.openDatabase()
	}
	if plainShapefile || plainCSV {
		if err := o.checkLink(); err != nil {
			return err
		}
		var err error
		if ownSidecars, err = o.sidecarsToReplace(); err != nil {
			return err
		}
	}
	o.stale = append(o.stale, staging.SidecarsOf(o.target, ownSidecars)...)
	if err := o.checkProtected(); err != nil {
		return err
	}
	file, err := o.files.Create(o.path)
	if err != nil {
		return err
	}
	create := func(ext string) (*os.File, error) { return o.createSidecar(ext, ownSidecars) }
	if plainShapefile {
		return o.openShapefile(file, create)
	}
	if plainCSV {
		return o.openCSV(file, create)
	}
	return o.openStream(file)
}

// openCSV makes a sink that writes to main, and gets the .csvt and the .prj from create.
func (o *output) openCSV(main io.Writer, create sidecarCreator) error {
	if err := writeSidecar(create, ".csvt", csvfile.Types(o.fields(), !o.noGeometry)); err != nil {
		return err
	}
	prj, err := o.prj()
	if err != nil {
		return err
	}
	if err := writeSidecar(create, ".prj", prj); err != nil {
		return err
	}
	o.system = "" // or openText would warn that CSV has no place for it
	return o.openText(main)
}

// openDevice writes straight to a path that cannot be replaced, such as a named pipe or /dev/stdout.
func (o *output) openDevice() error {
	if err := o.checkProtected(); err != nil {
		return err
	}
	device, err := o.files.Create(o.path)
	if err != nil {
		return err
	}
	o.format = cmp.Or(o.format, GeoJSON)
	return o.openStream(device)
}

// openStream makes a sink that writes everything to w.
func (o *output) openStream(w io.Writer) error {
	switch {
	case o.zipped(), o.format == Shapefile:
		return o.openZip(w)
	case o.driver != nil:
		return o.openDriver(w)
	}
	return o.openText(w)
}

// openText makes a sink for GeoJSON or CSV.
func (o *output) openText(w io.Writer) (err error) {
	o.text = bufio.NewWriterSize(w, 64<<10)
	o.finalizers = append(o.finalizers, o.text.Flush)
	w = o.text
	if o.gzipped() {
		zipped, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
		o.finalizers = slices.Insert(o.finalizers, 0, zipped.Close)
		w = zipped
	}
	ext := extension(o.fileName())
	var crsName string
	if o.system != "" {
		crsName = o.system.geoJSONName()
	}
	switch {
	case crsName == "" || o.noGeometry:
	case o.format == CSV:
		o.warnOfCRS("this output has no place for its coordinate system, " + o.system.Name())
	case o.format == GeoJSONSeq:
		o.warnOfCRS("each feature names its coordinate system, but GDAL takes any sequence for WGS 84; for GDAL, write GeoJSON")
	}
	switch o.format {
	case GeoJSON:
		o.sink, err = geojson.NewSink(w, o.schema.Fields, crsName)
	case GeoJSONSeq:
		o.sink = geojson.NewSequenceSink(w, o.schema.Fields, crsName, ext == ".geojsons")
	default:
		delimiter := byte(',')
		if ext == ".tsv" {
			delimiter = '\t'
		}
		o.sink, err = csvfile.NewSink(w, o.fields(), !o.noGeometry, delimiter, &o.warnings)
	}
	return err
}

// fields returns the fields for a format that has no ids. If the schema has ids, it adds a field for
// them and sets o.idField.
func (o *output) fields() []column.Field {
	o.idField = o.schema.HasIDs
	if !o.idField {
		return o.schema.Fields
	}
	id := o.schema.ID
	id.Name = idFieldName(o.schema)
	return append(slices.Clip(o.schema.Fields), id)
}

// idFieldName returns the key's own name, unless that is only GeoPackage's usual one, or a field has it.
func idFieldName(s column.Schema) string {
	taken := func(name string) bool {
		return slices.ContainsFunc(s.Fields, func(f column.Field) bool { return strings.EqualFold(f.Name, name) })
	}
	switch own := s.ID.Name; {
	case own != "" && !strings.EqualFold(own, "fid") && !taken(own):
		return own
	case !taken("id"):
		return "id"
	}
	name := "feature_id"
	for n := 2; taken(name); n++ {
		name = "feature_id_" + strconv.Itoa(n)
	}
	return name
}

// prj returns the text of the .prj file, or "" if the system is unknown.
func (o *output) prj() (string, error) {
	wkt := o.system.system().WKT()
	if wkt == "" && o.system != "" && !o.noGeometry {
		return "", record.Unsupported("a .prj needs a definition of the coordinate system, and there is none at hand of %s; "+
			"write GeoPackage, FlatGeobuf or GeoJSON", o.system.Name())
	}
	return wkt, nil
}

// encode runs on the workers, for several batches at once.
func (o *output) encode(b *column.Batch) (encoded encodedBatch) {
	if o.idField {
		b.Columns = append(b.Columns, b.IDs)
		b.IDs = column.Column{}
	}
	if o.multi {
		b.Geometry = asMulti(&b.Geometry)
	}
	capacity := record.Capacity{
		Infinities: o.driver != nil,
		Decimals:   o.format == GeoParquet,
		AnyDigits:  o.driver == nil && o.format != Shapefile,
	}
	if encoded.err = cmp.Or(capacity.Fit(b), record.MakeWritable(b)); encoded.err == nil {
		encoded.write, encoded.err = o.sink.Encode(b, &encoded.warnings)
	}
	return encoded
}

// asMulti returns a copy of some geometries in their multi forms.
func asMulti(given *column.Geometries) (multi column.Geometries) {
	vertices := 0
	for row := range given.Len() {
		vertices += given.Vertices(row)
	}
	multi.Grow(given.Len(), given.Len(), vertices)
	for row := range given.Len() {
		_ = multi.Build(func(to *column.Flat) error {
			to.AddMulti(given.At(row))
			return nil
		})
	}
	return multi
}

// commit finishes the output and puts its files in place.
func (o *output) commit() error {
	if err := o.sink.Finish(); err != nil {
		return err
	}
	for _, finish := range o.finalizers {
		if err := finish(); err != nil {
			return err
		}
	}
	if o.database != nil && o.target != "" && !o.zipped() {
		return o.commitDatabase()
	}
	return o.files.Commit(o.stale)
}

// withoutTempPath keeps the names of temporary files out of messages.
func withoutTempPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && staging.Hidden(pathErr.Path) {
		return pathErr.Err
	}
	return err
}
