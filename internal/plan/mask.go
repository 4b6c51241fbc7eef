package plan

import (
	"sync/atomic"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
)

// A mask says which rows of a table meet some conditions. It tests them when they are first asked about, a word's worth
// at a time, so that a query pays only for its candidates. It is safe for concurrent use.
type mask struct {
	rows       *indexedRows
	conditions []*expr.Condition
	parts      column.Parts // that the conditions read
	pages      []atomic.Pointer[maskPage]
	failure    atomic.Pointer[error]
}

const (
	wordRows = 64
	pageRows = 64 * wordRows
)

// A maskPage has a bit for each of pageRows rows.
type maskPage struct {
	tested atomic.Uint64 // a bit for each word
	words  [pageRows / wordRows]atomic.Uint64
}

func newMask(rows *indexedRows, conditions []*expr.Condition) *mask {
	need := Need{Conditions: conditions}
	pages := make([]atomic.Pointer[maskPage], rows.index.Len()/pageRows+1)
	return &mask{rows: rows, conditions: conditions, parts: need.partsRead(), pages: pages}
}

// has reports whether a row meets the conditions. One that cannot be tested does not, and the first such failure is noted.
func (m *mask) has(row int) bool {
	meets, err := m.test(row)
	if err != nil {
		m.failure.CompareAndSwap(nil, new(err))
	}
	return meets
}

func (m *mask) test(row int) (bool, error) {
	slot := &m.pages[row/pageRows]
	if slot.Load() == nil {
		slot.CompareAndSwap(nil, new(maskPage))
	}
	page := slot.Load()
	word := row % pageRows / wordRows
	if page.tested.Load()>>word&1 == 0 { // two goroutines may both test it, and will agree
		bits, err := m.testRows(row-row%wordRows, wordRows)
		if err != nil { // it may be another row's, which nobody asks about
			bits, err = m.testRows(row, 1)
			return bits != 0, err
		}
		page.words[word].Store(bits)
		page.tested.Or(1 << word)
	}
	return page.words[word].Load()>>(row%wordRows)&1 != 0, nil
}

// testRows returns a bit for each of up to count rows from first on.
func (m *mask) testRows(first, count int) (bits uint64, err error) {
	rows := make([]int, min(count, m.rows.index.Len()-first))
	for i := range rows {
		rows[i] = first + i
	}
	b, err := m.rows.take(rows, m.parts, false)
	if err == nil {
		rows, err = rowsMeeting(m.rows.name, m.conditions, b)
	}
	if err != nil {
		return 0, err
	}
	for _, i := range rows {
		bits |= 1 << i
	}
	return bits, nil
}
