package geoparquet

import "github.com/polyq/polyq/loaders/internal/record"

// The pages of different leaves end at different rows. So a chunkReader cuts from its leaf's pages the spans that hold
// the rows of a batch, and the batch's job goes through them with a cursor.

// A span is a range of a page's entries.
type span struct {
	*page
	from, to int
	value    int // the index of the first value at or after from
}

// A chunkReader hands out the rows of one chunk.
type chunkReader struct {
	pageReader
	rest span // of the latest page
}

// maxBatchEntries keeps the spans of a batch, and so the lists in its rows, within memory.
const maxBatchEntries = 1 << 26

var errEntries = record.Corrupt("the values do not add up to the rows of their row group")

// take returns a cursor over the next rows.
func (r *chunkReader) take(rows int) (cursor, error) {
	c := cursor{leaf: r.leaf}
	entries := 0
	// In a list, the last row may go on in the next page.
	for rows > 0 || r.leaf.repetition > 0 {
		if r.rest.from == r.rest.to {
			if r.unread == 0 {
				break
			}
			p, err := r.next()
			if err != nil {
				return c, err
			}
			r.rest = span{page: p, to: p.entries}
			continue
		}
		taken := r.rest
		var started int
		taken.to, started = taken.endOfRows(rows)
		if taken.to == taken.from {
			break
		}
		rows -= started
		entries += taken.to - taken.from
		if entries > maxBatchEntries {
			return c, record.ErrTooLarge
		}
		c.spans = append(c.spans, taken)
		r.rest.from = taken.to
		r.rest.value += taken.countValues(r.leaf, taken.from, taken.to)
	}
	if rows > 0 {
		return c, errEntries
	}
	return c, nil
}

// exhausted reports whether every entry of the chunk has been taken.
func (r *chunkReader) exhausted() bool { return r.unread == 0 && r.rest.from == r.rest.to }

// endOfRows returns the end of the longest front of the span in which at most some rows start, and how many do.
func (s span) endOfRows(rows int) (end, started int) {
	if s.repetition == nil {
		started = min(rows, s.to-s.from)
		return s.from + started, started
	}
	for end = s.from; end < s.to; end++ {
		if s.repetition[end] != 0 {
			continue
		}
		if started == rows {
			break
		}
		started++
	}
	return end, started
}

// A cursor goes through a leaf's entries. Past the last, its levels are 0 and it has no values.
type cursor struct {
	leaf    *node
	spans   []span // none is empty
	overrun bool   // next was called past the last entry
}

func (c *cursor) definition() uint8 {
	if len(c.spans) == 0 || c.spans[0].definition == nil {
		return 0
	}
	return c.spans[0].definition[c.spans[0].from]
}

func (c *cursor) repetition() uint8 {
	if len(c.spans) == 0 || c.spans[0].repetition == nil {
		return 0
	}
	return c.spans[0].repetition[c.spans[0].from]
}

// next moves past an entry, and returns its value if it has one.
func (c *cursor) next() (value []byte, ok bool) {
	if len(c.spans) == 0 {
		c.overrun = true
		return nil, false
	}
	s := &c.spans[0]
	ok = c.definition() == c.leaf.definition
	if ok {
		value = s.values.at(s.value)
		s.value++
	}
	s.from++
	if s.from == s.to {
		c.spans = c.spans[1:]
	}
	return value, ok
}

// finished reports whether next was called once for each entry.
func (c *cursor) finished() bool { return len(c.spans) == 0 && !c.overrun }
