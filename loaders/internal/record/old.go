package record

import "github.com/paulmach/orb"

type OldBatch struct {
	First      int
	Numbers    []int
	Geometries []orb.Geometry
	Rows       [][]any
	IDs        []any
	Warnings   Warnings
}
type OldJob func() (*OldBatch, error)
type OldSource interface {
	Next() (OldJob, error)
	Header() Header
}
type Type uint8

const (
	String Type = iota
	Int
	Float
	Bool
	Date
	JSON
)

type Field struct {
	Name string
	Type Type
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
