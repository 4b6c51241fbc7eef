package loaders

import (
	"errors"
	"io"
	"os"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// driverSource reads a format that has a driver. from has its File or its Stream.
func (in *input) driverSource(format *driver.Format, from driver.OldInput, parts record.Parts) (record.OldSource, error) {
	d, err := format.Driver()
	if err != nil {
		return nil, err
	}
	needsPath := d.Update != nil && from.Path == ""
	if needsPath || from.File == nil && (!d.Streams || d.Open != nil) {
		if from, err = in.copyToFile(from); err != nil {
			return nil, err
		}
	}
	from.ChooseLayer = func(names []string) (string, error) { return in.chooseLayer(names, false) }
	from.Parts = parts
	from.Windows = in.windows
	open := d.OpenOld
	if d.Open != nil {
		open = func(from driver.OldInput) (driver.OldSource, error) { return openAsOld(d, from) }
	}
	source, err := open(from)
	if err != nil {
		return nil, err
	}
	in.cleanups = append(in.cleanups, source.Close)
	return source, nil
}

// copyToFile copies input to a temporary file that has a path, and lasts until the input is closed.
func (in *input) copyToFile(from driver.OldInput) (driver.OldInput, error) {
	if from.File != nil {
		from.Stream = from.File
	}
	file, err := os.CreateTemp("", "polyq-input-")
	if err != nil {
		return from, err
	}
	in.cleanups = append(in.cleanups, func() error { return errors.Join(file.Close(), os.Remove(file.Name())) })
	size, err := io.Copy(file, from.Stream)
	return driver.OldInput{File: io.NewSectionReader(file, 0, size), Path: file.Name()}, err
}

// declared returns what a source's file says of its layer, less the parts that are not wanted. It returns nil
// for a format whose schema must be inferred.
func declared(source record.OldSource, parts record.Parts) *driver.OldLayer {
	declaring, ok := source.(driver.OldSource)
	if !ok {
		return nil
	}
	layer := declaring.Layer()
	if !parts.Attributes {
		layer.Fields = nil
		layer.HasIDs = false
	}
	return &layer
}

type asOld struct {
	file   driver.File
	source driver.Source
	parts  record.Parts
}

func openAsOld(d *driver.Driver, from driver.OldInput) (driver.OldSource, error) {
	file, err := d.Open(driver.Input{File: from.File, Path: from.Path, ChooseLayer: from.ChooseLayer})
	if err != nil {
		return nil, err
	}
	request := driver.Request{Windows: from.Windows}
	if layer := file.Layer(); from.Parts.Attributes {
		request.Parts = layer.Schema.All()
	}
	request.Geometry = from.Parts.Geometry
	source, err := file.Scan(request)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	old := &asOld{file, source, from.Parts}
	if divisible, ok := source.(record.Divisible); ok {
		return struct {
			*asOld
			record.Divisible
		}{old, divisible}, nil
	}
	return old, nil
}

func (a *asOld) Close() error { return errors.Join(a.source.Close(), a.file.Close()) }

func (a *asOld) Header() record.Header {
	return record.Header{CRS: a.file.Layer().CRS, Warnings: a.file.Layer().Warnings}
}

func (a *asOld) Layer() driver.OldLayer {
	l := a.file.Layer()
	old := driver.OldLayer{HasIDs: l.Schema.HasIDs, Rows: l.Rows, Indexed: l.Indexed, Extent: l.Extent}
	for _, f := range l.Schema.Fields {
		old.Fields = append(old.Fields, record.Field{Name: f.Name, Type: record.Type(f.Plain().Type)})
	}
	return old
}

func (a *asOld) Next() (record.OldJob, error) {
	job, err := a.source.Next()
	if err != nil {
		return nil, err
	}
	b, err := job()
	return func() (*record.OldBatch, error) {
		if err != nil {
			return nil, err
		}
		old := &record.OldBatch{First: b.First, Numbers: b.Numbers, Warnings: b.Warnings, Geometries: make([]orb.Geometry, b.Len)}
		copy(old.Geometries, b.Geometry.Orb())
		for row := 0; row < b.Len && a.parts.Attributes; row++ {
			values := make([]any, len(b.Columns))
			for i := range values {
				values[i] = b.Columns[i].Value(row).Any()
			}
			old.Rows = append(old.Rows, values)
			if b.IDs.Len() > 0 {
				old.IDs = append(old.IDs, b.IDs.Value(row).Any())
			}
		}
		if len(b.Numbers) > 0 {
			old.First = b.Numbers[0]
		}
		return old, nil
	}, nil
}
