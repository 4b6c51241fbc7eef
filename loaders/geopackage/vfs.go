package geopackage

import (
	"io"
	"os"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/ncruces/go-sqlite3"
	"github.com/ncruces/go-sqlite3/vfs"
)

// SQLite never opens a file of ours by its path. It gets a virtual file system (VFS), in which files that
// are open already are mounted under made-up names. So it can read any io.ReaderAt, it cannot change an
// input or leave a journal or a -shm file anywhere, and once staging has closed an output it cannot bring
// that back.
//
// There are no locks here. An output is private, and snapshot.check notices a change to an input.

const vfsName = "polyq"

var (
	mounts     sync.Map // from a name to its vfs.File
	mountCount atomic.Int64
)

// A mount is the name of a database in the VFS.
type mount string

func newMount(database vfs.File) mount {
	name := "database" + strconv.FormatInt(mountCount.Add(1), 10)
	mounts.Store(name, database)
	return mount(name)
}

// mountInput mounts a database for reading. wal is its write-ahead log, or nil.
func mountInput(database, wal *io.SectionReader) mount {
	m := newMount(&inputFile{file: database})
	if wal == nil {
		wal = io.NewSectionReader(database, 0, 0) // a database in WAL mode opens its log even if there is none
	}
	mounts.Store(string(m)+walSuffix, &inputFile{file: wal})
	return m
}

func mountOutput(file *os.File) mount { return newMount(outputFile{File: file}) }

func (m mount) uri() string { return "file:" + string(m) + "?vfs=" + vfsName }

func (m mount) remove() {
	mounts.Delete(string(m))
	mounts.Delete(string(m) + walSuffix)
}

type fileSystem struct{}

func (fileSystem) Open(name string, flags vfs.OpenFlag) (vfs.File, vfs.OpenFlag, error) {
	if name == "" { // a temporary file, as for sorting
		return vfs.Find("os").Open(name, flags)
	}
	mounted, _ := mounts.Load(name)
	switch file := mounted.(type) {
	case *inputFile:
		return file, flags&^vfs.OPEN_READWRITE | vfs.OPEN_READONLY, nil
	case outputFile:
		return file, flags, nil
	}
	return nil, flags, sqlite3.CANTOPEN
}

func (fileSystem) Access(name string, _ vfs.AccessFlag) (bool, error) {
	mounted, _ := mounts.Load(name)
	input, ok := mounted.(*inputFile)
	return ok && input.file.Size() > 0, nil
}

func (fileSystem) Delete(string, bool) error                { return nil }
func (fileSystem) FullPathname(name string) (string, error) { return name, nil }

// borrowed has the methods of a vfs.File that someone else closes, and that needs no locks and no syncing.
type borrowed struct{}

func (borrowed) Close() error                                    { return nil }
func (borrowed) Sync(vfs.SyncFlag) error                         { return nil }
func (borrowed) Lock(vfs.LockLevel) error                        { return nil }
func (borrowed) Unlock(vfs.LockLevel) error                      { return nil }
func (borrowed) CheckReservedLock() (bool, error)                { return false, nil }
func (borrowed) SectorSize() int                                 { return 0 }
func (borrowed) DeviceCharacteristics() vfs.DeviceCharacteristic { return vfs.IOCAP_SUBPAGE_READ }

// An inputFile reads ahead, since SQLite asks for one page at a time and a table's pages are mostly in order.
type inputFile struct {
	borrowed
	file    *io.SectionReader
	ahead   []byte
	aheadAt int64 // the offset in the file of ahead[0]
	next    int64 // where the latest read ended
}

func (f *inputFile) Size() (int64, error)             { return f.file.Size(), nil }
func (*inputFile) WriteAt([]byte, int64) (int, error) { return 0, sqlite3.READONLY }
func (*inputFile) Truncate(int64) error               { return sqlite3.READONLY }

func (f *inputFile) ReadAt(b []byte, at int64) (int, error) {
	const aheadSize = 64 << 10
	end := at + int64(len(b))
	isNear := f.next <= at && end <= f.next+aheadSize/4
	f.next = end
	if isNear && !f.holds(at, end) {
		f.ahead = slices.Grow(f.ahead[:0], aheadSize)[:aheadSize]
		n, _ := f.file.ReadAt(f.ahead, at) // an error that matters comes again below
		f.ahead = f.ahead[:n]
		f.aheadAt = at
	}
	if f.holds(at, end) {
		return copy(b, f.ahead[at-f.aheadAt:]), nil
	}
	return f.file.ReadAt(b, at)
}

func (f *inputFile) holds(start, end int64) bool {
	return f.aheadAt <= start && end <= f.aheadAt+int64(len(f.ahead))
}

type outputFile struct {
	borrowed
	File *os.File
}

func (f outputFile) Size() (int64, error)                   { return f.File.Seek(0, io.SeekEnd) }
func (f outputFile) ReadAt(b []byte, at int64) (int, error) { return f.File.ReadAt(b, at) }
func (f outputFile) Truncate(size int64) error              { return f.File.Truncate(size) }

func (f outputFile) WriteAt(b []byte, at int64) (int, error) {
	n, err := f.File.WriteAt(b, at)
	if err != nil {
		return n, vfs.SystemError(err, sqlite3.IOERR_WRITE)
	}
	return n, nil
}
