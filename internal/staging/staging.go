// Package staging makes a set of files appear together, or not at all.
package staging

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// ErrAborted is the error of a set that was given up.
var ErrAborted = errors.New("writing was aborted")

// A Set is files in the making, each under a hidden name beside its destination. The zero value is
// empty. Abort may be called at any time, from any goroutine.
type Set struct {
	mu    sync.Mutex
	files []staged
	ended bool
}

type staged struct {
	*os.File
	path string // the destination; empty for scratch
}

const prefix = ".polyq-"

func hiddenName(folder string) string { return filepath.Join(folder, prefix+rand.Text()[:12]+".tmp") }

// Hidden reports whether path is one of this package's making.
func Hidden(path string) bool { return strings.HasPrefix(filepath.Base(path), prefix) }

// Create starts the file that Commit will put at path. It takes on the mode of a file that it
// replaces, and goes where a symbolic link there points.
func (s *Set) Create(path string) (*os.File, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	if err != nil {
		return s.add(filepath.Dir(path), path, 0o666)
	}
	if !old.Mode().IsRegular() {
		return nil, &fs.PathError{Op: "create", Path: path, Err: errors.New("it is not a regular file")}
	}
	file, err := s.add(filepath.Dir(path), path, old.Mode().Perm())
	if err == nil {
		_ = file.Chmod(old.Mode().Perm()) // undoes the umask, on file systems that have modes
	}
	return file, err
}

// Scratch returns a file in folder that lasts until Commit or Abort.
func (s *Set) Scratch(folder string) (*os.File, error) { return s.add(folder, "", 0o600) }

func (s *Set) add(folder, path string, mode fs.FileMode) (*os.File, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		return nil, ErrAborted
	}
	file, err := os.OpenFile(hiddenName(folder), os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, &fs.PathError{Op: "create a file in", Path: folder, Err: errors.Unwrap(err)}
	}
	s.files = append(s.files, staged{file, path})
	return file, nil
}

// Commit puts the files in place and removes the stale ones. If it fails, all is as it was before.
func (s *Set) Commit(stale []string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		return ErrAborted
	}
	defer s.discard()
	var fresh []staged
	for _, f := range s.files {
		if err := f.Close(); err != nil {
			return err
		}
		if f.path != "" {
			fresh = append(fresh, f)
		}
	}
	if len(fresh) == 1 && len(stale) == 0 {
		return os.Rename(fresh[0].Name(), fresh[0].path)
	}
	return swap(fresh, stale)
}

// swap moves the old files aside and the new ones in. The first file leaves first and arrives last,
// so that whoever finds it finds the others of its own generation.
func swap(fresh []staged, stale []string) error {
	type move struct{ from, to string }
	var leaving []string
	for _, f := range fresh {
		leaving = append(leaving, f.path)
	}
	var done []move
	rename := func(from, to string) error {
		err := os.Rename(from, to)
		if err == nil {
			done = append(done, move{from, to})
		}
		return err
	}
	undo := func(err error) error {
		for _, m := range slices.Backward(done) {
			err = errors.Join(err, os.Rename(m.to, m.from))
		}
		return err
	}
	for _, path := range append(leaving, stale...) {
		if err := rename(path, hiddenName(filepath.Dir(path))); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return undo(err)
		}
	}
	aside := len(done)
	for _, f := range slices.Backward(fresh) {
		if err := rename(f.Name(), f.path); err != nil {
			return undo(err)
		}
	}
	for _, m := range done[:aside] {
		_ = os.Remove(m.to) // the output is whole either way
	}
	return nil
}

// Abort removes the files. After Commit it does nothing.
func (s *Set) Abort() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.discard()
}

func (s *Set) discard() {
	for _, f := range s.files {
		_ = f.Close() // may be closed, and moved, already
		_ = os.Remove(f.Name())
	}
	s.files, s.ended = nil, true
}
