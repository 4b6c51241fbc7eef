package geopackage

import (
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/ncruces/go-sqlite3"
	"github.com/ncruces/go-sqlite3/vfs"
)

// A file that no other program shares is not opened by its path. SQLite gets a virtual file system (VFS) for it, in
// which the open file is mounted, and which has no locks. So it leaves no journal and no -shm file anywhere, and once
// staging has closed an output it cannot bring that back.

// A mount is a VFS with one database.
type mount struct {
	name           string // of both
	database       vfs.File
	wal            *inputFile // nil for an output
	temporaryLimit int64      // on the size of each temporary file
	exceeded       bool       // one of them has reached it
}

var mountCount atomic.Int64

func (m *mount) register(system vfs.VFS) *mount {
	m.name = "polyq" + strconv.FormatInt(mountCount.Add(1), 10)
	vfs.Register(m.name, system)
	return m
}

// mountInput mounts a database for reading. wal is its write-ahead log, which may be empty.
func mountInput(database, wal *io.SectionReader, temporaryLimit int64) *mount {
	m := &mount{database: &inputFile{file: database}, wal: &inputFile{file: wal}, temporaryLimit: temporaryLimit}
	return m.register(m)
}

func mountOutput(file *os.File) *mount {
	m := &mount{database: &outputFile{file: file}, temporaryLimit: math.MaxInt64}
	return m.register(m)
}

// mountShared returns a mount without a database, whose VFS is the operating system's but for the limit.
func mountShared(temporaryLimit int64) *mount {
	m := &mount{temporaryLimit: temporaryLimit}
	return m.register(sharedVFS{vfs.Find("os").(vfs.VFSFilename), m})
}

type sharedVFS struct {
	vfs.VFSFilename
	mount *mount
}

func (s sharedVFS) OpenFilename(name *vfs.Filename, flags vfs.OpenFlag) (vfs.File, vfs.OpenFlag, error) {
	if name.String() == "" {
		return s.mount.Open("", flags)
	}
	return s.VFSFilename.OpenFilename(name, flags)
}

func (m *mount) uri() string { return "file:" + m.name + "?vfs=" + m.name }

// remove does nothing for nil.
func (m *mount) remove() {
	if m != nil {
		vfs.Unregister(m.name)
	}
}

func (m *mount) Open(name string, flags vfs.OpenFlag) (vfs.File, vfs.OpenFlag, error) {
	if name == "" { // as for sorting
		file, flags, err := vfs.Find("os").Open(name, flags)
		return temporaryFile{file, m}, flags, err
	}
	if m.wal != nil {
		flags = flags&^vfs.OPEN_READWRITE | vfs.OPEN_READONLY
	}
	switch {
	case name == m.name:
		return m.database, flags, nil
	case name == m.name+walSuffix && m.wal != nil:
		return m.wal, flags, nil
	}
	return nil, flags, sqlite3.CANTOPEN
}

func (m *mount) Access(name string, _ vfs.AccessFlag) (bool, error) {
	return name == m.name+walSuffix && m.wal != nil && m.wal.file.Size() > 0, nil
}

func (*mount) Delete(string, bool) error                { return nil }
func (*mount) FullPathname(name string) (string, error) { return name, nil }

// A temporaryFile cannot grow beyond its mount's limit.
type temporaryFile struct {
	vfs.File
	mount *mount
}

func (f temporaryFile) WriteAt(b []byte, at int64) (int, error) {
	if at > f.mount.temporaryLimit {
		f.mount.exceeded = true
		return 0, sqlite3.FULL
	}
	return f.File.WriteAt(b, at)
}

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

// An outputFile gathers the pages that follow each other, since the system takes them much faster in one write. SQLite
// calls Sync when it commits, so none is left behind.
type outputFile struct {
	borrowed
	file      *os.File
	pending   []byte
	pendingAt int64 // the offset in the file of pending[0]
}

func (f *outputFile) WriteAt(b []byte, at int64) (int, error) {
	const maxPending = 256 << 10
	if at != f.pendingAt+int64(len(f.pending)) || len(f.pending) >= maxPending {
		if err := f.flush(); err != nil {
			return 0, err
		}
		f.pendingAt = at
	}
	f.pending = append(f.pending, b...)
	return len(b), nil
}

func (f *outputFile) flush() error {
	if _, err := f.file.WriteAt(f.pending, f.pendingAt); err != nil {
		return vfs.SystemError(err, sqlite3.IOERR_WRITE)
	}
	f.pending = f.pending[:0]
	return nil
}

func (f *outputFile) Sync(vfs.SyncFlag) error { return f.flush() }

func (f *outputFile) Size() (int64, error) {
	if err := f.flush(); err != nil {
		return 0, err
	}
	return f.file.Seek(0, io.SeekEnd)
}

func (f *outputFile) ReadAt(b []byte, at int64) (int, error) {
	if err := f.flush(); err != nil {
		return 0, err
	}
	return f.file.ReadAt(b, at)
}

func (f *outputFile) Truncate(size int64) error {
	if err := f.flush(); err != nil {
		return err
	}
	return f.file.Truncate(size)
}
