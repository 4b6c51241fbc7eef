// Package twingrid is the twin grid file of Hutflesz, Six and Widmayer: two grid files over the same
// space, with records shifted between them to save pages. It fills its pages further than package
// grid does, and a search must read both files.
//
// A full page of the primary file does not split at once. Its surplus goes to the secondary file, where
// one page serves several such pages. It splits once the surplus would fill half a page, and then
// takes that back. So the secondary file has records only where the primary one is full.
//
// It is an engine part: most programs need only package polyq.
package twingrid

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/grid"
	"github.com/polyq/polyq/spatialindex/internal/gridfile"
	"github.com/polyq/polyq/spatialindex/internal/kdtree"
	"github.com/polyq/polyq/spatialindex/internal/nested"
	"github.com/polyq/polyq/spatialindex/internal/tree"
	"github.com/polyq/polyq/spatialindex/points"
)

// Options tune both files. The zero value is the default.
type Options = grid.Options

// New returns an empty index of boxes, by points.Hybrid with no clipping. It is a spatialindex.Paged too.
func New() spatialindex.Dynamic { return points.Hybrid(Method(Options{}), 0) }

// Method returns the twin grid file as a point method.
func Method(o Options) points.Method {
	return func(layout points.Layout) points.Store {
		primary := gridfile.New(layout, o.PageSize, o.DirectorySize, o.RootSize)
		layout.Evict = nil // only the primary file's borders count for clipping
		secondary := gridfile.New(layout, o.PageSize, o.DirectorySize, o.RootSize)
		return &twins{primary: primary, secondary: secondary}
	}
}

type twins struct {
	primary, secondary *gridfile.File
	found              []points.Record // reused by surplus
}

// room returns how many more records fit in the page of a key. It is negative for an overflow chain.
func room(f *gridfile.File, key points.Key) int {
	path := f.Descend(&key)
	return f.PageSize - len(path[len(path)-1].Entry().Page.Records)
}

func (t *twins) Insert(r points.Record) {
	key := t.primary.Layout.Key(r.Box)
	if room(t.primary, key) != 0 {
		t.primary.Insert(r)
		return
	}
	if room(t.secondary, key) > 0 {
		t.secondary.Insert(r)
		return
	}
	// One of the two pages must split. A surplus of half a page or more would keep a secondary page to
	// itself, so it is better to split the primary one, and free that room.
	surplus := t.surplus(key)
	if 2*len(surplus) < t.primary.PageSize {
		t.secondary.Insert(r)
		return
	}
	t.primary.Insert(r)
	t.takeBack(surplus)
}

func (t *twins) Delete(r points.Record) bool {
	if !t.primary.Delete(r) {
		return t.secondary.Delete(r)
	}
	key := t.primary.Layout.Key(r.Box)
	if room(t.primary, key) == 1 {
		surplus := t.surplus(key)
		t.takeBack(surplus[:min(len(surplus), 1)])
	}
	return true
}

// surplus returns the records of the secondary file that lie in the primary cell of a key.
func (t *twins) surplus(key points.Key) []points.Record {
	var cell nested.Brick
	cell.Low, cell.High = t.primary.Cell(key)
	t.found = t.found[:0]
	t.collect(t.secondary.Root, &cell)
	return t.found
}

func (t *twins) collect(d *kdtree.Dir, cell *nested.Brick) {
	for i := range d.Entries {
		e := &d.Entries[i]
		if !cell.Meets(nested.Bounds(e)) {
			continue
		}
		if e.Child != nil {
			t.collect(e.Child, cell)
		}
		for _, r := range e.Page.Records {
			if key := t.secondary.Layout.Key(r.Box); cell.Holds(&key) {
				t.found = append(t.found, r)
			}
		}
	}
}

// takeBack moves records from the secondary file to the primary one, where that has room for them.
func (t *twins) takeBack(records []points.Record) {
	for _, r := range records {
		if room(t.primary, t.primary.Layout.Key(r.Box)) > 0 {
			t.secondary.Delete(r)
			t.primary.Insert(r)
		}
	}
}

func (t *twins) Search(q *points.Query) (pages int) {
	pages = t.primary.Search(q)
	if more := q.Read(nil); more {
		pages += t.secondary.Search(q)
	}
	return pages
}

// Nearest searches both files at once, from a root above theirs.
func (t *twins) Nearest(p geom.Point, visit func(id int, distance float64) bool) {
	both := tree.Tree[kdtree.Routes]{Root: &kdtree.Dir{
		Boxes:   []geom.Box{p.Box(), p.Box()}, // so that both are opened first
		Entries: []kdtree.Entry{{Child: t.primary.Root}, {Child: t.secondary.Root}},
	}}
	both.Nearest(p, visit)
}

func (t *twins) Cell(key points.Key) (low, high points.Key) { return t.primary.Cell(key) }

func (t *twins) Usage() spatialindex.Usage {
	sum := t.primary.Usage()
	u := t.secondary.Usage()
	sum.Objects += u.Objects
	sum.Records += u.Records
	sum.DataPages += u.DataPages
	sum.DirectoryPages += u.DirectoryPages
	return sum
}
