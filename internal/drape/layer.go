package drape

import (
	"sync"

	"github.com/polyq/polyq/internal/column"
)

// keptVertices is the size from which a row's source is kept. To index a smaller one costs about as much as to cut it.
const keptVertices = 64

// A Layer gives the sources for the pieces of its rows. It keeps those of long rows, so that one which is cut into many
// pieces is indexed once. A nil layer has no heights or measures. It is safe for concurrent use.
type Layer struct {
	fetch   func(row int) (column.Flat, error)
	sources sync.Map
}

// NewLayer returns the layer of the geometries that fetch gives.
func NewLayer(fetch func(row int) (column.Flat, error)) *Layer { return &Layer{fetch: fetch} }

// LayerOf returns the layer of a column.
func LayerOf(geometries *column.Geometries) *Layer {
	if geometries.Ordinates() == 0 {
		return nil
	}
	return NewLayer(func(row int) (column.Flat, error) { return geometries.At(row), nil })
}

func (l *Layer) over(row int) (*Source, error) {
	if l == nil || row == column.NoRow {
		return nil, nil
	}
	if kept, ok := l.sources.Load(row); ok {
		return kept.(*Source), nil
	}
	original, err := l.fetch(row)
	if err != nil {
		return nil, err
	}
	source := OverLines(original)
	if len(original.XY) >= keptVertices {
		l.sources.Store(row, source)
	}
	return source, nil
}

// Sides is the two layers of an overlay.
type Sides struct {
	Left, Right *Layer
	Snapped     bool // the right one has been moved onto the left
}

// Over returns the source for the piece of two rows: that of the left one, or if it has none, of the right. Either row
// may be column.NoRow.
func (s Sides) Over(left, right int) (*Source, error) {
	if source, err := s.Left.over(left); source != nil || err != nil {
		return source, err
	}
	source, err := s.Right.over(right)
	if s.Snapped {
		source = source.moved()
	}
	return source, err
}
