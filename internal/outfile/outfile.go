// Package outfile writes output that is no layer of features, such as an index file, a map or statistics.
package outfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders"
)

// File is output that appears whole or not at all, unless it is a stream or a device.
type File struct {
	path   string
	w      io.Writer
	staged staging.Set
}

// Stream returns a File that writes to w.
func Stream(w io.Writer) *File { return &File{w: w} }

// Create starts a file, unless that would replace one of the layers. The caller must Fill or Abort it.
func Create(path string, layers []string) (*File, error) {
	if err := Protect(layers, path); err != nil {
		return nil, err
	}
	f := &File{path: path}
	var err error
	if f.w, err = f.staged.Create(path); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// Protect returns an error if to write the path would replace one of the layers, or a file that goes with one.
func Protect(layers []string, path string) error {
	if staging.IsStream(path) { // two streams may add to one file, as after 2>&1
		layers = slices.DeleteFunc(slices.Clone(layers), staging.IsStream)
	}
	if victim := staging.Victim(layers, path); victim != "" {
		return fmt.Errorf("%s: %w, %s; choose another name", path, loaders.ErrProtected, victim)
	}
	return nil
}

// Fill writes the file, and puts it in place.
func (f *File) Fill(write func(w *bufio.Writer) error) error {
	defer f.Abort()
	buffered := bufio.NewWriterSize(f.w, 1<<16)
	err := write(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = f.staged.Commit(nil)
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok && staging.Hidden(failed.Path) {
		return fmt.Errorf("%s: %w", f.path, failed.Err) // the temporary name means nothing to the user
	}
	return err
}

// Abort gives up a file that has not been filled.
func (f *File) Abort() { f.staged.Abort() }
