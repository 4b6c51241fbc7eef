package processor

import (
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/packed"
)

// A layer has one store of rows. It is one of these:
//
//   - loadedRows: all in memory, flattened and checked (loaded.go);
//   - borrowedRows: in memory, and flattened and checked on first use (borrowed.go);
//   - savedRows: in an index file (saved.go);
//   - changingRows: one of the above as its base, and the inserts, updates and deletes since (changes.go).
//
// The first three never give another answer about a row. So whoever holds one may go on using it, while the layer
// changes or moves on to another store.

// rowStore holds the geometries of a layer. It is safe for concurrent use. Rows must be less than len. An error comes
// from a damaged or closed index file, or from an interrupt.
type rowStore interface {
	len() int
	// err returns an error if the store has been closed. It is for answers that need no row.
	err() error
	// cover returns a box that covers every row, without checking any.
	cover() geom.Box
	// extent returns that of every geometry that the store has had, after checking.
	extent() extent

	// find returns the block that holds a row, and its index there. Stop may be nil.
	find(row int, stop interrupt) (*block, int, error)
	// measure returns a box that covers a row, and about how many vertices it has. It loads no borrowed row.
	measure(row int) (box geom.Box, vertices int, err error)
	// unloaded returns the span of a borrowed row that has yet to be loaded, and otherwise nil.
	unloaded(row int) *span
	// shared returns a geometry that the store keeps for a row. It returns nil if there is none.
	shared(row int) (orb.Geometry, error)
	// search appends the rows whose boxes stand in a relation to the query, in no order.
	search(rows []int, r spatialindex.Relation, query geom.Box) ([]int, error)

	// base returns the rows without the changes. A row that has changed may be empty there.
	base() baseRows
	// changed reports whether a row has been inserted, updated or deleted.
	changed(row int) bool
	// amend turns the result of a search of the base into that of the same search of the store.
	amend(rows []int, r spatialindex.Relation, query geom.Box) []int
}

// baseRows is a store that does not change.
type baseRows interface {
	rowStore
	indexes() *baseIndexes
	// given returns the summary of the rows that the layer was made with.
	given() geom.Summary
	// nearest calls f.visitOriginal with the rows whose boxes are near, roughly the nearest first.
	nearest(f *finder) error

	// checkAll applies the policy to every row that has yet to be checked.
	checkAll(stop interrupt) error
	// checked returns the flaws that have been found so far, in order, and how long checking has taken since New.
	checked() ([]*RowError, time.Duration)
	// flawsAround checks a row, and returns a sorted list of flaws that includes its own, if it has one.
	flawsAround(row int) []*RowError
}

// memoryRows is a base that is not in a file.
type memoryRows interface {
	baseRows
	// treeFor returns the R-tree of the rows, or nil if that alone cannot answer a search by r.
	treeFor(r spatialindex.Relation) *packed.Tree
	// findLoaded is find, except that the block is nil if the row has yet to be loaded.
	findLoaded(row int) (*block, int)
}

// extent is the box and the highest dimension of some rows.
type extent struct {
	box       geom.Box
	dimension geom.Dimension
}

// baseIndexes are the indexes that a base may have besides its R-tree.
type baseIndexes struct {
	slanted  slantedIndexes
	division *division // nil unless the rows are in an index file that has components
}

// fixedRows is what the bases have in common, with the answers of one whose rows are all checked and flattened.
type fixedRows struct {
	baseIndexes
	summary geom.Summary
	flaws   []*RowError
	took    time.Duration // to find them, since New
}

func (f *fixedRows) len() int                              { return f.summary.Rows }
func (f *fixedRows) err() error                            { return nil }
func (f *fixedRows) cover() geom.Box                       { return f.summary.Box }
func (f *fixedRows) extent() extent                        { return extent{f.summary.Box, f.summary.Dimension()} }
func (f *fixedRows) unloaded(int) *span                    { return nil }
func (f *fixedRows) shared(int) (orb.Geometry, error)      { return nil, nil }
func (f *fixedRows) changed(int) bool                      { return false }
func (f *fixedRows) indexes() *baseIndexes                 { return &f.baseIndexes }
func (f *fixedRows) given() geom.Summary                   { return f.summary }
func (f *fixedRows) checkAll(interrupt) error              { return nil }
func (f *fixedRows) checked() ([]*RowError, time.Duration) { return f.flaws, f.took }
func (f *fixedRows) flawsAround(int) []*RowError           { return f.flaws }

func (f *fixedRows) amend(rows []int, _ spatialindex.Relation, _ geom.Box) []int { return rows }

// searchInOrder is the box filter: rowStore.search, with the rows that it appends in order.
func searchInOrder(store rowStore, rows []int, r spatialindex.Relation, query geom.Box) (_ []int, err error) {
	if query.Empty() {
		return rows, store.err()
	}
	start := len(rows)
	rows, err = store.search(rows, r, query)
	slices.Sort(rows[start:])
	return rows, err
}

// unchanged reports whether a store is its own base. It never is if the layer was given the option Index.
func unchanged(store rowStore) bool {
	_, changing := store.(*changingRows)
	return !changing
}
