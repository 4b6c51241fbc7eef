// Package decompose serves the exact test, the last stage of a query or a join. It cuts polygons into
// simple pieces, and groups the pieces into balanced components, so that a test against a large polygon
// examines only the pieces near the point or window.
//
// It is an engine part: most programs need only package polyq, which builds decompositions where they
// are worthwhile. [Kind] chooses among them. The rest is for those who want the pieces themselves.
// An index file holds the same components, and reads only those that a job comes near.
//
// Triangles, trapezoids and convex parts name vertices and edges of the shape by their positions in
// geom.Shape.Vertices, so they are exact. Polygons may have holes, and rings may touch. Each
// decomposition takes O(n log n) expected time.
package decompose

import "errors"

// ErrInvalid reports a shape that is not a valid polygon. Not every invalid one is noticed.
var ErrInvalid = errors.New("decompose: not a valid polygon")
