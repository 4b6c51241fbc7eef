package geopackage

// The entries of an index are sorted twice, after the last row and on one goroutine, and SQLite's own sort takes
// about twice as long as Go's. So they are sorted here, in bounded memory: in runs, which wait as blobs in the
// scratch database, and are then merged.

import (
	"iter"
	"slices"
	"unsafe"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/internal/heap"
)

const (
	runEntries   = 1 << 17
	blockEntries = 1 << 9 // of each run, one block is in memory during the merge
)

// A keyedEntry has no pointers, so its bytes can be stored as they are.
type keyedEntry struct {
	key int64
	entry
}

const keyedEntryBytes = int(unsafe.Sizeof(keyedEntry{}))

func bytesOfEntries(entries []keyedEntry) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(entries))), len(entries)*keyedEntryBytes)
}

// A tape is a list of entries in a table of the scratch database. Each row is a block of them, numbered from 1.
type tape struct {
	db     *database
	table  string
	blocks int64
	insert inserter
}

func (db *database) newTape(name string) *tape {
	table := "scratch." + name
	db.exec("CREATE TABLE " + table + " (block)")
	return &tape{db: db, table: table, insert: db.newInserter(table, 1)}
}

func (t *tape) add(entries []keyedEntry) {
	for block := range slices.Chunk(entries, blockEntries) {
		var row chunk
		row.addBytes(sqlite3.BLOB, bytesOfEntries(block))
		t.insert.add(&row, row.cells)
		t.blocks++
	}
}

// block returns the entries of a block, or none after an error.
func (t *tape) block(number int64) (entries []keyedEntry) {
	t.db.each(func(row *sqlite3.Stmt) {
		blob := row.ColumnRawBlob(0)
		entries = make([]keyedEntry, len(blob)/keyedEntryBytes)
		copy(bytesOfEntries(entries), blob)
	}, "SELECT block FROM "+t.table+" WHERE rowid = ?", number)
	return entries
}

// A sorter orders entries by their keys.
type sorter struct {
	tape     *tape
	runs     []*run
	unsorted []keyedEntry
	spare    []keyedEntry // for sort
}

// A run is some blocks of a tape whose entries are in order.
type run struct {
	read, last int64        // the numbers of the latest block that was read, and of its last
	rest       []keyedEntry // of that latest block
}

func (s *sorter) add(key int64, e entry) {
	s.unsorted = append(s.unsorted, keyedEntry{key, e})
	if len(s.unsorted) == runEntries {
		s.endRun()
	}
}

func (s *sorter) endRun() {
	s.sort()
	before := s.tape.blocks
	s.tape.add(s.unsorted)
	s.runs = append(s.runs, &run{read: before, last: s.tape.blocks})
	s.unsorted = s.unsorted[:0]
}

// sort orders the unsorted entries by one byte of their keys after another, from the lowest.
func (s *sorter) sort() {
	const signBit = 1 << 63
	s.spare = slices.Grow(s.spare[:0], len(s.unsorted))[:len(s.unsorted)]
	var varying uint64
	for _, e := range s.unsorted {
		varying |= uint64(e.key ^ s.unsorted[0].key)
	}
	for shift := 0; shift < 64; shift += 8 {
		if byte(varying>>shift) == 0 {
			continue
		}
		digit := func(key int64) byte { return byte((uint64(key) ^ signBit) >> shift) }
		var next [256]int // where the next entry with each digit goes
		for i := range s.unsorted {
			next[digit(s.unsorted[i].key)]++
		}
		total := 0
		for d, count := range next {
			next[d] = total
			total += count
		}
		for _, e := range s.unsorted {
			s.spare[next[digit(e.key)]] = e
			next[digit(e.key)]++
		}
		s.unsorted, s.spare = s.spare, s.unsorted
	}
}

// sorted gives all the entries in order, once. It ends early after an error of the database.
func (s *sorter) sorted() iter.Seq2[int64, entry] {
	return func(yield func(int64, entry) bool) {
		s.endRun()
		var queue heap.Heap[*run]
		for _, r := range s.runs {
			queue = s.enqueue(queue, r)
		}
		for len(queue) > 0 {
			r := queue[0].Value
			if !yield(r.rest[0].key, r.rest[0].entry) {
				return
			}
			r.rest = r.rest[1:]
			queue = s.enqueue(queue.Pop(), r)
		}
	}
}

// enqueue adds a run to a queue by its next key, unless it has none.
func (s *sorter) enqueue(queue heap.Heap[*run], r *run) heap.Heap[*run] {
	if len(r.rest) == 0 && r.read < r.last {
		r.read++
		r.rest = s.tape.block(r.read)
	}
	if len(r.rest) == 0 {
		return queue
	}
	key := r.rest[0].key // a float64 holds each half of it exactly
	return queue.Push(heap.Item[*run]{Value: r, Key: float64(key >> 32), Tie: float64(uint32(key))})
}
