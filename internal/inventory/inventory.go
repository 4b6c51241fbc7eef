// Package inventory counts vertices for the cluster.
package inventory

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Vertices is [geom.CountVertices].
func Vertices(g orb.Geometry) int { return geom.CountVertices(g) }
