package loaders

import (
	"errors"
	"io"
	"os"

	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// driverSource reads a format that has a driver. from has its File or its Stream.
func (in *input) driverSource(format *driver.Format, from driver.Input, parts record.Parts) (record.Source, error) {
	d, err := format.Driver()
	if err != nil {
		return nil, err
	}
	needsPath := d.Update != nil && from.Path == ""
	if needsPath || from.File == nil && !d.Streams {
		if from, err = in.copyToFile(from); err != nil {
			return nil, err
		}
	}
	from.ChooseLayer = func(names []string) (string, error) { return in.chooseLayer(names, false) }
	from.Parts = parts
	from.Windows = in.windows
	source, err := d.Open(from)
	if err != nil {
		return nil, err
	}
	in.cleanups = append(in.cleanups, source.Close)
	return source, nil
}

// copyToFile copies input to a temporary file that has a path, and lasts until the input is closed.
func (in *input) copyToFile(from driver.Input) (driver.Input, error) {
	if from.File != nil {
		from.Stream = from.File
	}
	file, err := os.CreateTemp("", "polyq-input-")
	if err != nil {
		return from, err
	}
	in.cleanups = append(in.cleanups, func() error { return errors.Join(file.Close(), os.Remove(file.Name())) })
	size, err := io.Copy(file, from.Stream)
	return driver.Input{File: io.NewSectionReader(file, 0, size), Path: file.Name()}, err
}

// declared returns what a source's file says of its layer, less the parts that are not wanted. It returns nil
// for a format whose schema must be inferred.
func declared(source record.Source, parts record.Parts) *driver.Layer {
	declaring, ok := source.(driver.Source)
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
