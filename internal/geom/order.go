package geom

import "github.com/polyq/polyq/internal/kdsort"

// SpatialOrder returns the positions of the boxes that are not empty, so ordered that neighbours in the
// result are neighbours in the plane. It splits the boxes by their centres as a k-d tree does, and always
// at a power of two, so the nodes of a [BoxTree] over them hardly overlap.
func SpatialOrder(boxes []Box) []uint32 { return kdsort.Order(boxes, 1) }
