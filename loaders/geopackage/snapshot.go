package geopackage

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders/internal/record"
)

// The suffixes of the files that SQLite keeps beside a database.
const (
	walSuffix     = "-wal"
	shmSuffix     = "-shm"
	journalSuffix = "-journal"
)

const (
	sqliteMagic  = "SQLite format 3\x00"
	journalMagic = "\xd9\xd5\x05\xf9\x20\xa1\x63\xd7"
)

// Offsets in the header of an SQLite database, whose numbers are big-endian.
const (
	pageSizeOffset      = 16
	journalModeOffset   = 18 // two bytes: 1 for a rollback journal, 2 for a write-ahead log
	changeCounterOffset = 24
	pageCountOffset     = 28
	validForOffset      = 92 // the value of the change counter for which the page count holds
	headerSize          = 100
)

var errChanged = record.Corrupt("another program changed the file while it was being read")

// A snapshot is a GeoPackage open for reading, with whatever its write-ahead log had committed by then.
type snapshot struct {
	*database
	watched []watchedFile     // the database, and then its log if it has one
	log     *os.File          // nil if there is none
	wal     *io.SectionReader // of log
}

// openSnapshot opens a GeoPackage. Its path, which may be "", serves to find the files beside it.
func openSnapshot(file *io.SectionReader, path string) (*snapshot, error) {
	s := &snapshot{database: &database{}, watched: []watchedFile{watch(file)}}
	if path != "" {
		path = staging.Target(path)
		s.fail(checkJournal(path + journalSuffix))
		s.wal = s.openLog(path + walSuffix)
	}
	s.fail(checkSize(file, s.wal != nil))
	if s.err == nil {
		s.database = s.connect()
	}
	if !s.has("gpkg_contents") {
		s.fail(record.Unsupported("this is an SQLite database, but not a GeoPackage; convert it with ogr2ogr"))
	}
	if s.err != nil {
		return nil, s.close()
	}
	return s, nil
}

// connect returns another connection to the snapshot, with a budget of its own.
func (s *snapshot) connect() *database {
	size := s.size()
	m := mountInput(s.watched[0].file, s.wal, temporaryAllowance.of(size))
	// A scan needs no page twice, and a small cache is quicker to set up and stays in the processor's.
	db := connect(m, "PRAGMA cache_size = 32; BEGIN")
	if db.err == nil {
		db.budget = budget{Context: context.Background(), limit: stepAllowance.of(size)}
		db.conn.SetInterrupt(&db.budget)
		db.conn.Limit(sqlite3.LIMIT_LENGTH, int(min(valueAllowance.of(size), record.MaxRecord)))
	}
	return db
}

// openLog returns the write-ahead log, or nil if there is none or it is empty.
func (s *snapshot) openLog(path string) *io.SectionReader {
	info, err := os.Stat(path)
	if err != nil || info.Size() == 0 {
		return nil
	}
	if s.log, err = os.Open(path); err != nil {
		s.fail(err)
		return nil
	}
	wal := io.NewSectionReader(s.log, 0, info.Size())
	s.watched = append(s.watched, watch(wal))
	return wal
}

// size returns that of the database and its log together, in bytes.
func (s *snapshot) size() (total int64) {
	for _, w := range s.watched {
		total += w.file.Size()
	}
	return total
}

func (s *snapshot) close() error {
	if s.log != nil {
		_ = s.log.Close() // it was only read
	}
	return s.database.close()
}

// checkJournal refuses a database that a transaction has half changed. To roll that back would be to write.
func checkJournal(path string) error {
	if !exists(path) {
		return nil
	}
	journal, err := os.Open(path)
	if err != nil {
		return err
	}
	defer journal.Close()
	if bytes.HasPrefix(headOf(journal), []byte(journalMagic)) {
		return record.Corrupt("%s shows an unfinished change; if no program is writing the file, open it for writing, "+
			"as with ogrinfo, to roll that back", filepath.Base(path))
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// checkSize compares a file with its header. The pages that it lacks may be in a write-ahead log.
func checkSize(file *io.SectionReader, hasLog bool) error {
	header := headOf(file)
	if !bytes.HasPrefix(header, []byte(sqliteMagic)) {
		return record.Corrupt("not a GeoPackage: it starts with %.12q", header)
	}
	if len(header) < headerSize {
		return record.Corrupt("the GeoPackage is cut off within its header")
	}
	pageSize := int64(binary.BigEndian.Uint16(header[pageSizeOffset:]))
	if pageSize == 1 {
		pageSize = 1 << 16
	}
	size := pageSize * int64(binary.BigEndian.Uint32(header[pageCountOffset:]))
	countHolds := bytes.Equal(header[changeCounterOffset:][:4], header[validForOffset:][:4])
	if countHolds && !hasLog && file.Size() < size {
		return record.Corrupt("the GeoPackage is cut off: it has %d of its %d bytes", file.Size(), size)
	}
	return nil
}

// headOf returns the first bytes of a file, as far as they can be read.
func headOf(file io.ReaderAt) []byte {
	head := make([]byte, headerSize)
	n, _ := file.ReadAt(head, 0)
	return head[:n]
}

// check returns errChanged if what has been read may mix two states of the file.
//
// A commit changes the counter in the database's header, or else is appended to the log, where it does no
// harm until a checkpoint copies it. That shows in the time of the database, and then in the log's header.
func (s *snapshot) check() error {
	for i, w := range s.watched {
		now := watch(w.file)
		isLog := i > 0
		if !bytes.Equal(now.head, w.head) || !isLog && now.modified != w.modified {
			return errChanged
		}
	}
	return nil
}

// A watchedFile is a file with the signs by which a change to it shows.
type watchedFile struct {
	file     *io.SectionReader
	head     []byte
	modified int64 // in nanoseconds; 0 if not known
}

func watch(file *io.SectionReader) watchedFile {
	w := watchedFile{file: file, head: headOf(file)}
	outer, _, _ := file.Outer()
	if stated, ok := outer.(fs.File); ok {
		if info, err := stated.Stat(); err == nil {
			w.modified = info.ModTime().UnixNano()
		}
	}
	return w
}
