// Package points makes indexes of rectangles out of indexes of points.
//
// It is an engine part, for comparing access methods: most programs need only package polyq. [Store],
// [Layout], [Query] and [Record] matter only to someone who writes a point method of their own.
//
// A point method (a point access method) keeps records in pages by their keys, which are points of up
// to four dimensions. The packages plop, buddy, grid, twingrid, bang, kd, kdb, hb and quadtree each offer
// one, and so can you, by implementing [Store]. A technique decides what the key of a box is, and what a
// rectangle query asks of the keys. Any method goes with any technique:
//
//	index := points.Corner(buddy.Method(buddy.Options{Packed: true}), points.Asymmetric)
//
// The techniques are overlapping regions ([Overlapping]), transformation ([Corner], [Centre]), clipping
// ([Clipping], [ControlledClipping]) and mixtures of these ([Hybrid], [MultiLayer]). They come from
// chapter 5 of B. Seeger's thesis, Entwurf und Implementierung mehrdimensionaler Zugriffsstrukturen
// (1989). [File] uses a method directly, as an index of points, and [Attributed] makes attributes further keys.
//
// The cell of a data page is the range of keys that lead to it. A cut divides a cell in two, at one
// coordinate of one axis, and so makes a border between cells.
package points

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// Key is a finite point of one to four dimensions. The coordinates that are not in use are zero.
type Key [4]float64

// Record is what a page holds. Its key is not stored beside it: Layout.Key works that out from the
// four numbers of Box. In a File they are the key itself, and need not make a proper box. No two
// records in a store are equal.
type Record struct {
	Box geom.Box
	ID  int
}

// Partition says how a method picks the axis of a cut. Methods that always halve space ignore it.
type Partition uint8

const (
	// Asymmetric cuts the axis along which cells are widest. It suits keys whose axes share a unit.
	// For centres and extents it is the choice that the thesis's cost formula (12) makes.
	Asymmetric Partition = iota

	// Symmetric cuts the axes in turn.
	Symmetric
)

// Layout tells a point method how to get a key from a box, and how to cut. A technique fills it in.
type Layout struct {
	// Dims is the number of axes in use, from 1 to 4.
	Dims int

	Partition Partition

	// Evict, unless nil, should be called for each record of a page that is about to be cut into the
	// keys below at and the rest. If it returns true, the technique has taken the record back, and the
	// store drops it. A method that never calls it gives the same answers, but gains less from clipping.
	Evict func(r Record, axis int, at float64) bool

	// corners is set if keys are the corners of boxes, and not their centres and half their sides.
	corners bool
}

// Key returns the key of the records with a box.
func (l *Layout) Key(b geom.Box) (key Key) {
	for axis := range l.Dims {
		key[axis] = l.Coordinate(b, axis)
	}
	return key
}

// Coordinate returns Key(b)[axis], for an axis that is in use.
func (l *Layout) Coordinate(b geom.Box, axis int) float64 {
	low, high := b.MinX, b.MaxX
	if axis&1 == 1 { // axes 0 and 2 come from x, and 1 and 3 from y
		low, high = b.MinY, b.MaxY
	}
	switch {
	case l.corners && axis < 2:
		return low
	case l.corners:
		return high
	case axis < 2:
		return low/2 + high/2
	}
	return high/2 - low/2
}

// Method makes an empty store.
type Method func(Layout) Store

// Store is one index made by a point method. Insert and Delete never run at the same time as any other
// call. The other calls may come from many goroutines at once.
type Store interface {
	// Insert adds a record.
	Insert(Record)

	// Delete removes a record, and reports whether it was there.
	Delete(Record) bool

	// Search passes to q.Read, once each, the data pages that may hold an answer, and returns the
	// number of pages that it read, directory pages included. It may pass over those whose keys fail
	// q.Meets, and those whose bounding box misses q.Probe. It must not keep q.
	Search(q *Query) (pages int)

	// Nearest calls visit for each record, in order of the distance from its Box to p, until visit
	// returns false.
	Nearest(p geom.Point, visit func(id int, distance float64) bool)

	// Cell returns the least and the greatest key that would go to the same page as key.
	Cell(key Key) (low, high Key)

	// Usage counts the pages, and the records as both Objects and Records.
	Usage() spatialindex.Usage
}
