package loaders

import (
	"archive/zip"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/polyq/polyq/loaders/internal/record"
)

// usualExtensions are for the member of an archive whose own name does not give one.
var usualExtensions = map[Format]string{
	GeoJSON: ".geojson", GeoJSONSeq: ".geojsonl", CSV: ".csv", Shapefile: ".shp",
	GeoPackage: ".gpkg", FlatGeobuf: ".fgb", GeoParquet: ".parquet",
}

// likeExtension matches the end of a name that may have been meant as a format, such as .kml, but not .v2 or .2024.
var likeExtension = regexp.MustCompile(`^\.[A-Za-z]+$`)

// fileName returns the name of the output's main file, which may be a member of an archive.
func (o *output) fileName() string {
	name := filepath.Base(cmp.Or(o.path, o.name, "layer"))
	switch {
	case o.zipped(), o.format == Shapefile && FormatOf(name) == Shapefile:
		name = stem(name)
	case o.format == Shapefile: // which is zipped on its way to any stream
		name = "layer"
	default:
		return name
	}
	if FormatOf(name) == o.format && !isZip(name) && !isGzip(name) {
		return stem(name) + extension(name)
	}
	return name + usualExtensions[o.format]
}

// openZip builds the output and its sidecars in scratch files, and zips them into w at the end.
func (o *output) openZip(w io.Writer) error {
	name := o.fileName()
	if ext := filepath.Ext(stem(name)); o.format == Shapefile && likeExtension.MatchString(ext) {
		message := ext + " names no format that is written, so the archive holds a shapefile"
		o.warnings.Add(record.Note{Kind: record.WarnFile, Message: message}, -1)
	}
	archive := zip.NewWriter(w)
	var additions []func() error
	create := func(ext string) (*os.File, error) {
		file, err := o.scratch()
		additions = append(additions, func() error { return addToZip(archive, stem(name)+ext, file) })
		return file, err
	}
	main, err := create(filepath.Ext(name))
	if err != nil {
		return err
	}
	switch {
	case o.format == Shapefile:
		err = o.openShapefile(main, create)
	case o.format == CSV:
		err = o.openCSV(main, create)
	case o.isDatabase():
		err = o.beginDatabase(main, o.describe())
	case o.driver != nil:
		err = o.openDriver(main)
	default:
		err = o.openText(main)
	}
	o.finalizers = append(o.finalizers, additions...)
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
