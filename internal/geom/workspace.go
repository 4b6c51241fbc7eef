package geom

import (
	"fmt"
	"sync"

	"github.com/paulmach/orb"
)

// A Workspace is the memory for one call on orb geometries. It is used again, so most calls allocate nothing.
type Workspace struct {
	Splitter
	store  Store
	shapes [2]Shape
}

var workspaces = sync.Pool{New: func() any { return new(Workspace) }}

// BorrowWorkspace returns an empty workspace.
func BorrowWorkspace() *Workspace { return workspaces.Get().(*Workspace) }

// Release gives the workspace back. Its shapes become meaningless.
func (w *Workspace) Release() {
	const mostVertices = 1 << 20 // or small calls would keep the memory of one huge geometry for ever
	if cap(w.store.vertices) > mostVertices {
		return
	}
	w.store.Reset()
	workspaces.Put(w)
}

// Shape returns that of a geometry, valid or not. Its errors are those of [Store.Add]. A workspace has room for two.
func (w *Workspace) Shape(g orb.Geometry) (*Shape, error) {
	i := w.store.Len()
	if err := w.store.Add(g); err != nil {
		return nil, err
	}
	return w.store.View(i, &w.shapes[i]), nil
}

// Valid is Shape for a geometry that must be valid. Its errors are those of [Validate].
func (w *Workspace) Valid(g orb.Geometry) (*Shape, error) {
	return w.store.AddValid(g, &w.shapes[w.store.Len()])
}

// ValidPair is Valid for two geometries. An error says which is at fault.
func (w *Workspace) ValidPair(a, b orb.Geometry) (first, second *Shape, err error) {
	if first, err = w.Valid(a); err != nil {
		return nil, nil, fmt.Errorf("the first geometry: %w", err)
	}
	if second, err = w.Valid(b); err != nil {
		return nil, nil, fmt.Errorf("the second geometry: %w", err)
	}
	return first, second, nil
}

// AddValid adds a geometry, and returns dst as a view of it. Its errors are those of [Validate].
func (s *Store) AddValid(g orb.Geometry, dst *Shape) (*Shape, error) {
	if err := s.Add(g); err != nil {
		return nil, err
	}
	shape := s.View(s.Len()-1, dst)
	if flaw := shape.Flaw(); flaw != nil {
		return nil, flaw
	}
	return shape, nil
}
