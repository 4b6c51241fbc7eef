// Package staging makes a set of files appear together, or not at all.
//
// Each file is written under a temporary name in its destination's folder, so that a rename can put
// it in place. For a single file, that is one atomic step. For several, the old files are first
// renamed out of the way, and every rename is undone if a later one fails.
package staging

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

// ErrAborted is the error of a set that was given up.
var ErrAborted = errors.New("writing was aborted")

// A Set is a group of files being written. The zero value is empty. Abort may be called at any time,
// from any goroutine.
type Set struct {
	mu      sync.Mutex
	files   []stagedFile
	streams []*os.File
	ended   bool // committed or aborted
}

type stagedFile struct {
	*os.File
	path    string // the destination; empty for scratch
	release func() // drops its lock
}

// Create starts the file that Commit will put at path, or where a symbolic link there leads. It takes on
// the mode of a file that it replaces. A stream cannot be replaced, and is written as it is.
func (s *Set) Create(path string) (*os.File, error) {
	if IsStream(path) {
		return s.addStream(path)
	}
	target := Target(path)
	if IsLink(target) {
		return nil, &fs.PathError{Op: "create", Path: path, Err: errors.New("its links go round in a circle")}
	}
	return s.Replace(target)
}

// Replace is like Create, but replaces a link at path and leaves its target alone.
func (s *Set) Replace(path string) (*os.File, error) {
	old, err := os.Lstat(path)
	if err != nil || old.Mode()&fs.ModeSymlink != 0 {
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

func (s *Set) addStream(path string) (*os.File, error) {
	stream, err := openStream(path) // a pipe waits here for its reader, so the mutex is not yet held
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		_ = stream.Close()
		return nil, ErrAborted
	}
	s.streams = append(s.streams, stream)
	return stream, nil
}

func (s *Set) add(folder, path string, mode fs.FileMode) (*os.File, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended || !s.register() {
		return nil, ErrAborted
	}
	inFolder := func(f stagedFile) bool { return filepath.Dir(f.Name()) == filepath.Clean(folder) }
	if !slices.ContainsFunc(s.files, inFolder) {
		sweep(folder)
	}
	return s.newFile(folder, path, mode)
}

// newFile is called with the mutex held.
func (s *Set) newFile(folder, path string, mode fs.FileMode) (*os.File, error) {
	file, release, err := createLocked(folder, mode)
	if err != nil {
		return nil, &fs.PathError{Op: "create a file in", Path: folder, Err: err}
	}
	s.files = append(s.files, stagedFile{file, path, release})
	return file, nil
}

// Commit puts the files in place and removes those at the stale paths, such as the sidecars of an
// older output. If it fails, all is as it was before.
func (s *Set) Commit(stale []string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		return ErrAborted
	}
	defer s.discard()
	for _, stream := range s.streams {
		if err := stream.Close(); err != nil {
			return err
		}
	}
	var fresh []stagedFile
	for _, f := range s.files {
		_ = os.Chtimes(f.Name(), time.Time{}, time.Now()) // once closed, only its age keeps it from a sweep on Windows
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
	return s.swap(fresh, stale)
}

// swap moves the old files aside and the new ones in. The set's first file, such as a .shp, is moved
// out first and in last, so that a reader who finds it never finds a mixture of old and new beside it.
func (s *Set) swap(fresh []stagedFile, stale []string) error {
	type move struct{ from, to string }
	var destinations []string
	for _, f := range fresh {
		destinations = append(destinations, f.path)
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
	guards := map[string]string{} // by folder
	for i, path := range append(destinations, stale...) {
		folder := filepath.Dir(path)
		if guards[folder] == "" {
			guard, err := s.newFile(folder, "", 0o600)
			if err != nil {
				return undo(err)
			}
			guards[folder] = guard.Name()
		}
		err := rename(path, asideName(guards[folder], i))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return undo(err)
		}
	}
	movedAside := len(done)
	for _, f := range slices.Backward(fresh) {
		if err := rename(f.Name(), f.path); err != nil {
			return undo(err)
		}
	}
	for _, m := range done[:movedAside] {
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
	defer s.unregister()
	for _, f := range s.files {
		_ = f.Close() // may be closed, and moved, already
		_ = os.Remove(f.Name())
		f.release()
	}
	for _, stream := range s.streams {
		_ = stream.Close() // may be closed already
	}
	s.streams = nil
	s.files = nil
	s.ended = true
}
