// Package record holds what all formats share: batches of features, the typing of columns, faults,
// warnings and limits.
package record

import "github.com/paulmach/orb"

// A Batch is a run of consecutive features, as a format decodes them.
type Batch struct {
	First      int // the row number of the first feature
	Geometries []orb.Geometry
	Columns    []Column // this batch's own; a Catalog unites those of a file
	Rows       [][]any  // by Columns; a row may stop short of the last
	IDs        []any    // nil if no feature has one
	Warnings   Warnings
}

// Cut removes up to n features from the front of b and returns them.
func (b *Batch) Cut(n int) *Batch {
	n = min(n, len(b.Geometries))
	front := &Batch{First: b.First, Geometries: b.Geometries[:n]}
	b.First, b.Geometries = b.First+n, b.Geometries[n:]
	if b.Rows != nil {
		front.Rows, b.Rows = b.Rows[:n], b.Rows[n:]
	}
	if b.IDs != nil {
		front.IDs, b.IDs = b.IDs[:n], b.IDs[n:]
	}
	return front
}

// A Job decodes one batch. The jobs of a source may run at the same time.
type Job func() (*Batch, error)

// A Source cuts a file into batches, and leaves the costly decoding to jobs.
type Source interface {
	// Next returns io.EOF after the last job.
	Next() (Job, error)
	// Header is complete once Next has returned io.EOF.
	Header() Header
}

// A Header is what a file says about all its features.
type Header struct {
	CRS      string
	LonLat   bool // without a CRS, the format or the column names suggest WGS 84
	Columns  []Column
	Warnings Warnings
}

// Parts says which parts of each feature to decode.
type Parts struct{ Geometry, Attributes bool }

// A Feature is a row on its way to a file.
type Feature struct {
	Geometry orb.Geometry
	Values   []any
	ID       any
}

// A Slab hands out small slices of a few large allocations. The zero value is ready for use.
type Slab[T any] struct {
	free []T
	size int
}

// Make returns n zero values, with no spare capacity that an append could spill into.
func (s *Slab[T]) Make(n int) []T {
	const largest = 2048
	if n > len(s.free) || s.free == nil {
		if n > largest/16 {
			return make([]T, n)
		}
		s.size = min(2*s.size+n, largest)
		s.free = make([]T, s.size)
	}
	part := s.free[:n:n]
	s.free = s.free[n:]
	return part
}

// Clone returns a copy of values.
func (s *Slab[T]) Clone(values []T) []T {
	part := s.Make(len(values))
	copy(part, values)
	return part
}
