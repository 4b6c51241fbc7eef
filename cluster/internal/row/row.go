// Package row holds a feature with its attributes, as it travels from an input to a worker, and on to the output.
package row

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
)

// A Key gives a row its place in the output. No two results of a job may have the same.
type Key struct {
	Number int // the row in the input; of a result, the left row
	Rank   int // orders the results of one left row; of a pair, it is the right row
}

// Compare orders keys as one machine orders its results.
func (k Key) Compare(other Key) int {
	return cmp.Or(cmp.Compare(k.Number, other.Number), cmp.Compare(k.Rank, other.Rank))
}

// A Row is a feature of an input, or a result.
type Row struct {
	Key
	Geometry orb.Geometry
	Z, M     []float64      // of its vertices, as in a column.Flat
	Values   []column.Value // as [Stored] gives them
	ID       column.Value
}

// Bytes returns roughly what a row with so many vertices and values takes in memory.
func Bytes(vertices, values int) int64 { return 128 + 16*int64(vertices) + 48*int64(values) }

// Bytes returns roughly what the row takes in memory.
func (r *Row) Bytes() int64 {
	bytes := Bytes(geom.CountVertices(r.Geometry), len(r.Values)) + 8*int64(len(r.Z)+len(r.M))
	for _, v := range r.Values {
		bytes += int64(len(v.Text))
	}
	return bytes
}

// Sort puts rows in the order of their keys, and returns them.
func Sort(rows []Row) []Row {
	slices.SortFunc(rows, func(a, b Row) int { return a.Compare(b.Key) })
	return rows
}
