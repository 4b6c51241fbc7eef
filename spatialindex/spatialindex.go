// Package spatialindex is the box filter, the first stage of a query or a join: spatial indexes (access
// methods) that find objects by their bounding boxes.
//
// Most programs need only package polyq, which builds an index for them. This package and those below
// it are engine parts, for choosing another index or writing your own.
//
// It holds the interfaces that the methods share. Each method is a sub-package, and a processor.Layer
// takes any of them. The default, packed, is static; the others allow insertion and deletion.
// Package mtree stands apart: it indexes objects by their distances, and not by boxes.
package spatialindex

import "github.com/polyq/polyq/internal/geom"

// Relation says how a stored box must lie to the query box. Boxes are closed. A point query is
// Intersects with a box that holds one point.
type Relation uint8

// The relations read "stored RELATION query".
const (
	Intersects Relation = iota
	CoveredBy
	Covers
	Equals
)

// Holds reports whether the stored box stands in relation r to the query box.
func (r Relation) Holds(stored, query geom.Box) bool {
	switch r {
	case Intersects:
		return stored.Intersects(query)
	case CoveredBy:
		return query.Covers(stored)
	case Covers:
		return stored.Covers(query)
	}
	return stored == query
}

// Index holds boxes, each under an id of its own from 0 to 2³¹−1. Stored boxes are finite and not
// empty; a query box may be infinite. Any number of goroutines may call these methods at once.
type Index interface {
	// Len returns the number of boxes.
	Len() int

	// Search appends to ids the id of each box that stands in relation r to query: once each, in any order.
	Search(ids []int, r Relation, query geom.Box) []int

	// Nearest calls visit with each id once, in order of the geom.Box.Distance from its box to p,
	// until visit returns false.
	Nearest(p geom.Point, visit func(id int, distance float64) bool)
}

// Dynamic is an Index that can change, and that needs no bounds in advance. Insert and Delete must
// not run at the same time as any other call.
type Dynamic interface {
	Index

	// Insert adds a box under an id that is not in use.
	Insert(id int, box geom.Box)

	// Delete removes the id that was inserted with this box, and reports whether it was there.
	Delete(id int, box geom.Box) bool
}
