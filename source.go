package polyq

import (
	"errors"
	"iter"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/staging"
	"github.com/polyq/polyq/loaders"
)

// contents is the rows of a layer, open for one run.
type contents struct {
	all      loaders.Schema // before any selection
	rows     int            // 0 if only a job's end will tell
	warnings func() []loaders.Warning
	cached   bool // the table is the one that the layer has indexed

	reading *fileReading // of the stream, if that is of a file with its own index

	// Just one of these is set.
	table  *loaders.Table
	file   *indexfile.File
	stream iter.Seq2[*loaders.Table, error] // yields at least once
}

func noWarnings() []loaders.Warning { return nil }

func tableContents(t *loaders.Table) contents {
	return contents{all: t.Schema, rows: t.Len(), table: t, warnings: func() []loaders.Warning { return t.Warnings }}
}

// source is a file, a stream or a table. It reads nothing before a run asks, and then keeps what the next
// run can use.
type source struct {
	path       string // of a file, which no output may replace
	bare       bool   // it is a table that names no coordinate system
	onlyOnce   bool   // it is a stream
	readAll    func() (*loaders.Table, error)
	openReader func(...loaders.Option) (*loaders.Reader, error)
	openIndex  func() (*indexfile.File, error)

	indexed *indexedFile // set by Open, if the file has its own index

	mu     sync.Mutex
	table  *loaders.Table
	file   *indexfile.File
	unread *loaders.Reader // open, with all its batches still to come
	begun  bool
}

// readHeader reports whether the file has a spatial index of its own, and if so sets s.indexed.
func (s *source) readHeader() (bool, error) {
	mayHaveIndex := []loaders.Format{loaders.GeoPackage, loaders.FlatGeobuf, loaders.GeoParquet}
	gzipped := strings.EqualFold(filepath.Ext(s.path), ".gz")
	if !slices.Contains(mayHaveIndex, loaders.FormatOf(s.path)) || gzipped || staging.IsStream(s.path) {
		return false, nil
	}
	reader, err := s.openReader()
	if err != nil {
		return false, err
	}
	extent, indexed := reader.Indexed()
	if indexed {
		s.indexed = &indexedFile{schema: reader.Schema(), rows: reader.Len(), extent: extent, open: s.openReader}
	}
	return indexed, reader.Close()
}

// open returns the contents, as a stream if that is allowed and they are not in memory yet.
func (s *source) open(r *run, name string, how access) (contents, error) {
	if s.indexed != nil {
		return s.indexed.contents(r, name), nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	defer addTime(&r.stats.Read, time.Now())
	if s.table == nil && s.file == nil {
		if err := s.begin(name, how); err != nil {
			return contents{}, err
		}
	}
	switch {
	case s.file != nil:
		return contents{all: s.file.Schema, rows: s.file.Layer.Len(), file: s.file, warnings: noWarnings}, nil
	case s.table != nil:
		return tableContents(s.table), nil
	}
	return s.lend(r, name), nil
}

// spent reports whether the source is a stream that cannot be read again.
func (s *source) spent() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.onlyOnce && s.begun && s.unread == nil && s.table == nil
}

// begin sets one of file, table and unread.
func (s *source) begin(name string, how access) (err error) {
	switch {
	case s.unread != nil:
		return nil
	case s.onlyOnce && s.begun:
		return misuse.Errorf("%s has been read already; to use it in several jobs, write it to a file", name)
	}
	s.begun = true
	switch {
	case s.openIndex != nil && isIndexFile(s.path):
		s.file, err = s.openIndex()
	case how == streamed:
		s.unread, err = s.openReader()
	default:
		s.table, err = s.readAll()
	}
	return err
}

// lend hands the unread reader to a run, and takes it back if the run wanted only its schema.
func (s *source) lend(r *run, name string) contents {
	reader := s.unread
	s.unread = nil
	used := false
	r.atEnd(func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if !used && s.unread == nil {
			s.unread = reader
			return
		}
		_ = reader.Close() // it was only read
	})
	stream := func(yield func(*loaders.Table, error) bool) {
		used = true
		if reader.Len() == 0 {
			yield(s.keepIfAll(&loaders.Table{Schema: reader.Schema(), Path: name}, reader), nil)
			return
		}
		began := time.Now()
		for table, err := range reader.Batches(batchRows) {
			addTime(&r.stats.Read, began)
			if !yield(s.keepIfAll(table, reader), err) {
				return
			}
			began = time.Now()
		}
	}
	return contents{all: reader.Schema(), rows: reader.Len(), stream: stream, warnings: reader.Warnings}
}

// keepIfAll keeps a batch that turns out to be the whole of a stream, which could not be read again.
func (s *source) keepIfAll(batch *loaders.Table, reader *loaders.Reader) *loaders.Table {
	if s.onlyOnce && batch != nil && batch.Len() == reader.Len() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.table = batch
	}
	return batch
}

func (s *source) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	var errs []error
	if s.file != nil {
		errs = append(errs, s.file.Close())
	}
	if s.unread != nil {
		errs = append(errs, s.unread.Close())
	}
	s.table = nil
	s.file = nil
	s.unread = nil
	return errors.Join(errs...)
}
