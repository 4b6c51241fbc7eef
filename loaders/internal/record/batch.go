// Package record holds what all formats share: batches of features, the typing of columns, errors,
// warnings and limits.
//
// To be read, a format provides a [Source], which cuts the file into pieces in one goroutine and
// returns a [Job] for each. The jobs run in parallel, and each decodes a [Batch]. A batch knows only
// the columns and the kinds of value that it has met itself. A [Catalog] unites those of all the
// batches to infer the file's fields, and then converts each batch to them.
//
// To be written, a format provides a [Sink], which encodes batches in parallel and writes them in order.
package record

import "github.com/paulmach/orb"

// A Batch is a run of features, as a format decodes them.
type OldBatch struct {
	First      int   // the row number of the first feature
	Numbers    []int // the row number of each, ascending; nil if they are consecutive
	Geometries []orb.Geometry
	Columns    []Column // this batch's own; a Catalog unites those of a file
	Rows       [][]any  // values in the order of Columns; trailing nulls may be left out
	IDs        []any    // nil if no feature has one
	Systems    []System // those that features name, whichever parts are decoded
	Warnings   Warnings
}

// A System is a coordinate system that a feature names for itself.
type System struct {
	Name string
	Row  int
}

// AddSystem notes that a row names a coordinate system. It ignores "", and a repeat of the latest name.
func (b *OldBatch) AddSystem(name string, row int) {
	repeated := len(b.Systems) > 0 && b.Systems[len(b.Systems)-1].Name == name
	if name != "" && !repeated {
		b.Systems = append(b.Systems, System{name, row})
	}
}

// Cut removes up to n features from the front of b and returns them.
func (b *OldBatch) Cut(n int) *OldBatch {
	n = min(n, len(b.Geometries))
	front := &OldBatch{First: b.First, Geometries: b.Geometries[:n]}
	b.First += n
	b.Geometries = b.Geometries[n:]
	if b.Numbers != nil {
		front.Numbers = b.Numbers[:n]
		b.Numbers = b.Numbers[n:]
	}
	if len(b.Numbers) > 0 {
		b.First = b.Numbers[0]
	}
	if b.Rows != nil {
		front.Rows = b.Rows[:n]
		b.Rows = b.Rows[n:]
	}
	if b.IDs != nil {
		front.IDs = b.IDs[:n]
		b.IDs = b.IDs[n:]
	}
	return front
}

// A Job decodes one batch. The jobs of a source may run at the same time.
type OldJob func() (*OldBatch, error)

// A Source cuts a file into batches, and leaves the costly decoding to jobs.
type OldSource interface {
	// Next returns io.EOF after the last job.
	Next() (OldJob, error)
	// Header is complete once Next has returned io.EOF.
	Header() Header
}

// A Header is what a file says about all its features.
type Header struct {
	CRS      string
	Shared   SharedCRS
	LonLat   bool // without a CRS, the format or the column names suggest WGS 84
	Columns  []Column
	Warnings Warnings
}

// A SharedCRS is the system in a .prj that goes with another layer of the same name. It is this file's too
// only if the features lie where that layer's do, as when one file was exported from the other.
type SharedCRS struct {
	CRS    string // "" for none
	Owner  string // the other layer's name
	Extent orb.Bound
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
	size int // of the latest allocation; each is about twice the one before, up to a limit
}

// Make returns n zero values, with no spare capacity that an append could spill into.
func (s *Slab[T]) Make(n int) []T {
	const largest = 2048
	if n > len(s.free) || s.free == nil {
		if n > largest/16 { // not worth abandoning the rest of a slab for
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
