package points

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// File is an index of points, each under an id of its own. It is in memory: "file" is the literature's
// word, as in "grid file". Its searches append ids to a slice, in any order, and return the number of
// pages that they read. They may run in many goroutines at once, but not during Insert or Delete.
type File struct {
	store Store
	dims  int
}

// NewFile returns an empty file that uses the first dims coordinates of each key, and ignores the
// rest. It takes dims below 1 as 1, and above 4 as 4.
func NewFile(m Method, dims int) *File {
	dims = min(max(dims, 1), len(Key{}))
	return &File{m(Layout{Dims: dims, Partition: Symmetric, corners: true}), dims}
}

// Insert adds a point under an id that is not in use.
func (f *File) Insert(id int, key Key) { f.store.Insert(Record{f.box(key), id}) }

// Delete removes the id that was inserted with this key, and reports whether it was there.
func (f *File) Delete(id int, key Key) bool { return f.store.Delete(Record{f.box(key), id}) }

// Exact finds one point at key, if there is any, and reads no further. Range finds them all.
func (f *File) Exact(ids []int, key Key) (found []int, pages int) {
	return f.search(ids, firstInRange, key, key)
}

// Partial finds the points that agree with key on the given axes, which count from 0.
func (f *File) Partial(ids []int, key Key, axes ...int) (found []int, pages int) {
	low, high := lowest, highest
	for _, a := range axes {
		low[a], high[a] = key[a], key[a]
	}
	return f.Range(ids, low, high)
}

// Range finds the points between low and high, ends included. The ends may be infinite.
func (f *File) Range(ids []int, low, high Key) (found []int, pages int) {
	return f.search(ids, boxInRange, low, high)
}

// Usage counts the points and the pages.
func (f *File) Usage() spatialindex.Usage { return f.store.Usage() }

func (f *File) search(ids []int, t recordTest, low, high Key) ([]int, int) {
	q := newQuery(ids, t)
	q.within(spatialindex.Range{Low: f.box(low), High: f.box(high)}, byKeys)
	return q.run(f.store)
}

// box returns the four numbers that stand for a key in a record.
func (f *File) box(key Key) geom.Box {
	clear(key[f.dims:])
	return geom.Box{MinX: key[0], MinY: key[1], MaxX: key[2], MaxY: key[3]}
}
