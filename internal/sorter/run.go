package sorter

import (
	"bytes"
	"cmp"
	"slices"
	"sync"
)

// An entry is a row of a batch, with the place of its key.
type entry struct {
	prefix     uint64
	start, end int
	row        int
}

// Order returns the rows of a batch in the order of some keys.
func Order(keys []Key, rows int) (order []int) {
	entries, _ := sortedEntries(keys, rows, rows)
	for _, e := range entries {
		order = append(order, e.row)
	}
	return order
}

// buffers has those in which runs have been built, so that the next need not grow.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

// NewRun returns the records of the first rows of a batch in the order of some keys, up to a limit. The function appends the
// payload of a row.
func NewRun(keys []Key, rows, limit int, appendPayload func(to []byte, row int) []byte) (run Run) {
	entries, encoded := sortedEntries(keys, rows, limit)
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	run.records = (*buffer)[:0]
	var payload []byte
	for _, e := range entries {
		payload = appendPayload(payload[:0], e.row)
		run.add(encoded[e.start:e.end], payload)
	}
	*buffer = run.records
	run.records = bytes.Clone(run.records) // it may be held for long, so it keeps no spare room
	return run
}

// sortedEntries returns those of the first rows, and the bytes of their keys. Whenever it has twice as many as the limit, it
// drops the worse half. From then on, most rows cost one comparison with the last that is left.
func sortedEntries(keys []Key, rows, limit int) (entries []entry, encoded []byte) {
	if limit == 0 {
		return nil, nil
	}
	compare := func(a, b entry) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return cmp.Or(bytes.Compare(encoded[a.start:a.end], encoded[b.start:b.end]), a.row-b.row)
	}
	keepFirst := func() {
		slices.SortFunc(entries, compare)
		entries = entries[:min(len(entries), limit)]
	}
	last := entry{prefix: afterAll}
	for row := range rows {
		start := len(encoded)
		for i := range keys {
			encoded = keys[i].append(encoded, row)
		}
		e := entry{prefixOf(encoded[start:]), start, len(encoded), row}
		if e.prefix > last.prefix || compare(e, last) > 0 {
			encoded = encoded[:start]
			continue
		}
		entries = append(entries, e)
		if len(entries)/2 > limit {
			keepFirst()
			last = entries[limit-1]
		}
	}
	keepFirst()
	return entries, encoded
}
