package geopackage

// An input is read as other programs read it: by its path, under SQLite's locks. A lock is held for one batch at a
// time, so that a writer gets its turn even while a reader in the same program is at rest. Between batches the file may
// therefore change, and a stamp tells whether the layer has. An input without a path, such as a member of an archive,
// is mounted instead.

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// The suffixes of the files that SQLite keeps beside a database.
const (
	journalSuffix = "-journal"
	walSuffix     = "-wal"
	shmSuffix     = "-shm"
)

// Offsets in the header of an SQLite database, whose numbers are big-endian.
const (
	pageSizeOffset      = 16
	journalModeOffset   = 18 // 1 for a rollback journal, 2 for a write-ahead log
	changeCounterOffset = 24
	pageCountOffset     = 28
	validForOffset      = 92 // the value of the change counter for which the page count holds
	headerSize          = 100
)

var errChanged = record.Corrupt("the layer was replaced, or another program changed the file, after it was opened; open it again")

// An input is a GeoPackage that is open for reading.
type input struct {
	data *io.SectionReader
	log  *io.SectionReader // its write-ahead log as it was when it was opened; empty if there was none

	// These are set for a file that has a path.
	path          string
	file, logFile *os.File // the second may be nil
}

func openInput(given driver.Input) (*input, error) {
	if given.Path == "" {
		return openPacked(given)
	}
	path, err := filepath.Abs(staging.Target(given.Path))
	if err != nil {
		return nil, err
	}
	outer, _, _ := given.File.Outer()
	in := &input{data: given.File, path: path, file: outer.(*os.File)}
	if in.logFile, err = os.Open(path + walSuffix); err != nil && !os.IsNotExist(err) {
		return nil, err
	}
	in.log = whole(in.logFile)
	return in, nil
}

// openPacked is for a file that has no path.
func openPacked(given driver.Input) (*input, error) {
	log, logErr := given.Beside(walSuffix)
	journal, journalErr := given.Beside(journalSuffix)
	if err := errors.Join(logErr, journalErr); err != nil {
		return nil, err
	}
	if journal != nil && headerOf(journal)[0] != 0 { // SQLite zeroes or empties one that is done with
		return nil, record.Corrupt("its -journal file shows an unfinished change; unpack both, and open that copy to roll it back")
	}
	return &input{data: given.File, log: cmp.Or(log, whole(nil))}, nil
}

// whole returns a file as far as it goes now. It is empty for nil.
func whole(file *os.File) *io.SectionReader {
	var size int64
	if info, err := file.Stat(); err == nil {
		size = info.Size()
	}
	return io.NewSectionReader(file, 0, size)
}

// current returns the database, which may have grown since it was opened.
func (in *input) current() *io.SectionReader {
	if in.file == nil {
		return in.data
	}
	return whole(in.file)
}

// modified returns the time of the file's last change, or zero if it has no path.
func (in *input) modified() (t time.Time) {
	if info, err := in.file.Stat(); err == nil {
		t = info.ModTime()
	}
	return t
}

// size returns that of the database and its log together, in bytes, when they were opened.
func (in *input) size() int64 { return in.data.Size() + in.log.Size() }

// connect returns a connection with a budget of its own.
func (in *input) connect() *database {
	size := in.current().Size() + in.log.Size()
	db := in.share(temporaryAllowance.of(size))
	if db == nil {
		db = connectMounted(mountInput(in.current(), in.log, temporaryAllowance.of(size)))
		db.unlockedAt = in.modified()
	}
	// A scan needs no page twice, and a small cache is quicker to set up and stays in the processor's.
	db.exec("PRAGMA query_only = ON; PRAGMA cache_size = 32")
	db.defineFunctions()
	if db.err == nil {
		db.budget = budget{Context: context.Background(), limit: stepAllowance.of(size)}
		db.conn.SetInterrupt(&db.budget)
		db.conn.Limit(sqlite3.LIMIT_LENGTH, int(min(valueAllowance.of(size), record.MaxRecord)))
	}
	return db
}

// share connects by the path. It returns nil if there is none, if it leads to another file by now, or if SQLite would need
// files beside the database that it cannot make, or would leave behind.
func (in *input) share(temporaryLimit int64) *database {
	if in.path == "" {
		return nil
	}
	db := connectShared(in.path, "rw", temporaryLimit) // which lets SQLite roll back what a writer that was killed has left
	opened, _ := in.file.Stat()
	named, _ := os.Stat(in.path)
	if db.err != nil || !os.SameFile(opened, named) {
		_ = db.close() // nothing was read
		return nil
	}
	log, err := os.Stat(in.path + walSuffix)
	hasLog := err == nil && log.Size() > 0
	_, err = os.Stat(in.path + shmSuffix)
	isIdle := err != nil // no program has it open with a log
	readOnly, _ := db.conn.ReadOnly("main")
	_, err = db.conn.Config(sqlite3.DBCONFIG_NO_CKPT_ON_CLOSE, hasLog) // to merge the log would change the input
	db.fail(err)
	leavesFiles := isIdle && (hasLog || readOnly && usesLog(headerOf(in.data)))
	if !leavesFiles {
		db.integer("PRAGMA schema_version") // the first read opens any log
		if !errors.Is(db.err, sqlite3.CANTOPEN) && !errors.Is(db.err, sqlite3.READONLY) {
			return db
		}
	}
	_ = db.close()
	return nil
}

// headerOf returns the first bytes of a file, with zeros for those that it lacks.
func headerOf(file io.ReaderAt) []byte {
	header := make([]byte, headerSize)
	_, _ = file.ReadAt(header, 0) // SQLite reports an error that matters
	return header
}

func usesLog(header []byte) bool { return header[journalModeOffset] == 2 }

// checkSize compares the file with its header. The pages that it lacks may be in a write-ahead log.
func (in *input) checkSize() error {
	header, size := headerOf(in.data), in.current().Size()
	if size < headerSize {
		return record.Corrupt("the GeoPackage is cut off within its header")
	}
	pageSize := int64(binary.BigEndian.Uint16(header[pageSizeOffset:]))
	if pageSize == 1 {
		pageSize = 1 << 16
	}
	declared := pageSize * int64(binary.BigEndian.Uint32(header[pageCountOffset:]))
	countHolds := bytes.Equal(header[changeCounterOffset:][:4], header[validForOffset:][:4])
	if countHolds && size < declared && in.log.Size() == 0 {
		return record.Corrupt("the GeoPackage is cut off: it has %d of its %d bytes", size, declared)
	}
	return nil
}

// A stamp is what shows that a layer has changed. SQLite does not record which tables a commit has touched, but the
// standard asks every writer to set the layer's last_change.
type stamp struct {
	layer   string // its definition and its last_change
	catalog string // every last_change, and the version of the schema
	commits uint32 // which are not counted in a database with a write-ahead log
}

// readStamp is called in a transaction.
func (in *input) readStamp(db *database, layer string) (s stamp) {
	db.each(func(row *sqlite3.Stmt) { s.layer = row.ColumnText(0) }, "SELECT sql FROM sqlite_schema WHERE name = ? COLLATE NOCASE", layer)
	db.each(func(row *sqlite3.Stmt) { s.catalog = row.ColumnText(0) }, "PRAGMA schema_version")
	db.each(func(row *sqlite3.Stmt) {
		s.catalog += row.ColumnText(1)
		if row.ColumnText(0) == layer {
			s.layer += row.ColumnText(1)
		}
	}, "SELECT table_name, "+db.lastChange()+" FROM gpkg_contents")
	if header := headerOf(in.data); !usesLog(header) {
		s.commits = binary.BigEndian.Uint32(header[changeCounterOffset:])
	}
	return s
}

// lastChange returns the column of that name in gpkg_contents, which a careless writer leaves out.
func (db *database) lastChange() string {
	if _, ok := db.integer("SELECT 1 FROM pragma_table_info('gpkg_contents') WHERE name = 'last_change'"); ok {
		return "last_change"
	}
	return "''"
}

// check returns an error if the layer has changed since an earlier stamp, or if a change that no layer owns up to may
// have been to this one.
func (s stamp) check(earlier stamp) error {
	unexplained := s.commits != earlier.commits && s.catalog == earlier.catalog
	if s.layer != earlier.layer || unexplained {
		return errChanged
	}
	return nil
}
