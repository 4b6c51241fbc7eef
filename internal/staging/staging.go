// Package staging makes a set of files appear together, or not at all.
//
// Each file is written under a temporary name in its destination's folder, so that a rename can put
// it in place. For a single file, that is one atomic step. For several, the old files are first
// renamed out of the way, and every rename is undone if a later one fails. A file is synced before it
// is renamed, and its folder after, so that a power cut cannot leave a name without its content.
package staging

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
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
	onAbort func() // may be nil
	ended   bool   // committed or aborted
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
	fresh, err := s.closeFiles()
	if err != nil {
		return err
	}
	if len(fresh) == 1 && len(stale) == 0 {
		err = os.Rename(fresh[0].Name(), fresh[0].path)
	} else {
		err = s.swap(fresh, stale)
	}
	if err == nil && len(fresh) > 0 {
		syncFolder(fresh[0].path) // sidecars are in the same one
	}
	return err
}

// closeFiles returns those that have a destination, with their content on the disk.
func (s *Set) closeFiles() (fresh []stagedFile, err error) {
	for _, f := range s.files {
		if f.path != "" {
			if err := f.sync(); err != nil {
				return nil, err
			}
			fresh = append(fresh, f)
		}
		_ = os.Chtimes(f.Name(), time.Time{}, time.Now()) // once closed, only its age keeps it from a sweep on Windows
		if err := f.Close(); err != nil {
			return nil, err
		}
	}
	return fresh, nil
}

// sync is no error on a file system that cannot do it.
func (f stagedFile) sync() error {
	err := f.Sync()
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}

// syncFolder puts a file's name on the disk, where the system lets a folder be opened and synced.
func syncFolder(path string) {
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync() // the file is in place, which an error would deny
		_ = folder.Close()
	}
}

// CommitNew is Commit for a set whose first file is its only output, and must not replace another. It reports false,
// and the set goes on, if the destination is taken or its file system has no hard links.
func (s *Set) CommitNew() (committed bool, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		return false, ErrAborted
	}
	f := s.files[0]
	if exists(f.path) {
		return false, nil
	}
	if err := f.sync(); err != nil {
		return false, err
	}
	if committed = os.Link(f.Name(), f.path) == nil; committed { // unlike a rename, it fails if another got there first
		s.discard()
		syncFolder(f.path)
	}
	return committed, nil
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

// OnAbort gives Abort something more to undo, such as a transaction. undo must not use the set.
func (s *Set) OnAbort(undo func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.onAbort = undo
}

// Abort removes the files. After Commit it does nothing.
func (s *Set) Abort() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.onAbort != nil {
		s.onAbort()
	}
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
