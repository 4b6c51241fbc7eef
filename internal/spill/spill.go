// Package spill is a temporary file for what a job cannot keep in memory.
package spill

import (
	"fmt"
	"os"
)

// A File is created by its first write, in the system's folder for temporary files. Where an open file can be removed, it
// has no name from then on, so that not even a kill leaves it behind.
type File struct {
	Reason string // why it is needed, for errors

	file    *os.File
	size    int64
	removed bool
}

// An Extent is a range of bytes in a File.
type Extent struct {
	offset int64
	size   int
}

// Write adds some bytes to the file, and returns where they are.
func (f *File) Write(data []byte) (where Extent, err error) {
	if f.file == nil {
		if f.file, err = os.CreateTemp("", "polyq-spill-"); err != nil {
			return where, f.explain(err)
		}
		f.removed = os.Remove(f.file.Name()) == nil
	}
	where = Extent{f.size, len(data)}
	f.size += int64(len(data))
	_, err = f.file.WriteAt(data, where.offset)
	return where, f.explain(err)
}

// Read returns a copy of some bytes that have been written.
func (f *File) Read(where Extent) ([]byte, error) {
	data := make([]byte, where.size)
	_, err := f.file.ReadAt(data, where.offset)
	return data, f.explain(err)
}

// Close removes the file, if there is one.
func (f *File) Close() {
	if f.file == nil {
		return
	}
	_ = f.file.Close() // nothing in it is needed any more
	if !f.removed {
		_ = os.Remove(f.file.Name())
	}
}

func (f *File) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", f.Reason, err)
}
