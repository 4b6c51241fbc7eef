package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders"
)

// file is output of no layer format. It appears whole or not at all, unless it is a stream or a device.
type file struct {
	path   string
	w      io.Writer
	staged staging.Set
}

// createFile starts a file, or standard output.
func (a *app) createFile(path string) (*file, error) {
	f := &file{path: path, w: a.stdout}
	if path == "" || path == "-" {
		return f, nil
	}
	if err := protect(a.inputs, path); err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err == nil {
			f.w, a.closers = device, append(a.closers, device)
		}
		return f, err
	}
	return f, a.guard(func() (abort func(), err error) {
		if f.w, err = f.staged.Create(path); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		return f.staged.Abort, nil
	})
}

func protect(layers []string, path string) error {
	if victim := staging.Victim(layers, path); victim != "" {
		return fmt.Errorf("%s: %w, %s; choose another name", path, loaders.ErrProtected, victim)
	}
	return nil
}

// fill writes the file, and puts it in place.
func (f *file) fill(write func(w *bufio.Writer) error) error {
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

func (a *app) writeFile(path string, write func(w *bufio.Writer) error) error {
	f, err := a.createFile(path)
	if err != nil {
		return err
	}
	return f.fill(write)
}
