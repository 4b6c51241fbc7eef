// Package decompose is layer 3: it cuts polygons into simple pieces, and groups the pieces into
// balanced components, so that a test opens only what lies near it.
//
// Triangles, trapezoids and convex parts name vertices and edges of the shape by their positions in
// geom.Shape.Vertices, so they are exact. Polygons may have holes, and rings may touch. Each
// decomposition takes O(n log n) expected time.
package decompose

import "errors"

// ErrInvalid reports a shape that is not a valid polygon. Not every invalid one is noticed.
var ErrInvalid = errors.New("decompose: not a valid polygon")
