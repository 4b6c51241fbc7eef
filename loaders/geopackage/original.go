package geopackage

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/ncruces/go-sqlite3"
)

// An original is a GeoPackage that is getting a layer. It is never written to: a copy gets the layer, and is
// renamed over it. A transaction would save the copying, but a process that exits in the middle of one leaves
// the file half changed until its journal is rolled back, which no read-only reader can do. And a job that is
// reading another layer of the original goes on undisturbed.
type original struct {
	path string
	seen []fs.FileInfo // as state gave them before the copy was made
}

var (
	errInUse    = errors.New("another program has the GeoPackage open; close it there first")
	errOvertook = errors.New("another program changed the GeoPackage meanwhile, so the layer was not added")
)

// copyTo copies the database, with all that its write-ahead log has committed, to an empty file.
func (o *original) copyTo(target *os.File) error {
	if err := o.checkNotInUse(); err != nil {
		return err
	}
	o.seen = o.state()
	file, err := os.Open(o.path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	s, err := openSnapshot(io.NewSectionReader(file, 0, info.Size()), o.path)
	if err != nil {
		return err
	}
	m := mountOutput(target)
	defer m.remove()
	s.fail(s.conn.Backup("main", m.uri()+"&_pragma=journal_mode(off)"))
	if err := s.close(); err != nil {
		return err
	}
	_, err = target.WriteAt([]byte{1, 1}, journalModeOffset) // the copy has no log
	return err
}

// state describes the database and its log. Either is nil if it is not there.
func (o *original) state() []fs.FileInfo {
	database, _ := os.Stat(o.path)
	log, _ := os.Stat(o.path + walSuffix)
	return []fs.FileInfo{database, log}
}

// checkReplaceable returns an error if replacing the file would lose what another program has written, or will.
func (o *original) checkReplaceable() error {
	for i, now := range o.state() {
		then := o.seen[i]
		if now == nil && then == nil {
			continue
		}
		if !os.SameFile(now, then) || now.Size() != then.Size() || !now.ModTime().Equal(then.ModTime()) {
			return errOvertook
		}
	}
	return o.checkNotInUse()
}

// checkNotInUse asks for SQLite's own exclusive lock, if a log or a journal suggests that a program is at work.
// That also rolls back what a program that crashed has left half done.
func (o *original) checkNotInUse() error {
	if !exists(o.path+walSuffix) && !exists(o.path+journalSuffix) {
		return nil
	}
	conn, err := sqlite3.OpenFlags(o.path, sqlite3.OPEN_READWRITE)
	if err != nil {
		return err
	}
	defer conn.Close()
	if _, err := conn.Config(sqlite3.DBCONFIG_NO_CKPT_ON_CLOSE, true); err != nil {
		return err
	}
	err = conn.Exec("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK")
	if errors.Is(err, sqlite3.BUSY) {
		return errInUse
	}
	return err
}

// companions returns the files beside the original that SQLite would wrongly apply to the copy.
func (o *original) companions() (paths []string) {
	for _, suffix := range []string{walSuffix, shmSuffix, journalSuffix} {
		if exists(o.path + suffix) {
			paths = append(paths, o.path+suffix)
		}
	}
	return paths
}
